//! Several matrices in one file: an array of three dimensions, or an `.npz` of several.

use std::io::Cursor;

use super::Loaded;
use super::fault::{Result, ensure, fail};
use super::limits::{EDGES, Limit, Limits};
use super::npy::Header;
use super::npz::{self, Archive};
use super::reading::Reading;
use super::source::Source;
use crate::error::{self, excerpt};
use crate::instance::Instance;
use crate::words::count;

/// Arrays that are held as they came, and decoded one at a time.
pub(super) enum Arrays {
    /// The slices along an array's first axis: their number, the header of each, and all the cells.
    Stacked(usize, Header, Vec<u8>),
    Named(Archive, Vec<String>),
}

impl Arrays {
    /// From an array of at least one dimension.
    pub(super) fn stacked(mut header: Header, source: &mut Source, limits: Limits) -> Result<Self> {
        let (total, size) = (limits.check(EDGES, header.cells())?, header.kind()?.1);
        let length = limits.check(Limit(1_000_000, "matrices in a batch"), header.shape.remove(0))?;
        let cells = source.remainder(limits)?;
        let found = cells.len() / size;
        ensure!(found >= total, "the file ends after {found} of the {total} cells that it promises");
        ensure!(cells.len() == total * size, "more data follows the array");
        Ok(Self::Stacked(length, header, cells))
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Stacked(length, ..) => *length,
            Self::Named(_, names) => names.len(),
        }
    }

    pub(super) fn name(&self, index: usize) -> Option<&str> {
        if let Self::Named(_, names) = self { Some(&names[index]) } else { None }
    }

    #[cfg(feature = "cli")]
    pub(super) fn header(&mut self, index: usize, limits: Limits) -> Result<Header> {
        if let Self::Stacked(_, header, _) = self { Ok(header.clone()) } else { Ok(self.open(index, limits)?.0) }
    }

    /// One array's header and cells.
    pub(super) fn open(&mut self, index: usize, limits: Limits) -> Result<(Header, Source<'_>)> {
        let (length, header, cells) = match self {
            Self::Named(archive, names) => return npz::array(archive, &names[index], limits),
            Self::Stacked(length, header, cells) => (*length, header.clone(), cells),
        };
        // In Fortran's order the first axis runs fastest, so the arrays take turns cell by cell.
        let run = if header.by_column { header.kind()?.1 } else { cells.len() / length };
        let mut own = Vec::new();
        cells.chunks(run.max(1)).skip(index).step_by(length).for_each(|run| own.extend_from_slice(run));
        Ok((header, Source::plain(Cursor::new(own))))
    }
}

/// The matrices of a file that does not hold exactly one.
pub(crate) struct Batch {
    pub(super) arrays: Arrays,
    pub(super) reading: Reading,
}

/// What a file holds.
pub(crate) enum Content<T> {
    One(T),
    Batch(Box<Batch>),
}

impl Content<Loaded> {
    /// The instance, where a batch will not do.
    pub(crate) fn one(self) -> error::Result<Loaded> {
        let batch = match self {
            Self::One(loaded) => return Ok(loaded),
            Self::Batch(batch) => batch,
        };
        let (length, place) = (batch.arrays.len(), error::Place::file(&batch.reading.name));
        let names: Vec<_> = (0..length.min(20)).filter_map(|index| batch.arrays.name(index)).map(excerpt).collect();
        let flag = if names.is_empty() { "INDEX".into() } else { format!("NAME ({})", names.join(", ")) };
        let advice = format!("only solve, check and verify take a batch, so pick one matrix with --array {flag}");
        Err(error::Error::input(place, format!("this is a batch of {length} matrices; {advice}")))
    }
}

#[cfg(feature = "cli")]
impl Batch {
    pub(crate) fn len(&self) -> usize {
        self.arrays.len()
    }

    pub(crate) fn name(&self, index: usize) -> Option<&str> {
        self.arrays.name(index)
    }

    /// Reads one matrix. A fault in it is its own, and says nothing of the others.
    pub(crate) fn load(&mut self, index: usize) -> error::Result<Loaded> {
        let mut reading = self.reading.clone();
        let instance = matrix(&mut self.arrays, index, &mut reading);
        instance.and_then(|instance| reading.finish(instance)).map_err(|fault| fault.named(&self.reading.name))
    }
}

fn matrix(arrays: &mut Arrays, index: usize, reading: &mut Reading) -> Result<Instance> {
    arrays.open(index, reading.limits).and_then(|(header, mut source)| header.matrix(&mut source, reading))
}

/// The name and the index that `--array` gives, as in `costs`, `3` or `costs[3]`.
pub(super) fn wanted<'r>(reading: &'r Reading, names: &[String]) -> (Option<&'r str>, Option<usize>) {
    let Some(text) = &reading.options.array else { return (None, None) };
    let (name, index) = text.strip_suffix(']').and_then(|text| text.rsplit_once('[')).unwrap_or(("", text));
    match index.parse() {
        Ok(index) if !names.contains(text) => (Some(name).filter(|name| !name.is_empty()), Some(index)),
        _ => (Some(text), None),
    }
}

/// Reads an `.npz`: the array that was asked for, or those that can be matrices.
pub(super) fn of_archive(mut archive: Archive, names: &[String], reading: &mut Reading) -> Result<Content<Instance>> {
    let (name, pick) = wanted(reading, names);
    let (mut matrices, mut deep, is_named) = (Vec::new(), false, name.is_some());
    for own in names.iter().filter(|own| name.is_none_or(|name| name == *own)) {
        // One that is damaged is not passed over, but gets its own error.
        let depth = npz::array(&mut archive, own, reading.limits).map_or(2, |array| array.0.shape.len());
        deep |= depth > 2;
        matrices.extend((depth > 1 || is_named).then(|| own.clone()));
    }
    let all = names.iter().take(20).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ");
    match (&matrices[..], name) {
        ([], Some(name)) => fail!("no array is named {}; there are {all}", excerpt(name)),
        ([], None) => fail!("none of these arrays has two dimensions: {all}"),
        ([name], _) => {
            reading.facts.push(format!("array {}", excerpt(name)));
            of_array(npz::array(&mut archive, name, reading.limits)?, pick, reading)
        }
        _ if deep => fail!("more than one array can hold the matrices; choose among {all} with --array NAME"),
        _ => of_arrays(Arrays::Named(archive, matrices), pick, reading),
    }
}

/// Reads an array: as a matrix, unless it has three dimensions and its first is not 1.
pub(super) fn of_array(
    array: (Header, Source),
    pick: Option<usize>,
    reading: &mut Reading,
) -> Result<Content<Instance>> {
    let (header, mut source) = array;
    match header.shape[..] {
        [0 | 2.., _, _] => of_arrays(Arrays::stacked(header, &mut source, reading.limits)?, pick, reading),
        _ if pick > Some(0) => fail!("--array gives an index, but this is no batch"),
        _ => header.matrix(&mut source, reading).map(Content::One),
    }
}

fn of_arrays(mut arrays: Arrays, pick: Option<usize>, reading: &mut Reading) -> Result<Content<Instance>> {
    let Some(index) = pick else { return Ok(Content::Batch(Box::new(Batch { arrays, reading: reading.clone() }))) };
    ensure!(index < arrays.len(), "the batch has {}, numbered from 0", count(arrays.len(), "array"));
    reading.facts.push(format!("matrix {index} of the batch"));
    matrix(&mut arrays, index, reading).map(Content::One)
}
