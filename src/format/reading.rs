//! What every reader shares: the options, the limits, and the notes on what was inferred.

use super::cell::{Cell, Gap, Weight, natural};
use super::limits::{Cause, Limits};
use super::lines::column_of;
use super::{Format, Loaded, ReadOptions, Taken};
use crate::error::{Error, Place, Result, excerpt};
use crate::instance::Instance;
use crate::number::Decimal;
use crate::words::count;

/// Starts a comment by which a written file keeps what its format has no field for.
pub(super) const DIRECTIVE: &str = "lapcheck: ";

/// One input being read.
#[derive(Clone)]
pub(super) struct Reading<'a> {
    pub(super) name: &'a str,
    pub(super) options: &'a ReadOptions,
    pub(super) limits: Limits,
    pub(super) maximize: bool,
    /// The shape of a table that has no cells to show it.
    pub(super) empty_shape: Option<(u64, u64)>,
    /// Short phrases for the first note.
    pub(super) facts: Vec<String>,
    /// The text is a program's print-out, or may be.
    pub(super) printed: bool,
    warnings: Vec<String>,
    /// The first of each. JSON may give the sense last, so they are judged at the end.
    infinity: Option<Place>,
    minus_infinity: Option<Place>,
    /// Where the first NaN is, and how many there are.
    nans: Option<(String, u64)>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(name: &'a str, options: &'a ReadOptions) -> Self {
        Self {
            name,
            options,
            limits: Limits::raised(options.raise_limits.unwrap_or(1)),
            maximize: options.maximize,
            empty_shape: None,
            facts: Vec::new(),
            printed: false,
            warnings: Vec::new(),
            infinity: None,
            minus_infinity: None,
            nans: None,
        }
    }

    /// A copy that goes on under other options.
    pub(super) fn under<'b>(&'b self, options: &'b ReadOptions) -> Reading<'b> {
        Reading { options, ..self.clone() }
    }

    pub(super) fn heed_directives(&mut self, head: &str) {
        let comments = head.lines().take(16).filter_map(|line| line.trim().strip_prefix(['#', '%', 'c']));
        for directive in comments.filter_map(|comment| comment.trim_start().strip_prefix(DIRECTIVE)) {
            // A spreadsheet pads the line with separators.
            let directive = directive.trim_end_matches([',', ';']);
            self.maximize |= directive == "maximize";
            if let Some((rows, cols)) = directive.strip_prefix("empty ").and_then(|shape| shape.split_once('x')) {
                self.empty_shape = rows.parse().ok().zip(cols.parse().ok());
            }
        }
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(Place::file(self.name), cause)
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// The cell's weight, or `None` for a missing edge.
    #[inline]
    pub(super) fn weight(&mut self, cell: Cell, place: impl FnOnce() -> Place) -> Option<Weight> {
        match cell {
            Cell::Weight(weight) => return Some(weight),
            Cell::Gap(Gap::Infinity) => _ = self.infinity.get_or_insert_with(place),
            Cell::Gap(Gap::MinusInfinity) => _ = self.minus_infinity.get_or_insert_with(place),
            Cell::Gap(Gap::NotANumber) => self.count_nan(|| place().to_string()),
            Cell::Gap(Gap::Empty | Gap::Word) => {}
        }
        None
    }

    /// A NaN is a missing edge, but more often a fault in the program that made the matrix.
    pub(super) fn count_nan(&mut self, place: impl FnOnce() -> String) {
        self.nans.get_or_insert_with(|| (place(), 0)).1 += 1;
    }

    pub(super) fn finish(mut self, format: Format, instance: Instance) -> Result<Loaded> {
        match (self.minus_infinity.take(), self.infinity.take()) {
            (Some(place), _) if !self.maximize => {
                return Err(Error::input(
                    place,
                    "-inf marks a missing edge only with --maximize; a cost must be finite",
                ));
            }
            (Some(_), Some(place)) => {
                return Err(Error::input(place, "-inf marks the missing edges here, so inf is an infinite profit"));
            }
            _ => {}
        }
        let (rows, cols, edges) = (instance.rows(), instance.cols(), instance.edge_count());
        let missing = rows.saturating_mul(cols) - edges;
        if matches!(format, Format::Edges | Format::Dimacs | Format::OrlibSparse) || missing / 4 > edges.max(25) {
            self.facts.push(count(edges, "edge"));
        } else if missing > 0 {
            self.facts.push(count(missing, "missing edge"));
        }
        if self.maximize && !self.options.maximize {
            self.facts.push("maximised, as the file says".into());
        }
        if let Some((first, nans)) = &self.nans {
            self.warnings.push(format!("{} taken as missing, the first at {first}", count(*nans, "NaN")));
        }
        if let Some(weight) = self.printed.then(|| rounded(&instance)).flatten() {
            self.facts.push("probably rounded".into());
            self.warn(format!(
                "weights such as {weight} were probably rounded in printing, so a near tie may fall the other way; \
                 save the matrix to a file for all its digits"
            ));
        }
        let taken = Taken { format: format.name(), rows, cols, how: self.facts };
        let mut notes = vec![format!("read {} as {taken}", self.name)];
        notes.extend((!self.warnings.is_empty()).then(|| self.warnings.join("; ")));
        Ok(Loaded { instance: instance.maximize(self.maximize), notes, taken })
    }
}

