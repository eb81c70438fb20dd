//! The flags of every command that reads an instance.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::choices::among;
use super::console::note;
use crate::error::{Error, Result};
use crate::format::{self, Content, Format, Loaded, ReadOptions, Taken};
use crate::instance::Instance;
use crate::report::text;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// The instance's format, where the content does not tell
    #[arg(long, value_name = "NAME", value_parser = among(Format::ALL, Format::name))]
    format: Option<Format>,
    /// Seek the greatest total instead of the least
    #[arg(long)]
    pub(super) maximize: bool,
    /// What stands between a table's cells: comma, semicolon, tab, space or one character
    #[arg(long, value_name = "NAME", value_parser = separator)]
    separator: Option<char>,
    /// The decimal mark of a table's numbers
    #[arg(long, value_name = "MARK", value_parser = either("comma", "point"))]
    decimal: Option<bool>,
    /// Whether a table's first row names the columns
    #[arg(long, value_name = "WORD", value_parser = either("yes", "no"))]
    header: Option<bool>,
    /// Whether a table's first column names the rows
    #[arg(long, value_name = "WORD", value_parser = either("yes", "no"))]
    row_labels: Option<bool>,
    /// Whether a table's empty rows and outer columns are vertices with no edges
    #[arg(long, value_name = "WORD", value_parser = either("yes", "no"))]
    keep_empty: Option<bool>,
    /// Whether an edge list's numbers are indices, so that a skipped one is a vertex too
    #[arg(long, value_name = "WORD", value_parser = either("yes", "no"))]
    indices: Option<bool>,
    /// Whether a last row and column that look like totals are totals, to be left out
    #[arg(long, value_name = "WORD", value_parser = either("yes", "no"))]
    totals: Option<bool>,
    /// Whether an edge list's names that differ only in case or a last full stop are one vertex
    #[arg(long, value_name = "WORD", value_parser = either("yes", "no"))]
    same_names: Option<bool>,
    /// The heading of the column that holds an edge list's weights
    #[arg(long, value_name = "NAME")]
    weights: Option<String>,
    /// The array to read from an .npz, or the matrix from a batch: `costs`, `3` or `costs[3]`
    #[arg(long, value_name = "NAME")]
    array: Option<String>,
    /// The sheet to read from a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What a binary float in an array means: its exact value, or the shortest decimal that prints it
    /// [default: exact]
    #[arg(long, value_name = "WORD", value_parser = either("shortest", "exact"))]
    floats: Option<bool>,
    /// Multiply every limit on the size of the input
    #[arg(long, value_name = "FACTOR", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) raise_limits: Option<u32>,
    /// Print the matrix as it was understood, on standard error
    #[arg(long)]
    show_matrix: bool,
}

/// A parser of two words, of which the first means `true`.
fn either(first: &'static str, second: &'static str) -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new([first, second]).map(move |word| word == first)
}

fn separator(name: &str) -> Result<char, &'static str> {
    match name {
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => name.parse().map_err(|_| "expected comma, semicolon, tab, space or one character"),
    }
}

impl InputArgs {
    /// Reads an instance, and says on standard error what was inferred.
    pub(super) fn load(&self, path: &Path) -> Result<Instance> {
        self.load_taken(path).map(|(instance, _)| instance)
    }

    /// As [`Self::load`], with what a verdict should say of how the file was read.
    pub(super) fn load_taken(&self, path: &Path) -> Result<(Instance, Taken)> {
        self.load_content(path)?.one().map(|loaded| (loaded.instance, loaded.taken))
    }

    /// As [`Self::load`], for a command that takes a batch too.
    pub(super) fn load_content(&self, path: &Path) -> Result<Content<Loaded>> {
        let (name, input) = open(path)?;
        let content = format::read_content(&name, input, &self.options())?;
        if let Content::One(loaded) = &content {
            loaded.notes.iter().for_each(|text| note(format_args!("note: {text}")));
            self.show(&loaded.instance);
        }
        Ok(content)
    }

    pub(super) fn show(&self, instance: &Instance) {
        if self.show_matrix {
            text::matrix(instance).for_each(note);
        }
    }

    pub(super) fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            maximize: self.maximize,
            separator: self.separator,
            decimal_comma: self.decimal,
            header: self.header,
            row_labels: self.row_labels,
            keep_empty: self.keep_empty,
            indices: self.indices,
            totals: self.totals,
            same_names: self.same_names,
            weights: self.weights.clone(),
            array: self.array.clone(),
            sheet: self.sheet.clone(),
            shortest_floats: self.floats == Some(true),
            raise_limits: self.raise_limits,
        }
    }
}

/// A path as messages name it.
pub(super) fn name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

/// Opens a file, or standard input for `-`, and names it.
pub(super) fn open(path: &Path) -> Result<(String, Box<dyn Read>)> {
    let input: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(|source| Error::io(path.display(), source))?)
    };
    Ok((name(path), input))
}

/// Refuses to read standard input for more than one of `paths`.
pub(super) fn stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if paths.into_iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::invalid("standard input (`-`) can stand for one file only"));
    }
    Ok(())
}
