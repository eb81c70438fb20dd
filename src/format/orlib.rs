//! OR-Library: `n`, then either `n * n` costs wrapped at any width, or `i j cost` triples from 1.

use std::io::{self, Write};

use super::cell::natural;
use super::collect::{EdgeList, Matrix};
use super::lines::Lines;
use super::reading::{Line, Reading};
use super::writing::{Out, triples, weight};
use crate::error::{Error, Place, Result};
use crate::instance::{Instance, Names};

pub(super) fn read_dense(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (mut size, mut matrix, limits) = (None, Matrix::new(reading.limits), reading.limits);
    while let Some((number, text)) = lines.next_numbered()? {
        let line = Line { file: reading.name, number, text };
        for word in line.words() {
            let Some(n) = size else {
                size = Some(line.parse(word, |word| natural(word).and_then(|n| limits.matrix(n, n)))?.0);
                continue;
            };
            if matrix.rows() == n {
                return Err(line.error(word, format!("more than the {} costs that n = {n} promises", n * n)));
            }
            let weight = line.weight(word, reading)?;
            line.parse(word, |_| matrix.push_wrapping(weight, n))?;
        }
    }
    let n = size.ok_or_else(|| reading.error("the file is empty"))?;
    if matrix.rows() < n {
        let found = matrix.rows() * n + matrix.row_len();
        let cause = format!("the file ends after {found} of the {} costs that n = {n} promises", n * n);
        return Err(Error::input(Place::line(reading.name, lines.number()), cause));
    }
    Ok(numbered_from_one(matrix.finish(n).map_err(|cause| reading.error(cause))?))
}

pub(super) fn read_sparse(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (mut size, mut edges, limits) = (None, EdgeList::new(reading.limits), reading.limits);
    while let Some((number, text)) = lines.next_numbered()? {
        let line = Line { file: reading.name, number, text };
        if line.words().next().is_none() {
            continue;
        }
        let Some(n) = size else {
            let [n] = line.exactly("N")?;
            size = Some(line.parse(n, |n| limits.side(natural(n)?))?);
            continue;
        };
        let [row, col, cost] = line.exactly("ROW COLUMN COST")?;
        let (row, col, weight) =
            (line.index(row, "row", n)?, line.index(col, "column", n)?, line.weight(cost, reading)?);
        line.parse(cost, |_| edges.push(row, col, weight))?;
    }
    let n = size.ok_or_else(|| reading.error("the file is empty"))?;
    if reading.options.format.is_none() && looks_dense(n, edges.entries()) {
        return Err(reading.error(format!(
            "this is either a {n}x{n} matrix or {} `i j cost` triples; say which with --format orlib-dense or \
             --format orlib-sparse",
            edges.entries()
        )));
    }
    Ok(numbered_from_one(edges.finish(n, n, reading)?))
}

fn looks_dense(n: usize, triples: usize) -> bool {
    n > 0 && n.checked_mul(n) == triples.checked_mul(3)
}

pub(super) fn numbered_from_one(instance: Instance) -> Instance {
    instance.with_names(Names::From(1), Names::From(1))
}

pub(super) fn write_dense(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let n = instance.rows();
    writeln!(out, " {n}")?;
    // Lines of three would look like triples.
    let width = if n == 3 { 9 } else { n };
    for edge in 0..instance.edge_count() {
        write!(out, " {}{}", weight(instance, edge), if (edge + 1) % width == 0 { "\n" } else { "" })?;
    }
    Ok(())
}

pub(super) fn write_sparse(instance: &Instance, out: &mut Out) -> io::Result<()> {
    writeln!(out, " {}", instance.rows())?;
    // Listing an edge twice changes nothing, but the numbers then no longer fill a square.
    let again = usize::from(looks_dense(instance.rows(), instance.edge_count()));
    triples(instance, instance.graph().all_edges().take(again).chain(instance.graph().all_edges()), (" ", 0), out)
}
