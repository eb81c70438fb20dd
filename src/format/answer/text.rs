//! A text answer as rows of words, with what its comments say.

use super::claim::Shape;
use super::context::Context;
use super::extras::{Aside, names_total, numbers_among};
use super::names::{Labels, Numbering};
use super::room::Room;
use crate::format::cell::{among, decimal, explain, natural};
use crate::format::fault::{Locate, Result, ensure, fail};
use crate::format::limits::Limits;
use crate::format::line::{Line, is_sheet_error};
use crate::format::lines::Lines;
use crate::format::literal::has_list;
use crate::format::paste::{self, cut_at, without_remarks};
use crate::format::table::{BLANKS, Record, declared, is_drawing, label, r_index};
use crate::format::tree::{Form, Node};
use crate::instance::Instance;
use crate::number::Decimal;

/// What keeps the rows of words apart, which says something of what they are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Grouping {
    #[default]
    Lines,
    Brackets,
    /// One list inside another, as in `[[0, 1]]`.
    Nested,
    /// Each row is a pair: a tuple, an arrow, or a line under a header that says so.
    Tuples,
    /// A tuple of lists, as a function returns several arrays.
    Lists,
}

pub(super) struct Text<'a> {
    pub(super) instance: &'a Instance,
    pub(super) labels: Labels<'a>,
    /// It is one of a batch, so it may be padded with -1.
    pub(super) in_batch: bool,
    pub(super) rows: Vec<Vec<Node>>,
    /// In place of rows: three lists of unlike kinds, as a tracker or lapjv returns them.
    pub(super) triple: Option<Node>,
    pub(super) grouping: Grouping,
    /// What was taken off the top and the left of a frame.
    pub(super) header: Vec<Node>,
    pub(super) index: Vec<Node>,
    pub(super) remarks: Remarks,
}

/// What a text says beside its pairs.
#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "the remarks are independent")]
pub(super) struct Remarks {
    pub(super) cost: Option<Decimal>,
    /// The numbers among words that were passed over.
    pub(super) asides: Vec<Aside>,
    pub(super) says_infeasible: bool,
    /// Some line is a pair with an arrow, so under a title or a total the rows are still pairs.
    pub(super) has_arrow: bool,
    pub(super) partial: bool,
    /// It starts as `lapcheck solve` writes.
    pub(super) is_from_solve: bool,
    /// From a `# numbered from N` line, or a flag.
    pub(super) numbering: Option<Numbering>,
}

const ARROWS: [&str; 4] = ["-->", "->", "=>", "\u{2192}"];

/// Takes in a stated total, unless another was stated.
pub(super) fn state(known: &mut Option<Decimal>, total: &Decimal) -> Result<()> {
    let first = known.get_or_insert_with(|| total.clone());
    ensure!(first == total, "the answer states two totals, {first} and {total}");
    Ok(())
}

