//! Text tables, which hold either a matrix or a list of edges.
//!
//! `top` cuts the first rows where the numbers start, and `layout` asks `evidence` what their parts
//! are. The file then streams by that layout, and a row that contradicts it is an error.

mod edges;
mod evidence;
mod grid;
mod layout;
mod numbers;
mod record;
mod separator;
mod top;
mod words;

pub(super) use record::{Record, is_drawing};
pub(crate) use words::as_text;
pub(super) use words::{Kind, is_total, start_of};
#[cfg(feature = "cli")]
pub(super) use {
    record::BLANKS,
    separator::declared,
    words::{label, names_weights, r_index, side_named},
};

use super::Format;
use super::cell::Weight;
use super::collect::EdgeList;
use super::fault::{Locate, Result, fail};
use super::lines::Lines;
use super::reading::Reading;
use crate::instance::Instance;
use numbers::Numbers;
use record::Records;
use top::Top;

/// A table being read.
struct Table<'t, 'a> {
    records: Records<'t, 'a>,
    reading: &'t mut Reading,
    numbers: Numbers,
}

/// A worksheet comes here as text with commas, and keeps its format.
pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (in_sheet, is_cut) = (reading.format == Some(Format::Xlsx), lines.cut);
    let separator = if in_sheet { b',' } else { separator::find(lines, reading)? };
    let (records, sample) = Records::sampled(lines, separator, reading)?;
    if let Some((rows, cols)) = reading.empty_shape.filter(|_| sample.rows.len() < 2) {
        let (rows, cols) = reading.limits.matrix(rows, cols)?;
        if rows.min(cols) == 0 && sample.rows.iter().all(|record| Kind::Number.count(record.cells(0)) == 0) {
            reading.format = Some(if sample.rows.is_empty() { Format::Csv } else { Format::Edges });
            return EdgeList::new(reading.limits).finish(rows, cols, reading);
        }
    }
    if sample.rule.is_some() {
        reading.facts.push("Markdown".into());
    } else if !in_sheet && sample.rows.iter().any(|record| record.len() > 1) {
        reading.facts.push(separator::describe(separator));
    }
    let top = Top::find(&sample, reading.options.keep_empty)?;
    let numbers = Numbers::new(separator, reading.options.decimal_comma.filter(|_| !in_sheet));
    let table = &mut Table { records, reading, numbers };
    let (format, instance) = if let Some((header, columns)) = layout::edges(&top, table.reading)? {
        (Format::Edges, edges::read(table, &top.headed(header), &columns)?)
    } else {
        let top = top.for_matrix(table.reading.options.keep_empty);
        let (header, labels, mut note) = layout::matrix(&top, table.reading);
        let instance = grid::read(table, &top.headed(header), labels)?;
        if !sample.whole && !is_cut && instance.rows() != instance.cols() {
            // Some evidence is in the shape, which for a long table is known only now.
            let height = Some(instance.rows() + usize::from(header && top.header.is_none()));
            note = layout::matrix(&Top { height, ..top }, table.reading).2;
        }
        note.inspect(|note| table.reading.warn(*note));
        (Format::Csv, instance)
    };
    table.reading.format = Some(if in_sheet { Format::Xlsx } else { format });
    table.reading.facts.extend(table.numbers.facts());
    if let Some(line) = table.records.rowlike_comment {
        table.reading.warn(format!("line {line} is skipped as a comment (if it is a row, put its label in quotes)"));
    }
    Ok(instance)
}

impl Table<'_, '_> {
    /// Calls `visit` on each row of the body, whose weights are in `columns`. A fault with no place is on that row.
    fn each(
        &mut self,
        top: &Top,
        columns: std::ops::Range<usize>,
        mut visit: impl FnMut(&mut Self, &Record) -> Result<()>,
    ) -> Result<()> {
        for row in top.body {
            (columns.start..columns.end.min(row.len())).for_each(|at| self.numbers.see(row.get(at), || row.at(at)));
        }
        self.numbers.settle()?;
        top.body.iter().try_for_each(|record| visit(self, record).at(|| (record.line, 0)))?;
        let mut record = Record::default();
        while self.records.next(&mut record)? {
            visit(self, &record).at(|| (record.line, 0))?;
        }
        self.reading.printed = top.is_printed();
        self.reading.facts.extend(top.facts());
        Ok(())
    }

    /// A cell's weight, or `None` for a missing edge.
    #[inline]
    fn weight(&mut self, record: &Record, index: usize) -> Result<Option<Weight>> {
        match self.numbers.parse(record.get(index)) {
            Ok(cell) => Ok(self.reading.weight(cell, || record.at(index))),
            Err(fault) if fault.question.is_some() => Err(fault).at(|| record.at(index)),
            Err(fault) => fail!(record.at(index), "in column {}, {}", index + 1, fault.cause),
        }
    }
}
