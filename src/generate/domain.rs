//! The instances that a solver claims to handle.

use std::fmt;
use std::ops::RangeInclusive;

use dashu_base::DivEuclid;
use serde::Serialize;

use super::Recipe;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::instance::hopcroft_karp::hall_violator;
use crate::number::{Decimal, Int, bits, magnitude, power_of_ten};
use crate::setters::setters;
use crate::words::compact;

/// The most decimal places of a fractional case, unless the bounds themselves have more.
pub(super) const MOST_PLACES: u32 = 15;

/// The instances that [`case`](super::case) draws from.
///
/// By default each side has 1 to 40 vertices and weights are integers up to 2^40 in magnitude, so
/// that no sum along a matching rounds in an `f64`. Rectangles, missing edges and infeasible
/// instances are included.
///
/// ```
/// use lapcheck::Instance;
/// use lapcheck::generate::Domain;
///
/// let wide = Instance::dense([[1, 2, 3], [4, 5, 6]])?;
/// let domain = Domain::default().sizes(2..=10).weights(0..=100).complete();
/// assert!(domain.contains(&wide));
/// assert_eq!(domain.to_string(), "sides 2 to 10, integer weights from 0 to 100, rectangles");
/// assert!(!domain.square().contains(&wide));
/// # Ok::<(), lapcheck::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "the restrictions are independent")]
pub struct Domain {
    /// The fewest rows, and the fewest columns. 0 admits empty instances.
    pub min_size: usize,
    /// The most rows, and the most columns.
    pub max_size: usize,
    /// The least weight.
    pub min_weight: Decimal,
    /// The greatest weight.
    pub max_weight: Decimal,
    /// Only as many rows as columns.
    pub square: bool,
    /// No missing edges.
    pub complete: bool,
    /// Only instances that have a full matching.
    pub feasible: bool,
    /// No weight is 0.
    pub nonzero: bool,
    /// Weights need not be integers.
    pub fractional: bool,
}

impl Default for Domain {
    fn default() -> Self {
        Self {
            min_size: 1,
            max_size: 40,
            min_weight: (-1_i64 << 40).into(),
            max_weight: (1_i64 << 40).into(),
            square: false,
            complete: false,
            feasible: false,
            nonzero: false,
            fractional: false,
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (least, most) = (bound(&self.min_weight), bound(&self.max_weight));
        let numbers = if self.fractional { "weights with fractions" } else { "integer weights" };
        write!(f, "sides {} to {}, {numbers} from {least} to {most}", self.min_size, self.max_size)?;
        let traits = [
            (self.nonzero, "no zeros"),
            (!self.square, "rectangles"),
            (!self.complete, "missing edges"),
            (!self.complete && !self.feasible, "infeasible instances"),
        ];
        traits.into_iter().filter(|one| one.0).try_for_each(|(_, name)| write!(f, ", {name}"))
    }
}

/// A bound as the flags take it, with a large power of two as such.
pub(crate) fn bound(value: &Decimal) -> String {
    let size = magnitude(&value.units_at(value.places()));
    let exponent = bits(&size).saturating_sub(1);
    if value.places() == 0 && exponent > 10 && size == Int::ONE << exponent {
        format!("{}2^{exponent}", if *value < Decimal::default() { "-" } else { "" })
    } else {
        compact(&value.to_string())
    }
}

setters!(Domain { min_size: usize, max_size: usize, min_weight: impl Into<Decimal>, max_weight: impl Into<Decimal> });

impl Domain {
    /// With this many rows, and this many columns.
    #[must_use]
    pub fn sizes(self, sizes: RangeInclusive<usize>) -> Self {
        Self { min_size: *sizes.start(), max_size: *sizes.end(), ..self }
    }

    /// With weights in this range. A bound that is no integer is a [`Decimal`].
    #[must_use]
    pub fn weights(self, weights: RangeInclusive<impl Into<Decimal>>) -> Self {
        let (least, most) = weights.into_inner();
        Self { min_weight: least.into(), max_weight: most.into(), ..self }
    }

    /// Without rectangles.
    #[must_use]
    pub fn square(self) -> Self {
        Self { square: true, ..self }
    }

    /// Without missing edges.
    #[must_use]
    pub fn complete(self) -> Self {
        Self { complete: true, ..self }
    }

    /// Without instances that have no full matching.
    #[must_use]
    pub fn feasible(self) -> Self {
        Self { feasible: true, ..self }
    }

    /// Without the weight 0.
    #[must_use]
    pub fn nonzero(self) -> Self {
        Self { nonzero: true, ..self }
    }

    /// With weights of up to 15 decimal places.
    #[must_use]
    pub fn fractional(self) -> Self {
        Self { fractional: true, ..self }
    }

    /// Checks that cases can be drawn from this domain.
    ///
    /// ```
    /// let domain = lapcheck::generate::Domain::default().min_size(50);
    /// assert_eq!(domain.validate().unwrap_err().to_string(), "the least size, 50, is above the greatest, 40");
    /// ```
    ///
    /// # Errors
    /// If it admits no size or no weight, its weights pass 5,000 digits, or its largest instance
    /// would take more than 8 GiB.
    pub fn validate(&self) -> Result<()> {
        let Self { min_size, max_size, min_weight, max_weight, .. } = self;
        if min_size > max_size {
            return Err(Error::invalid(format!("the least size, {min_size}, is above the greatest, {max_size}")));
        }
        if min_weight > max_weight {
            return Err(Error::invalid(format!("the least weight, {min_weight}, is above the greatest, {max_weight}")));
        }
        let places = if self.fractional { self.own_places().max(MOST_PLACES) } else { 0 };
        let Some((min, max)) = self.units(places) else {
            let nonzero = if self.nonzero { "nonzero " } else { "" };
            let kind = if self.fractional { "weight" } else { "integer" };
            return Err(Error::invalid(format!("no {nonzero}{kind} lies between {min_weight} and {max_weight}")));
        };
        Recipe { min, max, places, ..Recipe::new(*max_size, *max_size) }.validate()
    }

    /// Whether an instance lies in this domain. Linear time, or one maximum matching where the
    /// domain is `feasible`.
    #[must_use]
    pub fn contains(&self, instance: &Instance) -> bool {
        let sizes = self.min_size..=self.max_size;
        let admits = |weight: Decimal| {
            self.min_weight <= weight && weight <= self.max_weight && !(self.nonzero && weight == Decimal::default())
        };
        sizes.contains(&instance.rows())
            && sizes.contains(&instance.cols())
            && (!self.square || instance.rows() == instance.cols())
            && (!self.complete || instance.graph().is_complete())
            && (self.fractional || instance.scale().places() == 0)
            && instance.edges().all(|(_, _, weight)| admits(weight))
            && (!self.feasible || hall_violator(instance.graph()).is_none())
    }

    /// The places that write both bounds.
    pub(super) fn own_places(&self) -> u32 {
        self.min_weight.places().max(self.max_weight.places())
    }

    /// The bounds in units of `10^-places`, rounded inwards; `None` if they admit no weight.
    pub(super) fn units(&self, places: u32) -> Option<(Int, Int)> {
        let fine = self.own_places().max(places);
        let unit = power_of_ten(fine - places);
        let min = -(-self.min_weight.units_at(fine)).div_euclid(&unit);
        let max = self.max_weight.units_at(fine).div_euclid(&unit);
        let only_zero = min == Int::ZERO && max == Int::ZERO;
        (min <= max && !(self.nonzero && only_zero)).then_some((min, max))
    }
}
