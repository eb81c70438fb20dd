//! The event types, and where events go.
//!
//! The paper's machines emit [`Event`]s, which an [`Assembler`] joins into [`Item`]s: that is format 1. Other programs
//! write [`Line`]s, which a [`Grammar`] joins into [`Action`]s: that is format 2, and it holds format 1.

mod action;
mod event;
mod fields;
mod grammar;
mod json;
mod parse;
mod plain;
mod recorder;
mod steps;
mod text;
mod value;
mod violation;

pub(crate) use action::{Action, Ending, Header, Line, Part, Reverse};
pub(crate) use event::{Direction, Event, Move, Silent, Sink};
pub(crate) use grammar::Grammar;
pub(crate) use parse::Parser;
pub use recorder::Recorder;
pub(crate) use steps::{Assembler, Item, Step};
pub use value::TraceValue;
pub(crate) use value::{Notation, Price};
pub(crate) use violation::require;
pub use violation::{Rule, Violation};
