//! Writes instances.

mod table;

use std::fmt;
use std::io::{self, BufWriter, Write};

use super::reading::DIRECTIVE;
use super::{Format, npy, orlib};
use crate::error::{Error, Result};
use crate::instance::{Instance, Weights};
use crate::number::{Decimal, Precision};

type Out<'a> = BufWriter<&'a mut dyn Write>;

/// Writes an instance so that [`read`](super::read) gives an equal one, with no options.
///
/// An array has no decimals. A weight such as 0.1 goes into `.npy` as the double that prints so, and
/// comes back as 0.1 only under [`shortest_floats`](super::ReadOptions::shortest_floats).
///
/// ```
/// use lapcheck::Instance;
/// use lapcheck::format::{Format, write};
///
/// let instance = Instance::with_missing([[Some(4), None], [Some(2), Some(0)]])?;
/// let mut file = Vec::new();
/// write(&instance, Format::Csv, &mut file)?;
/// assert_eq!(file, b"4,inf\n2,0\n");
/// assert!(write(&instance, Format::OrlibDense, &mut file).is_err());
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If the format cannot hold the instance exactly, in which case nothing is written, or if
/// writing fails.
pub fn write(instance: &Instance, format: Format, mut output: impl Write) -> Result<()> {
    if let Some(obstacle) = obstacle(instance, format) {
        return Err(Error::invalid(format!("cannot write this instance as {format}: {obstacle}; json holds any")));
    }
    let out = &mut BufWriter::with_capacity(1 << 16, &mut output as &mut dyn Write);
    write_as(instance, format, out).and_then(|()| out.flush()).map_err(|error| Error::io("the output", error))
}

/// Why the format cannot hold the instance exactly, if it cannot.
fn obstacle(instance: &Instance, format: Format) -> Option<&'static str> {
    let orlib = matches!(format, Format::OrlibDense | Format::OrlibSparse);
    if format == Format::Xlsx {
        Some("it is only read, and Excel opens csv")
    } else if orlib && instance.rows() != instance.cols() {
        Some("it holds square instances only")
    } else if format == Format::OrlibDense && !instance.graph().is_complete() {
        Some("it has no way to mark a missing edge")
    } else if (orlib || format == Format::Npy) && instance.maximizes() {
        Some("it has no way to say that the total is maximised")
    } else if format == Format::Literal && instance.rows() == 0 && instance.cols() > 0 {
        Some("it has no way to give the width of a matrix with no rows")
    } else if format == Format::Npy && !fits_array(instance) {
        Some("some weight is not exactly what a 64-bit float prints as")
    } else {
        None
    }
}

fn write_as(instance: &Instance, format: Format, out: &mut Out) -> io::Result<()> {
    let (rows, cols, edges) = (instance.rows(), instance.cols(), instance.edge_count());
    // Both sides are numbered from 1, and the columns after `offset` more.
    let triples = |prefix: &str, offset: usize, most: usize, out: &mut Out| {
        let line =
            |(edge, row, col)| writeln!(out, "{prefix}{} {} {}", row + 1, offset + col + 1, weight(instance, edge));
        instance.graph().all_edges().take(most).try_for_each(line)
    };
    match format {
        Format::Json => json(instance, out),
        Format::Npy => npy(instance, out),
        Format::Edges => table::edges(instance, out),
        Format::Csv | Format::Xlsx => table::matrix(instance, out),
        Format::Dimacs => {
            sense(instance, 'c', out)?;
            writeln!(out, "p asn {} {edges}", rows + cols)?;
            (1..=rows).try_for_each(|row| writeln!(out, "n {row}"))?;
            triples("a ", rows, edges, out)
        }
        Format::Mtx => {
            writeln!(
                out,
                "%%MatrixMarket matrix coordinate {} general",
                if is_whole(instance) { "integer" } else { "real" }
            )?;
            sense(instance, '%', out)?;
            writeln!(out, "{rows} {cols} {edges}")?;
            triples("", 0, edges, out)
        }
        Format::OrlibDense => {
            writeln!(out, " {rows}")?;
            // Lines of three would look like triples.
            let end = |edge| if (edge + 1) % if rows == 3 { 9 } else { rows } == 0 { "\n" } else { "" };
            (0..edges).try_for_each(|edge| write!(out, " {}{}", weight(instance, edge), end(edge)))
        }
        Format::OrlibSparse => {
            writeln!(out, " {rows}")?;
            // Listing an edge twice changes nothing, but the numbers then no longer fill a square.
            triples(" ", 0, orlib::looks_dense(rows, edges).into(), out)?;
            triples(" ", 0, edges, out)
        }
        Format::Literal => {
            sense(instance, '#', out)?;
            write!(out, "[")?;
            for at in 0..rows {
                write!(out, "\n    [")?;
                row(instance, (at, 0), ", ", "None", out)?;
                write!(out, "],")?;
            }
            writeln!(out, "\n]")
        }
    }
}

