//! A table that is a matrix.

use super::Table;
use super::record::{BLANKS, Record};
use super::top::Top;
use super::words::{Kind, is_total, label, names, plain_integer};
use crate::error::excerpt;
use crate::format::collect::Matrix;
use crate::format::fault::{Fault, Result, ensure, fail};
use crate::format::reading::Reading;
use crate::format::{Format, ReadOptions};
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
    table.each(top, first..usize::MAX, |table, record| grid.push(table, record))?;
    let (reading, rows) = (&mut *table.reading, grid.matrix.rows());
    ensure!(rows > 0, "the table has no row of numbers");
    reading.facts.extend(labels.then(|| "row labels".into()));
    let cols = grid.width(reading, top.sample.rule.is_some())?;
    check_blanks(top, first, cols, &reading.options)?;
    ensure!(cols > 0, "the table has no column of numbers");
    if let Some((high, wide)) = top.stated.filter(|&stated| stated != (rows as u64, cols as u64)) {
        fail!("the table is {rows}x{cols}, but a line above it says {high}x{wide}");
    }
    let mut instance = grid.matrix.finish(cols)?;
    let mut labels = [grid.labels, heads];
    let totals = totals(reading, &instance, &labels)?;
    if totals != [false; 2] {
        let (rows, cols) = (rows - usize::from(totals[0]), cols - usize::from(totals[1]));
        instance = Instance::sparse(rows, cols, instance.edges().filter(|edge| edge.0 < rows && edge.1 < cols))?;
        labels.iter_mut().zip([rows, cols]).for_each(|(labels, size)| labels.iter_mut().for_each(|l| l.truncate(size)));
        reading.facts.push("totals left out".into());
    }
    let [rows, cols] = labels;
    Ok(instance.with_names(name(reading, Side::Rows, rows), name(reading, Side::Cols, cols)))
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
            fail!(record.at(index), "this column is empty in the rows above; if it has edges, pass --keep-empty yes");
        }
        for index in self.first..extent {
            let weight = table.weight(record, index)?;
            if weight.is_none() && record.get(index).is_empty() {
                self.first_hole = self.first_hole.min(index);
            }
            self.matrix.push(weight)?;
        }
        self.check_length(record)?;
        if let Some(labels) = &mut self.labels {
            // Dashes under the header are a rule or a row of units, and would make the instance infeasible.
            let is_row = !record.get(self.margin).is_empty() || Kind::Number.count(record.cells(0)) > 0;
            ensure!(is_row, record.at(self.margin), "this row has neither a label nor a weight");
            labels.push(label(record.get(self.margin)));
        }
        self.matrix.end_row()
    }

    /// Rows may differ only in empty cells past the last column.
    fn check_length(&mut self, record: &Record) -> Result<()> {
        let (length, extent) = (record.len(), record.extent());
        let ragged = |index, cells, (other, line): (usize, u64)| {
            fail!(record.at(index), "this row has {}, but line {line} has {other}", count(cells, "cell"))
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
        let is_even = open > self.needed.0 || open >= self.longest;
        ensure!(is_even, (line, 0), "this row has {}, but another has {}", count(open, "cell"), self.longest);
        Ok(())
    }

    /// The number of columns. Empty rows and outer columns are padding, unless they could as well
    /// be vertices with no edges and that would matter.
    fn width(&self, reading: &mut Reading, drawn: bool) -> Result<usize> {
        let (rows, cols, keep) = (self.matrix.rows(), self.needed.0 - self.first, reading.options.keep_empty);
        let trailing = if self.fixed || drawn { 0 } else { self.shortest.0 - self.needed.0 };
        if keep == Some(true) {
            return Ok(cols + trailing);
        }
        let ((skipped, line, inner), holes) = (self.skipped, self.first_hole < self.needed.0);
        // A table set off from both the top and the left, as in a sheet, has a margin by design.
        let set_off = self.margin > 0 && (reading.format == Some(Format::Xlsx) || line == 1 || drawn);
        let margin = if self.fixed || self.labels.is_some() || set_off { 0 } else { self.margin };
        let has_rows = skipped > 0 && self.labels.is_none() && !(set_off && line == 1);
        let rows_matter = has_rows && (rows + skipped == cols || (holes && (inner || rows < cols)));
        let outer = margin + trailing;
        let cols_matter = outer > 0 && (cols + outer == rows || (holes && (margin > 0 || cols < rows)));
        if keep.is_none() && (rows_matter || cols_matter) {
            let column = if margin > 0 { "the empty first column" } else { "the empty last column" };
            let (what, line) = if rows_matter { ("this empty row", line) } else { (column, self.shortest.1) };
            let what = format!("{what} may be padding, or have no edges");
            return Err(Fault::doubt((line, 0), &what, "--keep-empty", ["no", "yes"]));
        }
        let columns = if drawn { 0 } else { self.margin + trailing };
        let left_out = [(skipped, "empty row"), (columns, "empty column")].into_iter().filter(|part| part.0 > 0);
        reading.facts.extend(left_out.map(|(number, noun)| format!("{} left out", count(number, noun))));
        Ok(cols)
    }
}

