//! One entry of a matrix: an exact number, or a mark for a missing edge.

use super::fault::{Result, fail};
use crate::error::excerpt;
use crate::number::{Decimal, Int};

/// A weight as it was read.
#[derive(Clone, Debug)]
pub(super) enum Weight {
    /// `units / 10^places`, with the fewest places.
    Short {
        units: i128,
        places: u32,
    },
    Long(Box<Decimal>),
}

/// How a missing edge was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    Empty,
    Word,
    NotANumber,
    Infinity,
    MinusInfinity,
}

#[derive(Clone, Debug)]
pub(super) enum Cell {
    Weight(Weight),
    Gap(Gap),
}

/// Every power of ten that an `i128` holds.
pub(super) const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10;
        at += 1;
    }
    powers
};

impl Weight {
    pub(super) fn whole(units: impl Into<i128>) -> Self {
        Self::Short { units: units.into(), places: 0 }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Short { units, places } => Self::Short { units: -units, places },
            Self::Long(decimal) => Self::Long(Box::new(-*decimal)),
        }
    }

    pub(super) fn into_decimal(self) -> Decimal {
        match self {
            Self::Short { units, places } => Decimal::new(Int::from(units), places),
            Self::Long(decimal) => *decimal,
        }
    }

    /// The number that `bytes` start with and its length, if it has at most 19 digits and a small
    /// exponent. Nearly every number does, and these need no allocation.
    #[inline]
    pub(super) fn short_prefix(bytes: &[u8]) -> Option<(Self, usize)> {
        let negative = bytes.first() == Some(&b'-');
        let start = usize::from(negative);
        let (mut units, mut at) = digits(bytes, start, 0);
        let (mut count, mut places) = (at - start, 0);
        if bytes.get(at) == Some(&b'.') {
            let point = at + 1;
            (units, at) = digits(bytes, point, units);
            places = at - point;
            count += places;
        }
        if !(1..=19).contains(&count) {
            return None;
        }
        let mut places = i64::try_from(places).ok()?;
        if let Some(b'e' | b'E') = bytes.get(at) {
            let sign = bytes.get(at + 1).copied();
            let start = at + 1 + usize::from(matches!(sign, Some(b'-' | b'+')));
            let exponent;
            (exponent, at) = digits(bytes, start, 0);
            let exponent = i64::try_from(exponent).ok().filter(|_| (1..=3).contains(&(at - start)))?;
            places += if sign == Some(b'-') { exponent } else { -exponent };
        }
        while places >= 4 && units % 10_000 == 0 {
            (units, places) = (units / 10_000, places - 4);
        }
        while places > 0 && units % 10 == 0 {
            (units, places) = (units / 10, places - 1);
        }
        let mut units = i128::from(units);
        if places < 0 {
            units = units.checked_mul(*POWERS.get(usize::try_from(-places).ok()?)?)?;
        }
        Some((Self::Short { units: if negative { -units } else { units }, places: places.try_into().unwrap_or(0) }, at))
    }
}

