//! A table that lists edges: a person, an object and a cost on each line.

use std::collections::{HashMap, HashSet};

use super::Table;
use super::layout::Top;
use super::numbers::is_number;
use super::record::Record;
use super::words::{Kind, is_numberlike, label, names_weights, side_named};
use crate::error::{Error, Place, Result, excerpt};
use crate::format::cell::natural;
use crate::format::collect::EdgeList;
use crate::format::dimacs::numbered;
use crate::instance::{Instance, Names, Side, vertex};
use crate::words::count;

/// Which cells of a row hold what.
pub(super) struct Columns<'s> {
    top: Top<'s>,
    /// The person's cell and the object's.
    ends: [usize; 2],
    weight: usize,
    /// The cells that a row may fill.
    width: usize,
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

impl<'s> Columns<'s> {
    /// `None` if the table is a matrix.
    pub(super) fn find(top: &Top<'s>, table: &Table, forced: bool) -> Result<Option<Self>> {
        let mut top = *top;
        match table.reading.options.header {
            Some(false) => top.header = None,
            Some(true) if top.header.is_none() => top = top.with_first_row_as_header(),
            _ => {}
        }
        let at = top.margin;
        let mut in_order = Self { top, ends: [at, at + 1], weight: at + 2, width: at + 3 };
        // pandas heads a stacked matrix with `,,0`.
        let stacked = top.rows().take(1).any(|row| row.cells(at).eq(["", "", "0"]));
        if stacked && top.header.is_none() {
            in_order.top = top.with_first_row_as_header();
        }
        let found = match top.header {
            Some(header) => Self::under(header, top, table, forced)?,
            None if top.extent == at + 3 && in_order.has_names() => return Ok(Some(in_order)),
            None => None,
        };
        match (found, top.rows().next()) {
            (None, Some(first)) if forced && top.extent > at + 3 => Err(table.error(
                first,
                at + 3,
                "an edge list has three columns, or a header that names person, object and cost",
            )),
            (None, _) if forced => Ok(Some(in_order)),
            (None, Some(first)) if top.extent == at + 3 && in_order.has_sorted_indices() => {
                let cause = "this is a matrix of three columns, or a list of edges; say which with --format csv or --format edges";
                Err(table.error(first, at, cause))
            }
            (found, _) => Ok(found),
        }
    }

    fn under(header: &'s Record, top: Top<'s>, table: &Table, forced: bool) -> Result<Option<Self>> {
        // R writes no heading over its row numbers, and pandas an empty one.
        let shift = usize::from(header.len() + 1 == top.extent && header.len() >= 3);
        let named = || (0..header.len()).filter(|&at| !header.get(at).is_empty());
        let side = |side| only(named().filter(|&at| side_named(header.get(at)) == Some(side)));
        let (rows, cols) = (side(Side::Rows), side(Side::Cols));
        let weights = only(named().filter(|&at| names_weights(header.get(at))));
        let (ends, weight) = match (rows.zip(cols), weights, &named().take(4).collect::<Vec<_>>()[..]) {
            (Some((row, col)), Some(weight), _) => ([row, col], weight),
            (Some((row, col)), None, &[a, b, c]) => ([row, col], a + b + c - row - col),
            (None, Some(weight), &[a, b, c]) if weight != c => ([if weight == a { b } else { a }, c], weight),
            (None, _, &[a, b, c]) => ([a, b], c),
            _ => return Ok(None),
        };
        let found =
            Self { top, ends: ends.map(|at| at + shift), weight: weight + shift, width: header.extent() + shift };
        let has_names = found.has_names();
        // With no heading that is known, this row may be an edge whose weight is mistyped.
        let mistyped = is_numberlike(header.get(weight)) || header.get(weight).split(' ').any(is_number);
        if has_names && mistyped && weights.is_none() && table.reading.options.header.is_none() {
            return Err(table.error(header, weight, format!("{} is not a number", excerpt(header.get(weight)))));
        }
        let indices = || {
            let labelled = header.get(top.margin).is_empty() && Kind::Text.count(top.column(top.margin)) > 0;
            !labelled
                && top.rows().all(|row| !row.get(found.ends[0]).is_empty() && natural(row.get(found.ends[1])).is_ok())
        };
        let sides = rows.is_some() && cols.is_some();
        let matrix = header.get(top.margin).contains('\\');
        let listed = has_names || (sides && weights.is_some()) || ((sides || weights.is_some()) && indices());
        Ok((forced || (listed && !matrix)).then_some(found))
    }