/// Stops where blanks seem to have been given the wrong part. The weights start in the cell `first`.
fn check_blanks(top: &Top, first: usize, cols: usize, options: &ReadOptions) -> Result<()> {
    let (separator, pairs) = (top.sample.separator, top.rows().zip(top.rows().skip(1)));
    let spaced = top.rows().find(|row| row.get(first).contains(' ') && Kind::Number.count(row.cells(first)) == 1);
    if let Some(row) = spaced.filter(|_| cols == 1 && b"\t|".contains(&separator) && options.separator.is_none()) {
        let advice = "put one kind of separator between all the cells, or name it with --separator";
        fail!(row.at(first), "{} may be one number or several; {advice}", excerpt(row.get(first)));
    }
    // With one space after each cell but the last, an empty cell leaves two together, or one at an end.
    let is_even = separator == BLANKS && pairs.clone().all(|(a, b)| a.spaces().0 == b.spaces().0);
    let ends_differ = |(a, b): &(&Record, &Record)| a.spaces().1 != b.spaces().1;
    let is_shifted = |(a, b): (&Record, &Record)| (0..a.len().min(4)).any(|at| a.at(at).1 != b.at(at).1);
    if let Some((_, row)) = pairs.clone().find(ends_differ).filter(|_| is_even && pairs.clone().any(is_shifted)) {
        fail!((row.line, 0), "it seems that some cell is blank in each row; write `-` for a missing edge");
    }
    if separator != BLANKS || first == 0 {
        return Ok(());
    }
    // `Van 1` above `Van 2`.
    let number =
        |row: &Record| plain_integer(row.get(1).split(',').next()?).filter(|_| Kind::of(row.get(0)) == Kind::Text);
    let next = |(a, b): &(&Record, &Record)| a.get(0) == b.get(0) && number(a).is_some() && number(a) < number(b);
    let cut: Vec<_> = pairs.clone().filter(next).collect();
    if let Some((_, row)) = cut.first().filter(|_| options.row_labels.is_none() && 2 * cut.len() >= top.rows().count())
    {
        let advice = "put the labels in quotes, or pass --row-labels yes if that number is a weight";
        fail!(
            row.at(0),
            "the label {} repeats, so the number after it may belong to it; {advice}",
            excerpt(row.get(0))
        );
    }
    // In a print-out, the cells of one column overlap.
    let is_left = |a: &Record, b: &Record| a.at(1).1 + (a.get(1).len() as u64) < b.at(1).1;
    let is_aligned = top.header.is_some_and(|header| top.overhangs(header));
    if let Some((_, row)) = pairs.clone().find(|(a, b)| is_aligned && (is_left(a, b) || is_left(b, a))) {
        fail!(row.at(1), "this is not under the cell above it, so some cell is blank; print `-` for a missing edge");
    }
    Ok(())
}

/// Whether the last row and the last column are totals to leave out: by their labels, or because
/// they are the sums of three or more others. What may be chance gets a note, unless both have it.
fn totals(reading: &mut Reading, instance: &Instance, labels: &[Option<Vec<String>>; 2]) -> Result<[bool; 2]> {
    let (options, wanted) = (&reading.options, reading.options.totals);
    let found = [(Side::Rows, &labels[0], options.row_labels), (Side::Cols, &labels[1], options.header)];
    let mut keep = |what: &str| reading.warn(format!("{what} is kept as a vertex (--totals yes leaves it out)"));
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
        let is_sum = named && ["total", "sum"].iter().any(|word| last.to_lowercase().contains(word));
        if is_sum && given.is_some() && wanted.is_none() {
            keep(&what);
            return None;
        }
        let could_total = |across| {
            let smallest = (0..others.len()).filter_map(|at| cell(at, across)).min();
            sums(across) || cell(others.len(), across).is_none_or(|last| Some(last) >= smallest)
        };
        (named || summed).then(|| (what, named && (!last.eq_ignore_ascii_case("all") || (0..across).all(could_total))))
    });
    match (wanted, found.iter().flatten().next()) {
        (None, Some((what, false))) if found.contains(&None) => keep(what),
        (None, Some((what, _))) => {
            return Err(Fault::doubt((0, 0), &format!("{what} may be totals or a vertex"), "--totals", ["yes", "no"]));
        }
        _ => {}
    }
    Ok(found.map(|found| found.is_some() && wanted == Some(true)))
}

fn name(reading: &mut Reading, side: Side, labels: Option<Vec<String>>) -> Names {
    let Some((names, changed)) = labels.map(names) else { return Names::default() };
    if changed > 0 {
        reading.warn(format!("a {} label that is empty or repeated has its position added", side.noun()));
    }
    names
}
