//! A text answer as rows of words, with what its comments say.

use super::names::{Labels, Numbering};
use crate::error::{Error, Place, Result, excerpt};
use crate::format::cell::{decimal, explain, natural};
use crate::format::limits::{Cause, Limits};
use crate::format::lines::Lines;
use crate::format::literal::{List, Node, Parser, has_list, without_remarks};
use crate::format::reading::is_sheet_error;
use crate::format::table::{BLANKS, Record, declared, is_drawing, label, r_index};
use crate::number::Decimal;

/// A word and where it stands.
#[derive(Clone, Default)]
pub(super) struct Token {
    pub(super) text: String,
    line: u64,
    pub(super) column: u64,
}

/// What keeps the rows of words apart, which says something of what they are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Grouping {
    #[default]
    Lines,
    Brackets,
    /// Each row is a pair: a tuple, an arrow, or a line under a header that says so.
    Tuples,
    /// A tuple of lists, as a function returns several arrays.
    Lists,
}

#[derive(Default)]
pub(super) struct Text<'a> {
    name: &'a str,
    pub(super) labels: Labels<'a>,
    pub(super) rows: Vec<Vec<Token>>,
    pub(super) grouping: Grouping,
    /// What was taken off the top and the left of a frame.
    pub(super) header: Vec<Token>,
    pub(super) index: Vec<Token>,
    pub(super) cost: Option<Decimal>,
    pub(super) says_infeasible: bool,
    pub(super) partial: bool,
    /// It starts as `lapcheck solve` writes.
    pub(super) solved: bool,
    /// From a `# numbered from N` line, or a flag.
    pub(super) numbering: Option<Numbering>,
}

const ARROWS: [&str; 4] = ["-->", "->", "=>", "\u{2192}"];

/// Takes in a stated total, unless another was stated.
pub(super) fn state(known: &mut Option<Decimal>, total: Decimal) -> Result<(), Cause> {
    if let Some(other) = known.as_ref().filter(|other| **other != total) {
        return Err(format!("the answer states two totals, {other} and {total}"));
    }
    *known = Some(total);
    Ok(())
}

/// Words may be passed over only if no number stands among them.
pub(super) fn without_total(words: &str) -> Result<(), Cause> {
    let words = words.split(|c: char| c.is_whitespace() || ",;:=()$".contains(c));
    words.map(|word| word.trim_end_matches('.')).find(|word| decimal(word).is_ok()).map_or(Ok(()), |word| {
        Err(format!("{} may be a total; give it a line of its own, as `cost N`, or leave it out", excerpt(word)))
    })
}

impl<'a> Text<'a> {
    /// `entries` is the size of the instance, which bounds that of its answers.
    pub(super) fn read(
        name: &'a str,
        lines: &mut Lines,
        labels: Labels<'a>,
        (limits, entries): (Limits, usize),
    ) -> Result<Self> {
        let mut text = Self { name, labels, ..Self::default() };
        // From the first bracket on, with the line that it is on.
        let (mut literal, mut start) = (String::new(), 0);
        let (mut record, mut words) = (Record::default(), 0);
        while let Some((number, line)) = lines.next_numbered()? {
            let fault = |cause: Cause| Error::input(Place::line(name, number), cause);
            words += line.split(' ').filter(|word| !word.is_empty()).count() + line.len() / 64;
            words += line.matches(['\t', ',', ';', '|', ':', '[', '(', '>']).count() + usize::from(!literal.is_empty());
            limits.answer(words, entries).map_err(fault)?;
            let (trimmed, named) = (line.trim(), text.labels.start(line));
            let labelled =
                |separator| trimmed.split(separator).next().is_some_and(|first| text.labels.has(first.trim()));
            let labelled = named || [',', ';', ' '].into_iter().any(labelled);
            let first = trimmed.split(' ').next().unwrap_or("");
            // R starts each line of a vector with the position of its first entry.
            let position =
                first.strip_prefix('[').and_then(|first| first.strip_suffix(']')).is_some_and(|at| natural(at).is_ok());
            let position = position && first.len() < trimmed.len() && !trimmed[1..].contains('[');
            let bracketed =
                (trimmed.starts_with(['[', '(', '{']) || has_list(line)) && r_index(first).is_none() && !position;
            if !labelled && (text.remark(trimmed).map_err(fault)? || declared(trimmed).is_some() || is_drawing(trimmed))
            {
                literal.extend((!literal.is_empty()).then_some('\n'));
            } else if !literal.is_empty() {
                literal.extend([line, "\n"]);
            } else if text.labels.has(trimmed) {
                text.rows.push(vec![Token { text: trimmed.into(), line: number, column: 1 }]);
            } else if !line.contains('\t')
                && (ARROWS.iter().any(|arrow| line.contains(arrow)) || (first.starts_with('{') && line.contains(':')))
            {
                text.arrows(trimmed, number).map_err(fault)?;
            } else if bracketed && !labelled {
                (literal, start) = (format!("{line}\n"), number - 1);
            } else {
                let blanked = if position { line.replacen(first, &" ".repeat(first.len()), 1) } else { line.into() };
                text.delimited(&blanked, number, &mut record).map_err(fault)?;
            }
        }
        if !literal.is_empty() {
            let parser = Parser { name, text: &without_remarks(&literal), skipped: start };
            text.grouping = Grouping::Brackets;
            let list = parser.parse()?;
            let first = list.items().next().map_or(0, |(&Node::Word(_, at) | &Node::List(List { at, .. }))| at);
            without_total(&parser.text[..first]).map_err(|cause| parser.error(0, cause))?;
            text.bracketed(&parser, &list, &mut (0, start + 1, 1))?;
        }
        if text.says_infeasible && (text.cost.is_some() || !text.rows.is_empty()) {
            return Err(text.error(None, "the answer says `infeasible`, but also gives pairs or a total"));
        }
        let cut = text.rows.iter().flatten().find(|cell| cell.text.starts_with("..") && !text.labels.has(&cell.text));
        cut.and_then(|cell| Some(text.error(Some(cell), explain(&cell.text)?))).map_or(Ok(()), Err)?;
        Ok(text)
    }

