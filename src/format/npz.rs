//! NumPy's `.npz`: a zip archive of arrays. SciPy keeps a sparse matrix in one, in parts.

use std::io::Cursor;

use zip::ZipArchive;

use super::collect::graph;
use super::fault::{Result, ensure, fail};
use super::limits::Limits;
use super::npy::Header;
use super::reading::Reading;
use super::source::Source;
use crate::error::excerpt;
use crate::instance::Instance;

/// What starts a zip archive, and each file in it.
pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

/// The index is at the end, so an archive is held whole.
pub(super) type Archive = ZipArchive<Cursor<Vec<u8>>>;

/// An archive, and the names of its arrays if it holds nothing else.
pub(super) fn open(source: &mut Source, limits: Limits) -> Result<(Archive, Option<Vec<String>>)> {
    let archive = ZipArchive::new(Cursor::new(source.remainder(limits)?));
    let archive = archive.or_else(|error| fail!("this is not an .xlsx or an .npz that can be read ({error})"))?;
    let names = archive.file_names().map(|name| Some(name.ok()?.strip_suffix(".npy")?.to_owned())).collect();
    Ok((archive, names))
}

/// An array's header, and the cells that follow it.
pub(super) fn array<'z>(archive: &'z mut Archive, name: &str, limits: Limits) -> Result<(Header, Source<'z>)> {
    let member = archive.by_name(&format!("{name}.npy"));
    let member = member.or_else(|error| fail!("the array {} cannot be read: {error}", excerpt(name)))?;
    Header::read(Source::open(member, Some(limits))?)
}

pub(super) fn is_sparse(names: &[String]) -> bool {
    ["format", "shape", "data"].iter().all(|part| names.iter().any(|name| name == part))
}

/// An array of one dimension, as a matrix of one row.
fn list(archive: &mut Archive, name: &str, reading: &mut Reading) -> Result<Instance> {
    let (mut header, mut source) = array(archive, name, reading.limits)?;
    header.shape.insert(0, 1);
    header.matrix(&mut source, reading)
}

/// A stored zero is an edge, and an absent entry is not.
pub(super) fn sparse(archive: &mut Archive, reading: &mut Reading) -> Result<Instance> {
    const DAMAGED: &str = "the parts of this sparse matrix do not fit together";
    let mut layout = Vec::new();
    array(archive, "format", reading.limits)?.1.append(64, &mut layout)?;
    let layout = String::from_utf8_lossy(&layout).replace('\0', "");
    let mut indices = |name| -> Result<Vec<u32>> {
        let list = list(archive, name, &mut reading.clone())?;
        list.edges().map(|edge| Ok(edge.2.to_i64().and_then(|index| index.try_into().ok()).ok_or(DAMAGED)?)).collect()
    };
    let (rows, cols) = match layout.as_str() {
        "coo" => (indices("row")?, indices("col")?),
        "csr" | "csc" => {
            let (starts, minor) = (indices("indptr")?, indices("indices")?);
            let is_spanned = starts.first() == Some(&0) && starts.last().map(|&end| end as usize) == Some(minor.len());
            ensure!(is_spanned && starts.is_sorted(), "{DAMAGED}");
            let major = starts.windows(2).zip(0..).flat_map(|(span, at)| (span[0]..span[1]).map(move |_| at)).collect();
            if layout == "csr" { (major, minor) } else { (minor, major) }
        }
        _ => fail!("the sparse layout {} is not read; convert it with tocsr()", excerpt(&layout)),
    };
    let [height, width] = indices("shape")?[..] else { fail!("{DAMAGED}") };
    let data = list(archive, "data", reading)?;
    let fits = |ends: &[u32], size| ends.len() == data.cols() && ends.iter().all(|&index| index < size);
    ensure!(data.rows() == 1 && fits(&rows, height) && fits(&cols, width), "{DAMAGED}");
    reading.limits.backed(reading.limits.side(height.max(width).into())?, data.cols())?;
    let mut entries: Vec<_> = data.graph().all_edges().map(|(edge, _, at)| ((rows[at], cols[at]), edge)).collect();
    entries.sort_unstable();
    if let Some([((row, col), _), _]) = entries.windows(2).find(|two| two[0].0 == two[1].0) {
        fail!("row {row}, column {col} is stored twice; call sum_duplicates() first");
    }
    reading.facts.push(format!("SciPy's {layout}"));
    let (ends, order): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
    Ok(data.derived(graph(height as usize, width as usize, &ends), data.weights().select(&order)))
}
