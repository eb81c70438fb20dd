//! Decides whether a full matching is optimal, by Bellman-Ford on its exchange graph. O(n m).
//!
//! The nodes are the columns. Moving a row from its column v to z is an arc from v to z, as long
//! as the change in cost. The matching can be improved exactly when there is a negative cycle, or
//! a negative path to a free column.

use super::{Instance, invert};
use crate::number::{Exact, Int, with_exact};

/// Whether a full matching can be beaten.
pub(crate) enum Exchange {
    /// No. These column prices, none above 0, give each row its own column as a best one.
    Optimal(Vec<Int>),
    /// Yes, by this matching.
    Beaten(Vec<Option<usize>>),
}

impl Instance {
    /// A matching that beats a full one, if there is any.
    pub(crate) fn better_matching(&self, matching: &[Option<usize>]) -> Option<Vec<Option<usize>>> {
        if self.rows() > self.cols() {
            let better = self.transposed().better_matching(&invert(matching, self.cols()))?;
            return Some(invert(&better, self.rows()));
        }
        match self.exchange(matching) {
            Exchange::Optimal(_) => None,
            Exchange::Beaten(better) => Some(better),
        }
    }

    /// Judges a matching that covers every row, of which there are no more than columns.
    pub(crate) fn exchange(&self, matching: &[Option<usize>]) -> Exchange {
        // Each scan lowers the lowest label by 2W at most, and there are fewer than (n + 1)² scans.
        let bound = (self.weights().largest() + 1) * Int::from(self.rows() + 2).pow(2) * 2;
        with_exact!(&bound, N => search::<N>(self, matching))
    }
}

fn search<N: Exact>(instance: &Instance, matching: &[Option<usize>]) -> Exchange {
    let (graph, weights) = (instance.graph(), instance.weights());
    let row_of = invert(matching, instance.cols());
    let mut label = vec![N::zero(); instance.cols()];
    let mut parent: Vec<Option<usize>> = vec![None; instance.cols()];
    let mut changed = vec![true; instance.cols()];
    loop {
        let mut settled = true;
        for (from, row) in row_of.iter().enumerate() {
            let Some(row) = row.filter(|_| std::mem::take(&mut changed[from])) else { continue };
            let own = graph.find(row, from).expect("a matching uses edges only");
            let base = label[from].minus(&weights.at(own));
            for (edge, to) in graph.row(row) {
                let reached = base.plus(&weights.at(edge));
                if reached < label[to] {
                    (label[to], parent[to], changed[to], settled) = (reached, Some(from), true, false);
                }
            }
        }
        // A cycle of parents is negative. Without one, so is the path that ends at a labelled column.
        let labelled_free = || (0..instance.cols()).find(|&col| row_of[col].is_none() && parent[col].is_some());
        if let Some(end) = on_cycle(&parent).or_else(labelled_free) {
            let (mut better, mut to) = (matching.to_vec(), end);
            while let Some(from) = parent[to].take() {
                better[row_of[from].expect("arcs leave matched columns")] = Some(to);
                to = from;
            }
            return Exchange::Beaten(better);
        }
        if settled {
            return Exchange::Optimal(label.iter().map(N::to_int).collect());
        }
    }
}

/// Some node on a cycle of parents.
fn on_cycle(parent: &[Option<usize>]) -> Option<usize> {
    let mut walk_of = vec![None; parent.len()];
    (0..parent.len()).find_map(|start| {
        let mut node = start;
        while walk_of[node].is_none() {
            walk_of[node] = Some(start);
            node = parent[node]?;
        }
        (walk_of[node] == Some(start)).then_some(node)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_chain_of_savings_fits_its_number_type_at_every_width() {
        for bits in 0..70 {
            let (n, weight) = (6, 1_i128 << bits);
            let chain = (0..n).map(|row| (row, row, weight)).chain((1..n).map(|row| (row - 1, row, -weight)));
            let diagonal: Vec<Option<usize>> = (0..n).map(Some).collect();
            assert_eq!(Instance::sparse(n, n, chain.clone()).unwrap().better_matching(&diagonal), None);
            let ring = Instance::sparse(n, n, chain.chain([(n - 1, 0, -weight)])).unwrap();
            assert_eq!(ring.better_matching(&diagonal), Some((1..=n).map(|col| Some(col % n)).collect()));
        }
    }
}
