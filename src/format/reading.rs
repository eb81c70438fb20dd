//! What every reader shares: the options, the limits, and the notes on what was inferred.

use super::cell::{Cell, Gap, Weight};
use super::fault::{At, Result, fail, place};
use super::limits::Limits;
use super::options::Question;
use super::{Format, Loaded, ReadOptions, Taken};
use crate::instance::Instance;
use crate::number::Decimal;
use crate::words::count;

/// Starts a comment by which a written file keeps what its format has no field for.
pub(super) const DIRECTIVE: &str = "lapcheck: ";

/// One input being read.
#[derive(Clone, Default)]
pub(super) struct Reading {
    pub(super) name: String,
    pub(super) options: ReadOptions,
    pub(super) limits: Limits,
    /// What a text or a workbook has turned out to be; `None` for an array.
    pub(super) format: Option<Format>,
    pub(super) maximize: bool,
    /// The shape of a table that has no cells to show it.
    pub(super) empty_shape: Option<(u64, u64)>,
    /// Short phrases for the first note.
    pub(super) facts: Vec<String>,
    /// The text is a program's print-out, or may be.
    pub(super) printed: bool,
    /// The first question that the reader left open.
    pub(super) open: Option<Question>,
    warnings: Vec<String>,
    /// The first of each. JSON may give the sense last, so they are judged at the end.
    infinity: Option<At>,
    minus_infinity: Option<At>,
    /// Where the first NaN is, and how many there are.
    nans: Option<(String, u64)>,
}

impl Reading {
    pub(super) fn new(name: &str, options: &ReadOptions) -> Self {
        let limits = Limits::raised(options.raise_limits.unwrap_or(1));
        Self { name: name.into(), options: options.clone(), limits, maximize: options.maximize, ..Self::default() }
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

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Says that the reader goes on by the first of these answers, and that the others are as plausible.
    pub(super) fn leave_open(&mut self, flag: &'static str, answers: &[&str]) {
        self.open.get_or_insert_with(|| Question::new(flag, answers));
    }

    /// The cell's weight, or `None` for a missing edge.
    #[inline]
    pub(super) fn weight(&mut self, cell: Cell, at: impl FnOnce() -> At) -> Option<Weight> {
        match cell {
            Cell::Weight(weight) => return Some(weight),
            Cell::Gap(Gap::Infinity) => _ = self.infinity.get_or_insert_with(at),
            Cell::Gap(Gap::MinusInfinity) => _ = self.minus_infinity.get_or_insert_with(at),
            Cell::Gap(Gap::NotANumber) => self.count_nan(|name| place(name, at()).to_string()),
            Cell::Gap(Gap::Empty | Gap::Word) => {}
        }
        None
    }

    /// A NaN is a missing edge, but more often a fault in the program that made the matrix.
    pub(super) fn count_nan(&mut self, place: impl FnOnce(&str) -> String) {
        self.nans.get_or_insert_with(|| (place(&self.name), 0)).1 += 1;
    }

    pub(super) fn finish(mut self, instance: Instance) -> Result<Loaded> {
        match (self.minus_infinity, self.infinity, self.maximize) {
            (Some(at), _, false) => fail!(at, "-inf marks a missing edge only with --maximize; a cost must be finite"),
            (Some(_), Some(at), _) => fail!(at, "-inf marks the missing edges here, so inf is an infinite profit"),
            _ => {}
        }
        let (rows, cols, edges) = (instance.rows(), instance.cols(), instance.edge_count());
        let (missing, format) = (rows.saturating_mul(cols) - edges, self.format.unwrap_or(Format::Npy));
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
