//! Writes the trace of a run.

use std::io::{BufWriter, Write};

use super::{Algorithm, Options, infeasibility, literal};
use crate::error::{Error, Result};
use crate::instance::{HallViolator, Instance};
use crate::trace::Assembler;

/// How a trace is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceStyle {
    /// Trace format 1, which [`audit`](crate::audit()) and [`diff`](crate::diff()) read.
    #[default]
    JsonLines,
    /// One line a step, for people. Its layout may change.
    Text,
}

/// Runs the auction or Goldberg-Kennedy and streams the trace to `output`. An infeasible instance
/// has no run: nothing is written, and its Hall violator is returned.
///
/// ```
/// use lapcheck::{Algorithm, Instance, Options, TraceStyle, write_trace};
///
/// let instance = Instance::dense([[0, 1], [0, 1]])?;
/// let mut text = Vec::new();
/// write_trace(&instance, Algorithm::Auction, &Options::default(), TraceStyle::Text, &mut text)?;
/// assert!(String::from_utf8_lossy(&text).contains("bid u0 -> v0 (over v1)  p(v0) = -6/5"));
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If the algorithm is another, the instance has a cost limit, the run is past a limit or out of steps, or writing fails.
pub fn write_trace(
    instance: &Instance,
    algorithm: Algorithm,
    options: &Options,
    style: TraceStyle,
    output: impl Write,
) -> Result<Option<HallViolator>> {
    literal::require_traceable(algorithm)?;
    instance.require_no_limit()?;
    if let Some(violator) = infeasibility(instance)? {
        return Ok(Some(violator));
    }
    let failed = |source| Error::io("the trace", source);
    let (mut output, mut assembler) = (BufWriter::with_capacity(1 << 16, output), Assembler::default());
    literal::trace(instance, algorithm, options, &mut |event| match style {
        TraceStyle::JsonLines => event.write_json(&mut output).map_err(failed),
        TraceStyle::Text => {
            let item = assembler.feed(0, event).map_err(|violation| Error::Undecided(violation.message))?;
            item.map_or(Ok(()), |item| item.write_text(&mut output).map_err(failed))
        }
    })?;
    output.flush().map_err(failed).map(|()| None)
}
