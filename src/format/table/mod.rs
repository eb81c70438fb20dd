//! Text tables, which hold either a matrix or a list of edges.
//!
//! The first rows are a sample from which the layout and the decimal mark are inferred. The rest
//! then streams, and anything in it that contradicts the inference is an error.

mod edges;
mod grid;
mod layout;
mod numbers;
mod record;
mod separator;
mod words;
mod write;

pub(super) use record::Record;
pub(super) use words::Kind;
pub(super) use write::{write_edges, write_matrix};
#[cfg(feature = "cli")]
pub(super) use {
    record::BLANKS,
    separator::declared,
    words::{label, names_weights, side_named},
};

use super::Format;
use super::cell::Weight;
use super::collect::EdgeList;
use super::lines::Lines;
use super::reading::Reading;
use crate::error::{Error, Place, Result};
use crate::instance::Instance;
use layout::Top;
use numbers::Numbers;
use record::{Records, has_hash_label};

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
    let separator = if origin == Origin::Sheet { b',' } else { separator::find(lines, reading)? };
    let numbers = Numbers::new(separator, reading.options.decimal_comma.filter(|_| origin == Origin::Text));
    let records = Records { lines, separator, limits: reading.limits, hash_labels: true, rowlike_comment: None };
    let mut table = Table { records, reading, origin, numbers, whole: false };
    let sample = table.sample()?;
    let forced = table.reading.options.format.filter(|format| matches!(format, Format::Csv | Format::Edges));
    if let Some((rows, cols)) = table.reading.empty_shape.filter(|_| sample.len() < 2) {
        let (rows, cols) = table.reading.limits.matrix(rows, cols).map_err(|cause| table.reading.error(cause))?;
        if rows.min(cols) == 0 && sample.iter().all(|record| Kind::Number.count(record.cells(0)) == 0) {
            let format = if sample.is_empty() { Format::Csv } else { Format::Edges };
            return Ok((format, EdgeList::new(table.reading.limits).finish(rows, cols, table.reading)?));
        }
    }
    if origin == Origin::Text && sample.iter().any(|record| record.len() > 1) {
        table.reading.facts.push(separator::describe(separator));
    }
    let top = Top::find(&sample, &table)?;
    let columns =
        if forced == Some(Format::Csv) { None } else { edges::Columns::find(&top, &table, forced.is_some())? };
    let found = match columns {
        Some(columns) => (Format::Edges, edges::read(&mut table, &columns)?),
        None => (Format::Csv, grid::read(&mut table, &top)?),
    };
    table.reading.facts.extend(table.numbers.facts());
    if let Some(line) = table.records.rowlike_comment {
        table.reading.warn(format!("line {line} is skipped as a comment (if it is a row, put its label in quotes)"));
    }
    Ok(found)
}

impl Table<'_, '_, '_> {
    fn sample(&mut self) -> Result<Vec<Record>> {
        let (mut sample, mut bytes) = (Vec::new(), 0);
        while !self.whole && sample.len() < SAMPLE_ROWS && (bytes < SAMPLE_BYTES || sample.len() < SAMPLE_LEAST) {
            let mut record = Record::default();
            self.whole = !self.records.next(&mut record)?;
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

    /// A cell's weight, or `None` for a missing edge. `hint` follows the cause of a fault.
    #[inline]
    fn weight(&mut self, record: &Record, index: usize, hint: &str) -> Result<Option<Weight>> {
        let (origin, name) = (self.origin, self.reading.name);
        match self.numbers.parse(record.get(index)) {
            Ok(cell) => Ok(self.reading.weight(cell, || origin.place(name, record, index))),
            Err(cause) => Err(self.error(record, index, format!("in column {}, {cause}{hint}", index + 1))),
        }
    }
}

impl Origin {
    fn place(self, name: &str, record: &Record, index: usize) -> Place {
        Place::column(name, record.line, if self == Self::Sheet { index as u64 + 1 } else { record.column(index) })
    }
}
