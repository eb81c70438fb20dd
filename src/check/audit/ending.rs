//! The second finding: is the end of a run right? It is judged on the instance alone, and exactly.

use super::{Audit, AuditOptions, Oracle};
use crate::check::{matching, witness};
use crate::error::Result;
use crate::instance::{Instance, hopcroft_karp};
use crate::number::{Rational, product};
use crate::trace::{Ending, Rule, Violation};

/// Where a run ended.
pub(super) struct End<'a> {
    pub(super) instance: &'a Instance,
    pub(super) line: u64,
    pub(super) ending: &'a Ending,
    /// Each row's column. After an illegal step it may be no full matching.
    pub(super) matching: Vec<Option<usize>>,
    /// Why it is already known to be optimal.
    pub(super) proof: Option<&'static str>,
}

impl End<'_> {
    /// Fills in the audit's finding on the end, and returns the rule that the end breaks.
    pub(super) fn judge(
        self,
        audit: &mut Audit,
        options: &AuditOptions,
        oracle: Option<Oracle>,
    ) -> Result<Option<Violation>> {
        let Self { instance, line, ending, matching, proof } = self;
        // Unless a gap is allowed, the verdict needs no optimum, and stands if there is none to be had.
        let optimum = || {
            oracle
                .map_or(Ok(None), |oracle| oracle(instance))
                .or_else(|error| if options.allows_gap() { Err(error) } else { Ok(None) })
        };
        audit.optimal = Some(false);
        if *ending == Ending::Infeasible {
            if let Some(violator) = hopcroft_karp::hall_violator(instance.graph()) {
                (audit.optimal, audit.reason) = (Some(true), witness::hall_violator(instance, &violator));
                return Ok(None);
            }
            (audit.optimum, audit.reason) = (optimum()?, "it says infeasible, but a full matching exists".into());
            return Ok(Some(Violation::at(
                line,
                Rule::Infeasibility,
                "the run says infeasible, but a full matching exists",
            )));
        }
        if let Err(flaw) = matching::valid(instance, &matching).and_then(|()| matching::full(instance, &matching)) {
            (audit.optimum, audit.reason) = (optimum()?, flaw.witness.clone());
            return Ok(Some(Violation::at(line, Rule::PerfectPhase, flaw.witness)));
        }
        let cost = matching::cost_of(instance, &matching);
        let better = if proof.is_some() { None } else { instance.better_matching(&matching) };
        let improvement = better.map(|better| witness::improvement(instance, &matching, &better));
        (audit.reached, audit.matching) = (Some(cost.clone()), matching);
        let Some(improvement) = improvement else {
            audit.reason = proof.unwrap_or("an exact search for a better matching").into();
            (audit.optimal, audit.optimum, audit.gap) = (Some(true), Some(cost), Some(0.into()));
            return Ok(None);
        };
        audit.optimum = optimum()?;
        audit.gap = audit.optimum.as_ref().map(|best| (&cost - best).abs());
        if let Some((gap, best)) = audit.gap.as_ref().zip(audit.optimum.as_ref()) {
            let size = Rational::from(&best.abs());
            let allowed = options.relative_gap.as_ref().map(|share| product(share, &size)).max(options.gap.clone());
            if Some(Rational::from(gap)) <= allowed {
                return Ok(None);
            }
        }
        Ok(Some(Violation::at(line, Rule::Optimality, format!("the final matching is not optimal: {improvement}"))))
    }
}
