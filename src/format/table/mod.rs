//! Text tables, which hold either a matrix or a list of edges.
//!
//! `plans` lists the readings of the first rows, with what `evidence` holds against each. If the
//! plausible ones agree, the file then streams by the first, and a row that contradicts it is an error.

mod edges;
mod evidence;
mod grid;
mod numbers;
mod plans;
mod record;
mod separator;
mod top;
mod words;
mod write;

pub(super) use record::{Record, is_drawing};
pub(super) use words::Kind;
#[cfg(feature = "cli")]
pub(crate) use words::as_text;
pub(super) use write::{write_edges, write_matrix};
#[cfg(feature = "cli")]
pub(super) use {
    record::BLANKS,
    separator::declared,
    words::{label, names_weights, r_index, side_named},
};

use super::Format;
use super::cell::{Weight, explain};
use super::choice::{self, MARGIN, Trial};
use super::collect::EdgeList;
use super::lines::{Head, Lines};
use super::reading::Reading;
use crate::error::{Error, Place, Result, excerpt};
use crate::instance::Instance;
use numbers::Numbers;
use plans::{Body, Plan};
use record::{Records, has_hash_label};
use top::Top;

const SAMPLE_ROWS: usize = 2_000;
const SAMPLE_BYTES: usize = 1 << 17;
/// Room for a title and a header above some rows, however long they are.
const SAMPLE_LEAST: usize = 8;

/// Where a table's text comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Text,
    /// A worksheet, written out with commas. A place in it is a row and a column of cells.
    Sheet,
}

/// A table being read.
struct Table<'t, 'a, 'o> {
    records: Records<'t, 'a>,
    reading: &'t mut Reading<'o>,
    origin: Origin,
    numbers: Numbers,
    /// The sample holds every row.
    whole: bool,
}

/// Reads a matrix or an edge list, and says which it was.
pub(super) fn read(lines: &mut Lines, reading: &mut Reading, origin: Origin) -> Result<(Format, Instance)> {
    let separators = if origin == Origin::Sheet { vec![b','] } else { separator::list(lines, reading)? };
    let (text, whole) = lines.head().map(|head| (head.text.to_owned(), head.whole))?;
    // The copy keeps the file's line numbers.
    let text = if lines.number() > 0 { format!("\n{text}") } else { text };
    let (head, before) = (Head { text: &text, whole }, reading.clone());
    let on_head = |plan: &Plan, reading: &mut Reading| {
        follow(plan, &mut Lines::over(reading.name, head.text, reading.limits), reading, origin).map(|found| found.1)
    };
    let choose = |rows| {
        let plans = plans::list(head, &separators, (&before, origin), rows)?;
        let Some((least, first)) = plans.first() else {
            return Err(before.error(match &before.options.weights {
                Some(name) => format!("no column of a list of edges has the heading {}", excerpt(name)),
                None => "an edge list has three columns, or a header that names person, object and cost".into(),
            }));
        };
        let plausible: Vec<&Plan> = plans.iter().filter(|plan| plan.0 < least + MARGIN).map(|plan| &plan.1).collect();
        if plausible.len() > 1 {
            let trial = |plan: &&Plan| Trial::run(plan.flags(&plausible), before.clone(), whole, &|r| on_head(plan, r));
            choice::agree(plausible.iter().map(trial).collect(), &before)?;
        }
        let rival = plans.iter().find(|plan| plan.0 == least + MARGIN).map(|plan| plan.1.clone());
        Ok((first.clone(), rival))
    };
    let (plan, mut rival) = choose(None)?;
    let (format, instance) = follow(&plan, lines, reading, origin).map_err(|error| {
        if whole { choice::with_answers(error, &before, &|reading| on_head(&plan, reading)) } else { error }
    })?;
    if rival.is_some() && instance.rows() != instance.cols() {
        // Some evidence is in the shape, which for a long table is known only now.
        rival = choose(Some(instance.rows()))?.1;
    }
    if let Some(rival) = rival {
        let what = if rival.header == plan.header { "column" } else { "row" };
        reading.warn(format!("the first {what} is read as weights; if it is not, pass {}", rival.flags(&[&plan])));
    }
    Ok((format, instance))
}

