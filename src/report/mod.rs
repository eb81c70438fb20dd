//! Verdicts as text, HTML and plots.

pub(crate) mod experiment;
pub(crate) mod html;
pub(crate) mod prove;
pub(crate) mod text;
pub(crate) mod traces;