impl Remarks {
    /// Takes in a line that lists no pair: a blank, a comment, a caption, a status or a total.
    fn take(&mut self, line: &str) -> Result<bool> {
        let comment = line.starts_with('#') && !line.split([' ', '\t', ',', ';']).take(1).any(is_sheet_error);
        let lower = line.chars().take(6_000).collect::<String>().to_lowercase();
        let words: Vec<&str> =
            lower.split([' ', '\t', ',', ';', ':', '=', '#', '"']).filter(|word| !word.is_empty()).collect();
        let is_total = |word: &&str| among(word, "cost total total_cost optimal minimum maximum optimum");
        let proved =
            words.windows(3).find(|it| it[0] == "cost" && it[2] == "proved").and_then(|it| decimal(it[1]).ok());
        match words[..] {
            ["numbered", "from", base @ ("0" | "1")] => self.numbering = base.parse().ok().map(Numbering::From),
            ["infeasible"] | ["status", "infeasible"] => self.says_infeasible = true,
            ["infeasible", ..] if lower.starts_with("# infeasible:") => self.says_infeasible = true,
            ["optimal" | "partial", ..] if comment && proved.is_some() => {
                (self.is_from_solve, self.partial) = (true, words[0] == "partial");
                proved.map_or(Ok(()), |cost| state(&mut self.cost, &cost))?;
            }
            [ref name @ .., cost]
                if !comment && !name.is_empty() && name.iter().all(is_total) && decimal(cost).is_ok() =>
            {
                state(&mut self.cost, &decimal(cost)?)?;
            }
            // What pandas prints under a series.
            ["dtype", _] | ["name", .., "dtype", _] => {}
            _ if comment || words.is_empty() => {}
            _ if line.ends_with([':', '=']) && line.contains(char::is_alphabetic) => self.pass_over(line)?,
            // `Best cost: 6` or `Minimum cost is 6`. A longer line may name a pair.
            [ref name @ .., last]
                if name.len() < 4 && name.iter().any(|it| names_total(it)) && decimal(last).is_ok() =>
            {
                self.pass_over(line)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// One number may be a total or a count, but two may be a pair.
    fn pass_over(&mut self, words: &str) -> Result<()> {
        let mut numbers = numbers_among(words);
        self.asides.extend(numbers.next());
        let cause = "stands among words and other numbers; give a total a line of its own, as `cost N`";
        numbers.next().map_or(Ok(()), |number| fail!("{} {cause}", number.name))
    }
}

impl<'a> Text<'a> {
    pub(super) fn new(Context { instance, in_batch, .. }: Context<'a>) -> Self {
        let (rows, triple, grouping, header, index, remarks) = Default::default();
        Self { instance, labels: Labels::of(instance), in_batch, rows, triple, grouping, header, index, remarks }
    }

    pub(super) fn is_dimacs(&self) -> bool {
        self.rows.iter().any(|row| self.is_dimacs_line(row.iter().map(|cell| cell.text.as_str())))
    }

    /// Whether the words are `s VALUE` or `f SRC DST FLOW`.
    fn is_dimacs_line<'w>(&self, words: impl Iterator<Item = &'w str>) -> bool {
        match words.take(5).collect::<Vec<_>>()[..] {
            ["s", _] => !self.labels.has("s"),
            ["f", source, _, _] => natural(source).is_ok(),
            _ => false,
        }
    }

    pub(super) fn read(&mut self, lines: &mut Lines, mut room: Room) -> Result<()> {
        // From the first bracket on, with the line that it is on.
        let (mut literal, mut start) = (String::new(), 0);
        let is_dimacs = lines.head()?.text.lines().any(|line| self.is_dimacs_line(line.split_whitespace()));
        while let Some(Line { number, text: line }) = lines.next_numbered()? {
            room.take_line(line).at(|| (number, 0))?;
            // A DIMACS comment may hold anything, and none of it is data.
            if is_dimacs && line.split_whitespace().next() == Some("c") {
                continue;
            }
            let kept = self.line(line, number, start > 0).at(|| (number, 0))?;
            if kept || start > 0 {
                start = if start > 0 { start } else { number };
                literal.extend([if kept { line } else { "" }, "\n"]);
            }
        }
        if start > 0 {
            let text = without_remarks(&literal);
            let list = paste::parse(&text, start)?;
            self.remarks.pass_over(list.items.first().map_or("", |first| cut_at(&text, start, first.at).0))?;
            self.grouping = Grouping::Brackets;
            self.bracketed(list)?;
        }
        let lists_nothing = self.rows.is_empty() && self.triple.is_none();
        let is_clear = !self.remarks.says_infeasible || (self.remarks.cost.is_none() && lists_nothing);
        ensure!(is_clear, "the answer says `infeasible`, but also gives pairs or a total");
        let cut = self.rows.iter().flatten().find(|cell| cell.text.starts_with("..") && !self.labels.has(&cell.text));
        cut.and_then(|cell| Some(cell.at).zip(explain(&cell.text))).map_or(Ok(()), |(at, cause)| fail!(at, "{cause}"))
    }

    /// Takes in a line, or says that it belongs to a literal.
    fn line(&mut self, line: &str, number: u64, in_literal: bool) -> Result<bool> {
        let trimmed = line.trim();
        let labelled = |separator| trimmed.split(separator).next().is_some_and(|first| self.labels.has(first.trim()));
        let labelled = self.labels.start(line) || [',', ';', ' '].into_iter().any(labelled);
        let first = trimmed.split(' ').next().unwrap_or("");
        // R starts each line of a vector with the position of its first entry.
        let position = first.strip_prefix('[').and_then(|first| natural(first.strip_suffix(']')?).ok());
        let position = position.is_some() && first.len() < trimmed.len() && !trimmed[1..].contains('[');
        let bracketed =
            (trimmed.starts_with(['[', '(', '{']) || has_list(line)) && r_index(first).is_none() && !position;
        let arrowed = ARROWS.iter().any(|arrow| line.contains(arrow)) || (first.starts_with('{') && line.contains(':'));
        if !labelled && (self.remarks.take(trimmed)? || declared(trimmed).is_some() || is_drawing(trimmed)) {
            return Ok(false);
        }
        if in_literal {
            return Ok(true);
        } else if self.labels.has(trimmed) {
            self.rows.push(vec![Node::word(trimmed, (number, 1))]);
        } else if arrowed && !line.contains('\t') {
            self.arrows(trimmed, number)?;
        } else if bracketed && !labelled {
            return Ok(true);
        } else {
            self.delimited(&line.replacen(first, &" ".repeat(first.len()), position.into()), number)?;
        }
        Ok(false)
    }

    /// `1 => 2, 2 => 3`, with or without brackets around them, and `(0, 1) -> 5`.
    fn arrows(&mut self, line: &str, number: u64) -> Result<()> {
        let mut line = ARROWS.iter().fold(line.to_owned(), |line, arrow| line.replace(arrow, "\t"));
        if line.ends_with([']', ')', '}'])
            && let Some(open) = line.find(['[', '(', '{']).filter(|&open| !line[..open].contains('\t'))
        {
            self.remarks.pass_over(&line[..open])?;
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
            let row: Vec<_> = cells.map(|cell| Node::word(bare(cell.trim()), (number, 1))).collect();
            self.remarks.has_arrow |= row.len() > 1;
            self.rows.push(row);
        }
        self.grouping = if self.rows.iter().all(|row| row.len() > 1) { Grouping::Tuples } else { self.grouping };
        Ok(())
    }

    fn delimited(&mut self, line: &str, number: u64) -> Result<()> {
        let mut row = Vec::new();
        if self.labels.start(line) || line.split('\t').nth(1).is_some_and(|cell| self.labels.has(&label(cell))) {
            // A label may hold any other separator, or a quote.
            let mut column = 1;
            for cell in line.split('\t') {
                let name = label(cell.trim());
                let name = if self.labels.has(&name) { name } else { label(name.trim_matches('"')) };
                row.push(Node::word(name, (number, column)));
                column += cell.chars().count() as u64 + 1;
            }
        } else {
            // A quoted cell may hold a separator that the line does not use, and so does R's `[1,]`.
            let (unquoted, mut record) = (line.split('"').step_by(2).collect::<String>(), Record::default());
            let unquoted = unquoted.split(" # ").next().filter(|text| !text.trim_start().starts_with('['));
            let separator = "\t;,|:".bytes().find(|&byte| unquoted.is_some_and(|text| text.contains(char::from(byte))));
            ensure!(record.split(line, separator.unwrap_or(BLANKS), Limits::default())?, "a quote is never closed");
            let drawn = usize::from(line.starts_with('|') && line.trim_end().ends_with('|'));
            let cells = record.columns().enumerate().skip(drawn);
            row.extend(cells.map(|(at, column)| Node::word(label(record.get(at)), (number, column))));
        }
        row.truncate(row.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1));
        row.shrink_to_fit();
        self.rows.extend((!row.is_empty()).then_some(row));
        Ok(())
    }

    /// Each innermost list is a row, and a number beside lists is the total.
    pub(super) fn bracketed(&mut self, list: Node) -> Result<()> {
        if self.triple.is_none() && self.rows.is_empty() && Shape::of_uneven_triple(&list).is_some() {
            self.triple = Some(list);
            return Ok(());
        }
        let flat = |form| list.items.iter().filter(|item| item.form == form && item.is_flat()).count();
        let is_nested = !list.items.iter().all(Node::is_flat);
        if list.form == Form::Tuple && flat(Form::List) == 2 && !is_nested {
            self.grouping = Grouping::Lists;
        } else if list.items.len() > 1 && flat(Form::Tuple) == list.items.len() {
            self.grouping = Grouping::Tuples;
        } else if let [outer] = &*list.items
            && let [inner] = &*outer.items
            && !inner.is_word()
        {
            self.grouping = if inner.form == Form::Tuple { Grouping::Tuples } else { Grouping::Nested };
        }
        if list.is_flat() {
            // NumPy wraps a long row.
            let wraps = !list.semicolons && list.rows().next().is_some_and(|first| first.len() > 8);
            self.rows.extend(list.items.chunk_by(|_, next| wraps || !next.starts_row).map(Vec::from));
            return Ok(());
        }
        // The rows of unlike lists would run together.
        let lists = list.items.iter().filter(|item| !(item.is_word() || (is_nested && item.items.is_empty())));
        let kind = |item: &Node| (item.is_flat(), item.items.is_empty() && self.instance.full_size() > 0);
        if let Some((_, odd)) = lists.clone().zip(lists.skip(1)).find(|(a, b)| kind(a) != kind(b)) {
            fail!(odd.at, "this list is of another kind than the one before it; give the pairs alone");
        }
        list.items.into_iter().try_for_each(|item| match item.form {
            Form::Word => item.parse(|word| state(&mut self.remarks.cost, &decimal(word)?)),
            _ => self.bracketed(item),
        })
    }
}
