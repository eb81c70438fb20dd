//! A table that is a matrix.

use super::record::Record;
use super::top::Top;
use super::words::{Kind, is_total, label, names};
use super::{Origin, Table};
use crate::error::{Error, Place, Result, excerpt};
use crate::format::collect::Matrix;
use crate::instance::{Instance, Names, Side};
use crate::number::Int;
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

pub(super) fn read(table: &mut Table, top: &Top, labels: bool) -> Result<Instance> {
    let cornerless = labels && top.is_cornerless();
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
    if cols == 0 {
        return Err(table.reading.error("the table has no column of numbers"));
    }
    if let Some((high, wide)) = top.stated.filter(|&stated| stated != (rows as u64, cols as u64)) {
        return Err(table.reading.error(format!("the table is {rows}x{cols}, but a line above it says {high}x{wide}")));
    }
    let mut instance = grid.matrix.finish(cols).map_err(|cause| table.reading.error(cause))?;
    let mut labels = [grid.labels, heads];
    let totals = totals(table, &instance, &labels)?;
    if totals != [false; 2] {
        let (rows, cols) = (rows - usize::from(totals[0]), cols - usize::from(totals[1]));
        instance = Instance::sparse(rows, cols, instance.edges().filter(|edge| edge.0 < rows && edge.1 < cols))?;
        labels.iter_mut().zip([rows, cols]).for_each(|(labels, size)| labels.iter_mut().for_each(|l| l.truncate(size)));
        table.reading.facts.push("totals left out".into());
    }
    let [rows, cols] = labels;
    Ok(instance.with_names(name(table, Side::Rows, rows), name(table, Side::Cols, cols)))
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
                "this column is empty in the rows above; if it has edges, pass --keep-empty yes",
            ));
        }
        for index in self.first..extent {
            let weight = table.weight(record, index)?;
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
        let trailing = if self.fixed || table.records.rule.is_some() { 0 } else { self.shortest.0 - self.needed.0 };
        let (skipped, line, inner) = self.skipped;
        let keep = table.reading.options.keep_empty;
        if keep == Some(true) {
            return Ok(cols + trailing);
        }
        let holes = self.first_hole < self.needed.0;
        // A table set off from both the top and the left, as in a sheet, has a margin by design.
        let drawn = table.records.rule.is_some();
        let set_off = self.margin > 0 && (table.origin == Origin::Sheet || line == 1 || drawn);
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
        for (number, noun) in [(skipped, "empty row"), (if drawn { 0 } else { self.margin + trailing }, "empty column")]
        {
            table.reading.facts.extend((number > 0).then(|| format!("{} left out", count(number, noun))));
        }
        Ok(cols)
    }
}

/// Whether the last row and the last column are totals to leave out: by their labels, or because
/// they are the sums of three or more others. What may be chance gets a note, unless both have it.
fn totals(table: &mut Table, instance: &Instance, labels: &[Option<Vec<String>>; 2]) -> Result<[bool; 2]> {
    let options = table.reading.options;
    let found = [(Side::Rows, &labels[0], options.row_labels), (Side::Cols, &labels[1], options.header)];
    let found = found.map(|(side, labels, given)| {
        let [others @ .., last] = labels.as_deref()? else { return None };
        let cell =
            |at, across| if side == Side::Rows { instance.units(at, across) } else { instance.units(across, at) };
        let sums = |across| {
            let sum: Int = (0..others.len()).filter_map(|at| cell(at, across)).sum();
            sum != Int::ZERO && cell(others.len(), across) == Some(sum)
        };
        let across = instance.side_len(side.other());
        let summed = others.len() >= 3 && across >= 3 && (0..across).all(sums);
        let named = !others.is_empty() && is_total(last);
        let what = format!("the last {}, {},", side.noun(), excerpt(last));
        // Release 0.1.0 keeps a `Total` where a flag says that the labels are labels.
        if named
            && given.is_some()
            && options.totals.is_none()
            && ["total", "sum"].iter().any(|word| last.to_lowercase().contains(word))
        {
            table.reading.warn(format!("{what} is kept as a vertex (--totals yes leaves it out)"));
            return None;
        }
        let could_total = |across| {
            let smallest = (0..others.len()).filter_map(|at| cell(at, across)).min();
            sums(across) || cell(others.len(), across).is_none_or(|last| Some(last) >= smallest)
        };
        (named || summed).then(|| (what, named && (!last.eq_ignore_ascii_case("all") || (0..across).all(could_total))))
    });
    match (options.totals, found.iter().flatten().next()) {
        (None, Some((what, false))) if found.contains(&None) => {
            table.reading.warn(format!("{what} is kept as a vertex (--totals yes leaves it out)"));
            Ok([false; 2])
        }
        (None, Some((what, _))) => {
            Err(table.reading.error(format!("{what} may be totals or a vertex; say which with --totals yes or no")))
        }
        (totals, _) => Ok(found.map(|found| found.is_some() && totals == Some(true))),
    }
}

fn name(table: &mut Table, side: Side, labels: Option<Vec<String>>) -> Names {
    let Some((names, changed)) = labels.map(names) else { return Names::default() };
    if changed > 0 {
        table.reading.warn(format!("a {} label that is empty or repeated has its position added", side.noun()));
    }
    names
}
