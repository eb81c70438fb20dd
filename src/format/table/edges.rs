//! A table that lists edges: a person, an object and a cost on each line.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::Table;
use super::numbers::is_number;
use super::record::Record;
use super::top::{Columns, Top};
use super::words::{Kind, is_numberlike, label, names_weights};
use crate::error::{Error, Place, Result, excerpt};
use crate::format::cell::natural;
use crate::format::collect::EdgeList;
use crate::format::dimacs::numbered;
use crate::instance::{Instance, Names, Side, vertex};
use crate::words::count;

/// One side's vertices, in the order in which they first appear.
#[derive(Default)]
struct Vertices {
    index: HashMap<String, usize>,
    /// Each one's name, and the line that first has it.
    listed: Vec<(String, u64)>,
    /// The first line that spells a listed name in another way.
    respelled: Option<u64>,
}

/// Names that differ in their blanks, or in how an accent is stored, look the same and are the same.
fn as_seen(name: &str) -> String {
    let visible: String = name.nfc().filter(|c| !"\u{200b}\u{200e}\u{feff}\u{ad}".contains(*c)).collect();
    visible.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A name without what a typist varies: its case, the width of its letters, a full stop at its end.
fn folded(name: &str) -> String {
    let name = name.trim_end_matches('.');
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.nfkc().collect::<String>().to_lowercase() }
}

impl Vertices {
    /// Two names that are nearly the same may be one vertex, unless both have an edge to one partner.
    fn doubt_twins(&self, table: &mut Table, edges: &dyn Fn(usize) -> HashSet<u32>) -> Result<()> {
        let mut seen = HashMap::new();
        let lettered = self.listed.iter().enumerate().filter(|(_, (name, _))| name.contains(char::is_alphabetic));
        let twins = lettered.filter_map(|(at, (name, _))| Some([seen.insert(folded(name), at)?, at]));
        for (count, twins) in twins.take(if table.reading.options.same_names.is_none() { 20 } else { 0 }).enumerate() {
            let [first, second] = twins.map(|at| excerpt(&self.listed[at].0));
            // In a name of one letter, the case is meant.
            let letters = twins.iter().all(|&at| self.listed[at].0.chars().count() == 1);
            if !letters && edges(twins[0]).is_disjoint(&edges(twins[1])) {
                let cause = format!("{first} and {second} may be one vertex; say which with --same-names yes or no");
                return Err(Error::input(Place::line(table.reading.name, self.listed[twins[1]].1), cause));
            } else if count == 0 {
                table.reading.warn(format!("{first} and {second} are read as two vertices"));
            }
        }
        Ok(())
    }

    fn find(&mut self, table: &Table, record: &Record, at: usize) -> Result<usize> {
        let cell = record.get(at);
        if let Some(&index) = self.index.get(cell) {
            return Ok(index);
        }
        if cell.is_empty() {
            return Err(table.error(record, at, format!("column {} must name a vertex, but is empty", at + 1)));
        }
        let plain = if cell.bytes().all(|byte| byte.is_ascii_graphic()) { cell.into() } else { as_seen(cell) };
        let plain = if table.reading.options.same_names == Some(true) { folded(&plain) } else { plain };
        let respelled = plain != cell;
        let index = *self.index.entry(plain).or_insert(self.listed.len());
        self.index.extend(respelled.then(|| (cell.into(), index)));
        if index == self.listed.len() {
            table.reading.limits.side(index as u64 + 1).map_err(|cause| table.error(record, at, cause))?;
            self.listed.push((label(cell), record.line));
        } else {
            self.respelled.get_or_insert(record.line);
        }
        Ok(index)
    }

    /// Each vertex's number, if they all are numbers. `007` is a name.
    fn numbers(&self, table: &Table) -> Result<Option<Vec<u64>>> {
        let indices = table.reading.options.indices;
        let padded = |name: &str| name.len() > 1 && name.starts_with('0') && name.bytes().all(|b| b.is_ascii_digit());
        let numbers: Vec<u64> = self.listed.iter().filter_map(|(name, _)| natural(name).ok()).collect();
        let Some((name, line)) = self.listed.iter().find(|(name, _)| natural(name).is_err()) else {
            let names = indices != Some(true) && self.listed.iter().any(|(name, _)| padded(name));
            return Ok((!names).then_some(numbers));
        };
        if indices.unwrap_or(2 * numbers.len() >= self.listed.len()) {
            let cause = "is not an index, though others in its column are; if they are all names, pass --indices no";
            return Err(Error::input(Place::line(table.reading.name, *line), format!("{} {cause}", excerpt(name))));
        }
        Ok(None)
    }
}

