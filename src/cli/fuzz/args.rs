//! The flags of `fuzz`, and their spelling in a command that replays a result.

use std::path::PathBuf;
use std::time::Duration;

use super::target::{TargetArgs, Words};
use crate::cli::input::InputArgs;
use crate::cli::run_args::{OrderName, parse_alpha};
use crate::cli::times::parse_time;
use crate::error::Result;
use crate::fuzz::cases::{Bounds, Pins, astride};
use crate::fuzz::setup::Setup;
use crate::fuzz::style::Dtype;
use crate::fuzz::verdict::Interrupt;
use crate::generate::Domain;
use crate::number::{Decimal, Int, Rational};
use crate::shard::Shard;

const EXAMPLES: &str = "\
Examples:
  lapcheck fuzz --seed 1 --time 60s
  lapcheck fuzz --python scipy.optimize:linear_sum_assignment
  lapcheck fuzz --solver './my-solver' --square --complete --max-weight 2^20
  lapcheck fuzz findings/suboptimal-0123456789 --solver './my-solver'";

/// Test the built-in solvers, or yours, on seeded cases, and shrink each failure
#[derive(clap::Args, Clone, Debug)]
// The arguments that a report prints can then be followed by others.
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(in crate::cli) struct Args {
    /// Instances or saved findings to run in place of generated cases; - for standard input
    #[arg(conflicts_with_all = ["cases", "time", "case", "shard"])]
    pub(super) files: Vec<PathBuf>,
    /// With a case's number and the domain, this decides the case [default: 0]
    #[arg(long, value_name = "N")]
    pub(in crate::cli) seed: Option<u64>,
    /// How many cases to run [default: 5000, or as many as fit in --time]
    #[arg(long, value_name = "N")]
    pub(in crate::cli) cases: Option<u64>,
    /// Begin no case after this long, such as 30s, 10m or 8h
    #[arg(long, value_name = "TIME", value_parser = parse_time, conflicts_with = "shard")]
    pub(super) time: Option<Duration>,
    /// Run this one case alone
    #[arg(long, value_name = "I", conflicts_with_all = ["cases", "time", "shard"])]
    pub(super) case: Option<u64>,
    /// Run every Nth case, from the Ith, for `lapcheck merge` to join
    #[arg(long, value_name = "I/N", requires = "out")]
    pub(super) shard: Option<Shard>,
    /// The workers [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
    /// Where findings and the summary go [default: findings, made only if there is one]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Where no full matching exists, the solver promises the best among the largest
    #[arg(long, conflicts_with = "cost_limit")]
    pub(super) partial: bool,
    /// Print one JSON object
    #[arg(long)]
    pub(super) json: bool,
    /// Also count the families that the cases were drawn from
    #[arg(long)]
    pub(super) verbose: bool,
    /// Also write a page with each finding's matrix and both matchings
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    #[command(flatten)]
    pub(super) target: TargetArgs,
    #[command(flatten)]
    pub(super) domain: DomainArgs,
    #[command(flatten)]
    pub(super) input: InputArgs,
    /// Divide epsilon by this in each phase [default: varies from case to case]
    #[arg(long, value_parser = parse_alpha, allow_hyphen_values = true, conflicts_with = "outside", help_heading = "Built-in solvers")]
    pub(super) alpha: Option<Rational>,
    /// Who bids next [default: varies from case to case]
    #[arg(long, value_enum, conflicts_with = "outside", help_heading = "Built-in solvers")]
    pub(super) order: Option<OrderName>,
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Domain (the defaults are for your solver; the built-in ones get more)")]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
pub(super) struct DomainArgs {
    /// The fewest rows and columns; 0 admits empty instances [default: 1]
    #[arg(long, value_name = "N")]
    min_size: Option<usize>,
    /// The most rows and columns [default: 40]
    #[arg(long, value_name = "N")]
    max_size: Option<usize>,
    /// The least weight [default: -2^40, or 0 under a cost limit]
    #[arg(long, value_name = "W", value_parser = parse_weight, allow_hyphen_values = true)]
    min_weight: Option<Decimal>,
    /// The greatest weight [default: 2^40, or twice a cost limit]
    #[arg(long, value_name = "W", value_parser = parse_weight, allow_hyphen_values = true)]
    max_weight: Option<Decimal>,
    /// As many rows as columns
    #[arg(long)]
    square: bool,
    /// No missing edges
    #[arg(long)]
    complete: bool,
    /// Only instances that have a full matching
    #[arg(long)]
    feasible: bool,
    /// No weight is 0
    #[arg(long)]
    nonzero: bool,
    /// Admit weights that are not integers
    #[arg(long)]
    fractional: bool,
}

/// A number, or a power of two such as `-2^53`.
fn parse_weight(text: &str) -> Result<Decimal> {
    match text.split_once("2^").map(|(sign, exponent)| (sign, exponent.parse::<u16>())) {
        Some(("", Ok(exponent))) => Ok(Decimal::new(Int::ONE << usize::from(exponent), 0)),
        Some(("-", Ok(exponent))) => Ok(Decimal::new(Int::NEG_ONE << usize::from(exponent), 0)),
        _ => text.parse(),
    }
}

impl Args {
    pub(in crate::cli) fn setup(&self, interrupt: &'static Interrupt) -> Result<Setup> {
        let order = self.order.map(|order| order.with_seed(self.seed.unwrap_or(0)));
        let maximize = (self.input.maximize || self.target.is_outside()).then_some(self.input.maximize);
        let pins = Pins { alpha: self.alpha.clone(), order, maximize, partial: self.partial, cost_limit: None };
        self.target.setup(self.bounds(), pins, self.replay_words(), interrupt)
    }

    /// The bounds that were asked for, or that the dtype and the cost limit imply.
    fn bounds(&self) -> Bounds {
        let DomainArgs { min_size, max_size, square, complete, feasible, nonzero, fractional, .. } = self.domain;
        let (min_weight, max_weight) = (self.domain.min_weight.clone(), self.domain.max_weight.clone());
        let range = self.target.dtype.and_then(Dtype::range);
        let complete = complete || range.is_some();
        let mut bounds =
            Bounds { min_size, max_size, min_weight, max_weight, square, complete, feasible, nonzero, fractional };
        // A given instance has its own weights.
        if let Some(limit) = self.target.cost_limit().filter(|_| self.files.is_empty()) {
            let usual = astride(&limit, self.target.dtype);
            let is_ranged = bounds.min_weight.is_some() && bounds.max_weight.is_some();
            bounds.fractional |= usual.fractional && (limit.places() > 0 || !is_ranged);
            // Either end gives way to the other, if that was asked for.
            let own = bounds.over(&usual);
            (bounds.min_weight, bounds.max_weight) = (Some(own.min_weight), Some(own.max_weight));
        }
        if let Some((least, most)) = range.filter(|&(_, most)| Decimal::from(most) < Domain::default().max_weight) {
            bounds.min_weight.get_or_insert(least.into());
            bounds.max_weight.get_or_insert(most.into());
        }
        bounds
    }

    /// What it takes to run a saved finding again. With the domain, it shrinks no further.
    fn replay_words(&self) -> Words {
        let domain = &self.domain;
        self.target
            .words()
            .switch("maximize", self.input.maximize)
            .switch("partial", self.partial)
            .value("min-size", domain.min_size)
            .value("max-size", domain.max_size)
            .value("min-weight", domain.min_weight.as_ref())
            .value("max-weight", domain.max_weight.as_ref())
            .switch("square", domain.square)
            .switch("complete", domain.complete)
            .switch("feasible", domain.feasible)
            .switch("nonzero", domain.nonzero)
            .switch("fractional", domain.fractional)
    }

    /// All that decides the verdict on one instance.
    pub(super) fn words(&self) -> Words {
        self.replay_words().value("alpha", &self.alpha).choice("order", self.order).value("seed", self.seed)
    }

    /// All that decides the result, with `cases` as the number of generated cases.
    pub(super) fn campaign_flags(&self, cases: u64) -> Vec<String> {
        let generates = self.files.is_empty();
        let words = self.words().value("seed", (generates && self.seed.is_none()).then_some(0));
        let words = words.value("cases", (generates && self.case.is_none()).then_some(cases)).value("case", self.case);
        self.files.iter().map(|path| path.display().to_string()).chain(words.spelled()).collect()
    }
}
