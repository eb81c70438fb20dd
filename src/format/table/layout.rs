//! Finds what a table's parts are: by a flag, or else by the evidence. What that allows both ways is left open.

use super::evidence::{self, Lean};
use super::record::Record;
use super::top::{Columns, Top};
use super::words::{Kind, are_distinct, names_ids, names_weights, plain_integer, side_named};
use crate::error::excerpt;
use crate::format::fault::{Result, ensure, fail};
use crate::format::reading::Reading;
use crate::format::{Format, ReadOptions};
use crate::instance::Side;

fn both(first: bool) -> [&'static str; 2] {
    if first { ["yes", "no"] } else { ["no", "yes"] }
}

/// Whether a matrix has a header and row labels, and a note on a reading that is only just implausible.
pub(super) fn matrix(top: &Top, reading: &mut Reading) -> (bool, bool, Option<&'static str>) {
    let (given, given_labels) = (reading.options.header, reading.options.row_labels);
    let mut answer = |lean, flag, first| {
        if lean == Lean::Even {
            reading.leave_open(flag, &both(first));
        }
        lean == Lean::Yes || (lean == Lean::Even && first)
    };
    let topped = given.map_or_else(|| evidence::header(top, given_labels), Lean::sure);
    let header = answer(topped, "--header", top.header.is_some());
    let labelled = given_labels.map_or_else(|| evidence::labels(&top.headed(header)), Lean::sure);
    let note = match (labelled, topped) {
        (Lean::Hardly, _) => Some("the first column is read as weights; if it is not, pass --row-labels yes"),
        (_, Lean::Hardly) => Some("the first row is read as weights; if it is not, pass --header yes"),
        _ => None,
    };
    (header, answer(labelled, "--row-labels", false), note)
}

/// Whether a list of edges has a header, and its columns; `None` for a matrix.
pub(super) fn edges(top: &Top, reading: &mut Reading) -> Result<Option<(bool, Columns)>> {
    let (options, mut lists) = (&reading.options, lists(top, &reading.options));
    let given = options.format.filter(|format| matches!(format, Format::Csv | Format::Edges));
    let given = given.map(|format| format == Format::Edges).or(options.weights.as_ref().map(|_| true));
    match given.map(Lean::sure).or(lists.iter().map(|list| list.0).max()) {
        Some(Lean::Yes) => lists.retain(|list| given.is_some() || list.0 >= Lean::Even),
        Some(Lean::Even) => {
            reading.leave_open("--format", &["csv", "edges"]);
            return Ok(None);
        }
        _ => return Ok(None),
    }
    let (header, columns) = match (lists.first(), &options.weights) {
        (Some((_, header, columns)), _) => (*header, columns.clone()),
        (None, Some(name)) => fail!("no column of a list of edges has the heading {}", excerpt(name)),
        (None, None) => fail!("an edge list has three columns, or a header that names person, object and cost"),
    };
    if let Some(heading) = lists.iter().find_map(|list| third_end(top, &list.2)) {
        fail!("{} may name an end of each edge; head the two ends `row` and `col`", excerpt(heading));
    }
    let names: Vec<&str> = lists.iter().filter(|list| list.1 == header).map(|list| list.2.name.as_str()).collect();
    if names.len() < lists.len() {
        reading.leave_open("--header", &both(header));
    } else if names.len() > 1 {
        ensure!(!names[1..].contains(&names[0]), "two columns have the heading {}", excerpt(names[0]));
        reading.leave_open("--weights", &names);
    }
    Ok(Some((header, columns)))
}

/// Where the first two columns are taken for the ends, a heading after them that is as likely, as in
/// `id,nurse,shift,fee`.
fn third_end<'s>(top: &Top<'s>, columns: &Columns) -> Option<&'s str> {
    let (header, [row, col]) = (top.header.filter(|_| !columns.name.is_empty())?, columns.ends);
    let heading = |at: usize| header.get(at - (columns.width - header.extent()));
    let is_rival =
        |&at: &usize| Kind::Text.count(top.column(at)) > 0 || (names_ids(heading(row)) && !names_weights(heading(at)));
    let is_named = [row, col].map(|at| side_named(heading(at))) == [Some(Side::Rows), Some(Side::Cols)];
    (col + 1..columns.weight).find(is_rival).filter(|_| !is_named).map(heading)
}

/// The ways to read a list of edges, with a header or without, and how much speaks for each.
pub(super) fn lists(top: &Top, options: &ReadOptions) -> Vec<(Lean, bool, Columns)> {
    let mut lists = Vec::new();
    for header in [top.header.is_some(), top.header.is_none()] {
        let headed = top.headed(header);
        for (columns, named) in columns(&headed, options.weights.as_deref()) {
            if options.header.map_or_else(|| evidence::edge_header(top, &columns), Lean::sure) != Lean::sure(!header) {
                lists.push((evidence::edges(&headed, &columns, named), header, columns));
            }
        }
    }
    lists
}

/// The ways to find an edge's parts, each with how many of the two, ends and weight, the header names.
fn columns(top: &Top, wanted: Option<&str>) -> Vec<(Columns, usize)> {
    let at = top.margin;
    let plain = Columns { ends: [at, at + 1], weight: at + 2, name: String::new(), width: at + 3 };
    let plain = Vec::from_iter((top.extent <= at + 3 && wanted.is_none()).then_some((plain, 0)));
    let Some(header) = top.header else { return plain };
    // R writes no heading over its row numbers, and pandas an empty one. But a comma inside a weight adds a cell too.
    let is_short = header.len() + 1 == top.extent && header.len() >= 3;
    let is_split = is_short && top.sample.separator == b',' && Kind::Text.count(top.column(header.len() - 1)) == 0;
    let is_index = |row: &Record| row.is_quoted(0) || plain_integer(row.get(0)).is_some();
    let shift = usize::from(is_short && (!is_split || (are_distinct(top.column(0)) && top.rows().all(is_index))));
    let named: Vec<usize> = (0..header.len()).filter(|&at| !header.get(at).is_empty()).take(64).collect();
    let with = |test: &dyn Fn(usize) -> bool| named.iter().copied().filter(|&at| test(at)).collect::<Vec<_>>();
    let only = |found: Vec<usize>| (found.len() == 1).then(|| found[0]);
    let side = |side| only(with(&|at| side_named(header.get(at)) == Some(side)));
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
