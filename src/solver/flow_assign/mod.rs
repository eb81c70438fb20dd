//! Ramshaw and Tarjan's FlowAssign: cost scaling that takes unequal sides directly.
//!
//! It runs in O(m sqrt(s) log(sW)), where s is the smaller side. This version was reconstructed
//! from the behaviour of public implementations, not from the authors' text.
//!
//! The graph gains a source, with a free *dummy* arc to each row, and a sink, with one from each
//! column. Hopcroft-Karp gives a first flow of s units. Each phase divides epsilon by q, takes the
//! matching apart and rebuilds it in rounds: a [`search`] raises prices until some augmenting path
//! has length 0, and [`paths`] then augments along as many as are compatible. At epsilon 1 the
//! prices round to an exact certificate.

mod network;
mod paths;
mod search;
#[cfg(test)]
mod tests;

use network::Network;
use search::Search;

use super::Optimum;
use crate::instance::hopcroft_karp::maximum_matching;
use crate::instance::{Instance, pairs};
use crate::number::{Exact, Int, with_exact};

/// What epsilon is divided by in each phase.
const Q: usize = 8;

/// Solves a feasible instance. A step is one row scanned, by either kind of search.
pub(crate) fn solve(instance: &Instance) -> Optimum {
    let scales = Scales::new(instance, Q);
    with_exact!(&scales.bound(), N => run::<N>(instance, &scales, |_, _| {}))
}

/// The constants of a run.
struct Scales {
    q: usize,
    /// The number of pairs.
    s: usize,
    /// The least power of q above s + 2. Costs are multiplied by it.
    k: Int,
    /// The least power of q above every weight's magnitude.
    e: Int,
}

impl Scales {
    fn new(instance: &Instance, q: usize) -> Self {
        let power_above = |value: Int| {
            let mut power = Int::ONE;
            while power <= value {
                power *= q;
            }
            power
        };
        let s = instance.full_size();
        Self { q, s, k: power_above((s + 2).into()), e: power_above(instance.weights().largest()) }
    }

    /// With h surpluses left, a phase's searches have raised no price by more than this over h,
    /// in epsilons. That is Ramshaw and Tarjan's bound, and [`run`] asserts it for h = 1.
    fn most_raised(&self) -> usize {
        (4 * self.q + 4) * self.s
    }

    /// A bound on every value of a run.
    ///
    /// A phase raises a price by at most 3(q - 1) + `most_raised` epsilons, and the epsilons sum to
    /// less than EK / (q - 1), which bounds the prices by some P. A cost is below EK <= P. So is a
    /// distance, and so is the shift of the rounding. No expression has more than four such terms.
    fn bound(&self) -> Int {
        let price = Int::from(4 + self.most_raised() / (self.q - 1)) * &self.e * &self.k;
        price * 4
    }
}

/// What a run has just done, for tests to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Reset,
    Raised,
    /// With the most paths that the source or the sink carried.
    Augmented(usize),
    Refined,
    /// With the shift.
    Rounded(usize),
}

fn run<N: Exact>(instance: &Instance, scales: &Scales, mut watch: impl FnMut(Stage, &Network<N>)) -> Optimum {
    let mut network = Network::<N>::new(instance, &maximum_matching(instance.graph()));
    assert_eq!(pairs(&network.assignment()).count(), scales.s, "the instance is feasible");
    let mut search = Search::new(&network, scales.most_raised());
    let mut epsilon = &scales.e * &scales.k;
    while epsilon > Int::ONE {
        epsilon /= scales.q;
        network.reset(scales.q, &scales.k, &epsilon);
        watch(Stage::Reset, &network);
        let mut raised = 0;
        while !network.surpluses.is_empty() {
            crate::halt::check();
            let farthest = scales.most_raised() / network.surpluses.len();
            raised += search.raise_prices(&mut network, farthest);
            assert!(raised <= scales.most_raised(), "prices keep to the bound that chose their type");
            watch(Stage::Raised, &network);
            let shared = paths::augment(&mut network);
            watch(Stage::Augmented(shared), &network);
        }
        watch(Stage::Refined, &network);
    }
    let shift = round_prices(&mut network, &scales.k);
    watch(Stage::Rounded(shift), &network);
    certify(&network)
}

/// Divides the prices by K, after the least shift that leaves no saturated arc dearer than its
/// prices. Returns the shift.
fn round_prices<N: Exact>(network: &mut Network<N>, k: &Int) -> usize {
    // The dummy arcs rule out at most one shift at each end, and the s others one each: fewer than K.
    let mut ruled_out: Vec<Int> = network
        .saturated_arcs()
        .filter(|(_, net)| *net == N::from(1))
        .map(|(head, _)| (k - network.price[head].to_int() % k) % k)
        .collect();
    ruled_out.sort_unstable();
    ruled_out.dedup();
    let shift = ruled_out.iter().enumerate().take_while(|&(shift, out)| Int::from(shift) == *out).count();
    let k = N::from_int(k);
    for price in &mut network.price {
        *price = price.plus(&network::number(shift)).over(&k);
    }
    shift
}

/// The price of a pair goes to the side that is covered, where its sign is free.
fn certify<N: Exact>(network: &Network<N>) -> Optimum {
    let (rows, cols) = (network.graph.rows(), network.graph.cols());
    let price = |node: usize| network.price[node].to_int();
    let (source, sink) = (price(network.source()), price(network.sink()));
    let (of_row, of_col) = if rows <= cols { (&source - &sink, Int::ZERO) } else { (Int::ZERO, &source - &sink) };
    Optimum {
        assignment: network.assignment(),
        row_prices: network.row_nodes().map(|row| &of_row - (&source - price(row)).max(Int::ZERO)).collect(),
        col_prices: (0..cols).map(|col| &of_col - (price(col) - &sink).max(Int::ZERO)).collect(),
        steps: network.steps,
    }
}
