//! Judges the reply of a solver under test against a proved solution.

use std::fmt::Display;

use super::traced::Trace;
use super::verdict::{Failure, Kind, Signature, Verdict, clipped, gist};
use crate::check::audit::AuditOptions;
use crate::check::flaw::FlawKind;
use crate::check::matching;
use crate::error::Result;
use crate::generate::LIMIT_REACH;
use crate::instance::{Answer, Claim, Instance, Solution, Status, Tariff, pairs};
pub use crate::number::Precision;
use crate::number::{Decimal, Int, Rational, magnitude};
use crate::solver::Options;
use crate::verify::allowance::Explanation;
use crate::verify::answer::{judge, proved_solution};

/// The cause of a precision limit that the user's tolerance covers.
pub(super) const TOLERATED: &str = "within the tolerance";

/// In rounding, a cost limit counts for at most [`LIMIT_REACH`] times the largest weight, or else for the greatest
/// number that keeps so many binary places.
const LIMIT_PLACES: usize = 14;

/// How the witness of an error begins. The solver's message follows.
pub(super) const REPORTS: &str = "the instance is feasible, but it reports: ";

/// What a solver says to one instance. It is made from an [`Answer`], or from a `Result` of one.
#[derive(Clone, Debug)]
pub struct Reply(pub(super) Said);

impl Reply {
    /// The instance is outside the solver's domain. Such a case is counted, and not judged.
    pub fn unsupported(why: impl Display) -> Self {
        Self(Said::Unsupported(why.to_string()))
    }
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        Self(Said::Answer(Box::new(Offer { answer, odd_cost: None, trace: None })))
    }
}

/// An error is a right answer on an infeasible instance, and a fault on any other.
impl<E: Display> From<Result<Answer, E>> for Reply {
    fn from(result: Result<Answer, E>) -> Self {
        result.map_or_else(|error| Self(Said::Error(error.to_string())), Self::from)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Said {
    Answer(Box<Offer>),
    Unsupported(String),
    Error(String),
}

#[derive(Clone, Debug)]
pub(super) struct Offer {
    pub(super) answer: Answer,
    /// A reported cost that is an infinity or NaN.
    pub(super) odd_cost: Option<f64>,
    pub(super) trace: Option<Trace>,
}

/// How much a solver is forgiven.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) precision: Precision,
    /// Its tolerance holds for totals too.
    pub(crate) audit: AuditOptions,
    /// Where no full matching exists, it promises the best among the largest.
    pub(crate) partial: bool,
}

impl Rules {
    fn reference(&self, instance: &Instance) -> Result<Solution> {
        proved_solution(instance, &Options { threads: 1, partial: self.partial, ..Options::default() })
    }

    pub(super) fn judge(&self, instance: &Instance, Reply(said): Reply) -> Verdict {
        let verdict = match said {
            Said::Unsupported(why) => return Verdict::Unsupported(clipped(&why, 200)),
            Said::Error(message) => self.reference(instance).map(|reference| {
                let opening = match reference.status {
                    Status::Infeasible => return Verdict::Right,
                    Status::Partial => "it promises a largest matching, but it reports: ",
                    Status::Optimal => REPORTS,
                };
                Verdict::Wrong(Failure::new(Kind::Error, gist(&message), opening.to_owned() + &clipped(&message, 1000)))
            }),
            Said::Answer(offer) => self.judge_offer(instance, *offer),
        };
        match verdict {
            Ok(Verdict::Wrong(failure)) if self.overflows(instance, &failure) => {
                Verdict::Wrong(limit("overflow", failure))
            }
            Ok(verdict) => verdict,
            Err(error) => Verdict::Undecided(error.to_string()),
        }
    }

