//! A table that is a matrix.

use super::layout::{Layout, Top};
use super::record::Record;
use super::words::{Kind, are_distinct, counts_from, is_total, label, names, plain_integer};
use super::{Origin, Table};
use crate::error::{Error, Place, Result, excerpt};
use crate::format::cell::decimal;
use crate::format::collect::Matrix;
use crate::instance::{Instance, Names, Side};
use crate::words::count;

/// The rows so far. Cells are counted from the start of the line.
struct Grid {
    matrix: Matrix,
    labels: Option<Vec<String>>,
    margin: usize,
    /// The first cell that holds a weight.
    first: usize,
    /// The cells that every row must have, and the line that shows it.
    needed: (usize, u64),
    /// The header fixes `needed`.
    fixed: bool,
    /// The cells in the shortest row, and its line.
    shortest: (usize, u64),
    longest: usize,
    /// The cells in the shortest row that ends in a separator, and its line.
    shortest_open: (usize, u64),
    /// The leftmost empty cell in a row that has others.
    first_hole: usize,
    /// Rows of empty cells that were left out, the line of the first, and whether a row followed one.
    skipped: (usize, u64, bool),
}

pub(super) fn read(table: &mut Table, top: &Top) -> Result<Instance> {
    let Layout { top, labels, cornerless } = Layout::find(top, table)?;
    let first = top.margin + usize::from(labels);
    let heads = top.header.map(|header| header.cells(first - usize::from(cornerless)).map(label).collect::<Vec<_>>());
    let mut grid = Grid {
        matrix: Matrix::new(table.reading.limits),
        labels: labels.then(Vec::new),
        margin: top.margin,
        first,
        needed: (first + heads.as_ref().map_or(0, Vec::len), top.header.map_or(0, |header| header.line)),
        fixed: heads.is_some(),
        shortest: (usize::MAX, 0),
        longest: 0,
        shortest_open: (usize::MAX, 0),
        first_hole: usize::MAX,
        skipped: (0, 0, false),
    };
    table.settle(top.body, first..usize::MAX)?;
    table.each(top.body, |table, record| grid.push(table, record))?;
    let rows = grid.matrix.rows();
    if rows == 0 {
        return Err(table.reading.error("the table has no row of numbers"));
    }
    table.reading.facts.extend(top.facts());
    table.reading.facts.extend(labels.then(|| "row labels".into()));
    let cols = grid.width(table)?;
    doubt_numbering(table, &top, labels, (rows, cols))?;
    let instance = grid.matrix.finish(cols).map_err(|cause| table.reading.error(cause))?;
    Ok(instance.with_names(name(table, Side::Rows, grid.labels)?, name(table, Side::Cols, heads)?))
}

impl Grid {
    fn push(&mut self, table: &mut Table, record: &Record) -> Result<()> {
        let extent = record.extent();
        if extent == 0 && (table.reading.options.keep_empty != Some(true) || self.labels.is_some()) {
            self.skipped.1 = if self.skipped.0 == 0 { record.line } else { self.skipped.1 };
            self.skipped.0 += 1;
            return Ok(());
        }
        self.skipped.2 = self.skipped.0 > 0;
        if let Some(index) = (0..self.margin).find(|&index| !record.get(index).is_empty()) {
            return Err(table.error(
                record,
                index,
                "this column is empty in the rows above; --keep-empty yes keeps it",
            ));
        }
        for index in self.first..extent {
            let hint = match (index == self.margin, self.matrix.rows() == 0 && !self.fixed) {
                (true, _) => "; if this column names the rows, pass --row-labels yes",
                (_, true) => "; if this row names the columns, pass --header yes",
                _ => "",
            };
            let weight = table.weight(record, index, hint)?;
            if weight.is_none() && record.get(index).is_empty() {
                self.first_hole = self.first_hole.min(index);
            }
            self.matrix.push(weight).map_err(|cause| table.error(record, index, cause))?;
        }
        self.check_length(table, record)?;
        if let Some(labels) = &mut self.labels {
            // Dashes under the header are a rule or a row of units, and would make the instance infeasible.
            if record.get(self.margin).is_empty() && Kind::Number.count(record.cells(0)) == 0 {
                return Err(table.error(record, self.margin, "this row has neither a label nor a weight"));
            }
            labels.push(label(record.get(self.margin)));
        }
        self.matrix.end_row().map_err(|cause| table.error(record, 0, cause))
    }

    /// Rows may differ only in empty cells past the last column.
    fn check_length(&mut self, table: &Table, record: &Record) -> Result<()> {
        let (length, extent) = (record.len(), record.extent());
        let ragged = |index, cells, (other, line): (usize, u64)| {
            Err(table.error(
                record,
                index,
                format!("this row has {}, but line {line} has {other}", count(cells, "cell")),
            ))
        };
        if length < self.needed.0 {
            return ragged(length, length, self.needed);
        }
        if extent > self.needed.0 {
            let bound = if self.fixed { self.needed } else { self.shortest };
            if extent > bound.0 {
                return ragged(bound.0, extent, bound);
            }
            self.needed = (extent, record.line);
        }
        if extent < length {
            self.first_hole = self.first_hole.min(extent.max(self.first));
            self.shortest_open = self.shortest_open.min((length, record.line));
        }
        self.shortest = self.shortest.min((length, record.line));
        self.longest = self.longest.max(length);
        // Where rows end in a separator, one that lost a cell would seem to end in a missing edge.
        let (open, line) = self.shortest_open;
        if open <= self.needed.0 && open < self.longest {
            let cause = format!("this row has {}, but another has {}", count(open, "cell"), self.longest);
            return Err(Error::input(Place::line(table.reading.name, line), cause));
        }
        Ok(())
    }

