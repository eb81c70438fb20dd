//! What a caller can choose about a run.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, excerpt};
use crate::number::Rational;
use crate::paper::order::Order;
use crate::setters::setters;

/// Settings for solving, tracing and verifying. Start from `Options::default()` and chain the setters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The auction and Goldberg-Kennedy divide epsilon by this in each phase. Above 1; 5 by default.
    pub alpha: Rational,
    /// Who bids next in the auction and in Goldberg-Kennedy.
    pub order: Order,
    /// The steps after which those two give up as undecided. By default 20 million plus 20 n² a
    /// phase, which only a very large alpha reaches.
    pub max_steps: Option<u64>,
    /// Where no full matching exists, find the best among the largest. Under a cost limit it has no effect.
    pub partial: bool,
    /// The most threads that a solver may use; 0, the default, is one for each core.
    pub threads: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { alpha: 5.into(), order: Order::Fifo, max_steps: None, partial: false, threads: 0 }
    }
}

setters!(Options { alpha: impl Into<Rational>, order: Order, max_steps: u64 => Some, partial: bool, threads: usize });

/// A built-in solver. All are exact. It displays, parses and serialises as its command-line name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest: a vectorised auction, finished by shortest paths.
    #[default]
    Tuned,
    /// Bertsekas' epsilon-scaling auction, as the paper writes it.
    Auction,
    /// Goldberg and Kennedy's push-relabel algorithm, as the paper writes it.
    GoldbergKennedy,
    /// Shortest augmenting paths with potentials.
    Hungarian,
    /// Ramshaw and Tarjan's FlowAssign.
    FlowAssign,
    /// Every matching in turn, for tiny instances.
    BruteForce,
}

impl Algorithm {
    /// Every solver.
    pub const ALL: &[Self] =
        &[Self::Tuned, Self::Auction, Self::GoldbergKennedy, Self::Hungarian, Self::FlowAssign, Self::BruteForce];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tuned => "tuned",
            Self::Auction => "auction",
            Self::GoldbergKennedy => "goldberg-kennedy",
            Self::Hungarian => "hungarian",
            Self::FlowAssign => "flow-assign",
            Self::BruteForce => "brute-force",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|algorithm| algorithm.name()).collect();
            Error::invalid(format!("{} is no algorithm; choose from {}", excerpt(name), names.join(", ")))
        })
    }
}

crate::words::serde_as_text!(Algorithm);
