//! One reading of a trace: its conventions, the rules, and the judgement of its end.

use super::breach::Term::{Apart, Text, Total};
use super::breach::{Fault, broke};
use super::rules::Rules;
use super::table::Table;
use super::{Audit, AuditOptions};
use crate::check::judge::policy::Policy;
use crate::check::matching::cost_of;
use crate::check::reader::dialect::Dialect;
use crate::error::Result;
use crate::instance::Instance;
use crate::number::{Int, Precision, Rational, gcd, product, quotient};
use crate::trace::{Action, Ending, Header, Notation, Rule, Violation};

#[derive(Clone)]
pub(super) struct Replay<'a> {
    pub(super) dialect: Dialect,
    pub(super) rules: Rules<'a>,
    pub(super) tolerance: Option<Rational>,
    phases: u64,
    steps: u64,
    has_reverse_bids: bool,
    /// The first phase whose epsilon is no more than the tolerance.
    pub(super) swallowed: Option<u64>,
    /// The `end` event and its line, once every step before it has proved legal.
    pub(super) end: Option<(u64, Ending)>,
}

impl<'a> Replay<'a> {
    /// `factor` multiplies the limit on denominators.
    pub(super) fn new(table: &'a Table<'a>, header: Header, options: &AuditOptions, factor: u32) -> Result<Self> {
        let dialect = Dialect::new(header, Some(table.objects), factor);
        let rules = Rules::new(table, options.relaxed, dialect.most_bits);
        let mut replay = Self {
            dialect,
            rules,
            tolerance: None,
            phases: 0,
            steps: 0,
            has_reverse_bids: false,
            swallowed: None,
            end: None,
        };
        options.tolerance.iter().try_for_each(|tolerance| replay.tolerate(tolerance.clone()))?;
        Ok(replay)
    }

    pub(super) fn tolerate(&mut self, tolerance: Rational) -> Result<()> {
        self.rules.ledger.tolerate(&tolerance)?;
        self.tolerance = Some(tolerance);
        self.watch_epsilon();
        Ok(())
    }

    fn watch_epsilon(&mut self) {
        if self.rules.epsilon.is_some() && self.rules.epsilon <= self.tolerance {
            self.swallowed.get_or_insert(self.phases);
        }
    }

    /// Judges the next action, as it is written.
    #[inline]
    pub(super) fn take(&mut self, line: u64, action: &Action) -> Result<(), Fault> {
        let normalised = self.dialect.normalise(line, action)?;
        self.rules.take(line, normalised.as_ref().unwrap_or(action))?;
        match action {
            Action::Bid(_) => self.steps += 1,
            Action::Reverse(_) => (self.steps, self.has_reverse_bids) = (self.steps + 1, true),
            Action::Phase { .. } => {
                self.phases += 1;
                self.watch_epsilon();
            }
            Action::End(ending) => {
                self.end = Some((line, ending.clone()));
                return self.check_cost(line, ending);
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn instance(&self) -> &'a Instance {
        self.rules.table.instance
    }

    pub(super) fn share(&self) -> Vec<Option<usize>> {
        self.rules.matching.share(self.instance(), &self.dialect.header)
    }

    fn check_cost(&self, line: u64, ending: &Ending) -> Result<(), Fault> {
        let Ending::Matched(Some(reported)) = ending else { return Ok(()) };
        let (matching, policy) = (self.share(), Policy::exact(self.tolerance.clone()));
        let cost = cost_of(self.instance(), &matching);
        if policy.total_excuse(self.instance(), &matching, &cost, reported).is_none() {
            // A cost is in the instance's own units, which `Apart` would scale.
            let [a, b] = [reported, &Rational::from(&cost)].map(|value| quotient(value, &self.dialect.header.scale));
            let [reported, cost] = [Total(reported.clone()), Text(self.instance().show(&cost))];
            broke!(
                line,
                Cost,
                "the trace reports the cost {}, but its final matching costs {}{}",
                reported,
                cost,
                Apart(a, b)
            );
        }
        Ok(())
    }

    /// The counts so far, with nothing judged of the end.
    pub(super) fn report(&self) -> Audit {
        let swallowed = self.swallowed.zip(self.tolerance.as_ref()).map(|(phase, tolerance)| {
            format!(
                "the tolerance {:e} swallows epsilon from phase {phase} on: a bid there that left epsilon out would pass",
                tolerance.to_f64()
            )
        });
        let reverse = (self.has_reverse_bids && !self.rules.relaxed)
            .then(|| "the paper has no reverse bids, so those are held to epsilon-CS alone".into());
        Audit {
            phases: self.phases,
            steps: self.steps,
            notes: swallowed.into_iter().chain(reverse).collect(),
            ..Audit::blank()
        }
    }

    /// The last epsilon and the limit that it must be below to prove optimality, if it is not.
    fn coarse_epsilon(&self) -> Option<(&Rational, Rational)> {
        let (instance, n) = (self.instance(), self.rules.table.persons);
        let epsilon = self.rules.epsilon.as_ref().filter(|_| n > 0)?;
        // Two matchings differ in cost by a multiple of the weights' grain, which is 1 for integers.
        let scale = instance.scale().int();
        let mut weights = instance.weights().iter();
        let grain = weights.try_fold(scale.clone(), |grain, weight| Some(gcd(&grain, &weight)).filter(|g| !g.is_one()));
        let limit = Rational::new(grain.unwrap_or(Int::ONE), scale * n);
        (*epsilon >= limit).then_some((epsilon, limit))
    }

    /// Format 1's demand on the last epsilon. With a tolerance, it lapses where the limit lies within that tolerance
    /// or below what a float resolves at n times the largest weight, which prices reach.
    pub(super) fn final_epsilon(&self, line: u64, notation: Notation) -> Option<Violation> {
        let (epsilon, limit) = self.coarse_epsilon().filter(|_| self.dialect.header.format == 1)?;
        let digits = if self.instance().float_type() == Some(Precision::F32) { 23 } else { 52 };
        let resolution =
            product(&self.largest_weight(), &Rational::new(self.rules.table.persons.into(), Int::ONE << digits));
        if self.tolerance.as_ref().is_some_and(|tolerance| limit <= *tolerance || limit <= resolution) {
            return None;
        }
        let [epsilon, limit] = [epsilon, &limit].map(|value| notation.show(value));
        let message =
            format!("the run stops at epsilon = {epsilon}, but only an epsilon below {limit} proves optimality");
        Some(Violation::at(line, Rule::FinalEpsilon, message))
    }

    /// In magnitude, and in the instance's units.
    pub(super) fn largest_weight(&self) -> Rational {
        Rational::new(self.rules.table.largest.clone(), self.instance().scale().int())
    }
}
