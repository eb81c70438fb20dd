//! Zip archives, which hold a workbook or NumPy's arrays.

use std::io::{self, Cursor, Read};

use flate2::bufread::DeflateDecoder;
use zip::ZipArchive;

use super::limits::{Cause, Limits};
use super::reading::Reading;
use super::source::Source;
use crate::error::Result;

/// What starts a zip archive, and each file in it.
pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

pub(super) type Archive<'b> = ZipArchive<Cursor<&'b [u8]>>;

/// The index is at the end, so an archive is held whole.
pub(super) fn bytes(source: &mut Source, reading: &Reading) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while source.append(1 << 20, &mut bytes)? > 0 {
        reading.limits.decompressed(bytes.len() as u64).map_err(|cause| reading.error(cause))?;
    }
    Ok(bytes)
}

pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>, Cause> {
    ZipArchive::new(Cursor::new(bytes))
        .map_err(|error| format!("this is not an .xlsx or an .npz that can be read ({error})"))
}

/// The names of its arrays, if it holds nothing else.
pub(super) fn arrays(archive: &Archive) -> Option<Vec<String>> {
    archive.file_names().map(|name| Some(name.ok()?.strip_suffix(".npy")?.to_owned())).collect()
}

/// An archive can lie about its sizes, so this inflates whatever follows each file header.
pub(super) fn check_unpacked_size(bytes: &[u8], limits: Limits) -> Result<(), Cause> {
    let mut total = 0;
    limits.workbook(bytes.len() as u64)?;
    for start in memchr::memmem::find_iter(bytes, MAGIC) {
        let Some(&[a, b, c, d]) = bytes.get(start + 26..start + 30) else { continue };
        let data = start + 30 + usize::from(u16::from_le_bytes([a, b])) + usize::from(u16::from_le_bytes([c, d]));
        let mut file = DeflateDecoder::new(bytes.get(data..).unwrap_or_default());
        // Each header counts for something, so that a file of nothing else is soon refused.
        total += 1 << 12;
        while io::copy(&mut file.by_ref().take(1 << 20), &mut io::sink()).is_ok_and(|size| size > 0) {
            limits.workbook(total + file.total_out())?;
        }
        total += file.total_out().max(file.total_in());
        limits.workbook(total)?;
    }
    Ok(())
}
