//! A table that lists edges: a person, an object and a cost on each line.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::Table;
use super::numbers::is_number;
use super::record::Record;
use super::top::{Columns, Top};
use super::words::{Kind, is_numberlike, label, names_weights};
use crate::error::excerpt;
use crate::format::cell::natural;
use crate::format::collect::EdgeList;
use crate::format::dimacs::numbered;
use crate::format::fault::{Fault, Result, ensure, fail};
use crate::format::limits::Limits;
use crate::format::reading::Reading;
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
    fn doubt_twins(&self, reading: &mut Reading, edges: &dyn Fn(usize) -> HashSet<u32>) -> Result<()> {
        let mut seen = HashMap::new();
        let lettered = self.listed.iter().enumerate().filter(|(_, (name, _))| name.contains(char::is_alphabetic));
        let twins = lettered.filter_map(|(at, (name, _))| Some([seen.insert(folded(name), at)?, at]));
        for (count, twins) in twins.take(if reading.options.same_names.is_none() { 20 } else { 0 }).enumerate() {
            let [first, second] = twins.map(|at| excerpt(&self.listed[at].0));
            // In a name of one letter, the case is meant.
            let letters = twins.iter().all(|&at| self.listed[at].0.chars().count() == 1);
            if !letters && edges(twins[0]).is_disjoint(&edges(twins[1])) {
                let what = format!("{first} and {second} may be one vertex");
                return Err(Fault::doubt((self.listed[twins[1]].1, 0), &what, "--same-names", ["yes", "no"]));
            } else if count == 0 {
                reading.warn(format!("{first} and {second} are read as two vertices"));
            }
        }
        Ok(())
    }

    fn find(&mut self, reading: &Reading, record: &Record, at: usize) -> Result<usize> {
        let cell = record.get(at);
        if let Some(&index) = self.index.get(cell) {
            return Ok(index);
        }
        ensure!(!cell.is_empty(), record.at(at), "column {} must name a vertex, but is empty", at + 1);
        let plain = if cell.bytes().all(|byte| byte.is_ascii_graphic()) { cell.into() } else { as_seen(cell) };
        let plain = if reading.options.same_names == Some(true) { folded(&plain) } else { plain };
        let respelled = plain != cell;
        let index = *self.index.entry(plain).or_insert(self.listed.len());
        self.index.extend(respelled.then(|| (cell.into(), index)));
        if index == self.listed.len() {
            reading.limits.side(index as u64 + 1)?;
            self.listed.push((label(cell), record.line));
        } else {
            self.respelled.get_or_insert(record.line);
        }
        Ok(index)
    }

    /// Each vertex's number, if they all are numbers. `007` is a name.
    fn numbers(&self, indices: Option<bool>) -> Result<Option<Vec<u64>>> {
        let padded = |name: &str| name.len() > 1 && name.starts_with('0') && name.bytes().all(|b| b.is_ascii_digit());
        let numbers: Vec<u64> = self.listed.iter().filter_map(|(name, _)| natural(name).ok()).collect();
        let Some((name, line)) = self.listed.iter().find(|(name, _)| natural(name).is_err()) else {
            let names = indices != Some(true) && self.listed.iter().any(|(name, _)| padded(name));
            return Ok((!names).then_some(numbers));
        };
        let cause = "is not an index, though others in its column are; if they are all names, pass --indices no";
        ensure!(!indices.unwrap_or(2 * numbers.len() >= self.listed.len()), (*line, 0), "{} {cause}", excerpt(name));
        Ok(None)
    }

    /// The side in its final order: its size, its names, and the index of each vertex as it was listed.
    fn arrange(
        self,
        numbers: Option<Vec<u64>>,
        base: Option<u64>,
        limits: Limits,
    ) -> Result<(usize, Names, Vec<usize>)> {
        let Some(numbers) = numbers else {
            let size = self.listed.len();
            return Ok((
                size,
                Names::Labels(self.listed.into_iter().map(|(name, _)| name).collect()),
                (0..size).collect(),
            ));
        };
        if let Some(base) = base {
            let size = limits.side(numbers.iter().max().map_or(0, |last| last.saturating_add(1) - base))?;
            let index = numbers.iter().map(|number| usize::try_from(number - base).unwrap_or(size)).collect();
            return Ok((size, Names::From(usize::from(base == 1)), index));
        }
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        sorted.dedup();
        let index = numbers.iter().map(|number| sorted.partition_point(|other| other < number)).collect();
        Ok((sorted.len(), numbered(sorted.into_iter()), index))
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
        fail!(header.at(weight), "{} is not a number", excerpt(heading));
    }
    let (mut edges, mut sides) = (EdgeList::new(table.reading.limits), [Vertices::default(), Vertices::default()]);
    table.each(top, weight..weight + 1, |table, record| {
        if record.extent() == 0 {
            return Ok(());
        }
        let fits = (record.extent()..=record.len()).contains(&width);
        ensure!(fits, record.at(width), "this row has {}, but an edge has {width}", count(record.len(), "cell"));
        let row = sides[0].find(table.reading, record, ends[0])?;
        edges.push(row, sides[1].find(table.reading, record, ends[1])?, table.weight(record, weight)?)
    })?;
    let reading = &mut *table.reading;
    if let Some(header) = top.header.filter(|header| header.extent() == width && !header.get(ends[0]).is_empty()) {
        let [rows, cols, weights] = [ends[0], ends[1], weight].map(|at| excerpt(header.get(at)));
        reading.facts.push(format!("rows from {rows}, columns from {cols}, weights from {weights}"));
    }
    if let Some(line) = sides[0].respelled.or(sides[1].respelled) {
        reading.warn(format!("a name on line {line} is spelled unlike an earlier one, but read as the same vertex"));
    }
    for (side, vertices) in sides.iter().enumerate() {
        let ends = edges.ends.iter().map(|&ends| <[u32; 2]>::from(ends));
        let partners = |at| ends.clone().filter(|ends| ends[side] == vertex(at)).map(|ends| ends[1 - side]).collect();
        vertices.doubt_twins(reading, &partners)?;
    }
    let ([rows, cols], indices) = (sides, reading.options.indices);
    let numbers = [rows.numbers(indices)?, cols.numbers(indices)?];
    let (base, [row_numbers, col_numbers]) = (index_base(indices, &numbers)?, numbers);
    let (rows, row_names, row_index) = rows.arrange(row_numbers, base, reading.limits)?;
    let (cols, col_names, col_index) = cols.arrange(col_numbers, base, reading.limits)?;
    for (row, col) in &mut edges.ends {
        (*row, *col) = (vertex(row_index[*row as usize]), vertex(col_index[*col as usize]));
    }
    Ok(edges.finish(rows, cols, reading)?.with_names(row_names, col_names))
}

