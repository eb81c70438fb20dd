//! Lists the readings of a table, each with the doubt that counts against it.

use super::evidence;
use super::record::BLANKS;
use super::separator;
use super::top::{Columns, Top};
use super::words::{Kind, are_distinct, names_weights, side_named};
use super::{Origin, Table};
use crate::error::Result;
use crate::format::choice::{Lean, MARGIN};
use crate::format::lines::{Head, Lines};
use crate::format::reading::Reading;
use crate::format::{Format, ReadOptions};
use crate::instance::Side;

/// One way to read a table. It leaves nothing about the layout to infer.
#[derive(Clone, PartialEq)]
pub(super) struct Plan {
    pub(super) separator: u8,
    pub(super) header: bool,
    pub(super) body: Body,
}

#[derive(Clone, PartialEq)]
pub(super) enum Body {
    Matrix { labels: bool },
    Edges(Columns),
}

impl Plan {
    pub(super) fn format(&self) -> Format {
        if matches!(self.body, Body::Edges(_)) { Format::Edges } else { Format::Csv }
    }

    fn settings(&self) -> [Option<String>; 5] {
        let word = |yes| if yes { "yes" } else { "no" };
        let (labels, weights) = match &self.body {
            Body::Matrix { labels } => (Some(word(*labels)), None),
            Body::Edges(columns) => (None, shlex::try_quote(&columns.name).ok().filter(|_| !columns.name.is_empty())),
        };
        [
            Some(format!("--separator {}", separator::name(self.separator))),
            Some(format!("--format {}", self.format())),
            Some(format!("--header {}", word(self.header))),
            labels.map(|labels| format!("--row-labels {labels}")),
            weights.map(|weights| format!("--weights {weights}")),
        ]
    }

    /// The flags that tell this plan from the others.
    pub(super) fn flags(&self, others: &[&Self]) -> String {
        let differs = |at: usize, own: &String| {
            others.iter().any(|other| other.settings()[at].as_ref().is_some_and(|theirs| theirs != own))
        };
        let flags = self.settings().into_iter().enumerate().filter_map(|(at, own)| own.filter(|own| differs(at, own)));
        flags.collect::<Vec<_>>().join(" ")
    }
}

/// Every reading that the options allow, the least doubtful first. `rows` is the number of rows
/// below any header of words, where the head does not hold them all and it has since been found.
pub(super) fn list(
    head: Head,
    separators: &[u8],
    (reading, origin): (&Reading, Origin),
    rows: Option<usize>,
) -> Result<Vec<(u32, Plan)>> {
    let mut plans = Vec::new();
    for &separator in separators {
        let (mut lines, mut reading) = (Lines::over(reading.name, head.text, reading.limits), reading.clone());
        let mut table = Table::new(&mut lines, &mut reading, origin, separator)?;
        let sample = table.sample().unwrap_or_default();
        let Ok(mut top) = Top::find(&sample, &table) else {
            // Carrying this out will report the fault.
            plans.push((MARGIN + 1, Plan { separator, header: false, body: Body::Matrix { labels: false } }));
            continue;
        };
        top.whole &= head.whole;
        top.height = top.height.filter(|_| top.whole).or(rows);
        // Blanks cut `Worker 1,500,300` into a label that repeats and one number.
        let cut = separator == BLANKS && separators.len() > 1 && !are_distinct(top.column(top.margin));
        for (doubt, header, body) in layouts(&top, table.reading.options) {
            let cut = cut && matches!(body, Body::Matrix { .. });
            plans.push((doubt + if cut { MARGIN + 1 } else { 0 }, Plan { separator, header, body }));
        }
    }
    plans.sort_by_key(|&(doubt, _)| doubt);
    Ok(plans)
}

fn layouts(top: &Top, options: &ReadOptions) -> Vec<(u32, bool, Body)> {
    let forced = options.format.filter(|format| matches!(format, Format::Csv | Format::Edges));
    let forced = forced.map(|format| format == Format::Edges).or(options.weights.as_ref().map(|_| true));
    let headers = [top.header.is_some(), top.header.is_none()];
    let (mut lists, mut listed) = (Vec::new(), Lean::No);
    for header in headers {
        let headed = top.headed(header);
        for (columns, named) in columns(&headed, options.weights.as_deref()) {
            let Some(doubt) = evidence::edge_header(top, &columns).doubt(header, options.header) else { continue };
            let lean = evidence::edges(&headed, &columns, named);
            listed = if doubt == 0 { listed.max(lean) } else { listed };
            lists.extend(lean.doubt(true, forced).map(|more| (doubt + more, header, Body::Edges(columns))));
        }
    }
    let mut found = Vec::new();
    let (matrix, headed) = (top.for_matrix(options), evidence::header(&top.for_matrix(options), options));
    for header in headers {
        let top = matrix.headed(header);
        let labelled = evidence::labels(&top);
        for labels in [false, true] {
            let doubts = [
                listed.doubt(false, forced),
                headed.doubt(header, options.header),
                labelled.doubt(labels, options.row_labels),
            ];
            found.extend(doubts.into_iter().sum::<Option<u32>>().map(|doubt| (doubt, header, Body::Matrix { labels })));
        }
    }
    found.extend(lists);
    found
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// The ways to find an edge's parts, each with how many of the two, ends and weight, the header names.
fn columns(top: &Top, wanted: Option<&str>) -> Vec<(Columns, usize)> {
    let at = top.margin;
    let plain = Columns { ends: [at, at + 1], weight: at + 2, name: String::new(), width: at + 3 };
    let plain = Vec::from_iter((top.extent <= at + 3 && wanted.is_none()).then_some((plain, 0)));
    let Some(header) = top.header else { return plain };
    // R writes no heading over its row numbers, and pandas an empty one.
    let shift = usize::from(header.len() + 1 == top.extent && header.len() >= 3);
    let named: Vec<usize> = (0..header.len()).filter(|&at| !header.get(at).is_empty()).take(64).collect();
    let with = |test: &dyn Fn(usize) -> bool| named.iter().copied().filter(|&at| test(at)).collect::<Vec<_>>();
    let side = |side| only(with(&|at| side_named(header.get(at)) == Some(side)).into_iter());
    let sides = side(Side::Rows).zip(side(Side::Cols));
    let known = with(&|at| wanted.map_or(names_weights(header.get(at)), |name| header.get(at) == name));
    let others = with(&|at| known != [at]);
    let ends = match (sides, &others[..]) {
        (Some((row, col)), _) => [row, col],
        (None, &[row, col, ..]) if named.len() >= 3 => [row, col],
        _ => return plain,
    };
    let numeric = |at: usize| named.len() == 3 || Kind::Number.count(top.column(at + shift).take(50)) > 0;
    let mut weights = with(&|at| !ends.contains(&at) && known.contains(&at));
    let recognised =
        usize::from(sides.is_some()) + usize::from(!weights.is_empty() && (sides.is_some() || known.len() == 1));
    if weights.is_empty() && wanted.is_none() {
        weights = with(&|at| !ends.contains(&at) && numeric(at));
    }
    let columns = |weight: usize| Columns {
        ends: ends.map(|at| at + shift),
        weight: weight + shift,
        name: header.get(weight).into(),
        width: header.extent() + shift,
    };
    // Among many columns, one known word is as likely to name a column of a matrix.
    let recognised = if named.len() > 3 && recognised < 2 { 0 } else { recognised };
    weights.into_iter().take(8).map(|weight| (columns(weight), recognised)).collect()
}
