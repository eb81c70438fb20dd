//! From a failed case to a finding: shrink it, then see it fail again in a fresh solver.

use super::cases::Source;
use super::finding::{Finding, Stored};
use super::plan::Plan;
use super::shrink::shrink;
use super::verdict::{Failure, Kind, Session};
use crate::error::Result;
use crate::instance::{Instance, pairs};
use crate::paper::order::Order;
use crate::solver::{Algorithm, Options, solve_with};
use crate::verify::answer::proved;

/// The effort that one shrink may take, in calls on a small instance. It is not a time, so that the
/// result does not depend on the machine.
const EFFORT: usize = 8_000;
/// What a restart, a hang and a hang that cannot be ended count for.
const RESTART: usize = EFFORT / 40;
const HANG: usize = EFFORT / 14;
const LEAK: usize = EFFORT / 4;

pub(super) fn investigate(plan: &Plan, session: &mut dyn Session, index: u64, first: Failure) -> Result<Finding> {
    let case = plan.source.case(index)?;
    let (signature, timeout) = (first.signature.clone(), plan.timeout.on(&case.instance));
    // Most calls that shrink a hang run out their time, so it is short. The last call makes up for that.
    let brief = timeout / if signature.kind == Kind::Hang { 8 } else { 2 };
    let (mut effort, mut last, mut cut) = (0, None, case.instance.clone());
    let smallest = shrink(&case.instance, &case.domain, &mut |candidate| {
        if effort >= EFFORT || plan.interrupt.is_raised() {
            return None;
        }
        let verdict = session.examine(candidate, &case.options, brief).ok()?;
        effort += 1 + candidate.rows() * candidate.cols() / 5_000;
        effort += match verdict.kind() {
            Some(Kind::Hang) if plan.target.leaks_hangs() => LEAK,
            Some(Kind::Hang) => HANG,
            Some(Kind::Crash | Kind::MalformedReply) if !plan.target.leaks_hangs() => RESTART,
            _ => 0,
        };
        let Some(failure) = verdict.like(&signature) else { return Some(false) };
        if candidate.rows() + candidate.cols() < cut.rows() + cut.cols() {
            cut = candidate.clone();
        }
        last = Some(failure);
        Some(true)
    });

    let mut again = |instance: &Instance| {
        session.forget();
        let verdict =
            (!plan.interrupt.is_raised()).then(|| session.examine(instance, &case.options, timeout.saturating_mul(3)));
        verdict?.ok()?.like(&signature)
    };
    // Where the time grows with the weights, shrinking them can turn a hang into a slow reply.
    let mut stages = vec![&smallest, &cut, &case.instance];
    stages.dedup();
    let confirmed = stages.into_iter().find_map(|instance| Some((instance, again(instance)?)));
    let (instance, failure, reproduced) = if let Some((instance, failure)) = confirmed {
        (instance, failure, Some(true))
    } else if !plan.interrupt.is_raised() {
        (&case.instance, first, Some(false))
    } else if let Some(failure) = last.filter(|_| signature.kind != Kind::Hang) {
        (&smallest, failure, None)
    } else {
        (&case.instance, first, None)
    };

    let mut flags = plan.flags.to_vec();
    if plan.target.takes_options() {
        let order = match case.options.order {
            Order::Fifo => "fifo".into(),
            Order::Lifo => "lifo".into(),
            Order::Random(seed) => format!("random --seed {seed}"),
        };
        flags.extend(format!("--alpha {} --order {order}", case.options.alpha).split(' ').map(String::from));
    }
    // The Hungarian method's prices are the smallest to read. Among the built-in solvers, it may be what fails.
    let solve = || proved(instance, solve_with(instance, Algorithm::Hungarian, &Options::default()).ok()?).ok();
    let best = if plan.target.takes_options() { None } else { solve() };
    let mut finding = Finding {
        name: String::new(),
        kind: signature.kind,
        cause: signature.cause,
        witness: failure.witness,
        case: matches!(plan.source, Source::Seeded { .. }).then_some(index),
        origin: format!("{}, {}x{}", plan.source.name(index), case.instance.rows(), case.instance.cols()),
        reproduced,
        instance: Stored(instance.clone()),
        pairs: failure.pairs,
        cost: failure.cost,
        best_pairs: best.as_ref().and_then(|best| Some(pairs(best.assignment.as_ref()?).collect())),
        solution: best.and_then(|best| serde_json::to_value(best).ok()),
        script: plan.target.script(instance),
        flags,
    };
    if finding.kind == Kind::Hang {
        let waited = if reproduced == Some(true) { timeout.saturating_mul(3) } else { timeout };
        finding.witness = finding.witness.replacen("in time", &format!("in {waited:?}"), 1);
    }
    finding.name = finding.folder_name();
    Ok(finding)
}
