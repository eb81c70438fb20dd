//! Brings weights, as they stream in, to whole numbers on one scale.

use std::collections::HashMap;

use super::cell::{POWERS, Weight};
use super::fault::Result;
use super::limits::{Limit, Limits, make_room};
use crate::instance::Weights;
use crate::number::{Int, bits, power_of_ten};

/// The most places at which a machine integer can still hold a weight of 1.
const SHORT_PLACES: u32 = 38;
/// Weights share one scale, so a single `1e-4000` makes every one of them 4,000 digits long.
const DIGITS: Limit = Limit(400_000_000, "digits in all, with every weight written to the same decimal places");

/// Evaluates `$body` on the list of weights, whatever its width.
macro_rules! on_list {
    ($weights:expr, $list:ident => $body:expr) => {
        match $weights {
            Weights::I32($list) => $body,
            Weights::I64($list) => $body,
            Weights::Big($list) => $body,
            Weights::F32(_) | Weights::F64(_) => unreachable!("decimals are counted in integers"),
        }
    };
}
pub(super) use on_list;

/// Weights on their way to one scale, in runs that each have their own. A run takes the most places
/// seen so far, so that there are few. Past [`SHORT_PLACES`] it takes a weight's own, so that nothing
/// is padded before the limit on digits has seen every weight.
pub(super) struct Scaled {
    pub(super) limits: Limits,
    weights: Weights,
    /// The places of the open run.
    places: u32,
    most_places: u32,
    /// Where each earlier run ends, and its places.
    runs: Vec<(usize, u32)>,
    /// Digits in weights that are long by themselves.
    long_digits: u64,
}

impl Scaled {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, weights: Weights::default(), places: 0, most_places: 0, runs: Vec::new(), long_digits: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub(super) fn push(&mut self, weight: Weight) -> Result<()> {
        if let (Weight::Short { units, places }, Weights::I32(list)) = (&weight, &mut self.weights)
            && *places == self.places
            && list.len() < list.capacity()
            && let Ok(units) = i32::try_from(*units)
        {
            list.push(units);
            return Ok(());
        }
        self.push_any(weight)
    }

    fn push_any(&mut self, weight: Weight) -> Result<()> {
        on_list!(&mut self.weights, list => make_room(list))?;
        let places = match &weight {
            Weight::Short { places, .. } => *places,
            Weight::Long(decimal) => decimal.places(),
        };
        if places > self.places || (places < self.places && self.places > SHORT_PLACES) {
            make_room(&mut self.runs)?;
            self.runs.push((self.weights.len(), self.places));
            (self.places, self.most_places) = (places, places.max(self.most_places));
        }
        if self.most_places > SHORT_PLACES {
            self.check_digits()?;
        }
        if let Weight::Short { units, .. } = weight
            && let Some(units) = units.checked_mul(POWERS[(self.places - places) as usize])
        {
            match i64::try_from(units) {
                Ok(units) => self.weights.push(units),
                Err(_) => self.weights.push_int(units.into()),
            }
            return Ok(());
        }
        let units = weight.into_decimal().units_at(self.places);
        self.long_digits += (bits(&units) as u64 * 3 / 10).saturating_sub(self.places.max(SHORT_PLACES).into());
        self.weights.push_int(units);
        self.check_digits()
    }

    fn check_digits(&self) -> Result<()> {
        let padded = if self.most_places > SHORT_PLACES { self.weights.len() as u64 } else { 0 };
        self.limits.check(DIGITS, self.long_digits + padded * u64::from(self.most_places)).map(drop)
    }

    pub(super) fn finish(mut self) -> Result<(Weights, u32)> {
        self.check_digits()?;
        self.runs.push((self.weights.len(), self.places));
        let (mut start, mut factors) = (0, HashMap::new());
        for (end, places) in self.runs {
            let factor = factors.entry(places).or_insert_with(|| power_of_ten(self.most_places - places));
            for edge in (start..end).take_while(|_| places < self.most_places) {
                let value = self.weights.at::<Int>(edge) * &*factor;
                set(&mut self.weights, edge, value);
            }
            start = end;
        }
        on_list!(&mut self.weights, list => list.shrink_to_fit());
        Ok((self.weights, self.most_places))
    }
}

/// Replaces one weight, widening the list if it must.
fn set(weights: &mut Weights, edge: usize, value: Int) {
    loop {
        match (&mut *weights, i32::try_from(&value), i64::try_from(&value)) {
            (Weights::I32(list), Ok(narrow), _) => return list[edge] = narrow,
            (Weights::I64(list), _, Ok(narrow)) => return list[edge] = narrow,
            (Weights::Big(list), ..) => return list[edge] = value,
            (Weights::F32(_) | Weights::F64(_), ..) => unreachable!("decimals are counted in integers"),
            (Weights::I32(list), ..) => *weights = Weights::I64(list.iter().map(|&w| w.into()).collect()),
            (Weights::I64(list), ..) => *weights = Weights::Big(list.iter().map(|&w| w.into()).collect()),
        }
    }
}