    fn judge_offer(&self, instance: &Instance, Offer { answer, odd_cost, trace }: Offer) -> Result<Verdict> {
        let listed: Option<Vec<_>> = match &answer.claim {
            Claim::Assignment(columns) => Some(pairs(columns).collect()),
            Claim::Pairs(listed) => Some(listed.clone()),
            Claim::Infeasible => None,
        };
        let cost = answer.cost.as_ref().map(Decimal::to_string).or(odd_cost.map(|cost| cost.to_string()));
        let wrong = |failure| Ok(Verdict::Wrong(Failure { pairs: listed.clone(), cost: cost.clone(), ..failure }));
        let valid = listed.as_ref().and_then(|listed| matching::from_pairs(instance, listed.iter().copied()).ok());

        let reference = self.reference(instance)?;
        if trace.is_some() && (instance.cost_limit().is_some() || reference.status == Status::Partial) {
            return Ok(Verdict::Undecided("only the trace of a run on full matchings can be audited".into()));
        }
        let answer = answer.or_no_pairs(&reference);
        let feasible = reference.status != Status::Infeasible;
        // A short matching, or an infinite total, is how many solvers say "infeasible".
        if !feasible && listed.is_some() && (valid.is_some() || odd_cost.is_some_and(f64::is_infinite)) {
            let verdict = self.judge_offer(instance, Offer { answer: Answer::infeasible(), odd_cost: None, trace })?;
            return if let Verdict::Wrong(failure) = verdict { wrong(failure) } else { Ok(verdict) };
        }
        // The first illegal bid says more than the wrong answer that it leads to.
        let trace = trace
            .filter(|trace| if feasible { listed.is_some() } else { listed.is_none() && trace.bears_on_infeasible() });
        let audited = trace.is_some();
        if let Some(trace) = trace
            && let Some(failure) = trace.fault(instance, &answer, &self.audit)?
        {
            return wrong(failure);
        }

        let judgement = judge(instance, &Answer { cost: None, certificate: None, ..answer.clone() }, reference);
        let total = valid.map(|valid| matching::cost_of(instance, &valid));
        let mut loss = None;
        if let Some(flaw) = judgement.flaw {
            let swapped = listed.iter().flatten().map(|&(col, row)| (row, col));
            let transposed =
                judgement.right_if_transposed || (!feasible && matching::from_pairs(instance, swapped).is_ok());
            let hint = match judgement.explanation {
                Some(Explanation::CostLimit) => format!("\nhint: {}", Explanation::OF_SHORT),
                Some(Explanation::DroppedAfterSolving) => format!("\nhint: {}", Explanation::OF_DROPPED),
                _ => String::new(),
            };
            let failure = Failure { transposed, ..failure_of(flaw.kind, flaw.witness + &hint) };
            match judgement
                .loss
                .filter(|_| flaw.kind == FlawKind::Suboptimal)
                .and_then(|gap| self.excuse(instance, &gap))
            {
                Some(excuse) => loss = Some(limit(excuse, failure)),
                None => return wrong(failure),
            }
        }
        if let (Some(total), Some(shown)) = (&total, &cost)
            && answer
                .cost
                .as_ref()
                .is_none_or(|cost| cost != total && self.excuse(instance, &(cost - total).abs()).is_none())
        {
            let witness = format!("it reports the cost {shown}, but its pairs sum to {total}");
            return wrong(Failure::new(Kind::WrongCost, "", witness));
        }
        loss.map_or(Ok(if audited { Verdict::Audited } else { Verdict::Right }), wrong)
    }

    /// What is forgiven, in a sentence.
    #[cfg(feature = "cli")]
    pub(crate) fn statement(&self) -> String {
        self.float().map_or("totals are compared exactly".into(), |Float { digits, .. }| {
            format!(
                "with fractions, or where 4nW reaches 2^{digits}, a total may be off by 4 n^2 W / 2^{digits} \
                 (n the longer side, W the largest magnitude); such a loss is a precision limit, not a fault"
            )
        })
    }

    fn float(&self) -> Option<Float> {
        match self.precision {
            Precision::Exact => None,
            Precision::F64 => Some(Float { digits: 53, top: 1024, bottom: 1074 }),
            Precision::F32 => Some(Float { digits: 24, top: 128, bottom: 149 }),
        }
    }

