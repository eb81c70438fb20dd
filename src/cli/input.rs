//! The flags of every command that reads an instance.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::Args;

use super::console::note;
use crate::error::{Error, Result};
use crate::format::{self, Format, ReadOptions};
use crate::instance::Instance;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// The instance's format, where the content does not tell
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// Seek the greatest total instead of the least
    #[arg(long)]
    pub(super) maximize: bool,
}

impl InputArgs {
    /// Reads an instance, and says on standard error what was inferred.
    pub(super) fn load(&self, path: &Path) -> Result<Instance> {
        let (name, input) = open(path)?;
        let options = ReadOptions { format: self.format, maximize: self.maximize, ..ReadOptions::default() };
        let loaded = format::read(&name, input, &options)?;
        loaded.notes.iter().for_each(|text| note(format_args!("note: {text}")));
        Ok(loaded.instance)
    }
}

/// A path as messages name it.
pub(super) fn name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

/// Opens a file, or standard input for `-`, and names it.
pub(super) fn open(path: &Path) -> Result<(String, Box<dyn Read>)> {
    let input: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(|source| Error::io(path.display(), source))?)
    };
    Ok((name(path), input))
}

/// Refuses to read standard input for more than one of `paths`.
pub(super) fn stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if paths.into_iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::invalid("standard input (`-`) can stand for one file only"));
    }
    Ok(())
}
