//! Lengths of time on the command line.

use std::time::Duration;

use crate::error::{Error, Result, excerpt};

/// No run lasts so long, and any multiple that a campaign takes of it still fits an `Instant`.
const CENTURY: Duration = Duration::from_secs(100 * 365 * 86_400);

pub(super) fn parse_time(text: &str) -> Result<Duration> {
    let units = [("ms", 0.001), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = units.iter().find_map(|(unit, scale)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * scale));
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or_else(|| {
        Error::invalid(format!("{} is no time: no number of seconds from 0 up, nor like 200ms or 8h", excerpt(text)))
    })?;
    Ok(time.min(CENTURY))
}

/// A solver that is given no time at all would be accused of hanging.
pub(super) fn parse_timeout(text: &str) -> Result<Duration> {
    let timeout = Some(parse_time(text)?).filter(|time| *time >= Duration::from_millis(1));
    timeout.ok_or_else(|| Error::invalid(format!("{} is no time for a solver: it needs 1ms or more", excerpt(text))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_seconds_or_has_a_unit() {
        let read =
            ["0", "-0", "2", "1e3", "200ms", "10m", "8h", "1e18"].map(|text| parse_time(text).unwrap().as_millis());
        assert_eq!(read, [0, 0, 2_000, 1_000_000, 200, 600_000, 28_800_000, 3_153_600_000_000]);
        assert!(["nan", "inf", "-1", "", "2d"].iter().all(|text| parse_time(text).is_err()));
        assert!(parse_timeout("0").is_err() && parse_timeout("1ms").is_ok());
    }
}
