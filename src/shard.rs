//! Splitting a campaign over machines, and making sure that all of it came back.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, excerpt};

/// Part I of N, with I from 1. It owns every Nth unit of work, so the parts are alike in cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// The unsharded run.
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    pub(crate) fn owns(self, unit: u64) -> bool {
        unit % self.count == self.index - 1
    }

    /// The shard's unit number `k`, from 0; `None` past the range of `u64`.
    pub(crate) fn unit(self, k: u64) -> Option<u64> {
        k.checked_mul(self.count)?.checked_add(self.index - 1)
    }

    /// How many of the units `0..total` it owns.
    pub(crate) fn share(self, total: u64) -> u64 {
        total / self.count + u64::from(self.index <= total % self.count)
    }

    /// Checks that the named shards are each part of one split, once.
    pub(crate) fn check_complete(shards: &[(String, Self)]) -> Result<()> {
        let mut sorted: Vec<&(String, Self)> = shards.iter().collect();
        sorted.sort_by_key(|(_, shard)| shard.index);
        let Some((first_name, first)) = sorted.first() else {
            return Err(Error::invalid("there is no shard to merge"));
        };
        if let Some((name, other)) = sorted.iter().find(|(_, shard)| shard.count != first.count) {
            return Err(Error::invalid(format!(
                "{name} is shard {other}, but {first_name} is shard {first} of another split"
            )));
        }
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].1 == pair[1].1) {
            return Err(Error::invalid(format!("shard {} is repeated: {} and {}", pair[0].1, pair[0].0, pair[1].0)));
        }
        let present = |index: &u64| sorted.binary_search_by_key(index, |(_, shard)| shard.index).is_ok();
        let missing = (1..=first.count).filter(|index| !present(index)).take(10);
        let names: Vec<String> = missing.map(|index| Self { index, ..*first }.to_string()).collect();
        match first.count - sorted.len() as u64 {
            0 => Ok(()),
            1 => Err(Error::invalid(format!("shard {} is missing", names[0]))),
            count => Err(Error::invalid(format!("{count} shards are missing, among them {}", names.join(", ")))),
        }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match parsed {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err(Error::invalid(format!("{} is no shard: write I/N with I from 1 to N", excerpt(text)))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

crate::words::serde_as_text!(Shard, and back);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_of_a_split_own_each_unit_once() {
        let shards: Vec<Shard> = ["1/3", "2/3", "3/3"].iter().map(|text| text.parse().unwrap()).collect();
        for total in 0..10 {
            let mut units = Vec::new();
            for shard in &shards {
                let own: Vec<u64> = (0..shard.share(total)).map(|k| shard.unit(k).unwrap()).collect();
                assert_eq!(own, (0..total).filter(|&unit| shard.owns(unit)).collect::<Vec<_>>());
                units.extend(own);
            }
            units.sort_unstable();
            assert_eq!(units, (0..total).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_missing_repeated_or_foreign_shard_is_named() {
        let check = |texts: &[&str]| {
            let named: Vec<_> =
                texts.iter().zip('a'..).map(|(text, name)| (name.into(), text.parse().unwrap())).collect();
            Shard::check_complete(&named).map_err(|error| error.to_string())
        };
        assert_eq!(check(&["2/2", "1/2"]), Ok(()));
        assert_eq!(check(&["1/3", "3/3"]).unwrap_err(), "shard 2/3 is missing");
        assert_eq!(check(&["2/3"]).unwrap_err(), "2 shards are missing, among them 1/3, 3/3");
        assert_eq!(check(&["1/2", "2/2", "1/2"]).unwrap_err(), "shard 1/2 is repeated: a and c");
        assert_eq!(check(&["1/2", "2/3"]).unwrap_err(), "b is shard 2/3, but a is shard 1/2 of another split");
        assert!(check(&[]).is_err());
        for text in ["0/2", "3/2", "1/0", "1", "-1/2"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