/// Reads a table by a plan.
fn follow(plan: &Plan, lines: &mut Lines, reading: &mut Reading, origin: Origin) -> Result<(Format, Instance)> {
    let mut table = Table::new(lines, reading, origin, plan.separator)?;
    let sample = table.sample()?;
    if let Some((rows, cols)) = table.reading.empty_shape.filter(|_| sample.len() < 2) {
        let (rows, cols) = table.reading.limits.matrix(rows, cols).map_err(|cause| table.reading.error(cause))?;
        if rows.min(cols) == 0 && sample.iter().all(|record| Kind::Number.count(record.cells(0)) == 0) {
            let format = if sample.is_empty() { Format::Csv } else { Format::Edges };
            return Ok((format, EdgeList::new(table.reading.limits).finish(rows, cols, table.reading)?));
        }
    }
    if table.records.rule.is_some() {
        table.reading.facts.push("Markdown".into());
    } else if origin == Origin::Text && sample.iter().any(|record| record.len() > 1) {
        table.reading.facts.push(separator::describe(plan.separator));
    }
    let top = Top::find(&sample, &table)?;
    table.reading.printed = top.headed(plan.header).is_printed();
    let instance = match &plan.body {
        Body::Edges(columns) => edges::read(&mut table, &top.headed(plan.header), columns)?,
        Body::Matrix { labels } => {
            let top = top.for_matrix(table.reading.options).headed(plan.header);
            grid::read(&mut table, &top, *labels)?
        }
    };
    table.reading.facts.extend(table.numbers.facts());
    if let Some(line) = table.records.rowlike_comment {
        table.reading.warn(format!("line {line} is skipped as a comment (if it is a row, put its label in quotes)"));
    }
    Ok((plan.format(), instance))
}

impl<'t, 'a, 'o> Table<'t, 'a, 'o> {
    fn new(lines: &'t mut Lines<'a>, reading: &'t mut Reading<'o>, origin: Origin, separator: u8) -> Result<Self> {
        let numbers = Numbers::new(separator, reading.options.decimal_comma.filter(|_| origin == Origin::Text));
        let start = lines.number() + 1;
        // Under the first line between bars, one dash to a cell makes a rule.
        let is_rule = |line: &str| {
            is_drawing(line) || (line.starts_with('|') && line.contains('-') && line.chars().all(|c| "|- ".contains(c)))
        };
        let barred = lines.head()?.text.lines().zip(start..).take(if separator == b'|' { 16 } else { 0 });
        let rule =
            barred.filter(|(line, _)| line.contains('|')).nth(1).filter(|(line, _)| is_rule(line)).map(|(_, at)| at);
        let records =
            Records { lines, separator, limits: reading.limits, hash_labels: true, rowlike_comment: None, rule };
        Ok(Self { records, reading, origin, numbers, whole: false })
    }

    fn sample(&mut self) -> Result<Vec<Record>> {
        let (mut sample, mut bytes) = (Vec::new(), 0);
        while !self.whole && sample.len() < SAMPLE_ROWS && (bytes < SAMPLE_BYTES || sample.len() < SAMPLE_LEAST) {
            let mut record = Record::default();
            self.whole = !self.records.next(&mut record)?;
            if let Some(cause) = explain(record.get(0)).filter(|_| record.get(2) == "through") {
                return Err(self.error(&record, 0, cause));
            }
            bytes += record.bytes();
            sample.extend((!self.whole).then_some(record));
        }
        // Among rows that start with a number, `#1,2,3` is a row commented out.
        if self.reading.options.row_labels != Some(true)
            && sample.iter().any(|row| Kind::of(row.get(0)) == Kind::Number)
        {
            self.records.hash_labels = false;
            sample.retain(|row| row.is_quoted(0) || !has_hash_label(row.get(0)));
        }
        Ok(sample)
    }

    /// Calls `visit` on the sampled rows and then on the rest.
    fn each(&mut self, sampled: &[Record], mut visit: impl FnMut(&mut Self, &Record) -> Result<()>) -> Result<()> {
        sampled.iter().try_for_each(|record| visit(self, record))?;
        let mut record = Record::default();
        while self.records.next(&mut record)? {
            visit(self, &record)?;
        }
        Ok(())
    }

    fn error(&self, record: &Record, index: usize, cause: impl Into<String>) -> Error {
        Error::input(self.origin.place(self.reading.name, record, index), cause)
    }

    /// Settles the decimal mark from some columns of the sampled rows.
    fn settle(&mut self, rows: &[Record], columns: std::ops::Range<usize>) -> Result<()> {
        let cells = rows.iter().flat_map(|row| {
            (columns.start..columns.end.min(row.len())).map(move |index| (row.get(index), (row, index)))
        });
        self.numbers.settle(cells).map_err(|((row, index), cause)| self.error(row, index, cause))
    }

    /// A cell's weight, or `None` for a missing edge.
    #[inline]
    fn weight(&mut self, record: &Record, index: usize) -> Result<Option<Weight>> {
        let (origin, name) = (self.origin, self.reading.name);
        match self.numbers.parse(record.get(index)) {
            Ok(cell) => Ok(self.reading.weight(cell, || origin.place(name, record, index))),
            Err(cause) => Err(self.error(record, index, format!("in column {}, {cause}", index + 1))),
        }
    }
}

impl Origin {
    fn place(self, name: &str, record: &Record, index: usize) -> Place {
        Place::column(name, record.line, if self == Self::Sheet { index as u64 + 1 } else { record.column(index) })
    }
}
