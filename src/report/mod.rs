//! What the reports of several commands share: verdicts as text, and the frame of a page.

pub(crate) mod html;
pub(crate) mod text;
pub(crate) mod traces;
