//! The trusted checks: certificates, the audit and the comparison of traces. They import no solver.

pub(crate) mod audit;
pub(crate) mod certificate;
pub(crate) mod diff;
pub(crate) mod flaw;
pub(crate) mod matching;
pub(crate) mod reader;
pub(crate) mod scan;
#[cfg(feature = "cli")]
pub(crate) mod units;
pub(crate) mod witness;
