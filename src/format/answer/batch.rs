//! Answers in arrays, and the answers to a batch: cut into one piece for each matrix.

use std::collections::HashMap;
use std::io::Read;

use super::tokens::{Grouping, Text};
use super::{Room, Understood, json, of_lines, of_object, of_text, size};
use crate::error::{self, excerpt};
use crate::format::batch::{self, Arrays, Batch};
use crate::format::fault::{Fault, Result, ensure, fail};
use crate::format::limits::{EDGES, Limits};
use crate::format::lines::Lines;
use crate::format::npy::{self, Header};
use crate::format::npz::{self, Archive};
use crate::format::paste::{self, is_closed, without_remarks};
use crate::format::reading::Reading;
use crate::format::source::Source;
use crate::format::tree::{Form, Node};
use crate::instance::Instance;
use crate::words::count;

/// Starts each result in what `solve` prints for a batch.
pub(crate) const HEADING: &str = "# matrix ";

enum Piece {
    /// Some lines, and how many come before them.
    Text(String, u64),
    /// An item of a list, and whether that is JSON.
    Item(Node, bool),
    Array(usize),
}

/// A piece, with the name or the index that it gives itself.
type Keyed = (Option<String>, Piece);

/// One answer for each matrix of a batch, in its order.
pub(crate) struct Answers {
    reading: Reading,
    pieces: Vec<Piece>,
    arrays: Option<Arrays>,
}

impl Answers {
    pub(crate) fn read(name: &str, input: impl Read, batch: &mut Batch) -> error::Result<Self> {
        let reading = Reading::new(name, &batch.reading.options);
        let source = Source::open(input, Some(reading.limits));
        source.and_then(|source| Self::cut(source, reading, batch)).map_err(|fault| fault.named(name))
    }

    fn cut(mut source: Source, reading: Reading, batch: &mut Batch) -> Result<Self> {
        let limits = reading.limits;
        let stacked = |(header, mut source): (Header, Source)| {
            ensure!(!header.shape.is_empty(), "this array is one number, and no batch of answers");
            Arrays::stacked(header, &mut source, limits)
        };
        let listed = |arrays: Arrays| {
            let keyed = |at| (arrays.name(at).map(String::from), Piece::Array(at));
            ((0..arrays.len()).map(keyed).collect(), Some(arrays))
        };
        let (found, arrays) = if source.start.starts_with(npz::MAGIC) {
            let (mut archive, names) = archive(&mut source, limits)?;
            match &names[..] {
                [name] => listed(stacked(npz::array(&mut archive, name, limits)?)?),
                _ => listed(Arrays::Named(archive, names)),
            }
        } else if source.start.starts_with(npy::MAGIC) {
            listed(stacked(Header::read(source)?)?)
        } else {
            (texts(&mut Lines::of(source, limits), entries(batch))?, None)
        };
        let (length, matrices) = (count(found.len(), "answer"), batch.len());
        ensure!(found.len() == matrices, "this holds {length}, but the batch has {matrices} matrices");
        // `savez` names its arrays `arr_0` and so on, where it is given no names. A matrix's own name prevails.
        let numbers = (0..matrices).flat_map(|at| [(at.to_string(), at), (format!("arr_{at}"), at)]);
        let names = (0..matrices).filter_map(|at| Some((batch.name(at)?.to_owned(), at)));
        let places: HashMap<String, usize> = numbers.chain(names).collect();
        let mut pieces: Vec<Option<Piece>> = found.iter().map(|_| None).collect();
        for (at, (key, piece)) in found.into_iter().enumerate() {
            let place = key.as_ref().map_or(Some(at), |key| places.get(key).copied());
            let key = excerpt(&key.unwrap_or(at.to_string()));
            let Some(place) = place else { fail!("there is an answer for {key}, but no such matrix") };
            ensure!(pieces[place].replace(piece).is_none(), "the matrix {key} has two answers");
        }
        Ok(Self { reading, pieces: pieces.into_iter().flatten().collect(), arrays })
    }

    /// The plausible readings of one answer, as [`super::read_answer`] gives them.
    pub(crate) fn get(
        &mut self,
        index: usize,
        instance: &Instance,
        wanted: &[String],
    ) -> error::Result<Vec<Understood>> {
        let limits = self.reading.limits;
        match (&self.pieces[index], &mut self.arrays) {
            (Piece::Text(text, before), _) if wanted.is_empty() && is_indexed(text, index, instance) => {
                Err(Fault::new((*before + 1, 1), "this number may be the matrix's index; save the answers without it"))
            }
            (Piece::Text(text, before), _) => of_lines(&mut Lines::after(*before, text, limits), instance, wanted),
            (Piece::Item(item, is_json), _) => of_item(item.clone(), *is_json, instance, wanted),
            (Piece::Array(at), Some(arrays)) => {
                arrays.open(*at, limits).and_then(|array| of_array(array, &self.reading, instance, wanted))
            }
            (Piece::Array(_), None) => unreachable!("such a piece is cut from arrays"),
        }
        .map_err(|fault| fault.named(&self.reading.name))
    }
}

/// Whether a line is a matrix's index and then each row's column, as a saved frame has it.
fn is_indexed(line: &str, index: usize, instance: &Instance) -> bool {
    let mut cells = line.split([',', ';', '\t', ' ']).filter(|cell| !cell.is_empty());
    cells.next() == Some(&index.to_string()) && cells.count() == instance.rows()
}

