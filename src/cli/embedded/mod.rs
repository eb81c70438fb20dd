//! The command as the Python package runs it: whole, or `fuzz` and `survey` with their flags as keywords.

mod campaign;

use std::ffi::OsString;

use clap::Parser;

pub use self::campaign::{campaign, survey};
use super::launcher::LAUNCHER;

/// Runs the command with these arguments, the first of which names it. `launcher` starts it again.
#[must_use]
pub fn main(arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    let _ = LAUNCHER.set(launcher);
    super::exit_of(&super::Cli::parse_from(arguments)) as u8
}
