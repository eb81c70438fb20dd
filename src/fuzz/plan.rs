//! What a campaign is to run: the solver, the cases and the limits on time.

use std::time::Duration;

use super::cases::Source;
use super::finding::Finding;
use super::verdict::{Failure, Interrupt, Target};
use crate::error::Result;
use crate::instance::Instance;
use crate::shard::Shard;

/// How long a solver may take over one instance.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Timeout {
    Fixed(Duration),
    /// This up to 100x100, then in proportion to the matrix, up to 30 times as much.
    Scaled(Duration),
}

impl Timeout {
    /// On a small instance.
    pub(super) fn least(self) -> Duration {
        let (Self::Fixed(timeout) | Self::Scaled(timeout)) = self;
        timeout
    }

    pub(super) fn on(self, instance: &Instance) -> Duration {
        match self {
            Self::Fixed(timeout) => timeout,
            Self::Scaled(timeout) => {
                let factor = instance.rows().saturating_mul(instance.cols()) / 10_000;
                timeout.saturating_mul(u32::try_from(factor).unwrap_or(u32::MAX).clamp(1, 30))
            }
        }
    }
}

/// Which cases to run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Span {
    /// As many of the first so many as fit in the time.
    First(u64, Option<Duration>),
    /// A shard's part of the first so many.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the commands ask for it"))]
    Part(u64, Shard),
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the commands ask for it"))]
    One(u64),
}

impl Span {
    pub(crate) fn len(self) -> u64 {
        match self {
            Self::First(cases, _) => cases,
            Self::Part(cases, shard) => shard.share(cases),
            Self::One(_) => 1,
        }
    }

    pub(super) fn index(self, turn: u64) -> u64 {
        match self {
            Self::First(..) => turn,
            Self::Part(_, shard) => shard.unit(turn).expect("a shard's cases are below the total"),
            Self::One(index) => index,
        }
    }
}

/// Hears of a campaign as it runs.
pub(crate) trait Watcher: Sync {
    /// A survey turns to a rung.
    fn began(&self, _rung: &str) {}

    fn entered(&self) {}

    /// A case has failed in a new way, and is about to be shrunk.
    fn failed(&self, _origin: &str, _: &Failure) {}

    fn found(&self, _: &Finding) -> Result<()> {
        Ok(())
    }
}

impl Watcher for () {}

pub(crate) struct Plan<'a> {
    pub(crate) target: &'a dyn Target,
    pub(crate) source: &'a Source,
    pub(crate) span: Span,
    pub(crate) threads: usize,
    pub(crate) timeout: Timeout,
    /// The arguments that choose this target again.
    pub(crate) flags: &'a [String],
    pub(crate) interrupt: &'a Interrupt,
    pub(crate) watcher: &'a dyn Watcher,
}
