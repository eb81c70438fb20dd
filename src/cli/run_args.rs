//! The flags that steer the auction and Goldberg-Kennedy.

use clap::{Args, ValueEnum};

use crate::error::Result;
use crate::number::Rational;
use crate::paper::order::Order;
use crate::paper::problem::check_alpha;
use crate::solver::Options;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Auction and Goldberg-Kennedy")]
pub(super) struct RunArgs {
    /// Divide epsilon by this in each phase: any rational above 1, such as 5, 7/2 or 1.5
    #[arg(long, default_value = "5", value_parser = parse_alpha, allow_hyphen_values = true)]
    alpha: Rational,
    /// Who bids next
    #[arg(long, value_enum, default_value = "fifo")]
    order: OrderName,
    /// The seed of every random choice
    #[arg(long, default_value = "0", value_name = "N")]
    pub(super) seed: u64,
    /// Give up as undecided after this many steps [default: 20 million, plus 20 n^2 a phase]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum OrderName {
    /// An evicted person joins the back of the queue
    Fifo,
    /// An evicted person goes next
    Lifo,
    /// Any waiting person, drawn from --seed
    Random,
}

impl OrderName {
    pub(super) fn with_seed(self, seed: u64) -> Order {
        match self {
            Self::Fifo => Order::Fifo,
            Self::Lifo => Order::Lifo,
            Self::Random => Order::Random(seed),
        }
    }
}

pub(super) fn parse_alpha(text: &str) -> Result<Rational> {
    let alpha = text.parse()?;
    check_alpha(&alpha).map(|()| alpha)
}

impl RunArgs {
    pub(super) fn options(&self) -> Options {
        let order = self.order.with_seed(self.seed);
        Options { alpha: self.alpha.clone(), order, max_steps: self.max_steps, ..Options::default() }
    }
}
