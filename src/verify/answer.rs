//! Judges an answer from any program against a solution that has been proved.

use serde::Serialize;

use super::allowance::{CheckOptions, Explanation, explain_loss, explain_total};
use super::gated;
use crate::check::certificate::check_solution;
use crate::check::flaw::{Flaw, FlawKind};
use crate::check::{matching, witness};
use crate::error::{Error, Result};
use crate::instance::{Answer, Certificate, Claim, Instance, Solution, Status, pairs};
use crate::number::{Decimal, Precision};
use crate::solver::{Algorithm, Options, solve_with};

/// The verdict on an answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether the answer is exactly right, right to within rounding, or wrong.
    pub outcome: Outcome,
    /// What is wrong; `None` if the answer is right.
    pub flaw: Option<Flaw>,
    /// The answer is wrong, but would be right if it gave each column's row.
    pub right_if_transposed: bool,
    /// By how much a valid matching of a right size trails the optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Decimal>,
    /// How far the total that it states is from the sum of its pairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_error: Option<Decimal>,
    /// The greatest loss that passes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allowed: Option<Decimal>,
    /// What would account for the flaw.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    /// A right answer, whose certificate has been checked.
    pub reference: Solution,
}

/// The three ways in which an answer can turn out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The matching is exactly optimal, or rightly called infeasible.
    Exact,
    /// The matching trails the optimum by no more than is allowed.
    WithinRounding,
    /// There is a flaw.
    Wrong,
}

/// What is measured on the way to a verdict, as [`Judgement`] gives it.
#[derive(Default)]
struct Margins {
    loss: Option<Decimal>,
    cost_error: Option<Decimal>,
    allowed: Option<Decimal>,
    explanation: Option<Explanation>,
}

impl Judgement {
    /// Whether the answer is right.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.flaw.is_none()
    }
}

/// Judges an answer by validity and total, so any one of several optima passes. Where the weights
/// have fractions, so does a loss within the rounding of their sum; [`CheckOptions`] has the rule.
/// It costs one solve and one certificate check.
///
/// ```
/// use lapcheck::{Answer, Instance, check};
///
/// let instance = Instance::dense([[3, 4], [1, 9]])?;
/// let greedy = check(&instance, &Answer::assignment([0, 1]))?;
/// assert_eq!(
///     greedy.flaw.unwrap().witness,
///     "it costs 12, but the optimum is 5: \
///      row 0 to column 1 and row 1 to column 0 would save 7 (4 + 1 in place of 3 + 9)"
/// );
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If lapcheck cannot prove a solution of its own. It accuses nobody without one.
pub fn check(instance: &Instance, answer: &Answer) -> Result<Judgement> {
    check_with(instance, answer, &CheckOptions::default())
}

/// As [`check`], with a choice of what is forgiven.
///
/// ```
/// use lapcheck::{Answer, CheckOptions, Instance, Outcome, Precision, check_with};
///
/// // 0.1 + 0.2 is above 0.3 by one part in 10^16.
/// let (instance, answer) = (Instance::from_f64(2, 2, &[0.1, 0.3, 0.0, 0.2])?, Answer::assignment([0, 1]));
/// let mut options = CheckOptions::default();
/// assert_eq!(check_with(&instance, &answer, &options)?.outcome, Outcome::WithinRounding);
/// options.precision = Some(Precision::Exact);
/// assert_eq!(check_with(&instance, &answer, &options)?.outcome, Outcome::Wrong);
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// As [`check`], and if the tolerance is negative.
pub fn check_with(instance: &Instance, answer: &Answer, options: &CheckOptions) -> Result<Judgement> {
    Ok(judge_with(instance, answer, reference(instance, answer.partial, options)?, options))
}

/// The proved solution that answers are held against.
pub(crate) fn reference(instance: &Instance, partial: bool, options: &CheckOptions) -> Result<Solution> {
    if options.tolerance.as_ref().is_some_and(|tolerance| *tolerance < Decimal::default()) {
        return Err(Error::invalid("a tolerance must not be negative"));
    }
    proved_solution(instance, &Options { partial, ..Options::default() })
}

/// Judges a total that comes with no pairs, as if it were stated for the reference's.
#[cfg(feature = "cli")]
pub(crate) fn judge_total(
    instance: &Instance,
    total: &Decimal,
    reference: Solution,
    options: &CheckOptions,
) -> Judgement {
    let pairs = reference.assignment.clone().map_or(Claim::Pairs(Vec::new()), Claim::Assignment);
    let stated = gated::at_the_size_of(instance, total, &reference);
    let mut judgement = judge_with(instance, &Answer::new(pairs).with_cost(stated), reference, options);
    if let (Some(flaw), Some(optimum)) = (&mut judgement.flaw, &judgement.reference.cost) {
        flaw.witness = format!("it reports the total {total}, but the optimum is {}", instance.show(optimum));
    }
    Judgement { right_if_transposed: false, ..judgement }
}

/// The default solver's solution, once its certificate has passed.
pub(crate) fn proved_solution(instance: &Instance, options: &Options) -> Result<Solution> {
    proved(instance, solve_with(instance, Algorithm::default(), options)?)
}

/// Lets a built-in solver's solution through only if its certificate passes.
pub(crate) fn proved(instance: &Instance, solution: Solution) -> Result<Solution> {
    match check_solution(instance, &solution) {
        Ok(()) => Ok(solution),
        Err(flaw) => Err(Error::Undecided(format!("lapcheck's own solver is wrong on this instance: {flaw}"))),
    }
}

/// Forgives nothing. The reference must be proved, and may be partial only if the answer is.
pub(crate) fn judge(instance: &Instance, answer: &Answer, reference: Solution) -> Judgement {
    judge_with(instance, answer, reference, &CheckOptions { precision: Some(Precision::Exact), tolerance: None })
}

