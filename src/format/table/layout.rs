//! Tells a table's title, header and row labels from its numbers.

use super::Table;
use super::record::{BLANKS, Record};
use super::words::{Kind, are_distinct, counts_from, is_numberlike, is_wordy, names_ids, names_labels, plain_integer};
use crate::error::{Result, excerpt};
use crate::format::cell::decimal;

/// The sample, cut where the numbers start.
#[derive(Clone, Copy)]
pub(super) struct Top<'s> {
    pub(super) sample: &'s [Record],
    /// The last row above the numbers with text past its first cell.
    pub(super) header: Option<&'s Record>,
    pub(super) body: &'s [Record],
    /// The cells that are empty at the start of every row.
    pub(super) margin: usize,
    /// The cells in the longest row of the body, up to the last that is not empty.
    pub(super) extent: usize,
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

impl<'s> Top<'s> {
    pub(super) fn find(sample: &'s [Record], table: &Table) -> Result<Self> {
        let next = |at: usize| sample[at + 1..].iter().find(|record| record.extent() > 0);
        let start = (0..sample.len()).find(|&at| !is_heading(&sample[at], next(at))).unwrap_or(sample.len());
        let filled = || sample[start..].iter().filter(|record| record.extent() > 0);
        let Some(margin) = filled().map(indent).min() else { return Self::without_numbers(sample, table) };
        let extent = filled().map(Record::extent).max().unwrap_or(0);
        let one_column = filled().all(|record| record.len() == 1);
        let heads = |record: &Record| {
            (record.extent() > margin + 1 || (one_column && record.extent() == 1) || record.extent() == extent)
                && Kind::Number.count(record.cells(0)) == 0
        };
        // Of adjacent rows of text as wide as the table, the first is the header, and the others
        // are rows with words where numbers belong.
        let header = sample[..start].iter().rposition(heads).map(|last| {
            let adjacent = |&at: &usize| sample[at].extent() > 0 && sample[at].line + 1 == sample[at + 1].line;
            let run = (0..last).rev().take_while(adjacent);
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
            body = Self::titles(sample, body, margin, table)?;
        }
        let header = header.map(|at| &sample[at]);
        let margin = header.map_or(margin, |header| margin.min(indent(header)));
        Ok(Self { sample, header, body: &sample[body..], margin, extent })
    }

    /// Where the body starts, given that a lone cell of text above it may be a label with no edges.
    fn titles(sample: &[Record], mut body: usize, margin: usize, table: &Table) -> Result<usize> {
        let rows = &sample[body..];
        let labelled = rows.iter().all(|row| Kind::of(row.get(margin)) != Kind::Number);
        let has_holes =
            rows.iter().any(|row| row.cells(margin + 1).any(str::is_empty) || (1..row.len()).contains(&row.extent()));
        while let Some(title) = body.checked_sub(1).map(|at| &sample[at]).filter(|title| title.extent() > 0) {
            let full = title.len() == rows[0].len() && title.extent() == margin + 1;
            match table.reading.options.keep_empty {
                Some(true) if full && labelled => {}
                None if full && labelled && has_holes => {
                    let cause =
                        "is a title, or the label of a row with no edges; say which with --keep-empty no or yes";
                    return Err(table.error(title, margin, format!("{} {cause}", excerpt(title.get(margin)))));
                }
                // Too short for a title, so let it be judged as a cell.
                _ if full && !is_wordy(title.get(margin)) => {}
                _ => break,
            }
            body -= 1;
        }
        Ok(body)
    }

    /// A table in which no cell has a value is one of missing edges, if it is a table at all.
    fn without_numbers(sample: &'s [Record], table: &Table) -> Result<Self> {
        match sample {
            [] => Err(table.reading.error("the file is empty")),
            [first, rest @ ..]
                if first.extent() > 1 && !rest.is_empty() && rest.iter().all(|row| row.extent() == 1) =>
            {
                Ok(Self { sample, header: Some(first), body: rest, margin: 0, extent: first.extent() })
            }
            _ if table.reading.options.keep_empty == Some(true) => {
                Ok(Self { sample, header: None, body: sample, margin: 0, extent: sample[0].len() })
            }
            [.., last] => {
                let index = last.extent().saturating_sub(1);
                let cause = format!("no row of numbers was found: {} is not a number", excerpt(last.get(index)));
                Err(table.error(last, index, cause))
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

    /// The same table, with its first row of numbers as the header.
    pub(super) fn with_first_row_as_header(self) -> Self {
        let at = self.body.iter().position(|row| row.extent() > 0).unwrap_or(0);
        Self { header: self.body.get(at), body: self.body.get(at + 1..).unwrap_or_default(), ..self }
    }

    /// Phrases on what was passed over and what was taken as a header.
    pub(super) fn facts(&self) -> impl Iterator<Item = String> + use<'s> {
        let end = self.header.or(self.body.first()).map_or(0, |first| first.line);
        let mut titles = self.sample.iter().filter(move |record| record.line < end && record.extent() > 0);
        let title = titles.next().map(|first| match titles.next_back() {
            Some(last) => format!("title on lines {} to {}", first.line, last.line),
            None => format!("title on line {}", first.line),
        });
        title.into_iter().chain(self.header.map(|header| format!("header on line {}", header.line)))
    }
}

/// Where a matrix's parts are.
pub(super) struct Layout<'s> {
    pub(super) top: Top<'s>,
    pub(super) labels: bool,
    /// The header has no cell above the row labels, as R writes it.
    pub(super) cornerless: bool,
}

impl<'s> Layout<'s> {
    pub(super) fn find(top: &Top<'s>, table: &Table) -> Result<Self> {
        let (options, mut top) = (table.reading.options, *top);
        // A margin beside empty cells may be columns with no edges, or have edges further down.
        let holes = top.rows().any(|row| row.extent() < top.extent || row.cells(top.margin).any(str::is_empty));
        if top.header.is_none() && options.keep_empty.unwrap_or(holes && !table.whole) {
            top.margin = 0;
        }
        let mut cornerless = false;
        if options.header == Some(false) {
            top.header = None;
        } else if let Some(header) = top.header {
            cornerless = header.extent() + 1 == top.extent && lacks_corner(header, &top, table)?;
            let prose = table.records.separator == BLANKS || header.len() < top.extent.saturating_sub(1);
            let fits = cornerless || header.extent() == top.extent;
            if options.header.is_none() && !fits && prose && header.cells(0).any(is_wordy) {
                top.header = None;
            }
        } else if options.header == Some(true) || has_numeric_header(&top, table)? {
            top = top.with_first_row_as_header();
            cornerless = top.header.is_some_and(|header| header.len() + 1 == top.extent);
        }
        let labels = match options.row_labels {
            Some(labels) => labels,
            None => cornerless || has_labels(&top, table)?,
        };
        Ok(Self { top, labels, cornerless: cornerless && labels })
    }
}

/// Whether a header that is one cell short stands over row labels.
fn lacks_corner(header: &Record, top: &Top, table: &Table) -> Result<bool> {
    let firsts = top.column(top.margin);
    if let Some(labels) = table.reading.options.row_labels {
        return Ok(labels);
    }
    if header.get(top.margin).is_empty() || names_labels(header.get(top.margin)) {
        return Ok(false);
    }
    if Kind::Number.count(firsts.clone()) == 0 || top.rows().all(|row| row.is_quoted(0) && !row.is_quoted(1)) {
        return Ok(Kind::Text.count(firsts) > 0 || top.rows().all(|row| row.is_quoted(0)));
    }
    let counts = counts_from(firsts).is_some();
    if counts && header.cells(0).any(is_wordy) && table.reading.options.header.is_none() {
        let cause = "this is a title, or a header over numbered rows; say which with --header no or --header yes";
        return Err(table.error(header, 0, cause));
    }
    Ok(counts)
}

fn rises<'c>(cells: impl Iterator<Item = &'c str>) -> bool {
    cells.map(|cell| decimal(cell).ok()).is_sorted_by(|a, b| a.is_some() && a < b)
}

/// Whether the first row names the columns although it holds numbers, as pandas writes it.
fn has_numeric_header(top: &Top, table: &Table) -> Result<bool> {
    let below = top.with_first_row_as_header();
    let Some(first) = below.header.filter(|_| below.rows().next().is_some()) else { return Ok(false) };
    let (corner, heads, labels) = (first.get(top.margin), first.cells(top.margin + 1), below.column(top.margin));
    let start = counts_from(heads.clone());
    let text_labels = Kind::Number.count(labels.clone()) == 0 && Kind::Text.count(labels.clone()) > 0;
    if first.len() + 1 == top.extent && (table.records.separator == BLANKS || first.is_quoted(0)) {
        return Ok(counts_from(first.cells(0)).is_some() && (text_labels || counts_from(labels).is_some()));
    }
    let given = table.reading.options.row_labels;
    let is_corner = corner.is_empty() || (Kind::of(corner) == Kind::Text && names_labels(corner));
    if given == Some(false) || !is_corner || first.extent() <= top.margin + 1 {
        return Ok(false);
    }
    let (width, height) = (heads.clone().count(), labels.clone().count());
    let sure = if corner.is_empty() {
        // A table of distances leaves its whole diagonal empty, and the corner is part of that.
        let diagonal = width == height && below.rows().zip(top.margin + 1..).all(|(row, at)| row.get(at).is_empty());
        let counted = start.is_some() && counts_from(labels.clone()).is_some() && (start == Some(0) || width > 1);
        let pandas = start == Some(0) && width >= 3 && are_distinct(labels.clone());
        let quoted = first.is_quoted(top.margin + 1) && !below.rows().any(|row| row.is_quoted(top.margin + 1));
        text_labels || quoted || ((counted || pandas) && !diagonal)
    } else {
        start.is_some() || !text_labels || corner.contains('\\')
    };
    if sure || given == Some(true) {
        return Ok(true);
    }
    let both = || heads.clone().chain(labels.clone());
    let could_name = are_distinct(heads.clone()) && are_distinct(labels.clone()) && Kind::Gap.count(both()) == 0;
    let holes = below.rows().any(|row| row.extent() < first.extent() || row.cells(top.margin).any(str::is_empty));
    let whole_numbers = both().all(|cell| plain_integer(cell).is_some());
    if !corner.is_empty()
        || (could_name && ((rises(heads.clone()) && rises(labels.clone())) || (whole_numbers && !holes)))
    {
        let cause =
            "this row and the first column may be names, or weights; say which with --header yes or --header no";
        return Err(table.error(first, top.margin, cause));
    }
    Ok(false)
}

fn has_labels(top: &Top, table: &Table) -> Result<bool> {
    let firsts = top.column(top.margin);
    let corner = top.header.map(|header| header.get(top.margin));
    let width = top.header.map_or(top.extent, Record::extent);
    if width <= top.margin + 1 {
        return Ok(false);
    }
    if corner.is_some_and(|corner| corner.is_empty() || corner.contains('\\')) {
        return Ok(true);
    }
    let fractions = firsts.clone().any(|cell| Kind::of(cell) == Kind::Number && cell.contains(['.', ',']));
    if let Some(header) = top.header.filter(|header| names_labels(header.get(top.margin)))
        && are_distinct(firsts.clone())
        && !fractions
    {
        // `left,middle,right` over a square of numbers names three columns alike.
        let square = Kind::Number.count(firsts.clone()) == width - top.margin;
        if square && !names_ids(header.get(top.margin)) {
            let cause = "this column may hold names, or weights; say which with --row-labels yes or --row-labels no";
            return Err(table.error(header, top.margin, cause));
        }
        return Ok(true);
    }
    let texts = firsts.clone().filter(|cell| Kind::of(cell) == Kind::Text);
    if Kind::Number.count(firsts.clone()) > 0 || 2 * texts.clone().count() <= firsts.count() {
        return Ok(false);
    }
    // `O1`, `O2` under a header are names; a lone `O1` or a column of `5%` may be numbers.
    let lettered = texts.clone().count() > 1
        && texts.clone().all(|cell| cell.starts_with(|c: char| c.is_alphabetic() || c == '#'));
    match top.rows().next() {
        Some(first) if !lettered && texts.clone().all(is_numberlike) => {
            let cause = "is not a number; if the first column names the rows, pass --row-labels yes";
            Err(table.error(first, top.margin, format!("{} {cause}", excerpt(first.get(top.margin)))))
        }
        _ => Ok(true),
    }
}
