//! Instances and answers in files.
//!
//! [`read`] finds the format from the content, looks through gzip and any common text encoding,
//! and reports what it inferred. Where a file can be read in ways that differ it stops, and the
//! error shows each with the option that asks for it. `docs/formats.md` gives every rule.

#[cfg(feature = "cli")]
pub(crate) mod answer;
mod batch;
mod cell;
mod choice;
mod collect;
mod detect;
mod dimacs;
mod fault;
mod float;
mod json;
mod limits;
mod line;
mod lines;
mod literal;
mod mtx;
mod npy;
mod npz;
mod options;
mod orlib;
mod paste;
mod reading;
mod scale;
mod scan;
mod source;
mod table;
pub(crate) mod tree;
mod write;
mod xlsx;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) use batch::Content;
pub(crate) use lines::Lines;
pub use options::{Format, ReadOptions};
pub use write::write;
#[cfg(feature = "cli")]
pub(crate) use {answer::HEADING, batch::Batch, table::as_text};

use crate::error::{Error, Result};
use crate::instance::Instance;
use fault::{Fault, ensure};
use reading::Reading;
use source::Source;

/// An instance from a file, with what was inferred on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance, with the file's own names for its rows and columns.
    pub instance: Instance,
    /// What was inferred, in a sentence or two. Show these, so that a misreading cannot be silent.
    pub notes: Vec<String>,
    pub(crate) taken: Taken,
}

/// What a file was read as.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Taken {
    format: &'static str,
    rows: usize,
    cols: usize,
    /// A phrase for each thing that was inferred.
    how: Vec<String>,
}

impl fmt::Display for Taken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}x{}", self.format, self.rows, self.cols)?;
        self.how.iter().try_for_each(|phrase| write!(f, ", {phrase}"))
    }
}

/// Reads an instance in any [`Format`]. `name` is what messages call the input.
///
/// ```
/// use lapcheck::format::{ReadOptions, read};
///
/// let loaded = read("costs.csv", "4,inf,3\n2,0,5\n".as_bytes(), &ReadOptions::default())?;
/// assert_eq!((loaded.instance.rows(), loaded.instance.cols()), (2, 3));
/// assert!(loaded.notes[0].contains("1 missing edge"));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If the input is malformed, ambiguous, past a limit or a batch of matrices, or reading fails.
pub fn read(name: &str, input: impl Read, options: &ReadOptions) -> Result<Loaded> {
    read_content(name, input, options)?.one()
}

/// As [`read`], but a batch is no error.
pub(crate) fn read_content(name: &str, input: impl Read, options: &ReadOptions) -> Result<Content<Loaded>> {
    let mut reading = Reading::new(name, options);
    let read = || match read_source(Source::open(input, Some(reading.limits))?, &mut reading)? {
        Content::One(instance) => reading.finish(instance).map(Content::One),
        Content::Batch(batch) => Ok(Content::Batch(batch)),
    };
    read().map_err(|fault| fault.named(name))
}

fn read_source(mut source: Source, reading: &mut Reading) -> Result<Content<Instance>, Fault> {
    let (format, is_zip) = (reading.options.format, source.start.starts_with(npz::MAGIC));
    let is_sheet = format == Some(Format::Xlsx);
    // `--format edges` on a workbook says what its sheet holds.
    if is_sheet || (is_zip && matches!(format, None | Some(Format::Csv | Format::Edges | Format::Npy))) {
        let (mut archive, names) = npz::open(&mut source, reading.limits)?;
        return match names.filter(|_| !is_sheet) {
            Some(names) if reading.options.array.is_some() || !npz::is_sparse(&names) => {
                batch::of_archive(archive, &names, reading)
            }
            Some(_) => npz::sparse(&mut archive, reading).map(Content::One),
            None => xlsx::read(archive, reading).map(Content::One),
        };
    }
    if format.map_or(source.start.starts_with(npy::MAGIC), |format| format == Format::Npy) {
        return batch::of_array(npy::Header::read(source)?, batch::wanted(reading, &[]).1, reading);
    }
    let mut lines = Lines::of(source, reading.limits);
    let instance = choice::decide(&mut lines, reading, read_text)?;
    reading.facts.extend(lines.encoding().map(String::from));
    Ok(Content::One(instance))
}

fn read_text(lines: &mut Lines, reading: &mut Reading) -> Result<Instance, Fault> {
    let head = lines.head()?;
    reading.heed_directives(head.text);
    let format = reading.options.format.map_or_else(|| detect::text_format(head, reading), Ok)?;
    match *reading.format.insert(format) {
        Format::Json => json::read(lines, reading),
        Format::Dimacs => dimacs::read(lines, reading),
        Format::OrlibDense => orlib::read_dense(lines, reading),
        Format::OrlibSparse => orlib::read_sparse(lines, reading),
        Format::Mtx => mtx::read(lines, reading),
        Format::Literal => {
            let flagged = reading.options.header == Some(true) || reading.options.row_labels == Some(true);
            ensure!(!flagged, "a matrix in brackets has no header and no row labels; leave out the flag");
            literal::read(lines.remainder()?, reading)
        }
        _ => table::read(lines, reading),
    }
}

/// Reads the instance in a file, as [`read`] does.
///
/// ```
/// use lapcheck::format::{ReadOptions, read_file};
///
/// let error = read_file("no-such-file.csv", &ReadOptions::default()).unwrap_err();
/// assert!(error.to_string().starts_with("no-such-file.csv: "));
/// ```
///
/// # Errors
/// If the file cannot be opened, and as for [`read`].
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let name = path.as_ref().display().to_string();
    let file = File::open(path).map_err(|error| Error::io(&name, error))?;
    read(&name, file, options)
}
