//! Instances and answers in files.
//!
//! [`read`] finds the format from the content, looks through gzip and any common text encoding,
//! and reports what it inferred. Where a file can be read in ways that differ it stops, and the
//! error shows each with the option that asks for it. `docs/formats.md` gives every rule.

#[cfg(feature = "cli")]
mod answer;
mod archive;
mod cell;
mod choice;
mod collect;
mod detect;
mod dimacs;
mod float;
mod json;
mod limits;
mod lines;
mod literal;
mod mtx;
mod npy;
mod npz;
mod options;
mod orlib;
mod reading;
mod scale;
mod source;
mod table;
mod writing;
mod xlsx;

use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

pub(crate) use lines::Lines;
pub use options::{Format, ReadOptions};
#[cfg(feature = "cli")]
pub(crate) use {
    answer::{ANSWER_WORDS, Said, Understood, answer_from_json, read_answer},
    table::as_text,
};

use crate::error::{Error, Result};
use crate::instance::Instance;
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
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the commands show it"))]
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
/// If the input is malformed, ambiguous or past a limit, or reading fails.
pub fn read(name: &str, input: impl Read, options: &ReadOptions) -> Result<Loaded> {
    let mut reading = Reading::new(name, options);
    let mut source = Source::open(name, Box::new(input), Some(reading.limits))?;
    let (format, instance) = match options.format {
        // `--format edges` on a workbook says what its sheet holds.
        None | Some(Format::Csv | Format::Edges | Format::Npy) if source.start.starts_with(archive::MAGIC) => {
            read_archive(&mut source, &mut reading)?
        }
        Some(Format::Xlsx) => read_archive(&mut source, &mut reading)?,
        None if source.start.starts_with(npy::MAGIC) => (Format::Npy, npy::read(&mut source, &mut reading, false)?),
        Some(Format::Npy) => (Format::Npy, npy::read(&mut source, &mut reading, false)?),
        _ => read_text(Lines::of(source, reading.limits), &mut reading)?,
    };
    reading.finish(format, instance)
}

fn read_archive(source: &mut Source, reading: &mut Reading) -> Result<(Format, Instance)> {
    let bytes = archive::bytes(source, reading)?;
    let mut archive = archive::open(&bytes).map_err(|cause| reading.error(cause))?;
    match archive::arrays(&archive).filter(|_| reading.options.format != Some(Format::Xlsx)) {
        Some(names) => Ok((Format::Npy, npz::read(&mut archive, &names, reading)?)),
        None => Ok((Format::Xlsx, xlsx::read(&bytes, &mut archive, reading)?)),
    }
}

fn read_text(mut lines: Lines, reading: &mut Reading) -> Result<(Format, Instance)> {
    let head = lines.head()?;
    reading.heed_directives(head.text);
    let format = match reading.options.format {
        Some(format) => format,
        None => detect::text_format(head, reading)?,
    };
    let found = match format {
        Format::Json => (format, json::read(&mut lines, reading)?),
        Format::Dimacs => (format, dimacs::read(&mut lines, reading)?),
        Format::OrlibDense => (format, orlib::read_dense(&mut lines, reading)?),
        Format::OrlibSparse => (format, orlib::read_sparse(&mut lines, reading)?),
        Format::Mtx => (format, mtx::read(&mut lines, reading)?),
        Format::Literal if reading.options.header == Some(true) || reading.options.row_labels == Some(true) => {
            return Err(reading.error("a matrix in brackets has no header and no row labels; leave out the flag"));
        }
        Format::Literal => (format, literal::read(lines.remainder()?, reading)?),
        _ => table::read(&mut lines, reading, table::Origin::Text)?,
    };
    reading.facts.extend(lines.encoding().map(String::from));
    Ok(found)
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

/// Writes an instance so that [`read`] gives an equal one, with no options.
///
/// An array has no decimals. A weight such as 0.1 goes into `.npy` as the double that prints so, and
/// comes back as 0.1 only under [`ReadOptions::shortest_floats`].
///
/// ```
/// use lapcheck::Instance;
/// use lapcheck::format::{Format, write};
///
/// let instance = Instance::with_missing([[Some(4), None], [Some(2), Some(0)]])?;
/// let mut file = Vec::new();
/// write(&instance, Format::Csv, &mut file)?;
/// assert_eq!(file, b"4,inf\n2,0\n");
/// assert!(write(&instance, Format::OrlibDense, &mut file).is_err());
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If the format cannot hold the instance exactly, in which case nothing is written, or if
/// writing fails.
pub fn write(instance: &Instance, format: Format, output: impl Write) -> Result<()> {
    if let Some(obstacle) = obstacle(instance, format) {
        return Err(Error::invalid(format!("cannot write this instance as {format}: {obstacle}; json holds any")));
    }
    let mut output = output;
    let out = &mut std::io::BufWriter::with_capacity(1 << 16, &mut output as &mut dyn Write);
    match format {
        Format::Json => json::write(instance, out),
        Format::Csv => table::write_matrix(instance, out),
        Format::Edges => table::write_edges(instance, out),
        Format::Mtx => mtx::write(instance, out),
        Format::Npy => npy::write(instance, out),
        Format::Dimacs => dimacs::write(instance, out),
        Format::OrlibDense => orlib::write_dense(instance, out),
        Format::OrlibSparse => orlib::write_sparse(instance, out),
        Format::Literal => literal::write(instance, out),
        Format::Xlsx => return Err(Error::invalid("xlsx is only read; write csv, which Excel opens")),
    }
    .and_then(|()| out.flush())
    .map_err(|error| Error::io("the output", error))
}

/// Why the format cannot hold the instance exactly, if it cannot.
fn obstacle(instance: &Instance, format: Format) -> Option<&'static str> {
    let orlib = matches!(format, Format::OrlibDense | Format::OrlibSparse);
    if orlib && instance.rows() != instance.cols() {
        Some("it holds square instances only")
    } else if format == Format::OrlibDense && !instance.graph().is_complete() {
        Some("it has no way to mark a missing edge")
    } else if (orlib || format == Format::Npy) && instance.maximizes() {
        Some("it has no way to say that the total is maximised")
    } else if format == Format::Literal && instance.rows() == 0 && instance.cols() > 0 {
        Some("it has no way to give the width of a matrix with no rows")
    } else if format == Format::Npy && !npy::holds(instance) {
        Some("some weight is not exactly what a 64-bit float prints as")
    } else {
        None
    }
}
