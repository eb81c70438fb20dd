//! Brackets and words, as the literals of many languages have them. Nothing is evaluated: a name
//! is passed over only if it is known to leave the numbers as they are.

use crate::error::{Error, Place, Result, excerpt};
use crate::format::cell::Gap;
use crate::format::limits::{MAX_DEPTH, make_room};
use crate::format::table::is_drawing;

pub(in crate::format) const UNFINISHED: &str = "the text ends inside a bracket";
pub(super) const FLAT: &str = "a flat list needs a shape, and none is applied; give each row its own brackets";

/// What builds a list or wraps a number, and what takes a matrix to solve it.
const CALLS: &str = "array asarray matrix mat tensor as_tensor constant dataframe list tuple vec vector c rbind of \
    aslist from from_rows arr2 dmatrix some print lap lapjv munkres hungarian compute solve linear_sum_assignment \
    linear_assignment solve_lsap";
const TYPES: &str = "int uint float double long short integer real number usize i u f str_ bool bool_ any";
/// Words that may stand before a bracket with no `=` or `:`. Any other may be a function.
const NOUNS: &str = "the cost costs weight weights distance distances input data return new const static let var \
    assignment result solution answer optimal best pairs matches row rows col cols ind is";
/// Arguments that say nothing about the values.
const KEYWORDS: &str = "dtype device grad_fn requires_grad copy shape index columns";

/// A word, with its offset in the text, or a list.
pub(in crate::format) enum Node<'t> {
    Word(&'t str, usize),
    List(List<'t>),
}

#[derive(Default)]
pub(in crate::format) struct List<'t> {
    pub(in crate::format) at: usize,
    /// Cut at semicolons, and at line ends between words that no comma parts.
    pub(in crate::format) rows: Vec<Vec<Node<'t>>>,
    pub(in crate::format) is_tuple: bool,
    pub(in crate::format) semicolons: bool,
    commas: bool,
}

impl<'t> Node<'t> {
    pub(super) fn word(&self) -> Option<(&'t str, usize)> {
        if let Self::Word(word, at) = *self { Some((word, at)) } else { None }
    }
}

impl<'t> List<'t> {
    pub(in crate::format) fn items(&self) -> impl Iterator<Item = &Node<'t>> {
        self.rows.iter().flatten()
    }

    /// The list that is this one's only item.
    pub(in crate::format) fn inner(&self) -> Option<&Self> {
        let mut items = self.items();
        if let (Some(Node::List(inner)), None) = (items.next(), items.next()) { Some(inner) } else { None }
    }

    pub(in crate::format) fn is_flat(&self) -> bool {
        self.items().all(|item| matches!(item, Node::Word(..)))
    }
}

/// The last part of a name such as `np.float64` or `f64::INFINITY`, in lower case.
fn stem(name: &str) -> String {
    let plain = name.trim_end_matches('!').rsplit(['.', ':']).find(|part| !part.is_empty() && !part.starts_with('<'));
    plain.and_then(|part| part.split('<').next()).unwrap_or("").to_lowercase()
}

pub(super) fn among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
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
pub(in crate::format) fn without_remarks(text: &str) -> String {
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

pub(in crate::format) struct Parser<'t> {
    pub(in crate::format) name: &'t str,
    /// It has been through [`without_remarks`].
    pub(in crate::format) text: &'t str,
    /// The lines of the file that come before it.
    pub(in crate::format) skipped: u64,
}

