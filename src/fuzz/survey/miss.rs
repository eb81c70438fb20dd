//! A case of a rung that the solver got wrong.

use crate::fuzz::cases::CampaignCase;
use crate::fuzz::verdict::Failure;

pub(super) struct Miss {
    pub(super) index: u64,
    pub(super) case: CampaignCase,
    pub(super) failure: Failure,
}
