//! The flow network of Goldberg-Kennedy: a pseudoflow, its excesses and its residual graph.
//!
//! Every edge is an arc of capacity 1 from its person to its object. A person supplies one unit
//! and an object demands one.

use std::hash::{Hash, Hasher};

use crate::instance::Graph;

const CAPACITY: u8 = 1;

/// An arc from a person to an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arc {
    pub(crate) id: usize,
    pub(crate) tail: usize,
    pub(crate) head: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Network<'a> {
    graph: &'a Graph,
    flow: Vec<u8>,
    /// Persons first, then objects.
    excess: Vec<i32>,
    /// The nodes whose excess is positive.
    active_nodes: usize,
    /// The residual arcs that leave each object: its saturated arcs, reversed.
    reversed: Vec<Vec<Arc>>,
}

impl<'a> Network<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let (flow, excess) = (vec![0; graph.edge_count()], vec![0; graph.rows() + graph.cols()]);
        let mut network = Self { graph, flow, excess, active_nodes: 0, reversed: vec![Vec::new(); graph.cols()] };
        network.clear();
        network
    }

    /// The zero flow, whose excesses are the supplies.
    pub(crate) fn clear(&mut self) {
        self.flow.fill(0);
        self.reversed.iter_mut().for_each(Vec::clear);
        let (persons, objects) = self.excess.split_at_mut(self.graph.rows());
        persons.fill(1);
        objects.fill(-1);
        self.active_nodes = self.excess.iter().filter(|&&excess| excess > 0).count();
    }

    /// A pseudoflow with no active node.
    pub(crate) fn is_flow(&self) -> bool {
        self.active_nodes == 0
    }

    pub(crate) fn flow(&self) -> &[u8] {
        &self.flow
    }

    pub(crate) fn person_excess(&self, person: usize) -> i32 {
        self.excess[person]
    }

    pub(crate) fn object_excess(&self, object: usize) -> i32 {
        self.excess[self.graph.rows() + object]
    }

    /// The residual arcs that leave a person: those with capacity left.
    #[inline]
    pub(crate) fn forward_arcs(&self, tail: usize) -> impl Iterator<Item = Arc> + '_ {
        let arcs = self.graph.row(tail).zip(&self.flow[self.graph.edges(tail)]);
        arcs.filter(|&(_, &flow)| flow < CAPACITY).map(move |((id, head), _)| Arc { id, tail, head })
    }

    /// Sends one unit along a forward residual arc, which reverses it.
    pub(crate) fn push(&mut self, arc: Arc) {
        self.flow[arc.id] += 1;
        self.reversed[arc.head].push(arc);
        self.move_excess(arc.tail, self.graph.rows() + arc.head);
    }

    /// Sends one unit along the reversed residual arc from `object` to `person`.
    pub(crate) fn push_back(&mut self, object: usize, person: usize) {
        let arcs = &mut self.reversed[object];
        let at = arcs.iter().position(|arc| arc.tail == person).expect("a match carries flow");
        self.flow[arcs.swap_remove(at).id] -= 1;
        self.move_excess(self.graph.rows() + object, person);
    }

    fn move_excess(&mut self, from: usize, to: usize) {
        for (node, change) in [(from, -1), (to, 1)] {
            self.active_nodes -= usize::from(self.excess[node] > 0);
            self.excess[node] += change;
            self.active_nodes += usize::from(self.excess[node] > 0);
        }
    }
}

/// All that a run can change. The proofs merge states by it, so the pattern names every field.
impl Hash for Network<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { graph: _, flow, excess, active_nodes, reversed } = self;
        (flow, excess, active_nodes, reversed).hash(state);
    }
}