    /// Whether overflow explains a failure. A sum that overflows can spoil a total or hide a matching,
    /// but a reply that is no matching at all needs a weight that the type cannot hold.
    fn overflows(&self, instance: &Instance, failure: &Failure) -> bool {
        let Signature { kind, cause } = &failure.signature;
        // A short matching is one way to say "infeasible".
        let is_invalid = matches!(kind, Kind::InvalidMatching | Kind::MissedInfeasibility) && cause != "incomplete";
        let reach = |digits| largest(instance, if is_invalid { 1 } else { 4 * longer_side(instance) }, digits);
        self.float().is_some_and(|float| reach(float.digits) >= Rational::new(Int::ONE << float.top, Int::ONE))
    }

    /// Why two totals may differ by this much, if they may.
    fn excuse(&self, instance: &Instance, gap: &Decimal) -> Option<&'static str> {
        let (gap, n) = (Rational::from(gap), longer_side(instance));
        let rounds = |Float { digits, bottom, .. }| {
            // Integers within the significand never round. Otherwise each of n values may be off by one
            // ulp, which is never less than the least float.
            let is_exact = largest(instance, 4 * n, digits) < Rational::new(Int::ONE << digits, Int::ONE)
                && instance.tariff().scale.places() == 0;
            let reach = largest(instance, 4 * n * n, digits);
            let ulps = Rational::new(reach.numerator().clone(), reach.denominator() << digits);
            !is_exact && gap <= ulps.max(Rational::new((4 * n * n).into(), Int::ONE << bottom))
        };
        if self.float().is_some_and(rounds) {
            return Some("rounding");
        }
        self.audit.tolerance.as_ref().filter(|&tolerance| gap <= *tolerance).map(|_| TOLERATED)
    }
}

/// A binary format. It overflows at `2^top`, and its least positive value is `2^-bottom`.
#[derive(Clone, Copy)]
struct Float {
    digits: usize,
    top: usize,
    bottom: usize,
}

fn longer_side(instance: &Instance) -> u128 {
    instance.rows().max(instance.cols()) as u128
}

/// A multiple of W, the largest magnitude among the weights and the cost limit. 4nW bounds the path lengths and
/// prices of a shortest-path solver. A limit that would swamp the weights stands in for none, and counts in part.
fn largest(instance: &Instance, times: u128, digits: usize) -> Rational {
    let Tariff { scale, factor, level } = instance.tariff();
    let weight = instance.weights().largest() * factor;
    let limit = magnitude(&level).min((&weight * LIMIT_REACH).max(scale.int() << (digits - LIMIT_PLACES)));
    Rational::new(weight.max(limit) * times, scale.int())
}

fn limit(cause: &str, failure: Failure) -> Failure {
    Failure { signature: Failure::new(Kind::PrecisionLimit, cause, "").signature, ..failure }
}

fn failure_of(flaw: FlawKind, witness: String) -> Failure {
    let (kind, cause) = match flaw {
        FlawKind::Suboptimal => (Kind::Suboptimal, ""),
        FlawKind::WrongCost => (Kind::WrongCost, ""),
        FlawKind::WronglyInfeasible => (Kind::WronglyInfeasible, ""),
        FlawKind::MissedInfeasibility => (Kind::MissedInfeasibility, ""),
        FlawKind::WrongLength => (Kind::InvalidMatching, "wrong length"),
        FlawKind::OutOfRange => (Kind::InvalidMatching, "out of range"),
        FlawKind::UsedTwice => (Kind::InvalidMatching, "used twice"),
        FlawKind::MissingEdge => (Kind::InvalidMatching, "missing edge"),
        FlawKind::Incomplete => (Kind::InvalidMatching, "incomplete"),
        FlawKind::Contradictory => (Kind::InvalidMatching, "x and y disagree"),
        FlawKind::BadCertificate => (Kind::Violation, "certificate"),
    };
    Failure::new(kind, cause, witness)
}
