//! From a failed case to a finding: shrink it, then see it fail again in a fresh solver.

use super::cases::Source;
use super::engine::Plan;
use super::finding::{Finding, Stored};
use super::judge::reference;
use super::shrink::shrink;
use super::verdict::{Failure, Kind, Session};
use crate::error::Result;
use crate::instance::{Instance, pairs};
use crate::solver::Order;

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
    let (mut effort, mut last) = (0, None);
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
        Some(verdict.like(&signature).map(|failure| last = Some(failure)).is_some())
    });

    let mut again = |instance: &Instance| {
        session.forget();
        let verdict =
            (!plan.interrupt.is_raised()).then(|| session.examine(instance, &case.options, timeout.saturating_mul(3)));
        verdict?.ok()?.like(&signature)
    };
    let (instance, failure, reproduced) = if let Some(failure) = again(&smallest) {
        (&smallest, failure, Some(true))
    } else if let Some(failure) = last.is_some().then(|| again(&case.instance)).flatten() {
        (&case.instance, failure, Some(true))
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
    // The default solver may be the very one that fails.
    let best = (!plan.target.takes_options()).then(|| reference(instance).ok()).flatten();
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
