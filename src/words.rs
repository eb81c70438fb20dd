//! Counts as a sentence gives them.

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped_and_only_one_is_singular() {
        let counts = [0_u64, 1, 999, 1_000, 100_000, 1_234_567].map(|amount| count(amount, "bid"));
        assert_eq!(counts, ["0 bids", "1 bid", "999 bids", "1,000 bids", "100,000 bids", "1,234,567 bids"]);
    }
}
