//! DIMACS assignment files: `p asn NODES ARCS`, `n ID` for each left node, `a SRC DST COST`.

use super::collect::EdgeList;
use super::fault::{Locate, Result, ensure, fail};
use super::limits::EDGES;
use super::line::words;
use super::lines::Lines;
use super::reading::Reading;
use crate::error::excerpt;
use crate::instance::{Instance, Names};
use crate::words::count;
use std::collections::BTreeSet;

const COMMENTS: &[char] = &['c', 'C'];

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (limits, line) = (reading.limits, lines.next_words(COMMENTS)?.ok_or("there is no `p asn NODES ARCS` line")?);
    let first = words(line.text).next().unwrap_or("");
    ensure!(matches!(first, "p" | "P"), line.at(first), "`p asn NODES ARCS` must come first");
    let [_, kind, nodes, arcs] = line.exactly("p asn NODES ARCS")?;
    ensure!(kind.eq_ignore_ascii_case("asn"), line.at(kind), "this is a DIMACS {} problem, not `asn`", excerpt(kind));
    let nodes = line.size(nodes, |nodes| Ok(limits.side(nodes.div_ceil(2))? + limits.side(nodes / 2)?))?;
    let (arcs, header) = (line.size(arcs, |arcs| limits.check(EDGES, arcs))?, line.number);
    let promised = count(arcs, "arc");

    // Nodes are numbered from 0 here. The left ones are put in a list at the first arc.
    let (mut left, mut listed, mut edges) = (BTreeSet::new(), None::<Vec<usize>>, EdgeList::new(limits));
    lines.each(COMMENTS, |line, kind| match kind {
        "n" | "N" => {
            let [_, node] = line.exactly("n ID")?;
            ensure!(listed.is_none(), line.at(kind), "every `n` line must come before the first arc");
            ensure!(left.insert(line.index(node, "node", nodes)?), line.at(node), "node {node} is listed twice");
            Ok(())
        }
        "a" | "A" => {
            let [_, from, to, cost] = line.exactly("a SRC DST COST")?;
            ensure!(edges.entries < arcs, line.at(kind), "more than the {promised} that line {header} promises");
            let rows = listed.get_or_insert_with(|| left.iter().copied().collect());
            let (source, target) = (line.index(from, "node", nodes)?, line.index(to, "node", nodes)?);
            let (row, col) = match (rows.binary_search(&source), rows.binary_search(&target)) {
                (Err(_), _) => fail!(line.at(from), "the arc starts at node {from}, which no `n` line lists"),
                (_, Ok(_)) => fail!(line.at(to), "the arc ends at node {to}, which an `n` line puts on the left"),
                (Ok(row), Err(left_before)) => (row, target - left_before),
            };
            limits.side(row.max(col) as u64)?;
            edges.push(row, col, line.weight(cost, reading)?)
        }
        "p" | "P" => fail!(line.at(kind), "a second problem line; the first is line {header}"),
        _ => fail!(line.at(kind), "a DIMACS line starts with c, p, n or a, not {}", excerpt(kind)),
    })?;

    ensure!(edges.entries == arcs, (header, 0), "this promises {promised}, but the file has {}", edges.entries);
    if !reading.maximize {
        reading.warn("DIMACS does not say whether to minimise or maximise: minimising, unless you pass --maximize");
    }
    let (rows, cols) = (left.len(), nodes - left.len());
    limits.side(rows.max(cols) as u64).at(|| (header, 0))?;
    let instance = edges.finish(rows, cols, reading)?;
    let (right, number) = ((0..nodes).filter(|node| !left.contains(node)), |node: usize| node as u64 + 1);
    Ok(instance.with_names(numbered(left.iter().copied().map(number)), numbered(right.map(number))))
}

/// Names from rising numbers.
pub(super) fn numbered(numbers: impl Iterator<Item = u64> + Clone) -> Names {
    let first = numbers.clone().next().unwrap_or(1);
    match usize::try_from(first) {
        Ok(start) if numbers.clone().zip(0..).all(|(number, index)| number - first == index) => Names::From(start),
        _ => Names::Labels(numbers.map(|number| number.to_string()).collect()),
    }
}
