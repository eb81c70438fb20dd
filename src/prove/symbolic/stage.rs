//! The instance on which one step is proved, and what the paper's pseudo-code makes of it.
//!
//! Person 1 bids, with edges to the objects 1 to d, so no index equals a position in the row. Object
//! 0 is no neighbour. The d other persons have one edge each, and take an object by a real step.

use super::number::{ALPHA, EARLIER, EPSILON, Form, SIZE, Symbol, UNIT, Unknown};
use super::scene::{Action, NetworkView, Scene, View, forms};
use crate::instance::{Graph, vertex};
use crate::number::{Number, Scalable};
use crate::paper::order::Ties;
use crate::paper::problem::Problem;
use crate::prove::subject::Favoured;
use crate::trace::{Item, Move, Step};

pub(super) const BIDDER: usize = 1;

/// The bidder's objects from best to worst. Among equals the favoured come first, from the highest
/// index down, and then the others from the lowest up.
pub(super) fn preference(ranks: &[u8], ties: Favoured) -> Vec<usize> {
    let mut objects: Vec<usize> = (1..=ranks.len()).collect();
    objects.sort_by_key(|&v| (ranks[v - 1], if ties.favours(v) { -v.cast_signed() } else { v.cast_signed() }));
    objects
}

/// `the reduced costs v2 < v1 = v3`.
pub(super) fn describe(ranks: &[u8]) -> String {
    let order = preference(ranks, Favoured::default());
    let levels = order.chunk_by(|a, b| ranks[a - 1] == ranks[b - 1]);
    let levels = levels.map(|tied| tied.iter().map(|v| format!("v{v}")).collect::<Vec<_>>().join(" = "));
    format!("the reduced costs {}", levels.collect::<Vec<_>>().join(" < "))
}

/// The graph in which each object but `spare` has one rival.
pub(super) fn graph(degree: usize, spare: usize) -> Graph {
    let mut rows: Vec<Vec<u32>> = (0..=degree).filter(|&v| v != spare).map(|v| vec![vertex(v)]).collect();
    rows.insert(BIDDER, (1..=degree).map(vertex).collect());
    let starts = (0..=rows.len()).map(|row| rows[..row].iter().map(Vec::len).sum()).collect();
    Graph::sparse(degree + 1, starts, rows.concat())
}

pub(super) struct Stage<'a> {
    ranks: &'a [u8],
    problem: Problem<'a, Symbol>,
    epsilon: Symbol,
    object_prices: Vec<Symbol>,
    person_prices: Vec<Symbol>,
}

impl<'a> Stage<'a> {
    /// The samples put the reduced costs in the order of `ranks`, and give n * epsilon - 1 the sign
    /// of `margin`, which is -1, 0 or 1. They divide exactly, and mean nothing else.
    pub(super) fn new(graph: &'a Graph, ranks: &'a [u8], margin: i64) -> Self {
        let parameter = |powers, sample| Symbol::new(Unknown::Product(powers), sample);
        let weights = graph.all_edges().map(|(_, u, v)| match u {
            BIDDER => Symbol::new(Unknown::Weight(v), ranks[v - 1].into()),
            _ => Symbol::new(Unknown::RivalWeight(u), 0),
        });
        let unknowns = |name: fn(usize) -> Unknown| (0..graph.rows()).map(|at| Symbol::new(name(at), 0)).collect();
        let problem = Problem {
            graph,
            weights: weights.collect(),
            largest: parameter(EARLIER, 81),
            unit: parameter(UNIT, 2 * 54 - margin),
            size: parameter(SIZE, 2),
            alpha: (parameter(ALPHA[0], 3), parameter(ALPHA[1], 2)),
        };
        let (object_prices, person_prices) = (unknowns(Unknown::Price), unknowns(Unknown::PersonPrice));
        Self { ranks, problem, epsilon: parameter(EPSILON, 54), object_prices, person_prices }
    }

    /// As [`Self::new`], but `margin` is the sign of n * W - 1, which the first turn of the outer loop tests.
    pub(super) fn at_first(graph: &'a Graph, ranks: &'a [u8], margin: i64) -> Self {
        let mut stage = Self::new(graph, ranks, 1);
        stage.problem.unit = Symbol::new(Unknown::Product(UNIT), 2 * 81 - margin);
        stage
    }

