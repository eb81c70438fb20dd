//! Which errors are refusals: those like the errors of a wholly refused rung, on a case that has that rung's trait.

use std::collections::BTreeSet;

use super::draw::{SMALL, TINY};
use super::ladder::{self, CEILINGS, SIDES};
use super::pattern::{Trait, traits};
use crate::instance::Instance;

/// All that a limit on the weights may be measured by: the rows, the columns, and the largest magnitude, the
/// range and the sum of the magnitudes.
#[derive(Clone, Copy)]
struct Extent([f64; 5]);

fn weights(instance: &Instance) -> impl Iterator<Item = f64> {
    instance.edges().map(|(_, _, weight)| weight.to_f64())
}

impl Extent {
    #[expect(clippy::cast_precision_loss, reason = "no side comes near 2^53")]
    fn of(instance: &Instance) -> Self {
        let (mut least, mut most, mut sum) = (f64::MAX, f64::MIN, 0.0);
        for weight in weights(instance) {
            (least, most, sum) = (least.min(weight), most.max(weight), sum + weight.abs());
        }
        Self([instance.rows() as f64, instance.cols() as f64, most.max(-least), most - least, sum])
    }

    fn covers(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own >= other)
    }
}

/// The feasible cases of a rung that got an answer. A limit lies beyond them all.
#[derive(Default)]
pub(super) struct Answered {
    shapes: BTreeSet<(usize, usize)>,
    /// Of the tiny ones only, as are all cases of the rungs of weights.
    extents: Vec<Extent>,
}

impl Answered {
    pub(super) fn add(&mut self, instance: &Instance) {
        self.shapes.insert((instance.rows(), instance.cols()));
        if instance.rows().max(instance.cols()) <= TINY {
            self.extents.push(Extent::of(instance));
        }
    }

    /// The largest magnitude among the tiny ones.
    #[expect(clippy::cast_possible_truncation, reason = "it is asked of integers up to 2^40 only")]
    pub(super) fn heaviest(&self) -> i64 {
        self.extents.iter().map(|extent| extent.0[2] as i64).max().unwrap_or_default()
    }
}

#[derive(Default)]
pub(super) struct Refusals {
    /// Each rung that got nothing but errors and refusals, with the causes of those errors.
    whole: Vec<(&'static str, BTreeSet<String>)>,
    /// The shapes that got an answer on any rung.
    shapes: BTreeSet<(usize, usize)>,
}

impl Refusals {
    /// From each rung's name, the causes of its errors if it got nothing else, and what got an answer.
    pub(super) fn of<'a>(rungs: impl Iterator<Item = (&'static str, BTreeSet<String>, &'a Answered)>) -> Self {
        let mut refusals = Self::default();
        for (name, causes, answered) in rungs {
            refusals.whole.push((name, causes));
            refusals.shapes.extend(&answered.shapes);
        }
        refusals
    }

    /// Whether an error with that cause is a refusal, on a case of the rung `on`.
    pub(super) fn cover(&self, cause: &str, instance: &Instance, on: &str, answered: &Answered) -> bool {
        let mut alike = self.whole.iter().filter(|(_, causes)| causes.contains(cause));
        // With no weights, only the shape can be the cause. Many solvers take no columns but not no rows.
        instance.full_size() == 0 || alike.any(|&(rung, _)| rung == on || self.has_trait(rung, instance, answered))
    }

    fn has_trait(&self, rung: &str, instance: &Instance, answered: &Answered) -> bool {
        let (rows, cols, has) = (instance.rows(), instance.cols(), |one| traits(instance).contains(&one));
        let magnitudes = || weights(instance).map(f64::abs).filter(|&magnitude| magnitude > 0.0);
        let (least, most) = (|| magnitudes().fold(f64::MAX, f64::min), || magnitudes().fold(0.0, f64::max));
        // A limit on sides or weights may fall within a lower rung, but no answered case lies past it.
        let is_past_the_weights = || {
            let extent = Extent::of(instance);
            most() > SMALL.into() && !answered.extents.iter().any(|other| other.covers(&extent))
        };
        match rung {
            ladder::PLAIN => rows == cols,
            ladder::TIES => ladder::has_ties(instance),
            ladder::ZEROS => has(Trait::Zero),
            ladder::NEGATIVES => has(Trait::Negative),
            ladder::WIDE => rows < cols,
            ladder::TALL => rows > cols,
            ladder::MISSING => has(Trait::Missing),
            ladder::LIMIT => has(Trait::Limit) && rows == cols,
            ladder::FRACTIONS | ladder::DISTANCES | ladder::OVERLAPS => has(Trait::Fraction),
            ladder::TINY_FLOATS => least() < 1e-3,
            ladder::SPREAD_FLOATS => most() > 1e3 * least() && (has(Trait::Fraction) || is_past_the_weights()),
            ladder::TIME | ladder::LONG_INTEGERS | ladder::HUGE_FLOATS | ladder::STAND_INS => is_past_the_weights(),
            _ if CEILINGS.iter().any(|ceiling| ceiling.0 == rung) => is_past_the_weights(),
            _ if SIDES.iter().any(|sides| sides.0 == rung) => {
                !self.shapes.iter().chain(&answered.shapes).any(|shape| shape.0 >= rows && shape.1 >= cols)
            }
            // No other rung has an array of that type or layout.
            _ => false,
        }
    }
}