impl<'t> Parser<'t> {
    pub(in crate::format) fn place(&self, at: usize) -> Place {
        let before = &self.text[..at];
        let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count());
        Place::column(self.name, self.skipped + before.matches('\n').count() as u64 + 1, column as u64 + 1)
    }

    pub(in crate::format) fn error(&self, at: usize, cause: impl Into<String>) -> Error {
        Error::input(self.place(at), cause)
    }

    pub(super) fn unevaluated(&self, at: usize) -> Error {
        let found = excerpt(self.text[at..].lines().next().unwrap_or(""));
        if ["reshape", ".view(", "nrow", "ncol"].iter().any(|word| self.text.contains(word)) {
            return self.error(at, FLAT);
        }
        self.error(
            at,
            format!("{found} is an expression or a further statement, and nothing is evaluated; paste the values"),
        )
    }

    /// All that follows the declaration, as one list.
    pub(in crate::format) fn parse(&self) -> Result<List<'t>> {
        let text = self.text;
        let balanced =
            |end: usize| text[..end].matches(['[', '(', '{']).count() == text[..end].matches([']', ')', '}']).count();
        let marks = [text.find('='), text.find("<-").map(|at| at + 1), text.find(": ").or(text.find(":\n"))];
        let declared = marks.into_iter().flatten().find(|&end| balanced(end)).filter(|&end| {
            let earlier = text[..end].trim_end().rsplit_once('\n').map_or("", |(earlier, _)| earlier);
            !(earlier.contains(['[', '{']) || text[..end].ends_with(['+', '-', '*', '/']))
        });
        let words = text.find(|c: char| !(c.is_alphabetic() || c.is_whitespace() || "_@".contains(c)));
        let named = words.and_then(|end| {
            text[..end].rfind(char::is_whitespace).filter(|_| text[end..].starts_with(['[', '(', '.']))
        });
        let known = |word: &str| word.len() < 2 || is_type(word) || among(word, NOUNS) || among(word, CALLS);
        let named = named.filter(|&end| {
            let line =
                text[..end].rsplit('\n').next().filter(|_| !text[end..].starts_with('\n')).unwrap_or("").to_lowercase();
            plain_gap(text[..end].trim()).is_none() && line.split([' ', '\t', '_']).all(known)
        });
        self.list(&mut declared.map(|end| end + 1).or(named).unwrap_or(0), None, 0)
    }

    fn list(&self, at: &mut usize, close: Option<char>, depth: usize) -> Result<List<'t>> {
        let mut list = List { at: at.saturating_sub(1), is_tuple: close == Some(')'), ..List::default() };
        if depth > MAX_DEPTH {
            return Err(self.error(list.at, format!("the nesting is past the limit of {MAX_DEPTH} levels")));
        }
        let (mut row, mut after_comma, mut unparted, mut wrapped) = (Vec::new(), false, None, None);
        loop {
            let rest = self.text[*at..].trim_start();
            let blanks = &self.text[*at..self.text.len() - rest.len()];
            *at += blanks.len();
            let next = rest.chars().next();
            let new_row = next == Some(';') || (blanks.contains('\n') && !after_comma && next != Some(','));
            if next == close || (new_row && (next == Some(';') || matches!(row.last(), Some(Node::Word(..))))) {
                make_room(&mut list.rows).map_err(|cause| self.error(*at, cause))?;
                row.shrink_to_fit();
                list.rows.extend((!row.is_empty()).then(|| std::mem::take(&mut row)));
            }
            match next {
                _ if next == close => break *at += usize::from(close.is_some()),
                None => return Err(self.error(list.at, UNFINISHED)),
                Some(';') if !rest.starts_with(";;") => (list.semicolons, after_comma, *at) = (true, false, *at + 1),
                Some(',') if !(row.is_empty() || after_comma) => {
                    (list.commas, after_comma, *at) = (true, true, *at + 1);
                }
                Some(c) if ",;)]}".contains(c) => {
                    return Err(self.error(*at, format!("expected a number, but found `{c}`")));
                }
                Some(c) => {
                    if !(after_comma || row.is_empty() || blanks.contains('\n')) {
                        if blanks.is_empty() && !"[{".contains(c) {
                            return Err(self.unevaluated(*at));
                        }
                        unparted.get_or_insert(*at);
                    } else if blanks.contains('\n') && matches!(row.last(), Some(Node::Word(..))) {
                        wrapped.get_or_insert(*at);
                    }
                    make_room(&mut row).map_err(|cause| self.error(*at, cause))?;
                    row.extend(self.item(at, depth)?);
                    after_comma = false;
                }
            }
        }
        list.rows.shrink_to_fit();
        if let Some(at) = wrapped.filter(|_| list.semicolons || list.rows.len() > 1) {
            return Err(self.error(at, "after a comma, a new line may start a row or not; end each row with `;`"));
        }
        // `[1 -2, 3]` subtracts, and Julia's `[[1, 2] [3, 4]]` lists columns.
        let nested = || depth > 0 && list.items().any(|item| matches!(item, Node::List(inner) if inner.commas));
        unparted.filter(|_| list.commas || nested()).map_or(Ok(()), |at| Err(self.unevaluated(at)))?;
        Ok(list)
    }

    /// `None` for a keyword argument.
    fn item(&self, at: &mut usize, depth: usize) -> Result<Option<Node<'t>>> {
        *at += type_length(&self.text[*at..]);
        let (start, rest) = (*at, &self.text[*at..]);
        if let Some(quote) = rest.chars().next().filter(|c| "'\"".contains(*c)) {
            let length = rest[1..].find(quote).ok_or_else(|| self.error(start, "this quote is never closed"))?;
            *at += length + 2;
            return Ok(Some(Node::Word(&rest[1..=length], start)));
        }
        let name = &rest[..rest.find(|c: char| c.is_whitespace() || "[](){},;='\"".contains(c)).unwrap_or(rest.len())];
        let after = rest[name.len()..].trim_start_matches(' ');
        if let Some(value) = after.strip_prefix('=') {
            if !(1..MAX_DEPTH).contains(&depth) || !among(name, KEYWORDS) {
                return Err(self.unevaluated(start));
            }
            *at = self.text.len() - value.trim_start().len();
            return self.item(at, depth + 1).map(|_| None);
        }
        *at += name.len();
        let Some(kind) = rest[name.len()..].chars().next().and_then(|open| "[({".find(open)) else {
            return Ok(Some(Node::Word(name, start)));
        };
        *at += 1;
        let mut list = self.list(at, "])}".chars().nth(kind), depth + 1)?;
        if name.is_empty() {
            return Ok(Some(Node::List(list)));
        }
        // `math.Inf(-1)`, `-float("inf")`
        let argument = list.items().next().and_then(Node::word).map(|(word, _)| word);
        let infinite = argument.and_then(plain_gap).filter(|_| name.strip_prefix('-').is_some_and(is_type));
        if let Some(gap) = plain_gap(name).or(infinite) {
            let negated = gap == "inf" && (infinite.is_some() || argument.is_some_and(|sign| sign.starts_with('-')));
            return Ok(Some(Node::Word(if negated { "-inf" } else { gap }, start)));
        }
        let called = stem(name);
        let built = called.ends_with("tensor") || called.ends_with("arrayof") || called.ends_with("listof");
        if !(name.starts_with(char::is_alphabetic) && (built || among(&called, CALLS) || is_type(name))) {
            return Err(self.unevaluated(start));
        }
        list.is_tuple = false;
        if let [row] = &mut list.rows[..]
            && kind == 1
        {
            row.retain(|item| !matches!(item, Node::Word(word, _) if is_type(word)));
            if row.len() == 1 && (argument.is_none() || is_type(name) || among(&called, "some tensor array")) {
                return Ok(row.pop());
            }
        }
        Ok(Some(Node::List(list)))
    }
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
