//! Cuts a table's first rows where the numbers start.

use super::record::{BLANKS, Record, Sample};
use super::words::{Kind, is_numberlike, is_wordy, names_labels, plain_integer};
use crate::error::excerpt;
use crate::format::fault::{Fault, Result, fail};

/// The sample, cut where the numbers start.
#[derive(Clone, Copy)]
pub(super) struct Top<'s> {
    pub(super) sample: &'s Sample,
    /// The last row above the numbers with text past its first cell.
    pub(super) header: Option<&'s Record>,
    pub(super) body: &'s [Record],
    /// The cells that are empty at the start of every row.
    pub(super) margin: usize,
    /// The cells in the longest row of the body, up to the last that is not empty.
    pub(super) extent: usize,
    /// A row of words that could have been the header, but is taken for a title.
    pub(super) passed_over: Option<&'s Record>,
    /// The rows and columns that a line above the body promises.
    pub(super) stated: Option<(u64, u64)>,
    /// The rows of the body that are not empty, in the whole file, if that is known.
    pub(super) height: Option<usize>,
}

/// Which cells of an edge's row hold what.
#[derive(Clone, PartialEq)]
pub(super) struct Columns {
    /// The person's cell and the object's.
    pub(super) ends: [usize; 2],
    pub(super) weight: usize,
    /// The heading over the weights.
    pub(super) name: String,
    /// The cells that a row may fill.
    pub(super) width: usize,
}

fn indent(record: &Record) -> usize {
    record.cells(0).take_while(|cell| cell.is_empty()).count()
}

/// Whether a row above the first row of numbers can be passed over as a title or a header. A row
/// of numbers with a typo in it must not be.
fn is_heading(record: &Record, next: Option<&Record>) -> bool {
    let cells = record.cells(indent(record));
    let [texts, gaps, numbers] = [Kind::Text, Kind::Gap, Kind::Number].map(|kind| kind.count(cells.clone()));
    let first = cells.clone().next().unwrap_or("");
    if numbers > 0 {
        // "Costs for week 12", above a table of another shape or with a header of its own.
        let unlike = |next: &Record| next.extent() != record.extent() || Kind::Number.count(next.cells(0)) == 0;
        return texts > numbers + 1 - usize::from(next.is_some_and(|next| Kind::of(next.get(0)) == Kind::Number))
            && is_wordy(first)
            && next.is_some_and(unlike);
    }
    match texts {
        0 => gaps == 0,
        1 => gaps == 0 && !is_numberlike(first),
        _ => texts > gaps + 1 || (texts > gaps && Kind::of(first) != Kind::Text) || gaps == 0,
    }
}

/// Whether a row introduces a print-out, as MATLAB's `W =` and Julia's `3×3 Matrix{Int64}:` do.
fn is_caption(record: &Record, separator: u8) -> bool {
    let last = record.cells(0).last().unwrap_or("");
    last.ends_with('=') || (separator == BLANKS && last.ends_with(':') && !record.get(0).ends_with(':'))
}

