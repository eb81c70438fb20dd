//! The judge: [`judge`] is the one function that says whether an answer is right.
//!
//! It holds the answer against a solution that the certificate check has passed, so it needs no solver. Every entry
//! point calls it, and they differ only in their [`Policy`].

pub(crate) mod explanation;
pub(crate) mod judgement;
pub(crate) mod policy;
pub(crate) mod rounding;

use self::explanation::Explanation;
use self::judgement::{Judgement, Outcome};
use self::policy::Policy;
use super::certificate::{Certified, check_solution};
use super::flaw::{Flaw, FlawKind};
use super::{matching, witness};
use crate::instance::{Answer, Certificate, Claim, Instance, Solution, Status, Total, pairs};
use crate::number::Decimal;

/// Judges an answer to the reference's instance. Where that has no full matching, the reference must be the best
/// partial one if the policy or the answer promises such a one.
pub(crate) fn judge(reference: &Certified, answer: &Answer, policy: &Policy) -> Judgement {
    let mut judgement = Hearing::decide(reference, answer, policy);
    judgement.right_if_transposed = !judgement.holds()
        && answer
            .transposed(reference.instance())
            .is_some_and(|other| Hearing::decide(reference, &other, policy).holds());
    judgement
}

/// One answer on its way through the judge. Each step notes what it measured in `found`.
struct Hearing<'a> {
    instance: &'a Instance,
    reference: &'a Certified<'a>,
    answer: &'a Answer,
    policy: &'a Policy,
    found: Judgement,
}

impl<'a> Hearing<'a> {
    fn decide(reference: &'a Certified, answer: &'a Answer, policy: &'a Policy) -> Judgement {
        let found = Judgement::new(Solution::clone(reference));
        let mut hearing = Self { instance: reference.instance(), reference, answer, policy, found };
        let flaw = hearing.check_claim().err();
        let outcome = match (&flaw, hearing.found.loss_excuse) {
            (Some(_), _) => Outcome::Wrong,
            (None, Some(_)) => Outcome::WithinRounding,
            (None, None) => Outcome::Exact,
        };
        Judgement { outcome, flaw, ..hearing.found }
    }

    fn check_claim(&mut self) -> Result<(), Flaw> {
        let Self { instance, answer, policy, .. } = *self;
        let given = match &answer.claim {
            Claim::Assignment(columns) => matching::valid(instance, columns).map(|()| columns.clone()),
            Claim::Pairs(listed) => matching::from_pairs(instance, listed.iter().copied()),
            Claim::TotalAlone => Ok(self.reference.matching().to_vec()),
            Claim::Infeasible if self.reference.status == Status::Partial && policy.partial_needs_pairs => {
                Ok(vec![None; instance.rows()])
            }
            Claim::Infeasible => return self.check_infeasible(),
        };
        if let Certificate::HallViolator(violator) = &self.reference.certificate {
            // An infinite total is how lap says "infeasible", whatever pairs come with it.
            if answer.cost.as_ref().is_some_and(Total::is_infinite) {
                return self.check_infeasible();
            }
            let listed = answer.claim.pairs().filter(|_| policy.short_means_infeasible);
            if let Some(short) = listed.and_then(|listed| matching::from_pairs(instance, listed).ok()) {
                // NaN, or any number beside no pair at all, is a further way to say it, and no total.
                if matches!(answer.cost, Some(Total::Finite(_))) && pairs(&short).next().is_some() {
                    self.check_total(&short, &matching::cost_of(instance, &short))?;
                }
                return self.check_infeasible();
            }
            let detail = given.err().map_or(String::new(), |flaw| format!("; {flaw}"));
            let witness = format!("no full matching exists: {}{detail}", witness::hall_violator(instance, violator));
            return Err(Flaw::new(FlawKind::MissedInfeasibility, witness));
        }
        let given = given?;
        let cost = matching::cost_of(instance, &given);
        self.found.matching = Some(given.clone());
        self.check_size(&given)?;
        self.check_loss(&given, &cost)?;
        self.check_total(&given, &cost)?;
        self.check_certificate(self.reference.status, Some(given), Some(cost))?;
        answer.contradiction.as_ref().map_or(Ok(()), |witness| Err(Flaw::new(FlawKind::Contradictory, witness)))
    }

