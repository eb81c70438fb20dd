//! The library as its users call it.

mod answers;
mod audits;
mod certificates;
mod laws;
mod layout;
mod paper;
mod properties;
mod snapshots;
mod support;
mod tampering;