impl<'s> Top<'s> {
    pub(super) fn find(of: &'s Sample, keep_empty: Option<bool>) -> Result<Self> {
        let (sample, (header, passed_over, stated, height, margin, extent)) = (&of.rows[..], Default::default());
        let blank = Self { sample: of, header, body: sample, margin, extent, passed_over, stated, height };
        // pandas writes a pivot's header as three rows: the values' name, the columns, the index's name.
        if let [values, header, index, body @ ..] = sample
            && values.get(0).is_empty()
            && (values.extent() == 2 || values.cells(1).all(|cell| cell == values.get(1)))
            && Kind::of(values.get(1)) == Kind::Text
            && (header.extent() > 2 && !header.get(0).is_empty() && index.extent() == 1 && !body.is_empty())
        {
            let extent = body.iter().map(Record::extent).max().unwrap_or(0);
            return Ok(Self { header: Some(header), body, extent, ..blank });
        }
        let next = |at: usize| sample[at + 1..].iter().find(|record| record.extent() > 0);
        let start = (0..sample.len()).find(|&at| !is_heading(&sample[at], next(at))).unwrap_or(sample.len());
        let filled = || sample[start..].iter().filter(|record| record.extent() > 0);
        let Some(margin) = filled().map(indent).min() else { return blank.without_numbers(keep_empty) };
        let extent = filled().map(Record::extent).max().unwrap_or(0);
        let one_column = filled().all(|record| record.len() == 1);
        let numbers = Self { body: &sample[start..], ..blank };
        let heads = |record: &Record| {
            // One heading alone, as pandas prints it over an index and one column.
            let is_lone = (record.extent(), extent) == (1, 2) && numbers.overhangs(record);
            (is_lone
                || record.extent() > margin + 1
                || (one_column && record.extent() == 1)
                || record.extent() == extent)
                && Kind::Number.count(record.cells(0)) == 0
        };
        // Of adjacent rows of text as wide as the table, the first is the header, and the others
        // are rows with words where numbers belong.
        let caption = sample[..start].iter().rposition(|record| is_caption(record, of.separator));
        let header = sample[..start].iter().rposition(heads).filter(|&last| Some(last) > caption).map(|last| {
            let adjacent = |&at: &usize| sample[at].extent() > 0 && sample[at].line + 1 == sample[at + 1].line;
            let run = (caption.map_or(0, |at| at + 1)..last).rev().take_while(adjacent);
            run.filter(|&at| extent > margin + 1 && sample[at].extent() == extent && heads(&sample[at]))
                .last()
                .unwrap_or(last)
        });
        let title = sample[..start].iter().rposition(|record| record.extent() > 0);
        let mut body = match (header, title) {
            (Some(header), _) => header + 1,
            // Empty rows under a title are spacing; with no title they may be vertices.
            (None, Some(_)) => start,
            (None, None) => 0,
        };
        if header.is_none() {
            body = Self::titles(of, body, margin, keep_empty)?;
        }
        let header = header.map(|at| &sample[at]);
        let margin = header.map_or(margin, |header| margin.min(indent(header)));
        let stated = caption.and_then(|at| sample[at].get(0).split_once('×'));
        let stated = stated.and_then(|(rows, cols)| plain_integer(rows).zip(plain_integer(cols)));
        let top = Self { header, body: &sample[body..], margin, extent, stated, ..blank };
        Ok(Self { height: of.whole.then(|| top.rows().count()), ..top })
    }

    /// Where the body starts, given that a lone cell of text above it may be a label with no edges.
    fn titles(sample: &Sample, mut body: usize, margin: usize, keep_empty: Option<bool>) -> Result<usize> {
        let rows = &sample.rows[body..];
        let labelled = rows.iter().all(|row| Kind::of(row.get(margin)) != Kind::Number);
        let has_holes =
            rows.iter().any(|row| row.cells(margin + 1).any(str::is_empty) || (1..row.len()).contains(&row.extent()));
        while let Some(title) = body.checked_sub(1).map(|at| &sample.rows[at]).filter(|title| title.extent() > 0) {
            let full = title.len() == rows[0].len() && title.extent() == margin + 1;
            match keep_empty {
                Some(true) if full && labelled => {}
                None if full && labelled && has_holes => {
                    let what =
                        format!("{} is a title, or the label of a row with no edges", excerpt(title.get(margin)));
                    return Err(Fault::doubt(title.at(margin), &what, "--keep-empty", ["no", "yes"]));
                }
                // Too short for a title, so let it be judged as a cell.
                _ if full && !is_wordy(title.get(margin)) && !is_caption(title, sample.separator) => {}
                _ => break,
            }
            body -= 1;
        }
        Ok(body)
    }

    /// A table in which no cell has a value is one of missing edges, if it is a table at all.
    fn without_numbers(self, keep_empty: Option<bool>) -> Result<Self> {
        match self.body {
            [] => fail!("the file is empty"),
            [first, rest @ ..]
                if first.extent() > 1 && !rest.is_empty() && rest.iter().all(|row| row.extent() == 1) =>
            {
                Ok(Self { header: Some(first), body: rest, extent: first.extent(), ..self })
            }
            [first, ..] if keep_empty == Some(true) => Ok(Self { extent: first.len(), ..self }),
            [.., last] => {
                let index = last.extent().saturating_sub(1);
                fail!(last.at(index), "no row of numbers was found: {} is not a number", excerpt(last.get(index)))
            }
        }
    }

