//! The inner loop of lockstep and of the audit. No solver uses it.

use std::ops::Range;

use crate::instance::Graph;
use crate::number::Exact;

/// The least weight less price among a person's edges, leaving the edge `except` out. `weights`
/// gives those of a range of edges.
#[inline]
pub(crate) fn least_reduced_cost<N: Exact, I: Iterator<Item = N>>(
    graph: &Graph,
    person: usize,
    except: Option<usize>,
    prices: &[N],
    weights: impl Fn(Range<usize>) -> I,
) -> Option<N> {
    let (edges, objects) = (graph.edges(person), graph.neighbours(person));
    let least_from = |first: usize, end: usize| {
        let (weights, skipped) = (weights(first..end), first - edges.start);
        if graph.is_complete() {
            weights.zip(&prices[skipped..]).map(|(weight, price)| weight.minus(price)).min()
        } else {
            weights.zip(&objects[skipped..]).map(|(weight, &object)| weight.minus(&prices[object as usize])).min()
        }
    };
    match except {
        Some(edge) => least_from(edges.start, edge).into_iter().chain(least_from(edge + 1, edges.end)).min(),
        None => least_from(edges.start, edges.end),
    }
}