    pub(super) fn scene<'b>(&'b self, script: &'b [Action]) -> Scene<'b> {
        Scene { problem: &self.problem, object_prices: &self.object_prices, person_prices: &self.person_prices, script }
    }

    /// The matching in which the rivals hold the objects that `is_taken` picks.
    pub(super) fn seating(&self, is_taken: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
        let mut holders = vec![None; self.problem.graph.cols()];
        for (_, u, v) in self.problem.graph.all_edges().filter(|&(_, u, v)| u != BIDDER && is_taken(v)) {
            holders[v] = Some(u);
        }
        holders
    }

    fn reduced_cost(&self, u: usize, v: usize) -> Symbol {
        let edge = self.problem.graph.find(u, v).expect("only neighbours are ranked");
        self.problem.weights[edge].minus(&self.object_prices[v])
    }

    /// The state with this matching, in which every price is a bare unknown.
    pub(super) fn resting(&self, holders: Vec<Option<usize>>) -> View {
        let waiting: Vec<bool> = (0..holders.len()).map(|u| !holders.contains(&Some(u))).collect();
        let network = NetworkView {
            flow: self.problem.graph.all_edges().map(|(_, u, v)| u8::from(holders[v] == Some(u))).collect(),
            excesses: waiting.iter().zip(&holders).map(|(&waits, v)| (waits.into(), -i32::from(v.is_none()))).collect(),
            person_prices: forms(&self.person_prices),
        };
        View {
            epsilon: self.epsilon.form.clone(),
            prices: forms(&self.object_prices),
            is_over: !waiting.contains(&true),
            network: Some(network),
            holders,
            waiting,
            ..View::default()
        }
    }

    fn empty(&self, epsilon: &Symbol, person_price: impl Fn(usize) -> Form) -> View {
        let mut view = self.resting(self.seating(|_| false));
        if let Some(network) = &mut view.network {
            network.person_prices = (0..view.holders.len()).map(person_price).collect();
        }
        View { epsilon: epsilon.form.clone(), ..view }
    }

    /// Before the first phase: epsilon is W and every price is 0.
    pub(super) fn unstarted(&self) -> View {
        let view = self.empty(&self.problem.largest, |_| Form::default());
        View { prices: vec![Form::default(); view.prices.len()], ..view }
    }

    /// As the first phase opens, or the `later` one.
    pub(super) fn opened(&self, later: bool) -> View {
        let (a, b) = &self.problem.alpha;
        let epsilon = if later { self.epsilon.times(b).over(a) } else { self.epsilon.clone() };
        let best = |u| match u {
            BIDDER => preference(self.ranks, Favoured::default())[0],
            _ => self.problem.graph.neighbours(u)[0] as usize,
        };
        let view = self.empty(&epsilon, |u| self.reduced_cost(u, best(u)).negated().form);
        View { said: Some(Item::Phase { epsilon: epsilon.form }), began_phase: true, ..view }
    }

    /// After the bidder's step from the matching `holders`.
    pub(super) fn stepped(&self, mut holders: Vec<Option<usize>>, ties: Favoured) -> View {
        let order = preference(self.ranks, ties);
        let (v, z) = (order[0], *order.get(1).unwrap_or(&order[0]));
        let gamma = self.reduced_cost(BIDDER, z).minus(&self.reduced_cost(BIDDER, v));
        let price = self.object_prices[v].minus(&gamma).minus(&self.epsilon).form;
        let person_price = self.reduced_cost(BIDDER, z).negated().form;
        let evicted = holders[v].replace(BIDDER);

        let mut view = self.resting(holders);
        view.prices[v] = price.clone();
        if let Some(network) = &mut view.network {
            network.person_prices[BIDDER] = person_price.clone();
        }
        let (runner_up, person_price) = (Some(z), Some(person_price));
        #[expect(clippy::default_trait_access, reason = "the type is private to the trace module")]
        let lines = Default::default();
        let step = Step { kind: Move::Bid, person: BIDDER, object: v, runner_up, evicted, price, person_price, lines };
        View { said: Some(Item::Step(step)), freed: evicted, ..view }
    }
}
