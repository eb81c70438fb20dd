//! Brackets and words, as the literals of many languages have them. Nothing is evaluated: a name
//! is passed over only if it is known to leave the numbers as they are.

use super::cell::{Gap, among};
use super::fault::{At, Fault, Locate, Result, fail};
use super::limits::{check_depth, make_room};
use super::table::is_drawing;
use super::tree::{Form, Node};
use crate::error::excerpt;

pub(super) const UNFINISHED: &str = "the text ends inside a bracket";
pub(super) const FLAT: &str = "a flat list needs a shape, and none is applied; give each row its own brackets";

/// What builds a list or wraps a number, and what takes a matrix to solve it.
const CALLS: &str = "array asarray matrix mat tensor as_tensor constant dataframe list tuple vec vector c rbind of \
    aslist from_rows arr2 dmatrix some print lap lapjv munkres hungarian compute solve linear_sum_assignment \
    linear_assignment solve_lsap";
const TYPES: &str = "int uint float double long short integer real number usize i u f str_ bool bool_ any";
/// Words that may stand before a bracket with no `=` or `:`. Any other may be a function.
const NOUNS: &str = "the cost costs weight weights distance distances input data return new const static let var \
    assignment result solution answer optimal best pairs matches row rows col cols ind is";
/// Arguments that say nothing about the values.
const KEYWORDS: &str = "dtype device grad_fn requires_grad copy shape index columns";

/// The last part of a name such as `np.float64` or `f64::INFINITY`, in lower case.
fn stem(name: &str) -> String {
    let plain = name.trim_end_matches('!').rsplit(['.', ':']).find(|part| !part.is_empty() && !part.starts_with('<'));
    plain.and_then(|part| part.split('<').next()).unwrap_or("").to_lowercase()
}

fn is_type(name: &str) -> bool {
    name.starts_with(char::is_alphabetic) && among(stem(name).trim_end_matches(char::is_numeric), TYPES)
}

/// What tables write for a language's own name of an infinity or a missing value.
pub(super) fn plain_gap(word: &str) -> Option<&'static str> {
    let (negative, name) = word.strip_prefix('-').map_or((false, word), |name| (true, name));
    let name = name.starts_with(char::is_alphabetic).then(|| stem(name).replace('_', ""))?;
    let minus = among(&name, "ninf neginfinity negativeinfinity");
    match Gap::parse(name.trim_end_matches(char::is_numeric)) {
        _ if minus || among(&name, "positiveinfinity hugeval") => Some(if negative == minus { "inf" } else { "-inf" }),
        Some(Gap::Infinity) => Some(if negative { "-inf" } else { "inf" }),
        _ if among(&name, "nan nan32 quietnan") => Some("nan"),
        Some(Gap::Word) => Some("NA"),
        _ => among(&name, "nil nullopt undefined disallowed nareal nainteger").then_some("NA"),
    }
}

/// The text with comments and prompts blanked. What stays keeps its line and column.
pub(super) fn without_remarks(text: &str) -> String {
    let (mut plain, session, mut open) = (String::new(), text.contains(">>>"), false);
    let mut depth = 0_i64;
    for line in text.lines() {
        let prompt =
            [">>>", ">>", "julia>", "> "].into_iter().chain(session.then_some("...")).find(|p| line.starts_with(p));
        let (mut skip, mut quoted, start) = (prompt.map_or(0, str::len), false, plain.len());
        for (at, c) in line.char_indices().filter(|_| !is_drawing(line)) {
            if at >= skip && (open || !quoted) && "/*#%.".contains(c) {
                let (rest, before) = (&line[at..], if open { "" } else { plain[start..].trim_end() });
                // After a value, `%` and `//` may be operators. Past the last bracket, it takes two words to tell.
                let mut words = rest.trim_start_matches(['/', '%']).split_whitespace();
                let mut word = || words.next().is_some_and(|word| word.starts_with(char::is_alphabetic));
                let remark = !before.ends_with(|c: char| c.is_numeric() || c == ']' || c == ')')
                    || c == '#'
                    || (c != '.' && word() && (depth > 0 || word()));
                if rest.starts_with(if open { "*/" } else { "/*" }) {
                    (open, skip) = (!open, at + 2);
                } else if !open
                    && (((rest.starts_with(['#', '%']) || rest.starts_with("//")) && remark)
                        || (rest.starts_with("...") && before.ends_with([';', '[']) && rest.trim_end() == "..."))
                {
                    break;
                }
            }
            quoted ^= !open && (c == '"' || c == '\'');
            let kept = if open || at < skip { ' ' } else { c };
            depth += i64::from(matches!(kept, '[' | '(' | '{')) - i64::from(matches!(kept, ']' | ')' | '}'));
            plain.push(kept);
        }
        plain.push('\n');
    }
    plain
}

