//! The library as its users call it.

mod answers;
mod audits;
mod certificates;
mod dialects;
mod laws;
mod layout;
mod limits;
#[path = "../../examples/ortools.rs"]
#[expect(dead_code, reason = "its `main` is for the example")]
mod ortools;
mod paper;
mod printing;
mod properties;
mod recording;
mod snapshots;
mod support;
mod tampering;
#[path = "../../examples/textbook_auction.rs"]
#[expect(dead_code, reason = "its `main` is for the example")]
mod textbook_auction;
mod wild_runs;
