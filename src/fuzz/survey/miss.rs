//! A case of a rung that the solver got wrong.

use crate::fuzz::cases::FuzzCase;
use crate::fuzz::verdict::Failure;

pub(super) struct Miss {
    pub(super) index: u64,
    pub(super) case: FuzzCase,
    pub(super) failure: Failure,
}
