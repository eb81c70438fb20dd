//! A text answer as rows of words, with what its comments say.

use std::collections::HashMap;

use crate::error::{Error, Place, Result};
use crate::format::cell::{decimal, natural};
use crate::format::detect;
use crate::format::limits::Limits;
use crate::format::lines::Lines;
use crate::format::reading::is_sheet_error;
use crate::format::table::{BLANKS, Record, declared, label};
use crate::instance::{Instance, Names, Side};
use crate::number::Decimal;

/// A word and where it stands.
#[derive(Clone)]
pub(super) struct Token {
    pub(super) text: String,
    line: u64,
    column: u64,
}

impl Token {
    /// A number that the answer gives by position alone.
    pub(super) fn implied(&self, number: usize) -> Self {
        Self { text: number.to_string(), line: self.line, column: self.column }
    }
}

/// Finds a vertex by the label that the instance's file gives it.
pub(super) struct Labels<'i>([HashMap<&'i str, usize>; 2]);

impl<'i> Labels<'i> {
    fn of(instance: &'i Instance) -> Self {
        Self([Side::Rows, Side::Cols].map(|side| match instance.names(side) {
            Names::Labels(labels) => labels.iter().map(String::as_str).zip(0..).collect(),
            Names::From(_) => HashMap::new(),
        }))
    }

    pub(super) fn find(&self, side: Side, word: &str) -> Option<usize> {
        self.0[usize::from(side == Side::Cols)].get(word).copied()
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.0.iter().any(|side| side.contains_key(word))
    }

    /// Whether the line starts with a label, whatever else it looks like.
    fn start(&self, line: &str) -> bool {
        line.split('\t').next().is_some_and(|first| self.has(first.trim()))
    }
}

#[expect(clippy::struct_excessive_bools, reason = "each is a separate thing that the text may say")]
pub(super) struct Text<'a> {
    name: &'a str,
    pub(super) labels: Labels<'a>,
    pub(super) rows: Vec<Vec<Token>>,
    pub(super) cost: Option<Decimal>,
    pub(super) says_infeasible: bool,
    pub(super) partial: bool,
    /// It starts as `lapcheck solve` writes.
    pub(super) solved: bool,
    /// It is two arrays as Python prints them: the rows, then their columns.
    pub(super) two_arrays: bool,
    /// From a `# numbered from N` line.
    pub(super) base: Option<usize>,
}

/// What Python, NumPy and R print also starts with a bracket.
pub(super) fn is_json(head: &str, instance: &Instance) -> bool {
    let Some(first) = head.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')) else {
        return false;
    };
    let words = || head.split(|c: char| c.is_whitespace() || "[]".contains(c)).filter(|word| !word.is_empty());
    let printed = first.starts_with('[') && (first.contains('(') || (!head.contains(',') && words().count() > 1));
    detect::is_json(head) && !printed && !Labels::of(instance).start(first)
}

/// The brackets that are open in a printed list.
#[derive(Default)]
struct Brackets {
    /// For each, whether it only wraps one number, as in `np.int64(3)`.
    open: Vec<bool>,
    arrays: usize,
    row: Vec<Token>,
}

impl<'a> Text<'a> {
    pub(super) fn read(name: &'a str, lines: &mut Lines, instance: &'a Instance) -> Result<Self> {
        let mut text = Self {
            name,
            labels: Labels::of(instance),
            rows: Vec::new(),
            cost: None,
            says_infeasible: false,
            partial: false,
            solved: false,
            two_arrays: false,
            base: None,
        };
        let room = 1_000_000 + 8 * (instance.edge_count() + instance.rows() + instance.cols());
        let (mut record, mut brackets, mut words) = (Record::default(), Brackets::default(), 0);
        while let Some((number, line)) = lines.next_numbered()? {
            let fault = |cause: String| Error::input(Place::line(name, number), cause);
            words += line.split(' ').filter(|word| !word.is_empty()).count()
                + line.matches(['\t', ',', ';', '|', ':', '[', '(']).count();
            if words > room {
                return Err(fault("the answer is far longer than any to this instance can be".into()));
            }
            let (trimmed, named) = (line.trim(), text.labels.start(line));
            let first_cell =
                |separator| trimmed.split(separator).next().is_some_and(|first| text.labels.has(first.trim()));
            if !(named || [',', ';', ' '].into_iter().any(first_cell))
                && (text.remark(trimmed) || declared(trimmed).is_some())
            {
                continue;
            }
            let printed = ["[", "(", "array(", "tensor("].iter().any(|start| trimmed.starts_with(start));
            if !brackets.open.is_empty() || (printed && !named) {
                text.printed(line, number, &mut brackets);
            } else if text.labels.has(trimmed) {
                text.rows.push(vec![Token { text: trimmed.into(), line: number, column: 1 }]);
            } else {
                text.delimited(line, number, &mut record).map_err(fault)?;
            }
        }
        if !brackets.open.is_empty() {
            return Err(Error::input(Place::line(name, lines.number()), "the answer ends inside a bracket"));
        }
        text.rows.extend((!brackets.row.is_empty()).then_some(brackets.row));
        text.two_arrays = brackets.arrays == 2;
        Ok(text)
    }