    fn check_infeasible(&self) -> Result<(), Flaw> {
        if self.reference.status != Status::Optimal {
            return self.check_certificate(Status::Infeasible, None, None);
        }
        let reason = match self.instance.cost_limit() {
            Some(_) => "under a cost limit any vertex may stay unmatched".into(),
            None => format!("this matching is full: {}", witness::all_pairs(self.instance, self.reference.matching())),
        };
        Err(Flaw::new(FlawKind::WronglyInfeasible, format!("it says infeasible, but {reason}")))
    }

    /// A matching must be as large as the best, unless there is a cost limit.
    fn check_size(&mut self, given: &[Option<usize>]) -> Result<(), Flaw> {
        let (size, largest) = (pairs(given).count(), pairs(self.reference.matching()).count());
        if size == largest || self.instance.cost_limit().is_some() {
            return Ok(());
        } else if self.reference.status == Status::Optimal {
            self.found.explanation = Some(Explanation::CostLimit);
            return matching::full(self.instance, given);
        }
        let best = witness::all_pairs(self.instance, self.reference.matching());
        Err(Flaw::new(FlawKind::Incomplete, format!("it has {size} pairs, but {largest} are possible: {best}")))
    }

    fn check_loss(&mut self, given: &[Option<usize>], cost: &Decimal) -> Result<(), Flaw> {
        let (instance, policy, best) = (self.instance, self.policy, self.reference.matching());
        let optimum = instance.score(best, self.reference.cost.clone().unwrap_or_default());
        let loss = (&instance.score(given, cost.clone()) - &optimum).abs();
        let rounding = policy.loss_rounding(instance, given, best);
        self.found.loss = Some(loss.clone());
        self.found.allowed = Some(policy.allowed(&rounding));
        if loss == Decimal::default() {
            return Ok(());
        }
        self.found.loss_excuse = policy.excuse(&(&loss).into(), &rounding);
        if self.found.loss_excuse.is_some() {
            return Ok(());
        }
        self.found.explanation = Explanation::of_loss(instance, given, best, &loss);
        Err(Flaw::new(FlawKind::Suboptimal, witness::loss(instance, given, best)))
    }

    fn check_total(&mut self, given: &[Option<usize>], cost: &Decimal) -> Result<(), Flaw> {
        let Self { instance, answer, policy, .. } = *self;
        let Some(stated) = &answer.cost else { return Ok(()) };
        if let Total::Finite(stated) = stated {
            let is_same = stated == cost || cost.places() > 0 && instance.is_spelling(stated, cost);
            let error =
                &*self.found.cost_error.insert(if is_same { Decimal::default() } else { (stated - cost).abs() });
            if is_same {
                return Ok(());
            }
            self.found.total_excuse = policy.total_excuse(instance, given, cost, &stated.into());
            if self.found.total_excuse.is_some() {
                return Ok(());
            }
            self.found.explanation = Explanation::of_total(instance, given, error);
        }
        if answer.claim == Claim::TotalAlone {
            let witness = format!("it reports the total {stated}, but the optimum is {}", instance.show(cost));
            return Err(Flaw::new(FlawKind::WrongCost, witness));
        }
        Err(matching::wrong_cost(instance, stated, cost))
    }

    /// The answer's own certificate, if it has one for this problem, must prove what the answer says.
    fn check_certificate(
        &self,
        status: Status,
        assignment: Option<Vec<Option<usize>>>,
        cost: Option<Decimal>,
    ) -> Result<(), Flaw> {
        let Some(certificate) = self.answer.certificate_for(self.instance).cloned() else { return Ok(()) };
        check_solution(self.instance, &Solution { status, cost, assignment, certificate })
    }
}