    /// The number of columns. Empty rows and outer columns are padding, unless they could as well
    /// be vertices with no edges and that would matter.
    fn width(&self, table: &mut Table) -> Result<usize> {
        let (rows, cols) = (self.matrix.rows(), self.needed.0 - self.first);
        let trailing = if self.fixed { 0 } else { self.shortest.0 - self.needed.0 };
        let (skipped, line, inner) = self.skipped;
        let keep = table.reading.options.keep_empty;
        if keep == Some(true) {
            return Ok(cols + trailing);
        }
        let holes = self.first_hole < self.needed.0;
        // A table set off from both the top and the left, as in a sheet, has a margin by design.
        let set_off = self.margin > 0 && (table.origin == Origin::Sheet || line == 1);
        let margin = if self.fixed || self.labels.is_some() || set_off { 0 } else { self.margin };
        let doubt = |what: &str, line| {
            let cause = format!("{what} may be padding, or have no edges; say which with --keep-empty no or yes");
            Err(Error::input(Place::line(table.reading.name, line), cause))
        };
        if keep.is_none() {
            if skipped > 0
                && self.labels.is_none()
                && !(set_off && line == 1)
                && (rows + skipped == cols || (holes && (inner || rows < cols)))
            {
                return doubt("this empty row", line);
            }
            let outer = margin + trailing;
            if outer > 0 && (cols + outer == rows || (holes && (margin > 0 || cols < rows))) {
                return doubt(
                    if margin > 0 { "the empty first column" } else { "the empty last column" },
                    self.shortest.1,
                );
            }
        }
        for (number, noun) in [(skipped, "empty row"), (self.margin + trailing, "empty column")] {
            table.reading.facts.extend((number > 0).then(|| format!("{} left out", count(number, noun))));
        }
        Ok(cols)
    }
}

/// A first row or column that counts up may be pandas' numbering, saved with no corner cell to
/// show it. It is an error where that is likely, and a warning where it is just possible.
fn doubt_numbering(table: &mut Table, top: &Top, labels: bool, (rows, cols): (usize, usize)) -> Result<()> {
    let options = table.reading.options;
    let Some(first) = top.rows().next() else { return Ok(()) };
    let start = top.margin + usize::from(labels);
    let header = counts_from(first.cells(start)).filter(|_| first.extent() == start + cols && top.header.is_none());
    let index = counts_from(top.column(start)).filter(|_| !labels);
    for (from, given, length, across, what, flag) in [
        (header, options.header, cols, rows, "row", "--header"),
        (index, options.row_labels, rows, cols, "column", "--row-labels"),
    ] {
        let Some(from) = from.filter(|_| given.is_none() && length > 1 && across > 1) else { continue };
        let square_without = across == length + 1;
        let (skip_rows, skip_cols) = if what == "row" { (1, 0) } else { (0, 1) };
        let others = || {
            top.rows()
                .skip(skip_rows)
                .flat_map(|row| row.cells(start + skip_cols))
                .filter(|cell| Kind::of(cell) == Kind::Number)
        };
        // Among weights as small as the numbering, counting up is chance; among fractions it is not.
        let tiny = length < 5
            && others().all(|cell| {
                decimal(cell)
                    .is_ok_and(|weight| weight.to_i64().is_some_and(|weight| weight.unsigned_abs() <= length as u64))
            });
        let fractions = from == 0 && across != length && others().all(|cell| cell.contains(['.', ',']));
        let likely = match (from, top.header) {
            _ if tiny => false,
            _ if fractions => true,
            (_, Some(_)) => square_without || (length >= 3 && across != length),
            (0, None) => (square_without && length >= 3) || (length >= 5 && across != length),
            (_, None) => square_without && length >= 4,
        };
        if likely {
            let cause = format!("the first {what} counts up, so it may be names and not weights; say which with");
            return Err(table.error(first, start, format!("{cause} {flag} yes or {flag} no")));
        }
        if length >= 5 || (from == 0 && across != length) || (square_without && length >= 3) {
            table
                .reading
                .warn(format!("the first {what} counts up but is read as weights ({flag} yes makes it names)"));
        }
    }
    let ids = || top.column(start).all(|cell| plain_integer(cell).is_some()) && are_distinct(top.column(start));
    if top.header.is_some() && !labels && options.row_labels.is_none() && cols == rows + 1 && rows > 1 && ids() {
        table.reading.warn("the first column is read as weights (--row-labels yes makes it names)");
    }
    Ok(())
}

fn name(table: &mut Table, side: Side, labels: Option<Vec<String>>) -> Result<Names> {
    let Some(labels) = labels else { return Ok(Names::default()) };
    let (options, noun) = (table.reading.options, side.noun());
    let (given, flag) =
        if side == Side::Rows { (options.row_labels, "--row-labels") } else { (options.header, "--header") };
    if let [_, .., last] = &labels[..]
        && is_total(last)
        && given.is_none()
    {
        let cause = format!("the last {noun} is named {}; remove it, or keep it with {flag} yes", excerpt(last));
        return Err(table.reading.error(cause));
    }
    let (names, changed) = names(labels);
    if changed > 0 {
        table.reading.warn(format!("a {noun} label that is empty or repeated has its position added"));
    }
    Ok(names)
}
