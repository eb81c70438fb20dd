//! Numbers as a sentence gives them.

/// A type that things are counted in.
pub(crate) trait Amount: Copy + ToString {}
impl Amount for u64 {}
impl Amount for usize {}

/// `1 step`, `12,345 steps`.
pub(crate) fn count(amount: impl Amount, noun: &str) -> String {
    let amount = grouped(amount);
    format!("{amount} {noun}{}", if amount == "1" { "" } else { "s" })
}

/// A number with a comma between its thousands.
pub(crate) fn grouped(amount: impl Amount) -> String {
    let mut digits = amount.to_string();
    for at in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `2 phases, 6 steps`.
pub(crate) fn extent(phases: u64, steps: u64) -> String {
    format!("{}, {}", count(phases, "phase"), count(steps, "step"))
}

/// The text with each long number that is mostly zeros in exponent form. No digit is lost.
pub(crate) fn compact(text: &str) -> String {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
    let (mut shown, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let run = rest[start..].split(|c| !is_numeric(c)).next().unwrap_or_default().trim_end_matches('.');
        let (whole, fraction) = run.split_once('.').unwrap_or((run, ""));
        let digits = [whole, fraction].concat();
        let (kept, skipped) = (digits.trim_matches('0'), digits.len() - digits.trim_start_matches('0').len());
        shown += &rest[..start];
        if kept.is_empty() || fraction.contains('.') || digits.len() - kept.len() < 15 {
            shown += run;
        } else {
            let exponent = whole.len().cast_signed() - skipped.cast_signed() - 1;
            shown.extend([&kept[..1], if kept.len() > 1 { "." } else { "" }, &kept[1..], "e", &exponent.to_string()]);
        }
        rest = &rest[start + run.len()..];
    }
    shown + rest
}

/// Serialises a type as it displays. With `and back`, it also deserialises as it parses.
macro_rules! serde_as_text {
    ($type:ty $(, and $back:ident)?) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
        $(impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>($back: D) -> std::result::Result<Self, D::Error> {
                String::deserialize($back)?.parse().map_err(serde::de::Error::custom)
            }
        })?
    };
}
pub(crate) use serde_as_text;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped_and_only_one_is_singular() {
        let counts = [0_u64, 1, 999, 1_000, 100_000, 1_234_567].map(|amount| count(amount, "bid"));
        assert_eq!(counts, ["0 bids", "1 bid", "999 bids", "1,000 bids", "100,000 bids", "1,234,567 bids"]);
    }
}
