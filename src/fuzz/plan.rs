//! What a campaign is to run: the solver, the cases and the limits on time.

use std::time::Duration;

use super::cases::Source;
use super::finding::Finding;
use super::investigate::Harness;
use super::verdict::Failure;
use crate::error::Result;
use crate::shard::Shard;

/// Which cases to run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Span {
    /// As many of the first so many as fit in the time.
    First(u64, Option<Duration>),
    /// A shard's part of the first so many.
    Part(u64, Shard),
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

pub(crate) struct CampaignPlan<'a> {
    /// The solver, once for each set of conditions among the cases. There is at least one.
    pub(crate) harnesses: &'a [Harness<'a>],
    pub(crate) source: &'a Source,
    pub(crate) span: Span,
    pub(crate) threads: usize,
    pub(crate) watcher: &'a dyn Watcher,
}
