//! Weak orderings: the ways to rank some values, ties allowed.

/// The highest degree. It has 7 million orderings.
pub(crate) const MAX_DEGREE: usize = 9;

/// Each weak ordering of `degree` values once, as their ranks: every list that uses 0 to its
/// highest rank without a gap, in lexicographic order.
pub(super) fn all(degree: usize) -> impl Iterator<Item = Vec<u8>> + Send {
    let mut prefixes = vec![Vec::new()];
    std::iter::from_fn(move || {
        loop {
            let prefix: Vec<u8> = prefixes.pop()?;
            if prefix.len() == degree {
                return Some(prefix);
            }
            let longer = (0..).take(degree).map(|rank| [&prefix[..], &[rank]].concat());
            let viable: Vec<_> = longer.filter(|ranks| ranks.len() + gaps(ranks) <= degree).collect();
            prefixes.extend(viable.into_iter().rev());
        }
    })
}

fn gaps(ranks: &[u8]) -> usize {
    (0..ranks.iter().copied().max().unwrap_or(0)).filter(|rank| !ranks.contains(rank)).count()
}

/// How many there must be: the Fubini number, by choosing the k values that tie for first.
pub(crate) fn fubini(degree: usize) -> u64 {
    let (mut total, mut choices) = (u64::from(degree == 0), 1);
    for k in 1..=degree {
        choices = choices * (degree - k + 1) as u64 / k as u64;
        total += choices * fubini(degree - k);
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_orderings_are_distinct_and_as_many_as_the_fubini_numbers() {
        for (degree, count) in (1..).zip([1, 3, 13, 75, 541, 4683]) {
            let orderings: Vec<_> = all(degree).collect();
            assert!(orderings.is_sorted_by(|a, b| a < b));
            assert!(orderings.iter().all(|ranks| ranks.len() == degree && gaps(ranks) == 0));
            assert_eq!((orderings.len() as u64, fubini(degree)), (count, count));
        }
        assert_eq!(fubini(MAX_DEGREE), 7_087_261);
    }
}
