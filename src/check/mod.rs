//! The checks that give verdicts. The audit and the certificate check import no solver.

pub(crate) mod answer;
pub(crate) mod audit;
pub(crate) mod certificate;
pub(crate) mod diff;
pub(crate) mod flaw;
pub(crate) mod float;
pub(crate) mod lockstep;
pub(crate) mod matching;
pub(crate) mod reader;
mod scan;
pub(crate) mod verify;
pub(crate) mod witness;
