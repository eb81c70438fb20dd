//! Writing a result so that no half of it ever stands under its final name.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Writes `path` through a temporary file beside it. Devices and pipes are written in place.
pub(crate) fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let failed = |source| Error::io(path.display(), source);
    let fill = |file: &File| {
        let mut output = BufWriter::new(file);
        write(&mut output)
            .map_err(|error| if let Error::Io { source, .. } = error { failed(source) } else { error })?;
        output.flush().map_err(failed)
    };
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return fill(&File::create(path).map_err(failed)?);
    }
    // Following a link keeps it a link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path)).map_err(failed)?;
    fill(temporary.as_file())?;
    temporary.as_file().sync_all().map_err(failed)?;
    temporary.persist(target).map(drop).map_err(|error| failed(error.error))
}

/// [`write_whole`] for text that is already in memory.
pub(crate) fn write_text(path: &Path, text: &str) -> Result<()> {
    write_whole(path, |output| output.write_all(text.as_bytes()).map_err(|source| Error::io(path.display(), source)))
}
