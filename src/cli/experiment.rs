//! `lapcheck experiment`.

use super::console::Exit;
use crate::error::{Error, Result};

#[derive(clap::Args, Debug)]
pub(super) struct Args {}

pub(super) fn run(_: &Args) -> Result<Exit> {
    Err(Error::invalid("this command is not built yet"))
}
