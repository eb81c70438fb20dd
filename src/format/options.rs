//! The formats, and the options that settle what a file leaves open.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, excerpt};
use crate::setters::setters;

/// A way to store an instance.
///
/// ```
/// use lapcheck::format::Format;
///
/// assert_eq!("orlib-dense".parse::<Format>()?, Format::OrlibDense);
/// assert_eq!(Format::Mtx.to_string(), "mtx");
/// # Ok::<(), lapcheck::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `{"costs": [[...]]}` or `{"rows": .., "cols": .., "edges": [[row, col, weight]]}`.
    Json,
    /// A matrix as a text table, with any common separator.
    Csv,
    /// A text table with a person, an object and a cost on each line.
    Edges,
    /// DIMACS `p asn`.
    Dimacs,
    /// OR-Library: `n`, then `n * n` costs.
    OrlibDense,
    /// OR-Library: `n`, then `i j cost` triples.
    OrlibSparse,
    /// Matrix Market.
    Mtx,
    /// A NumPy array, alone or in an `.npz`; or a SciPy sparse matrix in one.
    Npy,
    /// An Excel workbook. It can be read but not written.
    Xlsx,
    /// A matrix in brackets, as source code has it or a program prints it. It is written as Python.
    Literal,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Csv,
        Self::Edges,
        Self::Dimacs,
        Self::OrlibDense,
        Self::OrlibSparse,
        Self::Mtx,
        Self::Npy,
        Self::Xlsx,
        Self::Literal,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Edges => "edges",
            Self::Dimacs => "dimacs",
            Self::OrlibDense => "orlib-dense",
            Self::OrlibSparse => "orlib-sparse",
            Self::Mtx => "mtx",
            Self::Npy => "npy",
            Self::Xlsx => "xlsx",
            Self::Literal => "literal",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(text)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::invalid(format!("{} is not a format; the formats are {}", excerpt(text), names.join(", ")))
        })
    }
}

/// How to read a file. Whatever is `None` is inferred from the content.
///
/// ```
/// use lapcheck::format::{ReadOptions, read};
///
/// let options = ReadOptions::default().maximize(true);
/// assert!(read("profits", "[[1, 2], [3, 4]]".as_bytes(), &options)?.instance.maximizes());
/// # Ok::<(), lapcheck::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format (`--format`).
    pub format: Option<Format>,
    /// Seek the greatest total, whatever the file says (`--maximize`).
    pub maximize: bool,
    /// The ASCII character between a table's cells; a space means any run of blanks (`--separator`).
    pub separator: Option<char>,
    /// Whether a table writes one and a half as `1,5` (`--decimal`).
    pub decimal_comma: Option<bool>,
    /// Whether a table's first row names the columns (`--header`).
    pub header: Option<bool>,
    /// Whether a table's first column names the rows (`--row-labels`).
    pub row_labels: Option<bool>,
    /// Whether a table's rows and outer columns of empty cells are vertices (`--keep-empty`).
    pub keep_empty: Option<bool>,
    /// Whether an edge list's numbers are indices, so that a skipped one is a vertex too (`--indices`).
    pub indices: Option<bool>,
    /// Whether a table's last row and column, where they look like totals, are totals to leave out (`--totals`).
    pub totals: Option<bool>,
    /// Whether an edge list's names that differ only in case or a last full stop are one vertex (`--same-names`).
    pub same_names: Option<bool>,
    /// The heading of the column that holds an edge list's weights (`--weights`).
    pub weights: Option<String>,
    /// The array to read from an `.npz`, or the matrix from a batch: `costs`, `3` or `costs[3]` (`--array`).
    pub array: Option<String>,
    /// The name of the sheet to read from a workbook (`--sheet`).
    pub sheet: Option<String>,
    /// Read each binary float as the shortest decimal that prints it, and not as its exact value
    /// (`--floats shortest`).
    pub shortest_floats: bool,
    /// A factor on every size limit (`--raise-limits`).
    pub raise_limits: Option<u32>,
}

setters!(ReadOptions {
    format: Format => Some, maximize: bool, separator: char => Some, decimal_comma: bool => Some, header: bool => Some,
    row_labels: bool => Some, keep_empty: bool => Some, indices: bool => Some, totals: bool => Some,
    same_names: bool => Some, weights: &str => Some, array: &str => Some, sheet: &str => Some, shortest_floats: bool,
    raise_limits: u32 => Some,
});

/// Something that a file leaves open: the flag that settles it, and its plausible values, the likeliest first.
#[derive(Clone)]
pub(super) struct Question {
    flag: &'static str,
    pub(super) answers: Vec<String>,
}

impl Question {
    pub(super) fn new(flag: &'static str, answers: &[&str]) -> Self {
        Self { flag, answers: answers.iter().map(|&answer| answer.into()).collect() }
    }

    /// Sets the option as the flag does, and returns the flag as it is typed.
    pub(super) fn settle(&self, answer: &str, options: &mut ReadOptions) -> String {
        let yes = Some(answer == "yes");
        match self.flag {
            "--format" => options.format = answer.parse().ok(),
            "--separator" => options.separator = Some(if answer == "comma" { ',' } else { ' ' }),
            "--decimal" => options.decimal_comma = Some(answer == "comma"),
            "--header" => options.header = yes,
            "--row-labels" => options.row_labels = yes,
            "--keep-empty" => options.keep_empty = yes,
            "--indices" => options.indices = yes,
            "--totals" => options.totals = yes,
            "--same-names" => options.same_names = yes,
            "--weights" => options.weights = Some(answer.into()),
            flag => unreachable!("no reader asks for {flag}"),
        }
        let is_plain = !answer.is_empty() && answer.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        let quote = if is_plain { "" } else { "'" };
        format!("{} {quote}{}{quote}", self.flag, answer.replace('\'', r"'\''"))
    }
}
