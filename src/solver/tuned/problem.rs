//! What the fast paths work on: 32-bit weights, and no more persons than objects.
//!
//! A person pays `weight + price` for an object; that sum is the object's *value* to them, and
//! they want the least. Prices start at 0 and only rise.
//!
//! # Why `i32` is enough
//! A weight, times the auction's scale, is at most [`WEIGHT_LIMIT`] = 2^26 in magnitude; the first
//! pass checks that. A price is in `0..=`[`PRICE_LIMIT`] = 2^29; the auction and the heap search
//! check that before each rise. So a value is in `-2^26..=2^29 + 2^26`, and the sum or difference
//! of two is far from 2^31. The dense and tiny searches prove their own bounds.

use super::simd::filled;
use crate::instance::{Graph, HallViolator, vertex};

pub(super) const WEIGHT_LIMIT: i32 = 1 << 26;
pub(super) const PRICE_LIMIT: i32 = 1 << 29;
/// No partner.
pub(super) const FREE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) persons: usize,
    pub(super) objects: usize,
    weights: &'a [i32],
    /// `None` when every pair is an edge.
    graph: Option<&'a Graph>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(graph: &'a Graph, weights: &'a [i32]) -> Self {
        Self { graph: (!graph.is_complete()).then_some(graph), ..Self::dense(graph.rows(), graph.cols(), weights) }
    }

    pub(super) fn dense(persons: usize, objects: usize, weights: &'a [i32]) -> Self {
        Self { persons, objects, weights, graph: None }
    }

    /// The graph, unless it is complete.
    pub(super) fn sparse(&self) -> Option<&'a Graph> {
        self.graph
    }

    pub(super) fn all_weights(&self) -> &'a [i32] {
        self.weights
    }

    #[inline]
    pub(super) fn weights(&self, person: usize) -> &'a [i32] {
        match self.graph {
            Some(graph) => &self.weights[graph.edges(person)],
            None => &self.weights[person * self.objects..][..self.objects],
        }
    }

    /// The objects that go with [`Self::weights`], unless that is all of them.
    #[inline]
    pub(super) fn neighbours(&self, person: usize) -> Option<&'a [u32]> {
        self.graph.map(|graph| graph.neighbours(person))
    }

    /// The weight of an edge.
    #[inline]
    pub(super) fn weight(&self, person: usize, object: usize) -> i32 {
        let at = self.neighbours(person).map_or(object, |list| list.partition_point(|&other| other < vertex(object)));
        self.weights(person)[at]
    }
}

/// A matching with prices. Outside the auction, every matched person holds an object of least
/// value; and if there are objects to spare, every free one has price 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Market {
    pub(super) object_of: Vec<u32>,
    pub(super) owner: Vec<u32>,
    pub(super) prices: Vec<i32>,
    /// Rows and shortlists read so far.
    pub(super) steps: u64,
}

impl Market {
    pub(super) fn empty(persons: usize, objects: usize) -> Self {
        Self { object_of: filled(FREE, persons), owner: filled(FREE, objects), prices: filled(0, objects), steps: 0 }
    }

    pub(super) fn free_persons(&self) -> Vec<u32> {
        // Always written and kept by a comparison, since a branch would be mispredicted.
        let (mut free, mut len) = (vec![0; self.object_of.len()], 0);
        for (&object, person) in self.object_of.iter().zip(0..) {
            free[len] = person;
            len += usize::from(object == FREE);
        }
        free.truncate(len);
        free
    }

    /// Matches a pair, and returns the person's former object.
    #[inline]
    pub(super) fn assign(&mut self, person: u32, object: u32) -> u32 {
        self.owner[object as usize] = person;
        std::mem::replace(&mut self.object_of[person as usize], object)
    }
}

/// Why a fast path has no optimum to give.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The members are persons.
    Infeasible(HallViolator),
    /// A weight is past the limit.
    WideWeights,
    /// A price would pass the limit.
    WidePrices,
    /// A rectangle would be solved sooner as a square.
    Crowded,
}
