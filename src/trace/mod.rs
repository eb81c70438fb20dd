//! The event types, and where events go.

mod event;
mod fields;
mod json;
mod steps;
mod text;
mod violation;

pub(crate) use event::{Direction, Event, FORMAT, Move, Silent, Sink};
pub(crate) use steps::{Assembler, Item, Step};
pub use violation::{Rule, Violation};