/// Appends the digits from `at` to `value`, and returns where they end. The caller counts them,
/// and discards a value that has wrapped.
#[inline]
fn digits(bytes: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    while let Some(digit) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')).filter(|&digit| digit < 10) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}

impl Gap {
    pub(super) fn parse(text: &str) -> Option<Self> {
        const WORDS: &[&str] = &["na", "n/a", "#n/a", "<na>", "null", "none", "missing", "nothing"];
        let among = |text: &str, words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        let infinite = |text: &str| among(text, &["inf", "infinity", "\u{221e}"]);
        if text.is_empty() {
            Some(Self::Empty)
        } else if infinite(text.strip_prefix('+').unwrap_or(text)) {
            Some(Self::Infinity)
        } else if text.strip_prefix(['-', '\u{2212}']).is_some_and(infinite) {
            Some(Self::MinusInfinity)
        } else if among(text, &["nan", "-nan"]) {
            Some(Self::NotANumber)
        } else {
            (among(text, WORDS) || among(text, &["-", "\u{2013}", "\u{2014}", "\u{2212}"])).then_some(Self::Word)
        }
    }
}

impl Cell {
    /// Reads a number with a decimal point and no grouping, or a mark for a missing edge.
    #[inline]
    pub(super) fn parse(text: &str) -> Result<Self> {
        Self::parse_common(text).map_or_else(|| Self::parse_rare(text), Ok)
    }

    /// Reads a short number, and nothing else.
    #[inline]
    pub(super) fn parse_common(text: &str) -> Option<Self> {
        let (weight, length) = Weight::short_prefix(text.as_bytes())?;
        (length == text.len()).then_some(Self::Weight(weight))
    }

    fn parse_rare(text: &str) -> Result<Self> {
        if let Some(gap) = Gap::parse(text) {
            return Ok(Self::Gap(gap));
        }
        // Word processors put a true minus sign; Fortran marks a double's exponent with D.
        let fortran = text.contains('.') && ["D+", "D-", "d+", "d-"].iter().any(|mark| text.contains(mark));
        let decimal = text.parse::<Decimal>().or_else(|error| {
            let plain = text.replace('\u{2212}', "-");
            let plain = if fortran { plain.replace(['D', 'd'], "e") } else { plain };
            plain.parse().or_else(|_| fail!("{}", explain(text).unwrap_or_else(|| error.to_string())))
        })?;
        Ok(Self::Weight(Weight::Long(Box::new(decimal))))
    }
}

/// Why a print-out has this word where a number belongs, or this line among its rows, if that is known.
pub(super) fn explain(text: &str) -> Option<String> {
    const CUT: &str = "stands for cells that were not printed; save the matrix to a file instead";
    const WRAPPED: &str =
        "shows that the print-out is wrapped into blocks of columns; print it wider, or save it to a file";
    let is_entry = |place: &str, value| {
        let ends = place.strip_prefix('(').and_then(|place| place.strip_suffix(')')?.split_once(','));
        ends.is_some_and(|(row, col)| natural(row).and(natural(col)).is_ok()) && Cell::parse_common(value).is_some()
    };
    let cause = match text.split_whitespace().take(6).collect::<Vec<_>>()[..] {
        [word] if word.starts_with("...") || among(word, ".. … ⋮ ⋱ ⋯") => CUT,
        // The last line from pandas, and from a tibble.
        [_, "rows", "x", _, "columns]"] | ["#", "ℹ", _, "more", ..] | ["#", "…" | "...", "with", _, "more", ..] => {
            CUT
        }
        ["*"] | [_, "×"] | ["Common", "scale", "factor", ..] => {
            "multiplies, as by a print-out's scale factor, and nothing is evaluated; paste the weights in full"
        }
        ["\\" | "Column" | "Columns"] | ["Columns", _, "through", ..] => WRAPPED,
        [word] if word.starts_with("[,") => WRAPPED,
        [ref place @ .., value] if is_entry(&place.concat(), value) => {
            "is an entry of a printed sparse matrix, which may not be whole; save it as .npz or .mtx instead"
        }
        _ => return None,
    };
    Some(format!("{} {cause}", excerpt(text)))
}

/// A number where a missing edge has no meaning.
pub(super) fn decimal(text: &str) -> Result<Decimal> {
    match Cell::parse(text)? {
        Cell::Weight(weight) => Ok(weight.into_decimal()),
        Cell::Gap(_) => fail!("{} is not a number", excerpt(text)),
    }
}

/// A count or an index. `3.0` and `3e0` count, because NumPy and MATLAB write indices so.
#[inline]
pub(super) fn natural(text: &str) -> Result<u64> {
    text.parse().or_else(|_| {
        let value = decimal(text)?;
        match value.to_i64().map(u64::try_from) {
            Some(Ok(value)) => Ok(value),
            _ if value.places() == 0 && value > Decimal::default() => fail!("{} is too large", excerpt(text)),
            _ => fail!("{} is not a whole number from 0 up", excerpt(text)),
        }
    })
}

/// Whether a word is in a list of them between spaces.
pub(super) fn among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}