pub(super) fn read(table: &mut Table, top: &Top, columns: &Columns) -> Result<Instance> {
    let Columns { ends, weight, width, .. } = *columns;
    // With no heading that is known, the first row may be an edge whose weight is mistyped.
    if let Some(header) = top.header.filter(|_| table.reading.options.header.is_none())
        && let heading = header.get(weight)
        && (Kind::of(heading) == Kind::Text && !names_weights(heading) && Kind::Number.count(top.column(ends[1])) == 0)
        && (is_numberlike(heading) || heading.split(' ').any(is_number))
    {
        return Err(table.error(header, weight, format!("{} is not a number", excerpt(heading))));
    }
    let (mut edges, mut sides) = (EdgeList::new(table.reading.limits), [Vertices::default(), Vertices::default()]);
    table.settle(top.body, weight..weight + 1)?;
    table.each(top.body, |table, record| {
        if record.extent() == 0 {
            return Ok(());
        }
        if record.extent() > width || record.len() < width {
            let cause = format!("this row has {}, but an edge has {width}", count(record.len(), "cell"));
            return Err(table.error(record, width, cause));
        }
        let (row, col) = (sides[0].find(table, record, ends[0])?, sides[1].find(table, record, ends[1])?);
        let value = table.weight(record, weight)?;
        edges.push(row, col, value).map_err(|cause| table.error(record, weight, cause))
    })?;
    table.reading.facts.extend(top.facts());
    if let Some(header) = top.header.filter(|header| header.extent() == width && !header.get(ends[0]).is_empty()) {
        let [rows, cols, weights] = [ends[0], ends[1], weight].map(|at| excerpt(header.get(at)));
        table.reading.facts.push(format!("rows from {rows}, columns from {cols}, weights from {weights}"));
    }
    if let Some(line) = sides[0].respelled.or(sides[1].respelled) {
        table
            .reading
            .warn(format!("a name on line {line} is spelled unlike an earlier one, but read as the same vertex"));
    }
    for (side, vertices) in sides.iter().enumerate() {
        let ends = edges.ends.iter().map(|&ends| <[u32; 2]>::from(ends));
        vertices.doubt_twins(table, &|at| {
            ends.clone().filter(|ends| ends[side] == vertex(at)).map(|ends| ends[1 - side]).collect()
        })?;
    }
    let numbers = [sides[0].numbers(table)?, sides[1].numbers(table)?];
    let base = index_base(table, &numbers)?;
    let ([rows, cols], [row_numbers, col_numbers]) = (sides, numbers);
    let (rows, cols) = (arrange(table, rows, row_numbers, base)?, arrange(table, cols, col_numbers, base)?);
    for (row, col) in &mut edges.ends {
        (*row, *col) = (vertex(rows.index[*row as usize]), vertex(cols.index[*col as usize]));
    }
    Ok(edges.finish(rows.size, cols.size, table.reading)?.with_names(rows.names, cols.names))
}

/// The first index, if the numbers are indices and not just names. It matters only where some are
/// skipped: as an index, a skipped number is a vertex with no edges.
fn index_base(table: &Table, numbers: &[Option<Vec<u64>>; 2]) -> Result<Option<u64>> {
    let base = numbers.iter().flatten().flatten().min().map_or(0, |&least| least.min(1));
    if let Some(indices) = table.reading.options.indices {
        return Ok(indices.then_some(base));
    }
    let [Some(rows), Some(cols)] = numbers else { return Ok(None) };
    let sets = [rows, cols].map(|numbers| numbers.iter().copied().collect::<HashSet<u64>>());
    let last = |set: &HashSet<u64>| set.iter().copied().max().unwrap_or(0);
    let small = sets.iter().all(|set| last(set) <= 4 * set.len() as u64 + 4);
    // Sides that share no number have one numbering between them, as in DIMACS.
    if !small
        || (sets[0].is_disjoint(&sets[1])
            && (base..=last(&sets[0]).max(last(&sets[1]))).all(|n| sets.iter().any(|set| set.contains(&n))))
    {
        return Ok(None);
    }
    for (set, side) in sets.iter().zip([Side::Rows, Side::Cols]) {
        if let Some(skipped) = (base..last(set)).find(|number| !set.contains(number)) {
            return Err(table.reading.error(format!(
                "no line has {} {skipped}, so it has no edges or does not exist; say which with --indices yes or no",
                side.noun()
            )));
        }
    }
    Ok(None)
}

/// One side in its final order.
struct Arranged {
    size: usize,
    names: Names,
    /// The final index of each vertex as it was listed.
    index: Vec<usize>,
}

fn arrange(table: &mut Table, vertices: Vertices, numbers: Option<Vec<u64>>, base: Option<u64>) -> Result<Arranged> {
    let Some(numbers) = numbers else {
        let size = vertices.listed.len();
        let names = Names::Labels(vertices.listed.into_iter().map(|(name, _)| name).collect());
        return Ok(Arranged { size, names, index: (0..size).collect() });
    };
    if let Some(base) = base {
        let reach = |number: u64| table.reading.limits.side(number.saturating_add(1) - base);
        let reaches = numbers
            .into_iter()
            .map(reach)
            .collect::<Result<Vec<_>, _>>()
            .map_err(|cause| table.reading.error(cause))?;
        let (size, names) = (reaches.iter().copied().max().unwrap_or(0), Names::From(usize::from(base == 1)));
        return Ok(Arranged { size, names, index: reaches.into_iter().map(|size| size - 1).collect() });
    }
    let mut sorted = numbers.clone();
    sorted.sort_unstable();
    sorted.dedup();
    let index = numbers.iter().map(|number| sorted.partition_point(|other| other < number)).collect();
    Ok(Arranged { size: sorted.len(), names: numbered(sorted.into_iter()), index })
}
