//! What the Python extension calls. It knows nothing of Python, and is no part of the API.

mod campaign;
mod matrix;
mod verdicts;
mod waiting;

use std::ffi::OsString;

use clap::Parser;

pub use self::campaign::{campaign, survey};
pub use self::matrix::{Cells, of_cells, on_graph, room};
pub use self::verdicts::{Outcome, answer, check, pairs, solve, verify};
pub use self::waiting::abandonable;
use super::launcher::LAUNCHER;

/// Runs the command with these arguments, the first of which names it. `launcher` starts it again.
#[must_use]
pub fn main(arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    let _ = LAUNCHER.set(launcher);
    super::exit_of(&super::Cli::parse_from(arguments)) as u8
}
