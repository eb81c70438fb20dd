//! How lapcheck starts another process of itself.

use std::ffi::OsString;
use std::path::Path;
use std::sync::OnceLock;

use crate::error::{Error, Result};

/// Set where the running program is not the binary, but an interpreter that has loaded the command.
pub(super) static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

/// A program and its first arguments.
pub(super) fn words() -> Result<Vec<OsString>> {
    if let Some(words) = LAUNCHER.get().filter(|words| !words.is_empty()) {
        return Ok(words.clone());
    }
    // This link leads to the running code even if a new build replaces the file.
    let program = match Path::new("/proc/self/exe") {
        link if link.exists() => link.to_owned(),
        _ => std::env::current_exe().map_err(|source| Error::io("this program's path", source))?,
    };
    Ok(vec![program.into()])
}