pub(crate) fn judge_with(
    instance: &Instance,
    answer: &Answer,
    reference: Solution,
    options: &CheckOptions,
) -> Judgement {
    let mut margins = Margins::default();
    let flaw = find_flaw(instance, answer, &reference, options, &mut margins).err();
    let is_right = |swapped| find_flaw(instance, &swapped, &reference, options, &mut Margins::default()).is_ok();
    let right_if_transposed = flaw.is_some() && transposed(instance, answer).is_some_and(is_right);
    let Margins { loss, cost_error, allowed, explanation } = margins;
    let outcome = match (&flaw, &loss) {
        (Some(_), _) => Outcome::Wrong,
        (None, Some(loss)) if *loss > Decimal::default() => Outcome::WithinRounding,
        (None, _) => Outcome::Exact,
    };
    Judgement { outcome, flaw, right_if_transposed, loss, cost_error, allowed, explanation, reference }
}

fn transposed(instance: &Instance, answer: &Answer) -> Option<Answer> {
    let swap = |(col, row): (usize, usize)| (row, col);
    let swapped = match &answer.claim {
        Claim::Assignment(rows) if rows.len() == instance.cols() => pairs(rows).map(swap).collect(),
        Claim::Pairs(listed) => listed.iter().copied().map(swap).collect(),
        _ => return None,
    };
    Some(Answer { claim: Claim::Pairs(swapped), ..answer.clone() })
}

fn find_flaw(
    instance: &Instance,
    answer: &Answer,
    reference: &Solution,
    options: &CheckOptions,
    margins: &mut Margins,
) -> Result<(), Flaw> {
    let given = match &answer.claim {
        Claim::Assignment(columns) => matching::valid(instance, columns).map(|()| columns.clone()),
        Claim::Pairs(listed) => matching::from_pairs(instance, listed.iter().copied()),
        Claim::Infeasible => return judge_infeasible(instance, answer, reference),
    };
    if let Certificate::HallViolator(violator) = &reference.certificate {
        let detail = given.err().map_or(String::new(), |flaw| format!("; {flaw}"));
        let witness = format!("no full matching exists: {}{detail}", witness::hall_violator(instance, violator));
        return Err(Flaw::new(FlawKind::MissedInfeasibility, witness));
    }
    let (given, best) = (given?, reference.assignment.as_deref().unwrap_or_default());

    let (size, largest) = (pairs(&given).count(), pairs(best).count());
    if instance.cost_limit().is_some() {
        // Any size will do.
    } else if reference.status == Status::Optimal {
        let is_full = matching::full(instance, &given);
        margins.explanation = is_full.is_err().then_some(Explanation::CostLimit);
        is_full?;
    } else if size < largest {
        let witness = format!("it has {size} pairs, but {largest} are possible: {}", all_pairs(instance, best));
        return Err(Flaw::new(FlawKind::Incomplete, witness));
    }

    let cost = matching::cost_of(instance, &given);
    let (score, optimum) =
        (instance.score(&given, cost.clone()), instance.score(best, matching::cost_of(instance, best)));
    let allowed = &*margins.allowed.insert(options.allowance(instance, &given, best));
    let loss = &*margins.loss.insert((&score - &optimum).abs());
    if loss > allowed {
        margins.explanation = explain_loss(instance, &given, best, loss).or_else(|| {
            gated::is_dropped_afterwards(instance, &given, options).then_some(Explanation::DroppedAfterSolving)
        });
        let (score, optimum) = (instance.show_score(&score), instance.show_score(&optimum));
        let swap = witness::improvement(instance, &given, best);
        let totals = match instance.cost_limit().map(|limit| instance.show_score(limit)) {
            _ if score == optimum => format!("it is {} from the optimum, {optimum}", loss.short()),
            Some(limit) => {
                format!("its weights, each less the limit {limit}, sum to {score}, but the optimum is {optimum}")
            }
            None => format!("it costs {score}, but the optimum is {optimum}"),
        };
        return Err(Flaw::new(FlawKind::Suboptimal, format!("{totals}: {swap}")));
    }
    if let Some(stated) = &answer.cost {
        let (error, passes) = options.total_error(instance, &given, stated, &cost);
        let error = &*margins.cost_error.insert(error);
        if !passes {
            margins.explanation = explain_total(instance, &given, error);
            return Err(matching::wrong_cost(instance, stated, &cost));
        }
    }
    answer.certificate_for(instance).cloned().map_or(Ok(()), |certificate| {
        check_solution(
            instance,
            &Solution { status: reference.status, cost: Some(cost), assignment: Some(given), certificate },
        )
    })
}

fn judge_infeasible(instance: &Instance, answer: &Answer, reference: &Solution) -> Result<(), Flaw> {
    if instance.cost_limit().is_some() {
        let witness = "it says infeasible, but under a cost limit any vertex may stay unmatched";
        return Err(Flaw::new(FlawKind::WronglyInfeasible, witness));
    }
    if let (Status::Optimal, Some(best)) = (reference.status, &reference.assignment) {
        let witness = format!("it says infeasible, but this matching is full: {}", all_pairs(instance, best));
        return Err(Flaw::new(FlawKind::WronglyInfeasible, witness));
    }
    answer.certificate_for(instance).cloned().map_or(Ok(()), |certificate| {
        check_solution(instance, &Solution { status: Status::Infeasible, cost: None, assignment: None, certificate })
    })
}

fn all_pairs(instance: &Instance, matching: &[Option<usize>]) -> String {
    match witness::moves(instance, pairs(matching).map(|(row, col)| (row, Some(col)))) {
        none if none.is_empty() => "the empty one".into(),
        listed => listed,
    }
}
