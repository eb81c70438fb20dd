//! Numbers as spreadsheets show them: decimal commas, grouped thousands, a currency sign.

use crate::error::excerpt;
use crate::format::cell::{Cell, Gap};
use crate::format::fault::{At, Fault, Result, ensure, fail};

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
#[derive(Default)]
pub(super) struct Numbers {
    separator: u8,
    /// Whether the decimal mark is a comma; `None` until a number has shown a mark.
    comma: Option<bool>,
    /// Until then: a number that both marks would read, and whether one with no mark was seen.
    doubtful: Option<(String, At)>,
    bare: bool,
    grouped: bool,
    currency: Option<char>,
}

impl Numbers {
    pub(super) fn new(separator: u8, comma: Option<bool>) -> Self {
        Self { separator, comma, ..Self::default() }
    }

    /// Takes a cell as evidence for the decimal mark.
    pub(super) fn see(&mut self, cell: &str, at: impl FnOnce() -> At) {
        if self.comma.is_none() && cell.contains([',', '.']) {
            match (plain(cell, false).is_some(), plain(cell, true).is_some()) {
                (true, true)
                    if self.doubtful.as_ref().is_none_or(|known| cell.contains(',') && !known.0.contains(',')) =>
                {
                    self.doubtful = Some((cell.into(), at()));
                }
                (point, comma) => self.comma = (point != comma).then_some(comma),
            }
        } else if self.comma.is_none() && !self.bare {
            self.bare = is_number(cell);
        }
    }

    /// Settles the decimal mark, if a cell that was seen needs it.
    pub(super) fn settle(&mut self) -> Result<()> {
        let bare = std::mem::take(&mut self.bare);
        let Some((cell, at)) = self.doubtful.take().filter(|_| self.comma.is_none()) else { return Ok(()) };
        // Whole numbers beside `1,234` show grouping where commas also separate. Programs write
        // `1.234` everywhere but between semicolons, and between tabs they give every cell a point.
        let point = match self.separator {
            b',' => bare || !cell.contains(','),
            b';' => false,
            b'\t' => !bare && !cell.contains(','),
            _ => !cell.contains(','),
        };
        if !point {
            let [point, comma] = [false, true].map(|comma| plain(&cell, comma).unwrap_or_default());
            let what = format!("{} is {point} or {comma}", excerpt(&cell));
            return Err(Fault::doubt(at, &what, "--decimal", ["point", "comma"]));
        }
        self.comma = Some(false);
        Ok(())
    }

    #[inline]
    pub(super) fn parse(&mut self, text: &str) -> Result<Cell> {
        if (self.comma == Some(false) || !text.bytes().any(|byte| byte == b'.'))
            && let Some(cell) = Cell::parse_common(text)
        {
            return Ok(cell);
        }
        self.parse_rare(text)
    }

    fn parse_rare(&mut self, text: &str) -> Result<Cell> {
        if let Some(gap) = Gap::parse(text) {
            return Ok(Cell::Gap(gap));
        }
        self.see(text, At::default);
        self.settle()?;
        let comma = self.comma == Some(true);
        let Some(number) = plain(text, comma) else {
            let mark = if comma { "comma" } else { "point" };
            plain(text, !comma).map_or_else(|| Cell::parse(text).map(drop), |_| Ok(()))?;
            fail!("{} is not a number in a table with a decimal {mark}", excerpt(text));
        };
        let is_same =
            text.chars().find(|c| CURRENCIES.contains(c)).is_none_or(|it| *self.currency.get_or_insert(it) == it);
        ensure!(is_same, "{} is in another currency than the cells before it", excerpt(text));
        let inner = text.trim_matches(|c: char| !c.is_ascii_digit());
        self.grouped |= inner.contains(if comma { '.' } else { ',' }) || inner.contains(GROUPERS);
        Cell::parse(&number)
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = String> {
        let comma = (self.comma == Some(true)).then_some("decimal commas");
        comma.into_iter().chain(self.grouped.then_some("thousands separators")).map(String::from)
    }
}
