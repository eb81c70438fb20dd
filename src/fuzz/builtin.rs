//! Every check that lapcheck has, on its own solvers.

use super::verdict::{Failure, Kind, Verdict};
use crate::check::audit::{AuditOptions, audit_events};
use crate::error::{Error, Result};
use crate::instance::{Instance, Status};
use crate::solver::{Algorithm, Options, literal};
use crate::trace::Violation;
use crate::verify::verify;

/// The longest trace that is held for the audit.
const MOST_EVENTS: usize = 4_000_000;

/// Lockstep, cross-validation and certificates, then the audit of a trace.
pub(crate) fn check(instance: &Instance, options: &Options) -> Verdict {
    checked(instance, options).unwrap_or_else(|error| match error {
        Error::Undecided(why) => Verdict::Undecided(why),
        other => Verdict::Undecided(other.to_string()),
    })
}

fn checked(instance: &Instance, options: &Options) -> Result<Verdict> {
    let wrong =
        |kind, broken: Violation| Verdict::Wrong(Failure::new(kind, broken.rule.to_string(), broken.to_string()));
    let verification = verify(instance, &Options { partial: true, threads: 1, ..options.clone() })?;
    if let Some(violation) = verification.violation {
        return Ok(wrong(Kind::Violation, violation));
    }
    if verification.solution.as_ref().is_some_and(|solution| solution.status == Status::Optimal) {
        // Lockstep has shown that the two take the same steps, so they take turns to be audited.
        let turn = [Algorithm::Auction, Algorithm::GoldbergKennedy][usize::from(verification.tally.steps % 2 == 1)];
        let mut events = Vec::new();
        literal::trace(instance, turn, options, &mut |event| {
            events.push(event);
            if events.len() > MOST_EVENTS {
                return Err(Error::Undecided(format!("the trace passes {MOST_EVENTS} events; lower --alpha")));
            }
            Ok(())
        })?;
        if let Some(violation) = audit_events(instance, events, &AuditOptions::default())?.violation {
            return Ok(wrong(Kind::IllegalTrace, violation));
        }
    }
    Ok(Verdict::Verified(Box::new(verification)))
}