pub(super) fn is_closed(text: &str) -> bool {
    text.matches(['[', '(', '{']).count() == text.matches([']', ')', '}']).count()
}

/// All that follows the declaration, as one list. The text has been through
/// [`without_remarks`], and starts on the line `first`.
pub(super) fn parse(text: &str, first: u64) -> Result<Node> {
    let marks = [text.find('='), text.find("<-").map(|at| at + 1), text.find(": ").or(text.find(":\n"))];
    let declared = marks.into_iter().flatten().find(|&end| is_closed(&text[..end])).filter(|&end| {
        let earlier = text[..end].trim_end().rsplit_once('\n').map_or("", |(earlier, _)| earlier);
        !(earlier.contains(['[', '{']) || text[..end].ends_with(['+', '-', '*', '/']))
    });
    let words = text.find(|c: char| !(c.is_alphabetic() || c.is_whitespace() || "_@".contains(c)));
    let named = words.filter(|&end| text[end..].starts_with(['[', '(', '.']));
    let known = |word: &str| word.len() < 2 || is_type(word) || among(word, NOUNS) || among(word, CALLS);
    let named = named.and_then(|end| text[..end].rfind(char::is_whitespace)).filter(|&end| {
        let line = text[..end].rsplit('\n').next().filter(|_| !text[end..].starts_with('\n')).unwrap_or("");
        plain_gap(text[..end].trim()).is_none() && line.to_lowercase().split([' ', '\t', '_']).all(known)
    });
    let mut parser = Parser { text, rest: text, at: (first, 1) };
    parser.pass(declared.map(|end| end + 1).or(named).unwrap_or(0));
    parser.list(parser.at, None, 0)
}

/// Such a text, cut at a place.
pub(super) fn cut_at(text: &str, first: u64, (line, column): At) -> (&str, &str) {
    let start: usize = text.split_inclusive('\n').zip(first..line).map(|(line, _)| line.len()).sum();
    text.split_at(start + text[start..].chars().zip(1..column).map(|(c, _)| c.len_utf8()).sum::<usize>())
}

/// The fault of an expression that stands at the start of `rest`, in a text.
pub(super) fn unevaluated(text: &str, rest: &str, at: At) -> Fault {
    let found = excerpt(rest.lines().next().unwrap_or(""));
    let cause = format!("{found} is an expression or a further statement, and nothing is evaluated; paste the values");
    let is_shaped = ["reshape", ".view(", "nrow", "ncol"].iter().any(|word| text.contains(word));
    Fault::new(at, if is_shaped { FLAT } else { &cause })
}

#[derive(Clone, Copy)]
struct Parser<'t> {
    text: &'t str,
    rest: &'t str,
    /// Where `rest` starts.
    at: At,
}

