//! NumPy's `.npz`: a zip archive of arrays. SciPy keeps a sparse matrix in one, in parts.

use std::io::Read;

use super::archive::Archive;
use super::npy;
use super::reading::Reading;
use super::source::Source;
use crate::error::{Result, excerpt};
use crate::instance::{Graph, Instance, vertex};
use crate::number::Decimal;

fn open<'z>(archive: &'z mut Archive, name: &str, reading: &Reading) -> Result<Source<'z>> {
    let member = archive.by_name(&format!("{name}.npy"));
    let member =
        member.map_err(|error| reading.error(format!("the array {} cannot be read: {error}", excerpt(name))))?;
    Source::open(reading.name, Box::new(member), Some(reading.limits))
}

/// The array that was asked for, or the only one that can be a matrix.
pub(super) fn read(archive: &mut Archive, names: &[String], reading: &mut Reading) -> Result<Instance> {
    let has = |name: &str| names.iter().any(|known| known == name);
    if reading.options.array.is_none() && ["format", "shape", "data"].into_iter().all(has) {
        return sparse(archive, reading);
    }
    let mut matrices = Vec::new();
    for name in names {
        let shape = npy::shape(&mut open(archive, name, reading)?, reading).unwrap_or_default();
        if reading.options.array.as_ref().map_or(shape.len() > 1, |wanted| wanted == name) {
            matrices.push((name, shape));
        }
    }
    if let [(name, _)] = matrices[..] {
        reading.facts.push(format!("array {}", excerpt(name)));
        return npy::read(&mut open(archive, name, reading)?, reading, false);
    }
    let line = |(name, shape): &(&String, Vec<u64>)| {
        format!("\n  with --array {name}: {}", shape.iter().map(u64::to_string).collect::<Vec<_>>().join("x"))
    };
    let all = names.iter().take(20).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ");
    Err(reading.error(match (&reading.options.array, matrices.len()) {
        (Some(wanted), _) => format!("no array is named {}; there are {all}", excerpt(wanted)),
        (None, 0) => format!("none of these arrays has two dimensions: {all}"),
        _ => format!(
            "more than one array can be the matrix; say which{}",
            matrices.iter().take(20).map(line).collect::<String>()
        ),
    }))
}

/// A stored zero is an edge, and an absent entry is not.
fn sparse(archive: &mut Archive, reading: &mut Reading) -> Result<Instance> {
    let damaged = reading.error("the parts of this sparse matrix do not fit together");
    let mut layout = Vec::new();
    let _ = open(archive, "format", reading)?.bytes.take(1 << 12).read_to_end(&mut layout);
    layout.retain(|&byte| byte != 0);
    let layout = String::from_utf8_lossy(&layout[layout.len().saturating_sub(3)..]).into_owned();
    let mut indices = |name| -> Result<Vec<u64>> {
        let list = npy::read(&mut open(archive, name, reading)?, &mut reading.clone(), true)?;
        let index = |(.., index): (_, _, Decimal)| index.to_i64().and_then(|index| index.try_into().ok());
        Ok(list.edges().map(|edge| index(edge).unwrap_or(u64::MAX)).collect())
    };
    let (shape, ends) = match layout.as_str() {
        "coo" => (indices("shape")?, [indices("row")?, indices("col")?]),
        "csr" | "csc" => {
            let (starts, minor) = (indices("indptr")?, indices("indices")?);
            if !(starts.first() == Some(&0) && starts.is_sorted() && starts.last() == Some(&(minor.len() as u64))) {
                return Err(damaged);
            }
            let major =
                starts.windows(2).zip(0..).flat_map(|(span, line)| (span[0]..span[1]).map(move |_| line)).collect();
            (indices("shape")?, if layout == "csr" { [major, minor] } else { [minor, major] })
        }
        _ => {
            return Err(
                reading.error(format!("the sparse layout {} is not read; convert it with tocsr()", excerpt(&layout)))
            );
        }
    };
    let data = npy::read(&mut open(archive, "data", reading)?, reading, true)?;
    let fits = |side: usize| ends[side].len() == data.cols() && ends[side].iter().all(|&index| index < shape[side]);
    if !(shape.len() == 2 && fits(0) && fits(1)) {
        return Err(damaged);
    }
    let side = |size| reading.limits.side(size).and_then(|size| reading.limits.backed(size, data.cols()).map(|_| size));
    let (rows, cols) =
        side(shape[0]).and_then(|rows| Ok((rows, side(shape[1])?))).map_err(|cause| reading.error(cause))?;
    let end = |side: usize, at: usize| usize::try_from(ends[side][at]).unwrap_or(0);
    let mut entries: Vec<_> = data.graph().all_edges().map(|(edge, _, at)| (end(0, at), end(1, at), edge)).collect();
    entries.sort_unstable();
    if let Some([(row, col, _), _]) = entries.windows(2).find(|two| (two[0].0, two[0].1) == (two[1].0, two[1].1)) {
        return Err(reading.error(format!("row {row}, column {col} is stored twice; call sum_duplicates() first")));
    }
    reading.facts.push(format!("SciPy's {layout}"));
    let starts = (0..=rows).map(|row| entries.partition_point(|entry| entry.0 < row)).collect();
    let graph = Graph::sparse(cols, starts, entries.iter().map(|entry| vertex(entry.1)).collect());
    Ok(data.derived(graph, data.weights().select(&entries.iter().map(|entry| entry.2).collect::<Vec<_>>())))
}
