//! The trusted checks: certificates, the judge, the audit and the comparison of traces. They import no solver.

pub(crate) mod audit;
pub(crate) mod certificate;
pub(crate) mod diff;
pub(crate) mod flaw;
pub(crate) mod judge;
pub(crate) mod matching;
pub(crate) mod reader;
pub(crate) mod scan;
pub(crate) mod witness;
