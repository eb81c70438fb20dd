//! An answer in a file: JSON, an array, or else a text.

use super::choice::ranked;
use super::context::{Context, Wanted};
use super::extras::with_extras;
use super::grade::seems_numbered_from_one;
use super::headings::take_headings;
use super::names::Numbering;
use super::reading::{AnswerForm, AnswerReading};
use super::room::{self, Room, entries};
use super::text::{Grouping, Text};
use super::value::read_value;
use crate::format::detect;
use crate::format::fault::{Result, ensure};
use crate::format::limits::EDGES;
use crate::format::lines::Lines;
use crate::format::npy::Header;
use crate::format::reading::Reading;
use crate::format::source::Source;
use crate::format::tree::{Form, Node};
use crate::instance::Claim;

const FROM_ONE: &str = "JSON indices start at 0, but these look numbered from 1";

/// What a list is written in. JSON counts from 0, and in it a flat array is each row's column and nothing else.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Notation {
    FlatJson,
    NestedJson,
    Other,
}

pub(super) fn of_lines(lines: &mut Lines, context: Context) -> Result<Vec<AnswerReading>> {
    let (limits, entries) = (lines.limits, entries(context.instance));
    let (mut text, head) = (Text::new(context), lines.head()?);
    let json = detect::json_start(head.text).filter(|start| !text.labels.start(start)).unwrap_or("");
    if json.starts_with('{') {
        return of_object(&room::json(lines, entries)?, context);
    } else if json.chars().filter(|c| !c.is_whitespace()).take(3).eq("[{\"".chars()) {
        let list = room::json(lines, entries)?;
        ensure!(list.items.len() == 1, "this holds {} answers, but there is one instance", list.items.len());
        return of_object(&list.items[0], context);
    }
    let is_assignment =
        || room::json(&mut Lines::over(head, limits), entries).is_ok_and(|it| read_value(&it, context).is_ok());
    let is_json =
        !json.is_empty() && if head.whole { is_assignment() } else { json.contains(',') && !json.contains('(') };
    let notation = match is_json {
        true if json[1..].contains('[') => Notation::NestedJson,
        true => Notation::FlatJson,
        false => Notation::Other,
    };
    text.read(lines, Room::new(limits, entries))?;
    of_text(text, notation, context.wanted)
}

/// An item of a list of answers, or the content of an array.
pub(super) fn of_item(mut item: Node, is_json: bool, context: Context) -> Result<Vec<AnswerReading>> {
    if item.form == Form::Object {
        let is_own = |member: &&[Node; 2]| !["index", "name", "verdict"].contains(&member[0].text.as_str());
        item.items = item.members().filter(is_own).flatten().cloned().collect();
        return of_object(&item, context);
    }
    let notation = match is_json {
        true if item.is_list() && item.is_flat() => Notation::FlatJson,
        true => Notation::NestedJson,
        false => Notation::Other,
    };
    let mut text = Text::new(context);
    text.grouping = if item.is_word() { Grouping::Lines } else { Grouping::Brackets };
    text.bracketed(Node::new(Form::List, vec![item]))?;
    of_text(text, notation, context.wanted)
}

/// An array of up to two dimensions, as nested lists.
pub(super) fn array((mut header, mut source): (Header, Source), reading: &Reading, entries: usize) -> Result<Node> {
    let (depth, cells) = (header.shape.len(), reading.limits.check(EDGES, header.cells())?);
    Room::new(reading.limits, entries).take(cells, "")?;
    header.shape.splice(..0, vec![1; 2_usize.saturating_sub(depth)]);
    let array = header.matrix(&mut source, &mut reading.clone())?;
    let word = |row, col| Node::text(array.weight(row, col).map_or("nan".into(), |cell| cell.to_string()));
    let row = |row| Node::new(Form::List, (0..array.cols()).map(|col| word(row, col)).collect());
    Ok(match depth {
        0 => word(0, 0),
        1 => row(0),
        _ => Node::new(Form::List, (0..array.rows()).map(row).collect()),
    })
}

fn of_object(object: &Node, context: Context) -> Result<Vec<AnswerReading>> {
    let is_from_zero = context.wanted.numbering.is_none_or(|given| given == Numbering::From(0));
    ensure!(is_from_zero, "a JSON object counts from 0, whatever --answer-as says");
    let mut readings = read_value(object, context).map_err(|unreadable| unreadable.fault)?;
    // Its keys say what it is, so it has no choice of form or numbering.
    for reading in readings.iter_mut().filter(|reading| reading.answer.claim != Claim::TotalAlone) {
        (reading.phrase, reading.form, reading.numbering) = ("JSON", None, None);
        reading.notes.extend(seems_numbered_from_one(context.instance, &reading.answer.claim).then(|| FROM_ONE.into()));
    }
    Ok(readings)
}

fn of_text(mut text: Text, notation: Notation, wanted: Wanted) -> Result<Vec<AnswerReading>> {
    let is_json = notation != Notation::Other;
    text.remarks.numbering = wanted.numbering.or(text.remarks.numbering).or(is_json.then_some(Numbering::From(0)));
    let is_columns =
        notation == Notation::FlatJson && wanted.form.is_none() && wanted.removed.is_none() && !text.rows.is_empty();
    let note = take_headings(&mut text)?;
    text.grouping = if text.remarks.has_arrow { Grouping::Tuples } else { text.grouping };
    let mut readings = ranked(&text, if is_columns { Wanted::form(Some(AnswerForm::Columns)) } else { wanted })?;
    // One entry for several rows may be the totals of a batch of one.
    if is_columns && text.instance.rows() > 1 {
        readings.extend(ranked(&text, Wanted::form(Some(AnswerForm::Cost))).unwrap_or_default());
    }
    for reading in &mut readings {
        let is_misnumbered =
            is_json && wanted.numbering.is_none() && seems_numbered_from_one(text.instance, &reading.answer.claim);
        reading.notes.extend(note.clone());
        reading.notes.extend(is_misnumbered.then(|| format!("{FROM_ONE}; if so, pass --answer-as from-1")));
    }
    let mut readings = with_extras(readings, &text.remarks.asides, wanted.judge_extras);
    readings.sort_by_key(|reading| reading.likelihood);
    Ok(readings)
}
