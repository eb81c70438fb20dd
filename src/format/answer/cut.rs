//! Cuts the answers to a batch into pieces, along their first axis.

use super::room::{self, Room};
use crate::format::batch::Arrays;
use crate::format::fault::{Result, ensure};
use crate::format::limits::Limits;
use crate::format::lines::Lines;
use crate::format::npy::Header;
use crate::format::paste::{self, is_closed, without_remarks};
use crate::format::source::Source;
use crate::format::tree::{Form, Node};

/// Starts each result in what `solve` prints for a batch.
pub(crate) const HEADING: &str = "# matrix ";

pub(super) enum Piece {
    Text {
        text: String,
        lines_before: u64,
    },
    /// An item of a list. JSON counts from 0, while a print-out may count from 1.
    Item {
        item: Node,
        is_json: bool,
    },
    /// The array at this place among the cut's arrays.
    Array(usize),
}

/// A piece, with the name or the index that it gives itself.
type KeyedPiece = (Option<String>, Piece);

/// What the types say that the pieces are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A list of tuples holds one answer for each matrix.
    Answers,
    /// So does a list of lists of tuples, and it can hold nothing else.
    ListsOfPairs,
    /// A tuple of lists or arrays holds all the rows, and then all the columns.
    RowsAndCols,
    #[default]
    Open,
}

#[derive(Default)]
pub(super) struct Cut {
    pub(super) pieces: Vec<KeyedPiece>,
    pub(super) arrays: Option<Arrays>,
    pub(super) meaning: Meaning,
}

pub(super) fn of_arrays(arrays: Arrays) -> Cut {
    let pieces = (0..arrays.len()).map(|at| (arrays.name(at).map(String::from), Piece::Array(at))).collect();
    Cut { pieces, arrays: Some(arrays), meaning: Meaning::Open }
}

pub(super) fn of_stack((header, mut source): (Header, Source), limits: Limits) -> Result<Cut> {
    ensure!(!header.shape.is_empty(), "this array is one number, and no batch of answers");
    Arrays::stacked(header, &mut source, limits).map(of_arrays)
}

/// What `solve` printed, or one answer a line, or else the items of one list or object.
pub(super) fn of_text(lines: &mut Lines, entries: usize) -> Result<Cut> {
    let (mut room, mut text) = (Room::new(lines.limits, entries), String::new());
    while let Some(line) = lines.next_numbered()? {
        room.take_line(line.text)?;
        text.extend([line.text, "\n"]);
    }
    if text.trim_start().starts_with(HEADING) {
        let mut found = Vec::new();
        for (line, before) in text.lines().zip(0..) {
            if let Some(label) = line.strip_prefix(HEADING) {
                let name = label.split_once(" (").and_then(|(_, name)| name.strip_suffix(')'));
                found.push((
                    Some(name.unwrap_or(label).into()),
                    Piece::Text { text: String::new(), lines_before: before + 1 },
                ));
            } else if let Some((_, Piece::Text { text: block, .. })) = found.last_mut() {
                block.extend([line, "\n"]);
            }
        }
        return Ok(Cut { pieces: found, ..Cut::default() });
    }
    let tree = |text, before| room::json(&mut Lines::after(before, text, lines.limits), entries);
    let listed = || text.lines().zip(0..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'));
    if listed().all(|(line, _)| is_closed(line)) && (listed().count() != 1 || !text.contains(['[', '(', '{'])) {
        let piece = |(line, before)| match tree(line, before) {
            Ok(object) if object.form == Form::Object => {
                Ok((own_key(&object)?, Piece::Item { item: object, is_json: true }))
            }
            _ => Ok((None, Piece::Text { text: line.into(), lines_before: before })),
        };
        return Ok(Cut { pieces: listed().map(piece).collect::<Result<_>>()?, ..Cut::default() });
    }
    let (all, is_json) = match tree(&text, 0) {
        Ok(tree) => (tree, true),
        Err(fault) if text.contains("{\"") => return Err(fault),
        Err(_) => (paste::parse(&without_remarks(&text), 1)?, false),
    };
    let list = match (&*all.items, all.member("results")?) {
        (_, Some(results)) => results.clone(),
        ([list], _) if !is_json && list.is_list() => list.clone(),
        _ => all,
    };
    let mut cut = of_value(list, is_json)?;
    // What `solve --json` prints names each result.
    for (key, piece) in cut.pieces.iter_mut().filter(|(key, _)| key.is_none()) {
        if let Piece::Item { item, .. } = piece {
            *key = own_key(item)?;
        }
    }
    Ok(cut)
}

/// The items of a list, the rows of a matrix, or the values of an object.
pub(super) fn of_value(all: Node, is_json: bool) -> Result<Cut> {
    ensure!(all.form != Form::Labelled, "it is a pandas object with labels: give a list or a dict");
    ensure!(all.is_list() || all.form == Form::Object, "a batch needs as many answers as it has matrices");
    let is_tuple = |node: &Node| node.form == Form::Tuple;
    let has_tuple = |node: &Node| is_tuple(node) || node.items.iter().any(is_tuple);
    let meaning = match all.form {
        Form::List if all.items.iter().all(is_tuple) => Meaning::Answers,
        Form::List if all.items.iter().any(|item| item.items.iter().any(is_tuple)) => Meaning::ListsOfPairs,
        Form::Tuple if !all.items.iter().any(has_tuple) => Meaning::RowsAndCols,
        _ => Meaning::Open,
    };
    let piece = |item| Piece::Item { item, is_json };
    let pieces = if all.form == Form::Object {
        all.members().map(|[key, value]| (Some(key.to_string()), piece(value.clone()))).collect()
    } else if all.is_flat() && all.rows().count() > 1 {
        all.rows().map(|row| (None, piece(Node::new(Form::List, row.into())))).collect()
    } else {
        all.items.into_iter().map(|item| (None, piece(item))).collect()
    };
    Ok(Cut { pieces, arrays: None, meaning })
}

fn own_key(item: &Node) -> Result<Option<String>> {
    Ok(item.member("name")?.or(item.member("index")?).map(|key| key.text.clone()))
}
