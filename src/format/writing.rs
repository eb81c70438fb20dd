//! What every writer shares.

use std::fmt;
use std::io::{self, BufWriter, Write};

use super::reading::DIRECTIVE;
use crate::instance::{Instance, Weights};

pub(super) type Out<'a> = BufWriter<&'a mut dyn Write>;

/// An edge's weight as the user sees it.
pub(super) fn weight(instance: &Instance, edge: usize) -> impl fmt::Display {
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
pub(super) fn cells(instance: &Instance, row: usize) -> impl Iterator<Item = Option<usize>> {
    let mut edges = instance.graph().row(row).peekable();
    (0..instance.cols()).map(move |col| edges.next_if(|&(_, next)| next == col).map(|(edge, _)| edge))
}

/// Writes the cells of a row from the column `from` on, each after a separator unless it is first.
pub(super) fn row(
    instance: &Instance,
    (row, from): (usize, usize),
    separator: &str,
    gap: &str,
    out: &mut Out,
) -> io::Result<()> {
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
pub(super) fn sense(instance: &Instance, mark: char, out: &mut Out) -> io::Result<()> {
    if instance.maximizes() { writeln!(out, "{mark} {DIRECTIVE}maximize") } else { Ok(()) }
}

/// One line for each edge, with both sides numbered from 1 and the columns after `offset` more.
pub(super) fn triples(
    instance: &Instance,
    mut edges: impl Iterator<Item = (usize, usize, usize)>,
    (prefix, offset): (&str, usize),
    out: &mut Out,
) -> io::Result<()> {
    edges.try_for_each(|(edge, row, col)| {
        writeln!(out, "{prefix}{} {} {}", row + 1, offset + col + 1, weight(instance, edge))
    })
}