/// A weight with as many digits as programs print by default, unless one has all those of a double.
fn rounded(instance: &Instance) -> Option<Decimal> {
    let digits = |weight: &Decimal| weight.to_string().replace('.', "").trim_start_matches(['-', '0']).len();
    let fractions = instance.edges().take(1_000).map(|edge| edge.2).filter(|weight| weight.places() > 0);
    let longest = fractions.max_by_key(|weight| (digits(weight), weight.places()))?;
    (digits(&longest) < 15 && (longest.places() >= 4 || digits(&longest) >= 6)).then_some(longest)
}

/// A line of words between blanks, which knows where each of them is.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) file: &'a str,
    pub(super) number: u64,
    pub(super) text: &'a str,
}

impl<'a> Line<'a> {
    /// The words before any `#` comment.
    pub(super) fn words(self) -> impl Iterator<Item = &'a str> {
        words(self.text)
    }

    /// Exactly `N` words; `form` shows what they should be.
    pub(super) fn exactly<const N: usize>(self, form: &str) -> Result<[&'a str; N]> {
        let mut words = self.words();
        let found = std::array::from_fn(|_| words.next().unwrap_or(&self.text[self.text.len()..]));
        match words.next().or(found.last().copied().filter(|last| last.is_empty())) {
            Some(word) => Err(self.error(word, format!("expected `{form}`, but found {}", excerpt(self.text.trim())))),
            None => Ok(found),
        }
    }

    pub(super) fn place(self, word: &str) -> Place {
        Place::column(self.file, self.number, column_of(self.text, word))
    }

    pub(super) fn error(self, word: &str, cause: impl Into<String>) -> Error {
        Error::input(self.place(word), cause)
    }

    /// Reads a word, and places any fault at it.
    #[inline]
    pub(super) fn parse<T>(self, word: &str, parse: impl FnOnce(&str) -> Result<T, Cause>) -> Result<T> {
        parse(word).map_err(|cause| self.error(word, cause))
    }

    /// The index from 0 of a vertex that the file numbers from 1 to `last`.
    #[inline]
    pub(super) fn index(self, word: &str, noun: &str, last: usize) -> Result<usize> {
        let number = self.parse(word, natural)?;
        usize::try_from(number).ok().filter(|number| (1..=last).contains(number)).map(|number| number - 1).ok_or_else(
            || self.error(word, format!("{noun} {number} is out of range: they are numbered from 1 to {last}")),
        )
    }

    #[inline]
    pub(super) fn weight(self, word: &str, reading: &mut Reading) -> Result<Option<Weight>> {
        Ok(reading.weight(self.parse(word, Cell::parse)?, || self.place(word)))
    }
}

/// The words of a line, before any `#` comment.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace().take_while(|word| !word.starts_with('#') || is_sheet_error(word))
}

/// Whether a word is what a spreadsheet shows for a formula that failed, and so no comment.
pub(super) fn is_sheet_error(word: &str) -> bool {
    const ERRORS: &[&str] = &["N/A", "NV", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!", "SPILL!", "CALC!"];
    word.strip_prefix('#').is_some_and(|rest| ERRORS.iter().any(|error| error.eq_ignore_ascii_case(rest)))
}
