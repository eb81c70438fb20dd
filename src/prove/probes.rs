//! Instances with what no symbolic case has: high degrees on both sides of an eviction, large
//! indices, both ways in which a graph is stored, and each type of integer.

use std::fmt;

use crate::error::Result;
use crate::instance::Instance;
use crate::number::{Decimal, Int};
use crate::paper::order::Order;
use crate::random::Random;
use crate::words::count;

/// The largest dense graph. Its degrees pass what a byte can count.
const MAX_DENSE: usize = 300;
const BLOCK: usize = 4;
/// Weights this many bits wider need prices of 128 bits, of 256 bits and of any size.
const SHIFTS: [usize; 3] = [40, 90, 150];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    Complete,
    /// All but one edge, so that it is stored as a sparse graph.
    NearlyComplete,
    Blocks,
}

/// One seeded square instance, and an order of bidders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Probe {
    layout: Layout,
    n: usize,
    /// The weights are multiplied by 2 to this power.
    shift: usize,
    pub(super) order: Order,
}

/// The probes with at most this many persons, from the cheapest.
pub(super) fn up_to(persons: usize) -> Vec<Probe> {
    let dense =
        |n, order| [Layout::Complete, Layout::NearlyComplete].map(|layout| Probe { layout, n, shift: 0, order });
    let orders = [Order::Fifo, Order::Lifo, Order::Random(1)];
    let small = [4, 8, 20].into_iter().filter(|&n| n <= persons).flat_map(|n| orders.map(|order| dense(n, order)));
    let mut probes: Vec<Probe> = small.flatten().collect();
    let wide =
        SHIFTS.map(|shift| Probe { layout: Layout::NearlyComplete, n: persons.min(8), shift, order: Order::Fifo });
    probes.extend(wide.into_iter().filter(|probe| probe.n >= 4));
    probes.extend((persons > 0).then_some(Probe { layout: Layout::Blocks, n: persons, shift: 0, order: Order::Fifo }));
    if persons > 20 {
        probes.extend(dense(persons.min(MAX_DENSE), Order::Fifo));
    }
    probes
}

impl Probe {
    /// The weights are few, so that ties and evictions are common.
    pub(super) fn instance(self) -> Result<Instance> {
        let Self { layout, n, shift, .. } = self;
        let (mut random, width) = (Random::new(1, n as u64), if layout == Layout::Blocks { BLOCK } else { n });
        let pairs = (0..n).flat_map(|u| (u - u % width..n).take(width).map(move |v| (u, v)));
        let edges = pairs.filter(|&pair| layout != Layout::NearlyComplete || pair != (0, 1));
        Instance::sparse(
            n,
            n,
            edges.map(|(u, v)| (u, v, Decimal::new(Int::from(random.below(width as u64)) << shift, 0))),
        )
    }
}

impl fmt::Display for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let persons = count(self.n as u64, "person");
        match self.layout {
            Layout::Complete => write!(f, "a complete graph of {persons}"),
            Layout::NearlyComplete => write!(f, "a graph of {persons} that lacks one edge"),
            Layout::Blocks => write!(f, "{persons} in blocks of {BLOCK}"),
        }?;
        if self.shift > 0 {
            write!(f, ", with its weights times 2^{}", self.shift)?;
        }
        f.write_str(match self.order {
            Order::Fifo => ", in fifo order",
            Order::Lifo => ", in lifo order",
            Order::Random(_) => ", in random order",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::bits;
    use crate::paper::problem::Scaling;
    use crate::prove::wiring::ALPHA;

    #[test]
    fn the_wide_probes_need_128_bits_256_bits_and_more() {
        for persons in 4..=8 {
            let wide = up_to(persons).into_iter().filter(|probe| probe.shift > 0).map(|probe| {
                bits(&Scaling::new(&probe.instance().unwrap(), &ALPHA.into(), None).unwrap().bound).ilog2()
            });
            assert_eq!(wide.collect::<Vec<_>>(), [6, 7, 8]);
        }
    }

    #[test]
    fn the_probes_are_stored_in_both_ways_and_reach_the_size_asked_for() {
        let probes = up_to(301);
        for probe in &probes {
            assert_eq!(probe.instance().unwrap().graph().is_complete(), probe.layout == Layout::Complete, "{probe}");
        }
        assert_eq!(probes.iter().map(|probe| probe.n).max(), Some(301));
        assert_eq!(up_to(0), []);
    }
}
