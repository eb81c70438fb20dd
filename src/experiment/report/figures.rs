//! What the six figures show. Each has one column of panels for each s, and two rows.

use super::sections::scope;
use crate::experiment::Results;
use crate::experiment::estimate::{ERRORS, Level, Mean, Measure, Table};
use crate::generate::Model;

pub(super) struct Figure {
    pub(super) file: &'static str,
    pub(super) title: &'static str,
    /// Lines under the title.
    pub(super) notes: [String; 2],
    pub(super) x_label: &'static str,
    pub(super) ticks: Vec<String>,
    pub(super) solvers: Vec<String>,
    pub(super) rows: [Row; 2],
}

pub(super) struct Row {
    pub(super) y_label: &'static str,
    pub(super) panels: Vec<Panel>,
}

pub(super) struct Panel {
    pub(super) title: String,
    /// For each solver, a point at each tick, or none at all.
    pub(super) series: Vec<Vec<Point>>,
}

pub(super) struct Point {
    pub(super) value: f64,
    pub(super) whisker: (f64, f64),
    /// Some solve timed out.
    pub(super) open: bool,
}

const SECONDS: &str = "Mean time (seconds, log scale)";

pub(super) fn all(results: &Results) -> Vec<Figure> {
    let (plan, full) = (&results.header.plan, results.unthinned());
    let figure = |file, title, x_label, levels: Vec<Level>, below: Option<&Table>| {
        // Only the figure with memory has n on its axis, and so can show the thinned sizes.
        let times = Table::new(if below.is_some() { results } else { &full }, Measure::Seconds);
        let mut cells = Vec::new();
        let above = row(results, &times, &levels, SECONDS, |means| {
            cells.extend(means.iter().flat_map(|mean| &mean.cells));
            with_ranges(means, 1.0)
        });
        let (below, whiskers) = match below {
            Some(bytes) => {
                let label = "Mean peak memory (MB, log scale)";
                (row(results, bytes, &levels, label, |means| with_ranges(means, 1e-6)), String::new())
            }
            None => (
                row(results, &times, &levels, "Time / solver's mean (log scale)", relative),
                format!(" above, {ERRORS} standard errors below"),
            ),
        };
        let key = format!("Whiskers: least to greatest instance{whiskers}. A hollow point includes a time-out.");
        let ticks = levels.into_iter().map(tick).collect();
        let solvers = plan.solvers.clone();
        Figure {
            file,
            title,
            notes: [format!("Cells: {}.", scope(&cells)), key],
            x_label,
            ticks,
            solvers,
            rows: [above, below],
        }
    };
    let lows = |model: Model| plan.lows.iter().map(|&low| Level::Low(model, low)).collect();
    let (radius, portion) = ("Normalized dispersion radius r", "Portion p of low weights");
    let radii = plan.radii.iter().copied().map(Level::Radius).collect();
    let graphs = plan.graphs.iter().copied().map(Level::Graph).collect();
    let weights = plan.weights.iter().copied().map(Level::Weights).collect();
    let sizes = plan.sizes.iter().copied().map(Level::Size).collect();
    let bytes = Table::new(results, Measure::Bytes);
    vec![
        figure("1-radius.svg", "Figure 1. The radius of dispersed-degree graphs", radius, radii, None),
        figure(
            "2-low-or-high.svg",
            "Figure 2. The low portion of low-or-high weights",
            portion,
            lows(Model::LowOrHigh),
            None,
        ),
        figure(
            "3-uniform-low-high.svg",
            "Figure 3. The low portion of uniform-low-high weights",
            portion,
            lows(Model::UniformLowHigh),
            None,
        ),
        figure("4-graphs.svg", "Figure 4. The graph model", "Graph model", graphs, None),
        figure("5-weights.svg", "Figure 5. The weight model", "Weight model", weights, None),
        figure(
            "6-sides.svg",
            "Figure 6. The smaller side s, as n grows",
            "Larger side n (vertices)",
            sizes,
            Some(&bytes),
        ),
    ]
}

fn row(
    results: &Results,
    table: &Table,
    levels: &[Level],
    y_label: &'static str,
    mut points: impl FnMut(&[Mean]) -> Vec<Point>,
) -> Row {
    let plan = &results.header.plan;
    let panels = plan.sides.iter().map(|&side| {
        let series = plan.solvers.iter().map(|solver| {
            let subjects: Vec<_> = levels.iter().map(|&level| (solver.as_str(), Some(level))).collect();
            table.means(&subjects, &[Level::Side(side)]).map_or_else(Vec::new, |means| points(&means))
        });
        Panel { title: Level::Side(side).to_string(), series: series.collect() }
    });
    Row { y_label, panels: panels.collect() }
}

fn with_ranges(means: &[Mean], scale: f64) -> Vec<Point> {
    let point = |Mean { value, range, timed_out, .. }: &Mean| Point {
        value: value * scale,
        whisker: (range.0 * scale, range.1 * scale),
        open: *timed_out > 0,
    };
    means.iter().map(point).collect()
}

/// The solvers differ by far more than the levels do, so each gets its own unit.
fn relative(means: &[Mean]) -> Vec<Point> {
    let (total, count) = means.iter().fold((0.0, 0.0), |(total, count), mean| (total + mean.value, count + 1.0));
    let point = |mean: &Mean| {
        let (value, reach) = (mean.value * count / total, (ERRORS * mean.error.unwrap_or(0.0)).exp());
        Point { value, whisker: (value / reach, value * reach), open: mean.timed_out > 0 }
    };
    means.iter().map(point).collect()
}

fn tick(level: Level) -> String {
    match level {
        Level::Size(n) => n.to_string(),
        Level::Radius(value) | Level::Low(_, value) => value.to_string(),
        other => other.to_string(),
    }
}
