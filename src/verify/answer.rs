//! Judges an answer from any program against a solution that has been proved.

use serde::Serialize;

use crate::check::certificate::check_solution;
use crate::check::flaw::{Flaw, FlawKind};
use crate::check::{matching, witness};
use crate::error::{Error, Result};
use crate::instance::{Answer, Certificate, Claim, Instance, Solution, Status, pairs};
use crate::solver::{Algorithm, Options, solve_with};

/// The verdict on an answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// What is wrong; `None` if the answer is right.
    pub flaw: Option<Flaw>,
    /// The answer is wrong, but would be right if it gave each column's row.
    pub right_if_transposed: bool,
    /// A right answer, whose certificate has been checked.
    pub reference: Solution,
}

impl Judgement {
    /// Whether the answer is right.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.flaw.is_none()
    }
}

/// Judges an answer by validity and exact total, so any one of several optima passes. It costs one
/// solve and one certificate check.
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
    let reference = proved_solution(instance, &Options { partial: answer.partial, ..Options::default() })?;
    Ok(judge(instance, answer, reference))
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

/// The reference must be proved. It may be partial only if the answer is.
pub(crate) fn judge(instance: &Instance, answer: &Answer, reference: Solution) -> Judgement {
    let flaw = find_flaw(instance, answer, &reference).err();
    let right_if_transposed = flaw.is_some()
        && transposed(instance, answer).is_some_and(|swapped| find_flaw(instance, &swapped, &reference).is_ok());
    Judgement { flaw, right_if_transposed, reference }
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

fn find_flaw(instance: &Instance, answer: &Answer, reference: &Solution) -> Result<(), Flaw> {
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
    if reference.status == Status::Optimal {
        matching::full(instance, &given)?;
    } else if size < largest {
        let witness = format!("it has {size} pairs, but {largest} are possible: {}", all_pairs(instance, best));
        return Err(Flaw::new(FlawKind::Incomplete, witness));
    }

    let (cost, optimum) = (matching::cost_of(instance, &given), matching::cost_of(instance, best));
    if cost != optimum {
        let swap = witness::improvement(instance, &given, best);
        return Err(Flaw::new(FlawKind::Suboptimal, format!("it costs {cost}, but the optimum is {optimum}: {swap}")));
    }
    if let Some(reported) = &answer.cost {
        matching::valid_at_cost(instance, &given, reported)?;
    }
    answer.certificate.clone().map_or(Ok(()), |certificate| {
        check_solution(
            instance,
            &Solution { status: reference.status, cost: Some(cost), assignment: Some(given), certificate },
        )
    })
}

fn judge_infeasible(instance: &Instance, answer: &Answer, reference: &Solution) -> Result<(), Flaw> {
    if let (Status::Optimal, Some(best)) = (reference.status, &reference.assignment) {
        let witness = format!("it says infeasible, but this matching is full: {}", all_pairs(instance, best));
        return Err(Flaw::new(FlawKind::WronglyInfeasible, witness));
    }
    answer.certificate.clone().map_or(Ok(()), |certificate| {
        check_solution(instance, &Solution { status: Status::Infeasible, cost: None, assignment: None, certificate })
    })
}

fn all_pairs(instance: &Instance, matching: &[Option<usize>]) -> String {
    match witness::moves(instance, pairs(matching).map(|(row, col)| (row, Some(col)))) {
        none if none.is_empty() => "the empty one".into(),
        listed => listed,
    }
}
