//! The mixes of all that held alone. Each is a domain of `fuzz`, run on the cases that `fuzz` would run.

use super::draw::{SMALL, TINY};
use super::ladder::{self, CEILINGS, Draw, SIDES, Step};
use super::pattern::{Trait, Traits};
use super::report::{Rung, Standing, Widest};
use super::tally::Climb;
use crate::fuzz::cases::astride;
use crate::fuzz::scope::Scope;
use crate::generate::Domain;
use crate::number::Decimal;

impl Widest {
    pub(super) fn new(climb: &Climb, domain: Domain, cases: u64) -> Self {
        let mut arguments = climb.harness.flags.to_vec();
        let values = [
            (domain.min_size != 1, "--min-size", domain.min_size.to_string()),
            (true, "--max-size", domain.max_size.to_string()),
            (true, "--min-weight", domain.min_weight.to_string()),
            (true, "--max-weight", domain.max_weight.to_string()),
            (domain.square, "--square", String::new()),
            (domain.complete, "--complete", String::new()),
            (domain.feasible, "--feasible", String::new()),
            (domain.nonzero, "--nonzero", String::new()),
            (domain.fractional, "--fractional", String::new()),
            (climb.seed != 0, "--seed", climb.seed.to_string()),
            (true, "--cases", cases.to_string()),
        ];
        let words = values.into_iter().filter(|value| value.0).flat_map(|(_, flag, value)| [flag.into(), value]);
        arguments.extend(words.filter(|word: &String| !word.is_empty()));
        Self { scope: climb.cost_limit.iter().fold(Scope::within(&domain), Scope::under), domain, arguments }
    }
}

/// The one mix of a survey that has a cost limit of its own. There is none unless its first rung holds.
pub(super) fn gated(climb: &Climb, singles: &[Rung], limit: &Decimal) -> Option<(Step, Domain)> {
    let held = |name| singles.iter().any(|rung| rung.name == name && rung.is_whole());
    let (square, complete) = (!held(ladder::LIMIT_WIDE) || !held(ladder::LIMIT_TALL), !held(ladder::LIMIT_MISSING));
    let max_size = Domain::default().max_size.min(climb.longest);
    let domain = Domain { max_size, square, complete, ..astride(limit, climb.dtype) };
    let step = Step::new("mixed-cost-limit", Scope::within(&domain).under(limit).domain, Draw::Fuzz(domain.clone()));
    held(ladder::LIMIT).then(|| (Step { cost_limit: Some(limit.clone()), ..step }, domain))
}

/// What the mixes may still hold.
pub(super) struct Reach {
    traits: Traits,
    /// The greatest weights and the greatest sides that held, each list from the least.
    ceilings: Vec<i64>,
    sides: Vec<usize>,
}

impl Reach {
    pub(super) const STAGES: usize = 4;

    /// From the rungs of one change each. There is none unless the first of them holds.
    pub(super) fn of(singles: &[Rung], longest: usize) -> Option<Self> {
        let with = |name: &str, verdict| singles.iter().find(|rung| rung.name == name && rung.verdict == verdict);
        let held = |name: &str| with(name, Standing::Holds).is_some_and(Rung::is_whole);
        let rungs = [
            (ladder::ZEROS, Trait::Zero),
            (ladder::NEGATIVES, Trait::Negative),
            (ladder::WIDE, Trait::Wide),
            (ladder::TALL, Trait::Tall),
            (ladder::EMPTY, Trait::Empty),
            (ladder::MISSING, Trait::Missing),
            (ladder::INFEASIBLE, Trait::Infeasible),
            (ladder::FRACTIONS, Trait::Fraction),
        ];
        let mut ceilings: Vec<i64> =
            CEILINGS.into_iter().map_while(|(name, most)| held(name).then_some(most)).collect();
        // A solver refuses weights past its own stand-in for infinity, which sums of smaller ones may still reach.
        let next = CEILINGS.get(ceilings.len()).and_then(|(name, _)| with(name, Standing::Holds));
        ceilings.extend(next.map(|rung| rung.heaviest));
        if with(ladder::TIME, Standing::Fails).is_some() {
            ceilings.truncate(1);
        }
        held(ladder::PLAIN).then(|| Self {
            traits: rungs.into_iter().filter_map(|(name, one)| held(name).then_some(one)).collect(),
            ceilings,
            // A campaign on sides of 1000 takes too long to be of use.
            sides: SIDES[..3].iter().map_while(|side| held(side.0).then_some(side.2.min(longest))).collect(),
        })
    }

    /// Each stage adds to the one before.
    pub(super) fn step(&self, stage: usize) -> (Step, Domain) {
        let has = |one| self.traits.contains(&one);
        let most = self.ceilings.last().copied().filter(|_| stage >= 1).unwrap_or(SMALL.into());
        let fractional = stage >= 2 && has(Trait::Fraction);
        let domain = Domain {
            min_size: usize::from(!has(Trait::Empty)),
            max_size: self.sides.last().copied().filter(|_| stage >= 3).unwrap_or(TINY),
            min_weight: if has(Trait::Negative) { -most } else { 0 }.into(),
            max_weight: most.into(),
            square: !has(Trait::Wide) || !has(Trait::Tall),
            complete: !has(Trait::Missing),
            feasible: has(Trait::Missing) && !has(Trait::Infeasible),
            nonzero: !has(Trait::Zero),
            fractional,
        };
        let name = ["mixed-shapes", "mixed-integers", "mixed-fractions", "mixed-sides"][stage];
        let cases = if domain.max_size > 128 { 400 } else { 2_000 };
        (Step { cases, ..Step::new(name, Scope::within(&domain).domain, Draw::Fuzz(domain.clone())) }, domain)
    }

    /// Gives up a part of what the stage added, so that each mix that holds contains the one before. In
    /// the first stage that is the last thing that a failure needs. Returns whether there was any.
    pub(super) fn narrow(&mut self, stage: usize, needs: &Traits) -> bool {
        match stage {
            0 => needs.iter().rev().any(|one| *one != Trait::Fraction && self.traits.remove(one)),
            1 => self.ceilings.pop().is_some(),
            2 => self.traits.remove(&Trait::Fraction),
            _ => self.sides.pop().is_some(),
        }
    }
}
