//! The flag that lets vertices stay unmatched.

use crate::instance::Instance;
use crate::number::Decimal;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct LimitArgs {
    /// Let any vertex stay unmatched, and seek the best sum of (weight - L) over the pairs
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    cost_limit: Option<Decimal>,
}

impl LimitArgs {
    pub(super) fn on(&self, instance: Instance) -> Instance {
        instance.with_cost_limit(self.cost_limit.clone())
    }
}
