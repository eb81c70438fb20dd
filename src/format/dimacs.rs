//! DIMACS assignment files: `p asn NODES ARCS`, `n ID` for each left node, `a SRC DST COST`.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::cell::natural;
use super::collect::EdgeList;
use super::lines::Lines;
use super::reading::{Line, Reading};
use super::writing::{Out, sense, triples};
use crate::error::{Error, Place, Result, excerpt};
use crate::instance::{Instance, Names};
use crate::words::count;

/// What follows the problem line. Nodes are numbered from 0 here.
struct Problem {
    line: u64,
    nodes: usize,
    arcs: usize,
    left: BTreeSet<usize>,
    /// `left` as a list, fixed at the first arc.
    rows: Option<Vec<usize>>,
    edges: EdgeList,
}

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let mut problem: Option<Problem> = None;
    while let Some((number, text)) = lines.next_numbered()? {
        let line = Line { file: reading.name, number, text };
        let Some(kind) = line.words().next().filter(|kind| !kind.starts_with(['c', 'C'])) else { continue };
        match (kind, &mut problem) {
            ("p" | "P", None) => problem = Some(Problem::new(line, reading)?),
            ("p" | "P", Some(first)) => {
                return Err(line.error(kind, format!("a second problem line; the first is line {}", first.line)));
            }
            ("n" | "N", Some(problem)) => problem.node(line)?,
            ("a" | "A", Some(problem)) => problem.arc(line, reading)?,
            ("n" | "N" | "a" | "A", None) => return Err(line.error(kind, "`p asn NODES ARCS` must come first")),
            _ => return Err(line.error(kind, format!("a DIMACS line starts with c, p, n or a, not {}", excerpt(kind)))),
        }
    }
    let problem = problem.ok_or_else(|| reading.error("there is no `p asn NODES ARCS` line"))?;
    if !reading.maximize {
        reading.warn("DIMACS does not say whether to minimise or maximise: minimising, unless you pass --maximize");
    }
    problem.finish(reading)
}

impl Problem {
    fn new(line: Line, reading: &Reading) -> Result<Self> {
        let [_, kind, nodes, arcs] = line.exactly("p asn NODES ARCS")?;
        if !kind.eq_ignore_ascii_case("asn") {
            return Err(line.error(kind, format!("this is a DIMACS {} problem, not `asn`", excerpt(kind))));
        }
        let nodes = line.parse(nodes, |nodes| {
            let nodes = natural(nodes)?;
            Ok(reading.limits.side(nodes.div_ceil(2))? + reading.limits.side(nodes / 2)?)
        })?;
        let arcs = line.parse(arcs, |arcs| reading.limits.edges(natural(arcs)?))?;
        let edges = EdgeList::new(reading.limits);
        Ok(Self { line: line.number, nodes, arcs, left: BTreeSet::new(), rows: None, edges })
    }

    fn node(&mut self, line: Line) -> Result<()> {
        let [kind, node] = line.exactly("n ID")?;
        if self.rows.is_some() {
            return Err(line.error(kind, "every `n` line must come before the first arc"));
        }
        if !self.left.insert(line.index(node, "node", self.nodes)?) {
            return Err(line.error(node, format!("node {node} is listed twice")));
        }
        Ok(())
    }

    fn arc(&mut self, line: Line, reading: &mut Reading) -> Result<()> {
        let [kind, from, to, cost] = line.exactly("a SRC DST COST")?;
        if self.edges.entries() == self.arcs {
            let cause = format!("more than the {} that line {} promises", count(self.arcs, "arc"), self.line);
            return Err(line.error(kind, cause));
        }
        let rows = self.rows.get_or_insert_with(|| self.left.iter().copied().collect());
        let (source, target) = (line.index(from, "node", self.nodes)?, line.index(to, "node", self.nodes)?);
        let Ok(row) = rows.binary_search(&source) else {
            return Err(line.error(from, format!("the arc starts at node {from}, which no `n` line lists")));
        };
        let Err(left_before) = rows.binary_search(&target) else {
            return Err(line.error(to, format!("the arc ends at node {to}, which an `n` line puts on the left")));
        };
        let weight = line.weight(cost, reading)?;
        line.parse(cost, |_| {
            reading.limits.side((target - left_before).max(row) as u64)?;
            self.edges.push(row, target - left_before, weight)
        })
    }

    fn finish(self, reading: &mut Reading) -> Result<Instance> {
        let at_header = |cause| Error::input(Place::line(reading.name, self.line), cause);
        if self.edges.entries() < self.arcs {
            let promised = count(self.arcs, "arc");
            return Err(at_header(format!("this promises {promised}, but the file has {}", self.edges.entries())));
        }
        let (rows, cols) = (self.left.len(), self.nodes - self.left.len());
        reading.limits.side(rows.max(cols) as u64).map_err(at_header)?;
        let instance = self.edges.finish(rows, cols, reading)?;
        let right = (0..self.nodes).filter(|node| !self.left.contains(node));
        let number = |node: usize| node as u64 + 1;
        Ok(instance.with_names(numbered(self.left.iter().copied().map(number)), numbered(right.map(number))))
    }
}

/// Names from rising numbers.
pub(super) fn numbered(numbers: impl Iterator<Item = u64> + Clone) -> Names {
    let first = numbers.clone().next().unwrap_or(1);
    match usize::try_from(first) {
        Ok(start) if numbers.clone().zip(0..).all(|(number, index)| number - first == index) => Names::From(start),
        _ => Names::Labels(numbers.map(|number| number.to_string()).collect()),
    }
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    sense(instance, 'c', out)?;
    let rows = instance.rows();
    writeln!(out, "p asn {} {}", rows + instance.cols(), instance.edge_count())?;
    for row in 1..=rows {
        writeln!(out, "n {row}")?;
    }
    triples(instance, instance.graph().all_edges(), ("a ", rows), out)
}