    pub(super) fn error(&self, token: Option<&Token>, cause: impl Into<String>) -> Error {
        let place = token.map_or(Place::file(self.name), |token| Place::column(self.name, token.line, token.column));
        Error::input(place, cause)
    }

    /// Takes in a line that lists no pair: a blank, a comment, a status or a total.
    fn remark(&mut self, line: &str) -> bool {
        let comment = line.starts_with('#') && !line.split([' ', '\t', ',', ';']).take(1).any(is_sheet_error);
        let lower = line.chars().take(6_000).collect::<String>().to_lowercase();
        let words: Vec<&str> =
            lower.split([' ', '\t', ',', ';', ':', '=', '#', '"']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["numbered", "from", base @ ("0" | "1")] => self.base = base.parse().ok(),
            ["infeasible"] | ["status", "infeasible"] if !self.labels.has(line) => self.says_infeasible = true,
            ["infeasible", ..] if lower.starts_with("# infeasible:") => self.says_infeasible = true,
            ["optimal", "cost", cost, "proved", ..] | ["partial", _, "of", _, "pairs", "cost", cost, "proved", ..]
                if comment =>
            {
                (self.solved, self.partial, self.cost) = (true, words[0] == "partial", decimal(cost).ok());
            }
            ["cost" | "total", cost] | ["total", "cost", cost] if !comment && decimal(cost).is_ok() => {
                self.cost = decimal(cost).ok();
            }
            _ => return comment || words.is_empty(),
        }
        true
    }

    fn delimited(&mut self, line: &str, number: u64, record: &mut Record) -> Result<(), String> {
        let mut cells: Vec<(String, u64)> = Vec::new();
        if self.labels.start(line) {
            // A label may hold any other separator, or a quote.
            let mut column = 1;
            for cell in line.split('\t') {
                cells.push((cell.trim().trim_matches(|c| c == '"' && !self.labels.has(cell.trim())).into(), column));
                column += cell.chars().count() as u64 + 1;
            }
        } else {
            let line =
                if line.contains('\t') { line.into() } else { line.replace("->", "\t ").replace('\u{2192}', "\t") };
            // A quoted cell may hold a separator that the line does not use.
            let unquoted: String = line.split('"').step_by(2).collect();
            let unquoted = unquoted.split(" # ").next().unwrap_or("");
            let separator =
                [b'\t', b';', b',', b'|', b':'].into_iter().find(|&byte| unquoted.contains(char::from(byte)));
            if !record.split(&line, separator.unwrap_or(BLANKS), Limits::default())? {
                return Err("a quote is never closed".into());
            }
            cells.extend(record.columns().enumerate().map(|(at, column)| (label(record.get(at)), column)));
        }
        while cells.last().is_some_and(|(cell, _)| cell.is_empty()) {
            cells.pop();
        }
        let row: Vec<Token> = cells.into_iter().map(|(text, column)| Token { text, line: number, column }).collect();
        self.rows.extend((!row.is_empty()).then_some(row));
        Ok(())
    }

    /// Reads a line of a list as a program prints it. Each innermost bracket is a row.
    fn printed(&mut self, line: &str, number: u64, brackets: &mut Brackets) {
        // R starts each line with the position of its first entry.
        let position = line.trim_start().strip_prefix('[').and_then(|rest| rest.split_once("] "));
        let position =
            position.filter(|(at, rest)| natural(at).is_ok() && !rest.contains('[') && !rest.trim().is_empty());
        let skipped = position.map_or(0, |(_, rest)| line.len() - rest.len());
        let mut word = String::new();
        for (c, column) in line.chars().chain([' ']).zip(1_u64..).skip(skipped) {
            if !(c.is_whitespace() || "[](),;".contains(c)) {
                word.push(c);
                continue;
            }
            let text = std::mem::take(&mut word);
            let column = column - text.chars().count() as u64;
            if c == '[' || c == '(' {
                brackets.arrays += usize::from(text == "array" || text == "tensor");
                brackets.open.push(text.starts_with("np."));
            }
            if !(text.is_empty() || (c == '(' && text.starts_with(char::is_alphabetic)) || text.starts_with("dtype=")) {
                brackets.row.push(Token { text: text.trim_matches(['\'', '"']).into(), line: number, column });
            }
            if (c == ']' || c == ')') && brackets.open.pop() != Some(true) && !brackets.row.is_empty() {
                self.rows.push(std::mem::take(&mut brackets.row));
            }
        }
    }
}
