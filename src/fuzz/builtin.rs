//! Every check that lapcheck has, on its own solvers.

use super::verdict::{Failure, Kind, Verdict};
use crate::check::certificate::check_solution;
use crate::error::{Error, Result};
use crate::instance::{Instance, Solution, Status};
use crate::number::Decimal;
use crate::solver::{Algorithm, Options, literal, solve_unchecked};
use crate::trace::Violation;
use crate::verify::audit::audit_events;
use crate::verify::verify;

/// The longest trace that is held for the audit.
const MOST_EVENTS: usize = 4_000_000;

/// Lockstep, cross-validation and certificates, then the audit of a trace, then the float twins.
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
        let instance = &instance.plain();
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
        if let Some(violation) = audit_events(instance, events)?.violation {
            return Ok(wrong(Kind::IllegalTrace, violation));
        }
    }
    let solve = |twin: &Instance| {
        solve_unchecked(twin, Algorithm::default(), &Options { partial: true, threads: 1, ..Options::default() })
    };
    if let Some(failure) = float_twins(instance, &solve)? {
        return Ok(Verdict::Wrong(failure));
    }
    Ok(Verdict::Verified(Box::new(verification)))
}

/// The most cells of an instance that gets float twins, each of which is a whole matrix.
const MOST_CELLS: usize = 4_000_000;

/// Solves an instance with fractions again as the nearest `f64`s and `f32`s, which take another path
/// through the solver. Each certificate must hold for those floats' exact values, held as decimals.
/// The twins follow from the instance alone, so a finding replays as the same floats.
fn float_twins(instance: &Instance, solve: &dyn Fn(&Instance) -> Result<Solution>) -> Result<Option<Failure>> {
    let (rows, cols) = (instance.rows(), instance.cols());
    if instance.scale().places() == 0 || rows.saturating_mul(cols) > MOST_CELLS {
        return Ok(None);
    }
    let mut doubles = vec![f64::NAN; rows * cols];
    instance.edges().for_each(|(row, col, weight)| doubles[row * cols + col] = weight.to_f64());
    #[expect(clippy::cast_possible_truncation, reason = "the nearest f32 is wanted")]
    let singles: Vec<f32> = doubles.iter().map(|&cell| cell as f32).collect();
    for (name, cells) in [("f64", doubles), ("f32", singles.iter().map(|&cell| cell.into()).collect())] {
        if cells.iter().any(|cell| cell.is_infinite()) {
            continue;
        }
        let twin = if name == "f64" {
            Instance::from_f64(rows, cols, &cells)
        } else {
            Instance::from_f32(rows, cols, &singles)
        };
        let edges =
            cells.iter().enumerate().filter_map(|(at, &cell)| Some((at / cols, at % cols, Decimal::exactly(cell)?)));
        let exact = Instance::sparse(rows, cols, edges)?.posed_like(instance);
        if let Err(flaw) = check_solution(&exact, &solve(&twin?.posed_like(instance))?) {
            return Ok(Some(Failure::new(
                Kind::Violation,
                format!("as {name}"),
                format!("on the nearest {name}s: {flaw}"),
            )));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solver_that_is_right_on_decimals_alone_fails_on_their_float_twin() {
        let tenths = [["0.1", "0.2"], ["0.2", "0.3"]].map(|row| row.map(|cell| cell.parse::<Decimal>().unwrap()));
        let instance = Instance::dense(tenths).unwrap();
        let cause = |solve: &dyn Fn(&Instance) -> Result<Solution>| -> Option<String> {
            float_twins(&instance, solve).unwrap().map(|failure| failure.signature.cause.into())
        };
        assert_eq!(cause(&crate::solve), None);
        assert_eq!(cause(&|_| crate::solve(&instance)).as_deref(), Some("as f64"));
        let doubles = Instance::from_f64(2, 2, &[0.1, 0.2, 0.2, 0.3]).unwrap();
        assert_eq!(cause(&|_| crate::solve(&doubles)).as_deref(), Some("as f32"));
    }
}
