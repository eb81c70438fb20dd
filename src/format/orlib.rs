//! OR-Library: `n`, then either `n * n` costs wrapped at any width, or `i j cost` triples from 1.

use super::collect::{EdgeList, Matrix};
use super::fault::{Fault, Result, ensure};
use super::line::words;
use super::lines::Lines;
use super::reading::Reading;
use crate::instance::{Instance, Names};

pub(super) fn read_dense(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (mut size, mut matrix, limits) = (None, Matrix::new(reading.limits), reading.limits);
    lines.each(&[], |line, _| {
        for word in words(line.text) {
            let Some(n) = size else {
                size = Some(line.size(word, |n| limits.matrix(n, n))?.0);
                continue;
            };
            ensure!(matrix.rows() < n, line.at(word), "more than the {} costs that n = {n} promises", n * n);
            matrix.push_wrapping(line.weight(word, reading)?, n)?;
        }
        Ok(())
    })?;
    let (n, end) = (size.ok_or("the file is empty")?, (lines.number(), 0));
    let found = matrix.rows() * n + matrix.row_len();
    ensure!(found == n * n, end, "the file ends after {found} of the {} costs that n = {n} promises", n * n);
    matrix.finish(n).map(numbered_from_one)
}

pub(super) fn read_sparse(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (line, mut edges) = (lines.next_words(&[])?.ok_or("the file is empty")?, EdgeList::new(reading.limits));
    let n = line.size(line.exactly::<1>("N")?[0], |n| reading.limits.side(n))?;
    lines.each(&[], |line, _| {
        let [row, col, cost] = line.exactly("ROW COLUMN COST")?;
        edges.push(line.index(row, "row", n)?, line.index(col, "column", n)?, line.weight(cost, reading)?)
    })?;
    if reading.options.format.is_none() && looks_dense(n, edges.entries) {
        let what = format!("this is either a {n}x{n} matrix or {} `i j cost` triples", edges.entries);
        return Err(Fault::doubt((0, 0), &what, "--format", ["orlib-dense", "orlib-sparse"]));
    }
    edges.finish(n, n, reading).map(numbered_from_one)
}

pub(super) fn looks_dense(n: usize, triples: usize) -> bool {
    n > 0 && n.checked_mul(n) == triples.checked_mul(3)
}

pub(super) fn numbered_from_one(instance: Instance) -> Instance {
    instance.with_names(Names::From(1), Names::From(1))
}