fn json(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let (rows, cols) = (instance.rows(), instance.cols());
    write!(out, "{{\"format\": 1, {}", if instance.maximizes() { "\"maximize\": true, " } else { "" })?;
    let cells = rows.saturating_mul(cols);
    let sparse = cells > 2_500 && instance.edge_count() < cells / 4;
    if sparse || (rows == 0 && cols > 0) {
        write!(out, "\"rows\": {rows}, \"cols\": {cols}, ")?;
    }
    let before = |index| if index == 0 { "\n  [" } else { ",\n  [" };
    if sparse {
        write!(out, "\"edges\": [")?;
        for (edge, row, col) in instance.graph().all_edges() {
            write!(out, "{}{row}, {col}, {}]", before(edge), weight(instance, edge))?;
        }
    } else {
        write!(out, "\"costs\": [")?;
        for row in 0..rows {
            write!(out, "{}", before(row))?;
            self::row(instance, (row, 0), ", ", "null", out)?;
            write!(out, "]")?;
        }
    }
    writeln!(out, "{}]}}", if rows == 0 { "" } else { "\n" })
}

/// Whether the weights are machine integers.
fn is_whole(instance: &Instance) -> bool {
    instance.scale().places() == 0 && matches!(instance.weights(), Weights::I32(_) | Weights::I64(_))
}

/// Whether 64-bit integers or floats hold every weight, exactly or as the decimal that they print as.
fn fits_array(instance: &Instance) -> bool {
    let small = instance.scale().places() == 0 && matches!(instance.weights(), Weights::I32(_));
    let are_floats =
        |read: fn(f64) -> Option<Decimal>| instance.edges().all(|(_, _, weight)| read(weight.to_f64()) == Some(weight));
    let printed = |float| Decimal::try_from(float).ok();
    let is_stored_so =
        small || (is_whole(instance) && instance.graph().is_complete()) || instance.float_type().is_some();
    is_stored_so || are_floats(Decimal::exactly) || are_floats(printed)
}

fn npy(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let (weights, integers) = (instance.weights(), is_whole(instance) && instance.graph().is_complete());
    let single = instance.float_type() == Some(Precision::F32);
    let dtype = match weights {
        Weights::I32(_) if integers => "<i4",
        _ if integers => "<i8",
        _ if single => "<f4",
        _ => "<f8",
    };
    let (rows, cols) = (instance.rows(), instance.cols());
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {cols}), }}");
    // The cells start at byte 128, a multiple of 64 as the format asks.
    out.write_all(npy::MAGIC)?;
    out.write_all(&[1, 0, 118, 0])?;
    writeln!(out, "{header:117}")?;
    for edge in (0..rows).flat_map(|row| cells(instance, row)) {
        match (edge, weights) {
            (Some(edge), Weights::I32(list)) if integers => out.write_all(&list[edge].to_le_bytes()),
            (Some(edge), Weights::I64(list)) if integers => out.write_all(&list[edge].to_le_bytes()),
            _ => {
                let cell = edge.map_or(f64::INFINITY, |edge| instance.value(weights.at(edge)).to_f64());
                #[expect(clippy::cast_possible_truncation, reason = "the weight came as an f32")]
                if single { out.write_all(&(cell as f32).to_le_bytes()) } else { out.write_all(&cell.to_le_bytes()) }
            }
        }?;
    }
    Ok(())
}

/// An edge's weight as the user sees it.
fn weight(instance: &Instance, edge: usize) -> impl fmt::Display {
    struct Shown<'a>(&'a Instance, usize);
    impl fmt::Display for Shown<'_> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let Self(instance, edge) = *self;
            match instance.weights() {
                Weights::I32(list) if instance.scale().places() == 0 && !instance.maximizes() => list[edge].fmt(f),
                weights => instance.value(weights.at(edge)).fmt(f),
            }
        }
    }
    Shown(instance, edge)
}

/// Each cell of a row: its edge, or `None`.
fn cells(instance: &Instance, row: usize) -> impl Iterator<Item = Option<usize>> {
    let mut edges = instance.graph().row(row).peekable();
    (0..instance.cols()).map(move |col| edges.next_if(|&(_, next)| next == col).map(|(edge, _)| edge))
}

/// Writes the cells of a row from the column `from` on, each after a separator unless it is first.
fn row(instance: &Instance, (row, from): (usize, usize), separator: &str, gap: &str, out: &mut Out) -> io::Result<()> {
    for (col, cell) in cells(instance, row).enumerate().skip(from) {
        out.write_all(if col == 0 { b"" } else { separator.as_bytes() })?;
        match cell {
            Some(edge) => write!(out, "{}", weight(instance, edge))?,
            None => out.write_all(gap.as_bytes())?,
        }
    }
    Ok(())
}

/// Records a maximised total in a comment that starts with `mark`.
fn sense(instance: &Instance, mark: char, out: &mut Out) -> io::Result<()> {
    if instance.maximizes() { writeln!(out, "{mark} {DIRECTIVE}maximize") } else { Ok(()) }
}
