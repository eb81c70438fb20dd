//! Telling time that grows with the weights from time that grows with the size, and both from a hang.

use std::time::Duration;

use super::draw::price_war;
use super::ladder::Step;
use super::miss::Miss;
use super::tally::{Climb, Tally};
use crate::error::Result;
use crate::fuzz::cases::FuzzCase;
use crate::fuzz::verdict::{Failure, Kind, Session, Verdict};
use crate::instance::Instance;
use crate::random::Random;

/// A call on a tiny instance that takes this long, and so many times as long as with small weights, is slow.
const SLOW: Duration = Duration::from_millis(200);
const GROWTH: u32 = 20;
/// The powers of ten that the weights climb through, and the first that counts as large.
const POWERS: std::ops::RangeInclusive<u32> = 2..=12;
const LARGE: u32 = 6;
/// Twice the side takes no solver this many times as long. The slowest in use are quartic.
const DOUBLING: u32 = 64;
/// A hard instance may well take this many times as long as another of its size.
const HARDNESS: u32 = 16;

impl Climb<'_> {
    /// Times the same tiny instances at ever larger weights. Wrong answers are left to the other rungs.
    pub(super) fn time(&self, session: &mut dyn Session, step: &Step) -> Result<Tally> {
        let mut tally = Tally::default();
        self.watcher.began(step.name);
        session.restyle(step.style);
        for index in 0..self.cases_of(step) {
            let at = |power: u32| {
                let instance = price_war(&mut Random::new(self.seed, index), 10_u64.pow(power), self.maximize);
                self.case(instance.maximize(self.maximize))
            };
            for power in POWERS {
                let (verdict, time) = self.call(session, &at(power))?;
                let kind = verdict.kind();
                self.watcher.entered();
                if self.harness.interrupt.is_raised() || matches!(kind, Some(Kind::Crash | Kind::MalformedReply)) {
                    tally.doubt = Some("a crash or an interrupt ended it".into());
                    return Ok(tally);
                }
                if (time >= SLOW || kind == Some(Kind::Hang))
                    && power > *POWERS.start()
                    && let Some((witness, time)) = self.growth(session, &at, power)?
                {
                    let failure = Failure::new(Kind::Hang, "time grows with the weights", witness);
                    tally.growth = Some((Miss { index, case: at(power), failure }, time));
                    tally.cases += 1;
                    return Ok(tally);
                }
                if kind == Some(Kind::Hang) {
                    self.settle(session, &mut tally, at(power), verdict)?;
                    if tally.notes.timeouts != 1 || tally.misses.iter().any(Miss::is_sure_hang) {
                        return Ok(tally);
                    }
                } else if power >= LARGE && matches!(kind, None | Some(Kind::Error)) {
                    tally.enter(index, at(power), verdict, false);
                }
            }
        }
        Ok(tally)
    }

    /// The times in words and the longest, if they grow. Each is the least of three, taken in turn, so
    /// that a busy machine slows them all.
    fn growth(
        &self,
        session: &mut dyn Session,
        at: &dyn Fn(u32) -> FuzzCase,
        power: u32,
    ) -> Result<Option<(String, Duration)>> {
        let (powers, mut times, mut replies) = ([*POWERS.start(), power - 1, power], [Duration::MAX; 3], false);
        // After a timeout the next call includes a start.
        self.call(session, &at(powers[0]))?;
        for _ in 0..3 {
            for (&power, least) in powers.iter().zip(&mut times) {
                let (verdict, time) = self.call(session, &at(power))?;
                *least = time.min(*least);
                replies |= power == powers[2] && verdict.kind() != Some(Kind::Hang);
                if power != powers[2] && verdict.kind() == Some(Kind::Hang) {
                    return Ok(None);
                }
            }
            // A loop that never ends, and begins at some weight, is a plain hang.
            let is_slow = if replies {
                times[2] >= SLOW.max(times[0] * GROWTH)
            } else {
                times[1] >= (SLOW / 10).max(times[0] * GROWTH).min(times[2] / GROWTH)
            };
            if !is_slow || times[1] < times[0] * 2 && !replies || self.harness.interrupt.is_raised() {
                return Ok(None);
            }
        }
        let ([first, before, _], [quick, slower, slow]) = (powers, times);
        let last = if replies { format!("{slow:.1?}") } else { format!("over {slow:.1?}") };
        let witness = format!(
            "it takes {quick:.1?} with weights of 1e{first}, {slower:.1?} with 1e{before} and {last} with 1e{power}"
        );
        Ok(Some((witness, slow)))
    }

    /// Whether a timeout on a large instance may be the honest cost of its size: it is, unless the large
    /// ones in `times` that are no larger, and a part with half the sides, were done in a small share of the time.
    pub(super) fn is_only_slow(
        &self,
        session: &mut dyn Session,
        case: &FuzzCase,
        times: &[(usize, Duration)],
    ) -> Result<bool> {
        let (instance, timeout) = (&case.instance, self.harness.timeout.on(&case.instance));
        let sides = 2 * super::draw::TINY + 1..=instance.full_size();
        if sides.is_empty() {
            return Ok(false);
        }
        // The part alone can mislead, since it may be far easier than the whole.
        if times.iter().any(|(side, time)| sides.contains(side) && time.saturating_mul(HARDNESS) > timeout) {
            return Ok(true);
        }
        let (rows, cols) = (instance.rows() / 2, instance.cols() / 2);
        let part = Instance::sparse(rows, cols, instance.edges().filter(|edge| edge.0 < rows && edge.1 < cols))?;
        let (part, mut least) = (self.case(part.maximize(self.maximize)), Duration::MAX);
        // The first call may include a start.
        for _ in 0..2 {
            match self.call(session, &part)? {
                (Verdict::Wrong(failure), _) if failure.signature.kind == Kind::Hang => {
                    return self.is_only_slow(session, &part, times);
                }
                (_, time) => least = least.min(time),
            }
        }
        Ok(least.saturating_mul(DOUBLING) > timeout)
    }
}

impl Miss {
    pub(super) fn is_sure_hang(&self) -> bool {
        self.failure.signature.kind == Kind::Hang && !self.failure.signature.is_stall()
    }
}