    /// The rows that are not empty.
    pub(super) fn rows(&self) -> impl Iterator<Item = &'s Record> + Clone + use<'s> {
        self.body.iter().filter(|row| row.extent() > 0)
    }

    pub(super) fn column(&self, index: usize) -> impl Iterator<Item = &'s str> + Clone + use<'s> {
        self.rows().map(move |row| row.get(index))
    }

    pub(super) fn has_holes(&self) -> bool {
        self.rows().any(|row| row.extent() < self.extent || row.cells(self.margin).any(str::is_empty))
    }

    /// Whether the header is one cell short, as R writes it and pandas prints it.
    pub(super) fn is_cornerless(&self) -> bool {
        self.header.is_some_and(|header| header.extent() + 1 == self.extent)
    }

    /// Whether a heading is aligned with the rows at the right, and has nothing above their first cells.
    pub(super) fn overhangs(&self, heading: &Record) -> bool {
        let aligned = |row: &Record| {
            row.width() == heading.width() && heading.at(0).1 > row.at(0).1 + row.get(0).chars().count() as u64
        };
        self.sample.separator == BLANKS && self.rows().all(aligned)
    }

    /// Whether a program printed this for the eye, and so may have rounded it.
    pub(super) fn is_printed(&self) -> bool {
        let mut titles = self.sample.rows.iter().take(self.sample.rows.len() - self.body.len());
        self.sample.rule.is_some()
            || titles.any(|title| is_caption(title, self.sample.separator) || self.overhangs(title))
    }

    /// A margin beside empty cells may be columns with no edges, or have edges further down.
    pub(super) fn for_matrix(self, keep_empty: Option<bool>) -> Self {
        let kept = keep_empty.unwrap_or_else(|| !self.sample.whole && self.has_holes());
        Self {
            margin: if kept && self.header.is_none() && self.sample.rule.is_none() { 0 } else { self.margin },
            ..self
        }
    }

    /// The same table with no header, or with one: its row of words, or else its first row.
    pub(super) fn headed(mut self, header: bool) -> Self {
        if !header {
            return Self { header: None, passed_over: self.header, ..self };
        }
        if self.header.is_none() {
            let at = self.body.iter().position(|row| row.extent() > 0).unwrap_or(0);
            (self.header, self.body) = (self.body.get(at), self.body.get(at + 1..).unwrap_or_default());
            self.height = self.height.map(|height| height.saturating_sub(1));
            let shape = self.header.filter(|first| first.extent() == 2 && !self.overhangs(first));
            let shape = shape.and_then(|first| plain_integer(first.get(0)).zip(plain_integer(first.get(1))));
            let fits = |&(rows, cols): &(u64, u64)| {
                cols == self.extent as u64 && self.height.map_or(cols != 2, |height| rows == height as u64)
            };
            if let Some(shape) = shape.filter(fits) {
                (self.header, self.stated) = (None, Some(shape));
            }
        }
        // pandas gives the name of the index a row of its own.
        if let (Some(header), [name, body @ ..]) = (self.header, self.body)
            && (name.extent() == 1 && Kind::of(name.get(0)) == Kind::Text && !header.get(0).is_empty())
            && (names_labels(name.get(0)) || (self.sample.separator == BLANKS && name.width() == header.width()))
            && !body.is_empty()
        {
            (self.body, self.height) = (body, self.height.map(|height| height.saturating_sub(1)));
        }
        self
    }

    /// Phrases on what was passed over and what was taken as a header.
    pub(super) fn facts(&self) -> impl Iterator<Item = String> + use<'s> {
        let end = self.header.or(self.body.first()).map_or(0, |first| first.line);
        let mut titles = self.sample.rows.iter().filter(move |record| record.line < end && record.extent() > 0);
        let title = titles.next().map(|first| match titles.next_back() {
            Some(last) => format!("title on lines {} to {}", first.line, last.line),
            None => format!("{} on line {}", if self.stated.is_some() { "shape" } else { "title" }, first.line),
        });
        title.into_iter().chain(self.header.map(|header| format!("header on line {}", header.line)))
    }
}
