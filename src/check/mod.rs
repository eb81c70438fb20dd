//! The checks that give verdicts.

pub(crate) mod certificate;
pub(crate) mod flaw;
pub(crate) mod matching;
