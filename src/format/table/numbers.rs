//! Numbers as spreadsheets show them: decimal commas, grouped thousands, a currency sign.

use crate::error::excerpt;
use crate::format::cell::{Cell, Gap};
use crate::format::limits::Cause;

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
/// What groups thousands whatever the decimal mark.
const GROUPERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// The number with a decimal point and nothing else, if it is well formed for this decimal mark.
fn plain(text: &str, comma: bool) -> Option<String> {
    let (mark, other) = if comma { (',', '.') } else { ('.', ',') };
    let bare = |text| str::trim(str::strip_prefix(text, CURRENCIES).unwrap_or(text));
    let (sign, text) = text.strip_prefix(['-', '\u{2212}']).map_or(("", text), |rest| ("-", rest));
    let text = if text.starts_with(CURRENCIES) { bare(text) } else { text.strip_suffix(CURRENCIES).unwrap_or(text) };
    let (sign, text) = text.strip_prefix('-').filter(|_| sign.is_empty()).map_or((sign, text), |rest| ("-", rest));
    let text = text.trim_end();
    let (whole, fraction) = text.split_once(mark).map_or((text, None), |(whole, rest)| (whole, Some(rest)));
    let mut plain = String::from(sign);
    match whole.chars().find(|c| *c == other || GROUPERS.contains(c)) {
        None => plain.push_str(whole),
        Some(grouper) => {
            let groups: Vec<&str> = whole.split(grouper).collect();
            let [first, middle @ .., last] = &groups[..] else { return None };
            // India groups by twos above the last three digits.
            let indian = grouper == ',' && first.len() <= 2 && middle.iter().all(|group| group.len() == 2);
            let sized = last.len() == 3 && (indian || middle.iter().all(|group| group.len() == 3));
            let digits = groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
            if !(sized && digits && (1..=3).contains(&first.len()) && !first.starts_with('0')) {
                return None;
            }
            plain.extend(groups);
        }
    }
    if let Some(fraction) = fraction {
        // A bare `1,` or `,5` is a stray separator.
        if comma && (whole.is_empty() || fraction.is_empty()) {
            return None;
        }
        plain.extend([".", fraction]);
    }
    matches!(Cell::parse(&plain), Ok(Cell::Weight(_))).then_some(plain)
}

/// Whether some convention reads the text as a number.
pub(super) fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && (matches!(Cell::parse(text), Ok(Cell::Weight(_))) || plain(text, false).or(plain(text, true)).is_some())
}

/// The one convention that all of a table's numbers follow.
pub(super) struct Numbers {
    separator: u8,
    /// Whether the decimal mark is a comma; `None` until a number has shown a mark.
    comma: Option<bool>,
    grouped: bool,
    currency: Option<char>,
}

impl Numbers {
    pub(super) fn new(separator: u8, comma: Option<bool>) -> Self {
        Self { separator, comma, grouped: false, currency: None }
    }

    /// Settles the decimal mark from a sample of cells, each with a tag by which to blame it.
    pub(super) fn settle<'c, T>(&mut self, cells: impl Iterator<Item = (&'c str, T)>) -> Result<(), (T, Cause)> {
        if self.comma.is_some() {
            return Ok(());
        }
        let (mut doubtful, mut bare) = (None, false);
        for (cell, tag) in cells {
            if !cell.contains([',', '.']) {
                bare = bare || is_number(cell);
                continue;
            }
            match (plain(cell, false).is_some(), plain(cell, true).is_some()) {
                (true, true) if doubtful.is_none() || cell.contains(',') => doubtful = Some((cell, tag)),
                (point, comma) if point != comma => {
                    self.comma = Some(comma);
                    return Ok(());
                }
                _ => {}
            }
        }
        let Some((cell, tag)) = doubtful else { return Ok(()) };
        // Whole numbers beside `1,234` show grouping where commas also separate. Programs write
        // `1.234` everywhere but between semicolons, and between tabs they give every cell a point.
        let point = match self.separator {
            b',' => bare || !cell.contains(','),
            b';' => false,
            b'\t' => !bare && !cell.contains(','),
            _ => !cell.contains(','),
        };
        if !point {
            let [point, comma] = [false, true].map(|comma| plain(cell, comma).unwrap_or_default());
            let cell = excerpt(cell);
            return Err((tag, format!("{cell} is {point} or {comma}; say which with --decimal point or comma")));
        }
        self.comma = Some(false);
        Ok(())
    }

    #[inline]
    pub(super) fn parse(&mut self, text: &str) -> Result<Cell, Cause> {
        if (self.comma == Some(false) || !text.bytes().any(|byte| byte == b'.'))
            && let Some(cell) = Cell::parse_common(text)
        {
            return Ok(cell);
        }
        self.parse_rare(text)
    }

    fn parse_rare(&mut self, text: &str) -> Result<Cell, Cause> {
        if let Some(gap) = Gap::parse(text) {
            return Ok(Cell::Gap(gap));
        }
        self.settle(std::iter::once((text, ()))).map_err(|((), cause)| cause)?;
        let comma = self.comma == Some(true);
        let Some(number) = plain(text, comma) else {
            let mark = if comma { "comma" } else { "point" };
            return Err(match Cell::parse(text) {
                Err(cause) if plain(text, !comma).is_none() => cause,
                _ => format!("{} is not a number in a table with a decimal {mark}", excerpt(text)),
            });
        };
        if let Some(sign) = text.chars().find(|c| CURRENCIES.contains(c))
            && *self.currency.get_or_insert(sign) != sign
        {
            return Err(format!("{} is in another currency than the cells before it", excerpt(text)));
        }
        let inner = text.trim_matches(|c: char| !c.is_ascii_digit());
        self.grouped |= inner.contains(if comma { '.' } else { ',' }) || inner.contains(GROUPERS);
        Cell::parse(&number)
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = String> {
        let comma = (self.comma == Some(true)).then_some("decimal commas");
        comma.into_iter().chain(self.grouped.then_some("thousands separators")).map(String::from)
    }
}
