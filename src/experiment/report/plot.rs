//! A figure as SVG.

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::figures::{Figure, Panel, Point, Row};
use crate::error::{Error, Result};
use crate::experiment::ExperimentPlan;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(34, 34, 34);
/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 5] =
    [RGBColor(213, 94, 0), RGBColor(0, 114, 178), RGBColor(0, 158, 115), RGBColor(204, 121, 167), INK];

fn colour(solver: &str) -> RGBColor {
    COLOURS[ExperimentPlan::SOLVERS.iter().position(|&name| name == solver).unwrap_or(0)]
}

pub(super) fn svg(figure: &Figure) -> Result<String> {
    let mut svg = String::new();
    let drawn = draw(figure, &SVGBackend::with_string(&mut svg, (1100, 700)).into_drawing_area());
    drawn.map_err(|error| Error::invalid(format!("cannot draw {}: {error}", figure.file)))?;
    Ok(svg)
}

fn draw(figure: &Figure, page: &Area) -> Drawn {
    page.fill(&WHITE)?;
    let (head, body) = page.split_vertically(104);
    let text = |size: u32| (FONT, size).into_font().color(&INK);
    head.draw_text(figure.title, &text(24), (14, 10))?;
    for (note, top) in figure.notes.iter().zip([40, 58]) {
        head.draw_text(note, &text(15), (14, top))?;
    }
    for (solver, left) in figure.solvers.iter().zip((14..).step_by(180)) {
        head.draw(&PathElement::new([(left, 90), (left + 28, 90)], colour(solver).stroke_width(2)))?;
        head.draw(&Circle::new((left + 14, 90), 4, colour(solver).filled()))?;
        head.draw_text(solver, &text(17), (left + 36, 84))?;
    }
    for (row, area) in figure.rows.iter().zip(body.split_evenly((2, 1))) {
        for (panel, area) in row.panels.iter().zip(area.split_evenly((1, row.panels.len()))) {
            draw_panel(figure, row, panel, &area)?;
        }
    }
    page.present()
}

fn draw_panel(figure: &Figure, row: &Row, panel: &Panel, area: &Area) -> Drawn {
    let whiskers = || panel.series.iter().flatten().map(|point| point.whisker);
    let extent = whiskers().reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)));
    let Some((low, high)) = extent.filter(|(low, high)| *low > 0.0 && high.is_finite()) else { return Ok(()) };
    let (low, high) = ((low / 1.15).log10(), (high * 1.15).log10());
    let places: Vec<f64> = (0..).map(f64::from).take(figure.ticks.len()).collect();
    let across = Axis((-0.5..places[places.len() - 1] + 0.5).into(), places.clone());
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, (FONT, 18))
        .margin(8)
        .x_label_area_size(42)
        .y_label_area_size(66)
        .build_cartesian_2d(across, Axis((low..high).into(), log_ticks(low, high)))?;
    let name =
        |x: &f64| places.iter().position(|place| place >= x).map_or_else(String::new, |at| figure.ticks[at].clone());
    chart
        .configure_mesh()
        .disable_x_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(228, 228, 228))
        .label_style((FONT, 14))
        .axis_desc_style((FONT, 15))
        .x_desc(figure.x_label)
        .y_desc(row.y_label)
        .x_label_formatter(&name)
        .y_label_formatter(&|&y| label(y))
        .draw()?;

    // The solvers stand side by side at each tick, so that their whiskers do not hide each other.
    let middle = figure.solvers.iter().skip(1).fold(0.0, |sum, _| sum + 0.5);
    for ((points, solver), rank) in panel.series.iter().zip(&figure.solvers).zip(0..) {
        let (colour, shift) = (colour(solver), (f64::from(rank) - middle) * 0.07);
        let spots = || places.iter().map(|place| place + shift).zip(points);
        chart.draw_series(spots().map(|(x, Point { whisker, .. })| {
            PathElement::new([(x, whisker.0.log10()), (x, whisker.1.log10())], colour.mix(0.6))
        }))?;
        chart
            .draw_series(LineSeries::new(spots().map(|(x, point)| (x, point.value.log10())), colour.stroke_width(2)))?;
        chart.draw_series(spots().map(|(x, point)| Circle::new((x, point.value.log10()), 4, colour.filled())))?;
        let open = spots().filter(|(_, point)| point.open);
        chart.draw_series(open.map(|(x, point)| Circle::new((x, point.value.log10()), 3, WHITE.filled())))?;
    }
    Ok(())
}

/// A linear axis with given ticks. The library's own log axis has no labels within a decade, where
/// most ratios lie.
struct Axis(RangedCoordf64, Vec<f64>);

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.0.map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.1.clone() }
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.0.range()
    }
}

/// The logarithms of round numbers in a range of logarithms, as coarse as leaves four.
fn log_ticks(low: f64, high: f64) -> Vec<f64> {
    let steps: [&[f64]; 5] = [
        &[1.0],
        &[1.0, 3.0],
        &[1.0, 2.0, 5.0],
        &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
        &[1.0, 1.1, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0],
    ];
    let mut ticks = Vec::new();
    for step in steps {
        let all = (-12..12).flat_map(|decade| step.iter().map(move |digits| f64::from(decade) + digits.log10()));
        ticks = all.filter(|tick| (low..=high).contains(tick)).collect();
        if ticks.len() >= 4 {
            break;
        }
    }
    ticks
}

fn label(logarithm: f64) -> String {
    let rounded: f64 = format!("{:.1e}", 10_f64.powf(logarithm)).parse().unwrap_or_default();
    if rounded < 1e-3 { format!("{rounded:e}") } else { rounded.to_string() }
}