fn archive(source: &mut Source, limits: Limits) -> Result<(Archive, Vec<String>)> {
    let (archive, names) = npz::open(source, limits)?;
    Ok((archive, names.ok_or("an answer may be an .npz, but no other archive or workbook")?))
}

/// The size of a batch, which bounds that of its answers. Each may have some keys besides.
fn entries(batch: &mut Batch) -> usize {
    let limits = batch.reading.limits;
    let sizes = (0..batch.len()).filter_map(|at| match batch.arrays.header(at, limits).ok()?.shape[..] {
        [.., rows, cols] => limits.matrix(rows, cols).ok().map(|(rows, cols)| (rows + 1) * (cols + 1)),
        _ => None,
    });
    sizes.map(|size| size + 8).sum()
}

/// What `solve` printed, or one answer a line, or else the items of one list or object.
fn texts(lines: &mut Lines, entries: usize) -> Result<Vec<Keyed>> {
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
                found.push((Some(name.unwrap_or(label).into()), Piece::Text(String::new(), before + 1)));
            } else if let Some((_, Piece::Text(block, _))) = found.last_mut() {
                block.extend([line, "\n"]);
            }
        }
        return Ok(found);
    }
    let tree = |text, before| json::tree(&mut Lines::after(before, text, lines.limits), entries);
    let listed = || text.lines().zip(0..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'));
    if listed().all(|(line, _)| is_closed(line)) && (listed().count() != 1 || !text.contains(['[', '(', '{'])) {
        let piece = |(line, before)| match tree(line, before) {
            Ok(object) if object.form == Form::Object => keyed(object, true),
            _ => Ok((None, Piece::Text(line.into(), before))),
        };
        return listed().map(piece).collect();
    }
    let (all, is_json) = match tree(&text, 0) {
        Ok(tree) => (tree, true),
        Err(fault) if text.contains("{\"") => return Err(fault),
        Err(_) => (paste::parse(&without_remarks(&text), 1)?, false),
    };
    let list = match (&*all.items, all.member("results")?) {
        (_, Some(results)) => results,
        // A tuple of arrays is more likely to hold all the rows and all the columns than two answers.
        ([list], _) if !is_json && list.form == Form::List => list,
        _ => &all,
    };
    if list.form == Form::Object {
        let piece = |[key, value]: &[Node; 2]| (Some(key.text.clone()), Piece::Item(value.clone(), true));
        Ok(list.members().map(piece).collect())
    } else if list.is_flat() && list.rows().count() > 1 {
        list.rows().map(|row| keyed(bracketed(row.into()), false)).collect()
    } else {
        list.items.iter().map(|item| keyed(item.clone(), is_json)).collect()
    }
}

fn keyed(item: Node, is_json: bool) -> Result<Keyed> {
    let key = item.member("name")?.or(item.member("index")?).map(|key| key.text.clone());
    Ok((key, Piece::Item(item, is_json)))
}

fn bracketed(items: Box<[Node]>) -> Node {
    Node { form: Form::List, items, ..Node::default() }
}

/// `is_json` says that it counts from 0, as an array does.
fn of_item(mut item: Node, is_json: bool, instance: &Instance, wanted: &[String]) -> Result<Vec<Understood>> {
    if item.form == Form::Object {
        let is_own = |member: &&[Node; 2]| !["index", "name", "verdict"].contains(&member[0].text.as_str());
        item.items = item.members().filter(is_own).flatten().cloned().collect();
        return of_object(&item, instance, wanted);
    }
    let (mut text, is_flat) = (Text::new(instance), is_json && !item.is_word() && item.is_flat());
    text.grouping = if item.is_word() { Grouping::Lines } else { Grouping::Brackets };
    text.bracketed(bracketed([item].into()))?;
    of_text(text, (is_json, is_flat), wanted)
}

fn of_array(
    array: (Header, Source),
    reading: &Reading,
    instance: &Instance,
    wanted: &[String],
) -> Result<Vec<Understood>> {
    let (mut header, mut source) = array;
    let (depth, cells) = (header.shape.len(), reading.limits.check(EDGES, header.cells())?);
    Room::new(reading.limits, size(instance)).take(cells, "")?;
    header.shape.splice(..0, vec![1; 2_usize.saturating_sub(depth)]);
    let array = header.matrix(&mut source, &mut reading.clone())?;
    let word = |row, col| Node::word(array.weight(row, col).map_or("nan".into(), |cell| cell.to_string()), (0, 0));
    let row = |row| bracketed((0..array.cols()).map(|col| word(row, col)).collect());
    let item = match depth {
        0 => word(0, 0),
        1 => row(0),
        _ => bracketed((0..array.rows()).map(row).collect()),
    };
    of_item(item, true, instance, wanted)
}

/// The answer to one instance, from an array or an `.npz`. `--array` picks from the latter.
pub(super) fn one(
    mut source: Source,
    reading: &Reading,
    instance: &Instance,
    wanted: &[String],
) -> Result<Vec<Understood>> {
    if source.start.starts_with(npy::MAGIC) {
        return of_array(Header::read(source)?, reading, instance, wanted);
    }
    let (mut archive, names) = archive(&mut source, reading.limits)?;
    let name = match (&names[..], batch::wanted(reading, &names)) {
        ([name], _) => name.as_str(),
        (_, (Some(name), None)) => name,
        _ => fail!("this holds {}, but there is one instance; save one answer", count(names.len(), "array")),
    };
    of_array(npz::array(&mut archive, name, reading.limits)?, reading, instance, wanted)
}