impl<'t> Parser<'t> {
    fn pass(&mut self, bytes: usize) -> &'t str {
        let passed;
        (passed, self.rest) = self.rest.split_at(bytes);
        self.at = passed.chars().fold(self.at, |at, c| if c == '\n' { (at.0 + 1, 1) } else { (at.0, at.1 + 1) });
        passed
    }

    fn unevaluated(self) -> Fault {
        unevaluated(self.text, self.rest, self.at)
    }

    fn list(&mut self, at: At, close: Option<char>, depth: usize) -> Result<Node> {
        check_depth(depth).at(|| at)?;
        let mut list = Node { at, form: if close == Some(')') { Form::Tuple } else { Form::List }, ..Node::default() };
        // `mark` is what came last: a semicolon or the bracket, a comma, or else an item.
        let (mut items, mut mark, mut unparted, mut wrapped) = (Vec::<Node>::new(), Some(';'), None, None);
        loop {
            let blanks = self.pass(self.rest.len() - self.rest.trim_start().len());
            match self.rest.chars().next() {
                next if next == close => break,
                None => fail!(at, "{UNFINISHED}"),
                Some(';') if !self.rest.starts_with(";;") => (list.semicolons, mark) = (true, Some(';')),
                Some(',') if mark.is_none() => (list.commas, mark) = (true, Some(',')),
                Some(c) if ",;)]}".contains(c) => fail!(self.at, "expected a number, but found `{c}`"),
                Some(c) => {
                    let broken = blanks.contains('\n') && items.last().is_some_and(Node::is_word);
                    match mark {
                        None if blanks.is_empty() && !"[{".contains(c) => return Err(self.unevaluated()),
                        None if !blanks.contains('\n') => _ = unparted.get_or_insert(*self),
                        Some(',') if broken => _ = wrapped.get_or_insert(self.at),
                        _ => {}
                    }
                    let starts_row = mark.take().map_or(broken, |mark| mark == ';');
                    make_room(&mut items)?;
                    items.extend(self.item(depth)?.map(|item| Node { starts_row, ..item }));
                    continue;
                }
            }
            self.pass(1);
        }
        self.pass(close.is_some().into());
        list.items = items.into();
        if let Some(at) = wrapped.filter(|_| list.semicolons || list.rows().count() > 1) {
            fail!(at, "after a comma, a new line may start a row or not; end each row with `;`");
        }
        // `[1 -2, 3]` subtracts, and Julia's `[[1, 2] [3, 4]]` lists columns.
        let commas = list.commas || (depth > 0 && list.items.iter().any(|item| item.commas));
        unparted.filter(|_| commas).map_or(Ok(list), |there| Err(there.unevaluated()))
    }

    /// `None` for a keyword argument.
    fn item(&mut self, depth: usize) -> Result<Option<Node>> {
        self.pass(type_length(self.rest));
        let (start, rest) = (*self, self.rest);
        if let Some(quote) = rest.chars().next().filter(|c| "'\"".contains(*c)) {
            let Some(length) = rest[1..].find(quote) else { fail!(start.at, "this quote is never closed") };
            return Ok(Some(Node::word(&self.pass(length + 2)[1..=length], start.at)));
        }
        let name =
            self.pass(rest.find(|c: char| c.is_whitespace() || "[](){},;='\"".contains(c)).unwrap_or(rest.len()));
        if let Some(value) = self.rest.trim_start_matches(' ').strip_prefix('=') {
            if depth == 0 || !among(name, KEYWORDS) {
                return Err(start.unevaluated());
            }
            self.pass(self.rest.len() - value.trim_start().len());
            return check_depth(depth).and_then(|()| self.item(depth + 1)).map(|_| None);
        }
        let Some(kind) = self.rest.chars().next().and_then(|open| "[({".find(open)) else {
            return Ok(Some(Node::word(name, start.at)));
        };
        let open = self.at;
        self.pass(1);
        let list = self.list(open, "])}".chars().nth(kind), depth + 1)?;
        if name.is_empty() { Some(list) } else { called(name, list, start.at) }
            .map(Some)
            .ok_or_else(|| start.unevaluated())
    }
}

/// What a name makes of the list after it, if that is known.
fn called(name: &str, list: Node, at: At) -> Option<Node> {
    // `math.Inf(-1)`, `-float("inf")`
    let argument = list.items.first().filter(|first| first.is_word()).map(|first| first.text.as_str());
    let infinite = argument.and_then(plain_gap).filter(|_| name.strip_prefix('-').is_some_and(is_type));
    if let Some(gap) = plain_gap(name).or(infinite) {
        let negated = gap == "inf" && (infinite.is_some() || argument.is_some_and(|sign| sign.starts_with('-')));
        return Some(Node::word(if negated { "-inf" } else { gap }, at));
    }
    let called = stem(name);
    let built = called.ends_with("tensor") || called.ends_with("arrayof") || called.ends_with("listof");
    // nalgebra's `Matrix2::from` takes columns.
    let built = built || (called == "from" && !name.contains("Matrix"));
    if !(name.starts_with(char::is_alphabetic) && (built || among(&called, CALLS) || is_type(name))) {
        return None;
    }
    let is_call = list.form == Form::Tuple && list.rows().count() == 1;
    let wraps = is_call && (argument.is_none() || is_type(name) || among(&called, "some tensor array"));
    let mut items = list.items.into_vec();
    items.retain(|item| !(is_call && is_type(&item.text)));
    if wraps && items.len() == 1 { items.pop() } else { Some(Node { form: Form::List, items: items.into(), ..list }) }
}

/// The length of a type that stands before a brace, such as `[]int` or `new double[3, 3]`.
fn type_length(text: &str) -> usize {
    let mut depth = 0;
    for (at, c) in text.char_indices().take(120) {
        depth += i32::from("[<".contains(c)) - i32::from("]>".contains(c));
        if c == '{' && text[..at].contains(char::is_alphabetic) {
            return at;
        }
        let starts = c.is_alphabetic() || c == '[';
        if !(starts
            || (at > 0 && (c.is_alphanumeric() || c.is_whitespace() || "]<>_:.".contains(c)))
            || (c == ',' && depth > 0))
        {
            break;
        }
    }
    0
}