    /// Whether the objects are words, where a matrix would have weights.
    fn has_names(&self) -> bool {
        let objects = self.top.column(self.ends[1]);
        let words = objects.clone().filter(|cell| Kind::of(cell) == Kind::Text && cell.contains(char::is_alphabetic));
        let words = words.filter(|cell| !cell.starts_with('#')).count();
        let rows = objects.clone().count();
        Kind::Number.count(objects) == 0 && 2 * words > rows && (rows > 1 || self.top.header.is_some())
    }

    /// Whether the rows look like a sparse matrix's, written out in order.
    fn has_sorted_indices(&self) -> bool {
        let pair = |row: &Record| natural(row.get(self.ends[0])).ok().zip(natural(row.get(self.ends[1])).ok());
        let Some(pairs) = self.top.rows().map(pair).collect::<Option<Vec<_>>>() else { return false };
        let follows = |a: &(u64, u64), b: &(u64, u64)| a < b && b.0 - a.0 <= 1;
        let by_row = pairs.is_sorted_by(follows) && pairs.windows(2).any(|two| two[0].0 == two[1].0);
        // `0.0` beside a bare `1` is how a written matrix says that it is one.
        let marked = self.top.rows().take(1).any(|row| row.get(0).ends_with(".0") && !row.get(1).contains('.'));
        // A short matrix of tiny weights is often in order by chance.
        let largest = pairs.iter().map(|&(row, col)| row.max(col)).max().unwrap_or(0);
        let tiny = pairs.len() < 8
            && self.top.column(self.weight).all(|cell| natural(cell).is_ok_and(|weight| weight <= largest.max(3)));
        pairs.len() >= 4 && pairs[0].0 <= 1 && by_row && !marked && !tiny
    }
}

/// One side's vertices, in the order in which they first appear.
#[derive(Default)]
struct Vertices {
    index: HashMap<String, usize>,
    /// Each one's name, and the line that first has it.
    listed: Vec<(String, u64)>,
}

impl Vertices {
    fn find(&mut self, table: &Table, record: &Record, at: usize) -> Result<usize> {
        let cell = record.get(at);
        if let Some(&index) = self.index.get(cell) {
            return Ok(index);
        }
        if cell.is_empty() {
            return Err(table.error(record, at, format!("column {} must name a vertex, but is empty", at + 1)));
        }
        let index = self.listed.len();
        table.reading.limits.side(index as u64 + 1).map_err(|cause| table.error(record, at, cause))?;
        self.index.insert(cell.into(), index);
        self.listed.push((label(cell), record.line));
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
            let cause = "is not an index, though others in its column are; --indices no takes them all as names";
            return Err(Error::input(Place::line(table.reading.name, *line), format!("{} {cause}", excerpt(name))));
        }
        Ok(None)
    }
}

pub(super) fn read(table: &mut Table, columns: &Columns) -> Result<Instance> {
    let Columns { top, ends, weight, width } = *columns;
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
        let value = table.weight(record, weight, "")?;
        edges.push(row, col, value).map_err(|cause| table.error(record, weight, cause))
    })?;
    table.reading.facts.extend(top.facts());
    if let Some(header) = top.header.filter(|header| header.extent() == width && !header.get(ends[0]).is_empty()) {
        let [rows, cols, weights] = [ends[0], ends[1], weight].map(|at| excerpt(header.get(at)));
        table.reading.facts.push(format!("rows from {rows}, columns from {cols}, weights from {weights}"));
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
                "no line has {} {skipped}: with --indices yes it is a vertex with no edges, and with --indices no it \
                 does not exist; say which",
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
        let mut folded = HashSet::new();
        if let Some((name, _)) = vertices.listed.iter().find(|(name, _)| !folded.insert(name.to_lowercase())) {
            table
                .reading
                .warn(format!("{} differs from another name in case alone, and is another vertex", excerpt(name)));
        }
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
