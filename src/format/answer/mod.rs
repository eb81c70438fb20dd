//! The one reader of answers, whether they come in a file, from a solver's process or from Python.
//!
//! Each source becomes a [`Node`]. `python` lists the shapes that its types allow, and `layout` those that the sizes
//! of a text allow. `claim` turns a shape into an [`Answer`](crate::Answer), and repairs nothing. Every plausible
//! reading is handed on, and [`agreement`] stops only where their verdicts differ.

mod batch;
mod cells;
mod certificate;
mod choice;
mod claim;
mod context;
mod cut;
mod extras;
mod file;
mod grade;
mod headings;
mod layout;
mod names;
mod python;
mod reading;
mod room;
mod text;
mod value;
mod vote;

use std::io::Read;

pub(crate) use self::batch::Answers;
pub(crate) use self::context::{ANSWER_WORDS, Context, Origin, Wanted};
pub(crate) use self::cut::HEADING;
pub use self::reading::AnswerForm;
pub(crate) use self::reading::{Agreement, AnswerReading, Extra, Likelihood, agreement};
pub(crate) use self::value::{Part, Unreadable, read_value};
use super::batch::{Arrays, Batch};
use super::fault::Result;
use super::limits::Limits;
use super::lines::Lines;
use super::npy::{self, Header};
use super::npz::{self, Archive};
use super::reading::Reading;
use super::source::Source;
use super::tree::{Form, Node};
use super::{ReadOptions, fault::fail};
use crate::error;
use crate::words::count;

/// The readings of a file's answer, the likeliest first. There is at least one.
pub(crate) fn read_answer(
    name: &str,
    input: impl Read,
    context: Context,
    options: &ReadOptions,
) -> error::Result<Vec<AnswerReading>> {
    let (reading, instance) = (Reading::new(name, options), context.instance);
    let of_array = |array: (Header, Source)| {
        // All the rows and all the columns of a batch of one.
        if let [2, 1, _] = array.0.shape[..] {
            return of_two_lists(cut::of_stack(array, reading.limits)?, &reading, context);
        }
        file::of_item(file::array(array, &reading, room::entries(instance))?, true, context)
    };
    let read = |mut source: Source| {
        if source.start.starts_with(npy::MAGIC) {
            return of_array(Header::read(source)?);
        } else if !source.start.starts_with(npz::MAGIC) {
            return file::of_lines(&mut Lines::of(source, reading.limits), context);
        }
        let (mut archive, names) = archive(&mut source, reading.limits)?;
        let name = match (&names[..], super::batch::wanted(&reading, &names)) {
            ([name], _) => name.as_str(),
            (_, (Some(name), None)) if names.iter().any(|own| own == name) => name,
            ([first, _], _) if !first.starts_with("arr_") => {
                return of_two_lists(cut::of_arrays(Arrays::Named(archive, names)), &reading, context);
            }
            _ => fail!("this holds {}, but there is one instance; save one answer", count(names.len(), "array")),
        };
        of_array(npz::array(&mut archive, name, reading.limits)?)
    };
    Source::open(input, Some(reading.limits)).and_then(read).map_err(|fault| fault.named(name))
}

/// Two arrays that are the rows and the columns of one answer.
fn of_two_lists(cut: cut::Cut, reading: &Reading, context: Context) -> Result<Vec<AnswerReading>> {
    Ok(Answers::arrange(cut, &[None], reading.clone(), context.wanted, Origin::File)?.get(0, context.instance)?)
}

/// Cuts a file into one answer for each matrix of a batch.
pub(crate) fn read_answers(name: &str, input: impl Read, batch: &mut Batch, wanted: Wanted) -> error::Result<Answers> {
    let reading = Reading::new(name, &batch.reading.options);
    let limits = reading.limits;
    let read = |mut source: Source| {
        let cut = if source.start.starts_with(npz::MAGIC) {
            let (mut archive, names) = archive(&mut source, limits)?;
            match &names[..] {
                [name] => cut::of_stack(npz::array(&mut archive, name, limits)?, limits)?,
                _ => cut::of_arrays(Arrays::Named(archive, names)),
            }
        } else if source.start.starts_with(npy::MAGIC) {
            cut::of_stack(Header::read(source)?, limits)?
        } else {
            cut::of_text(&mut Lines::of(source, limits), entries(batch))?
        };
        let names: Vec<_> = (0..batch.len()).map(|at| batch.name(at)).collect();
        Answers::arrange(cut, &names, reading, wanted, Origin::File)
    };
    Source::open(input, Some(limits)).and_then(read).map_err(|fault| fault.named(name))
}

/// Cuts a Python object into one answer for each of so many matrices.
pub(crate) fn python_answers(value: Node, matrices: usize, wanted: Wanted) -> error::Result<Answers> {
    let reading = Reading::new("", &ReadOptions::default());
    let arrange = |cut| Answers::arrange(cut, &vec![None; matrices], reading, wanted, Origin::Python);
    cut::of_value(value, true).and_then(arrange).map_err(|fault| fault.named(""))
}

/// A line of JSON that is held in memory.
pub(crate) fn json_value(json: &str) -> Result<Node, Unreadable> {
    Ok(room::json(&mut Lines::after(0, json, Limits::default()), json.len())?)
}

/// A Python object from the JSON of the shim, in which each collection is an array that starts with its type.
pub(crate) fn python_value(mut value: Node) -> Node {
    let mut items = std::mem::take(&mut value.items).into_iter();
    let form = match items.next().map(|kind| kind.text).as_deref() {
        None => return value,
        Some(kind) => Form::named(kind),
    };
    Node::new(form, items.map(python_value).collect())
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