    pub(super) fn error(&self, token: Option<&Token>, cause: impl Into<String>) -> Error {
        let place = token.map_or(Place::file(self.name), |token| Place::column(self.name, token.line, token.column));
        Error::input(place, cause)
    }

    /// Takes in a line that lists no pair: a blank, a comment, a caption, a status or a total.
    fn remark(&mut self, line: &str) -> Result<bool, Cause> {
        let comment = line.starts_with('#') && !line.split([' ', '\t', ',', ';']).take(1).any(is_sheet_error);
        let lower = line.chars().take(6_000).collect::<String>().to_lowercase();
        let words: Vec<&str> =
            lower.split([' ', '\t', ',', ';', ':', '=', '#', '"']).filter(|word| !word.is_empty()).collect();
        let names_total =
            |word: &&str| ["cost", "total", "total_cost", "optimal", "minimum", "maximum", "optimum"].contains(word);
        match words[..] {
            ["numbered", "from", base @ ("0" | "1")] => self.numbering = base.parse().ok().map(Numbering::From),
            ["infeasible"] | ["status", "infeasible"] if !self.labels.has(line) => self.says_infeasible = true,
            ["infeasible", ..] if lower.starts_with("# infeasible:") => self.says_infeasible = true,
            ["optimal", "cost", cost, "proved", ..] | ["partial", _, "of", _, "pairs", "cost", cost, "proved", ..]
                if comment =>
            {
                (self.solved, self.partial) = (true, words[0] == "partial");
                decimal(cost).map_or(Ok(()), |cost| state(&mut self.cost, cost))?;
            }
            [ref name @ .., cost]
                if !comment && !name.is_empty() && name.iter().all(names_total) && decimal(cost).is_ok() =>
            {
                state(&mut self.cost, decimal(cost)?)?;
            }
            // What pandas prints under a series.
            ["dtype", _] | ["name", .., "dtype", _] => {}
            _ if comment || words.is_empty() => {}
            _ if line.ends_with([':', '=']) && line.contains(char::is_alphabetic) => without_total(line)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `1 => 2, 2 => 3`, with or without brackets around them, and `(0, 1) -> 5`.
    fn arrows(&mut self, line: &str, number: u64) -> Result<(), Cause> {
        let mut line = ARROWS.iter().fold(line.to_owned(), |line, arrow| line.replace(arrow, "\t"));
        if line.ends_with([']', ')', '}'])
            && let Some(open) = line.find(['[', '(', '{']).filter(|&open| !line[..open].contains('\t'))
        {
            without_total(&line[..open])?;
            line = line[open + 1..line.len() - 1].replace(':', "\t");
        }
        let line = line.split('\t').map(str::trim).collect::<Vec<_>>().join("\t");
        let between = if line.contains([',', ';']) { [',', ';'] } else { [' '; 2] };
        let several = line.matches('\t').count() > 1 || line.ends_with(',');
        for pair in line.split(|c| several && between.contains(&c)).filter(|pair| !pair.trim().is_empty()) {
            let cells = pair.split(|c| c == '\t' || (c == ',' && pair.starts_with('(')));
            let bare = |cell: &str| {
                label(if self.labels.has(cell) { cell } else { cell.trim_matches([' ', '(', ')', '\'', '"']) })
            };
            let row = cells.map(|cell| Token { text: bare(cell.trim()), line: number, column: 1 }).collect();
            self.rows.push(row);
        }
        self.grouping = if self.rows.iter().all(|row| row.len() > 1) { Grouping::Tuples } else { self.grouping };
        Ok(())
    }

    fn delimited(&mut self, line: &str, number: u64, record: &mut Record) -> Result<(), Cause> {
        let mut cells: Vec<(String, u64)> = Vec::new();
        if self.labels.start(line) {
            // A label may hold any other separator, or a quote.
            let mut column = 1;
            for cell in line.split('\t') {
                let name = label(cell.trim());
                cells.push((if self.labels.has(&name) { name } else { label(name.trim_matches('"')) }, column));
                column += cell.chars().count() as u64 + 1;
            }
        } else {
            // A quoted cell may hold a separator that the line does not use, and so does R's `[1,]`.
            let unquoted: String = line.split('"').step_by(2).collect();
            let unquoted =
                unquoted.split(" # ").next().filter(|text| !text.trim_start().starts_with('[')).unwrap_or("");
            let separator =
                [b'\t', b';', b',', b'|', b':'].into_iter().find(|&byte| unquoted.contains(char::from(byte)));
            if !record.split(line, separator.unwrap_or(BLANKS), Limits::default())? {
                return Err("a quote is never closed".into());
            }
            let drawn = usize::from(line.starts_with('|') && line.trim_end().ends_with('|'));
            cells.extend(record.columns().enumerate().skip(drawn).map(|(at, column)| (label(record.get(at)), column)));
        }
        while cells.last().is_some_and(|(cell, _)| cell.is_empty()) {
            cells.pop();
        }
        let row: Vec<Token> = cells.into_iter().map(|(text, column)| Token { text, line: number, column }).collect();
        self.rows.extend((!row.is_empty()).then_some(row));
        Ok(())
    }

    /// Each innermost list is a row, and a number beside lists is the total. `cursor` is an offset
    /// with its line and column, kept so that placing every word takes linear time.
    fn bracketed(&mut self, parser: &Parser, list: &List, cursor: &mut (usize, u64, u64)) -> Result<()> {
        let is_pair = |item: &Node| matches!(item, Node::List(inner) if inner.is_tuple && inner.is_flat());
        let flat = list.is_flat();
        let lists =
            list.items().filter(|item| matches!(item, Node::List(inner) if inner.is_flat() && !inner.is_tuple)).count();
        if list.is_tuple && lists == 2 {
            self.grouping = Grouping::Lists;
        } else if list.items().count() > 1 && list.items().all(is_pair) {
            self.grouping = Grouping::Tuples;
        }
        let whole = flat && !list.semicolons && list.rows.len() > 1 && list.rows[0].len() > 8;
        for (index, items) in list.rows.iter().enumerate() {
            // NumPy wraps a long row.
            let mut row = if whole && index > 0 { self.rows.pop().unwrap_or_default() } else { Vec::new() };
            for item in items {
                match item {
                    Node::List(inner) => self.bracketed(parser, inner, cursor)?,
                    &Node::Word(word, at) if flat => {
                        for c in parser.text[cursor.0..at].chars() {
                            *cursor = if c == '\n' { (0, cursor.1 + 1, 1) } else { (0, cursor.1, cursor.2 + 1) };
                        }
                        cursor.0 = at;
                        row.push(Token { text: word.into(), line: cursor.1, column: cursor.2 });
                    }
                    &Node::Word(word, at) => {
                        let stated = decimal(word).and_then(|total| state(&mut self.cost, total));
                        stated.map_err(|cause| parser.error(at, cause))?;
                    }
                }
            }
            self.rows.extend((!row.is_empty()).then_some(row));
        }
        Ok(())
    }
}