/// The first index, if the numbers are indices and not just names. It matters only where some are
/// skipped: as an index, a skipped number is a vertex with no edges.
fn index_base(indices: Option<bool>, numbers: &[Option<Vec<u64>>; 2]) -> Result<Option<u64>> {
    let base = numbers.iter().flatten().flatten().min().map_or(0, |&least| least.min(1));
    if let Some(indices) = indices {
        return Ok(indices.then_some(base));
    }
    let [Some(rows), Some(cols)] = numbers else { return Ok(None) };
    let sets = [rows, cols].map(|numbers| numbers.iter().copied().collect::<HashSet<u64>>());
    let last = |set: &HashSet<u64>| set.iter().copied().max().unwrap_or(0);
    let small = sets.iter().all(|set| last(set) <= 4 * set.len() as u64 + 4);
    // Sides that share no number have one numbering between them, as in DIMACS.
    let is_listed = |number| sets.iter().any(|set| set.contains(&number));
    if !small || (sets[0].is_disjoint(&sets[1]) && (base..=last(&sets[0]).max(last(&sets[1]))).all(is_listed)) {
        return Ok(None);
    }
    for (set, side) in sets.iter().zip([Side::Rows, Side::Cols]) {
        if let Some(skipped) = (base..last(set)).find(|number| !set.contains(number)) {
            let what = format!("no line has {} {skipped}, so it has no edges or does not exist", side.noun());
            return Err(Fault::doubt((0, 0), &what, "--indices", ["no", "yes"]));
        }
    }
    Ok(None)
}
