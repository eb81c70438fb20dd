//! What each person wants at the present prices, exactly.

use super::kernels::Row;
use super::view::{Buffers, View};
use crate::instance::vertex;
use crate::number::{Exact, float_above, float_below};

/// The most edges on a person's list. A longer tie is read from the row when it is needed.
const MAX_LISTED: usize = 48;

/// The objects' prices. While a survey is in use they only rise, so its bounds stay true.
pub(super) struct Prices<N> {
    pub(super) exact: Vec<N>,
    /// The greatest float at or below each.
    pub(super) floors: Vec<f64>,
}

impl<N: Exact> Prices<N> {
    pub(super) fn zero(objects: usize) -> Self {
        Self { exact: vec![N::zero(); objects], floors: vec![0.0; objects] }
    }

    pub(super) fn set(&mut self, view: &View, object: usize, price: N) {
        (self.floors[object], self.exact[object]) = (float_below(&price, view.bits), price);
    }

    /// Weight plus price, for a position in a person's row.
    #[inline]
    pub(super) fn value(&self, view: &View, person: usize, at: usize) -> N {
        view.weight::<N>(person, at).plus(&self.exact[view.object(person, at) as usize])
    }
}

/// The edges of one row that come within some window of its least value.
pub(super) struct Nearest<N> {
    hits: Vec<u32>,
    /// Positions with their values; the first is a least one. It may hold further edges.
    pub(super) edges: Vec<(u32, N)>,
}

impl<N: Exact> Nearest<N> {
    pub(super) fn new() -> Self {
        Self { hits: Vec::new(), edges: Vec::new() }
    }

    /// Returns a value, at least `window` above the least, that no edge left out is below.
    pub(super) fn find(&mut self, view: &View, prices: &Prices<N>, person: usize, row: Row, window: &N) -> N {
        let guess = row.best();
        let value = prices.value(view, person, guess);
        let bound = value.plus(window);
        row.below(float_above(&bound, view.bits), &mut self.hits);
        self.edges.clear();
        self.edges.push((vertex(guess), value));
        for &at in self.hits.iter().filter(|&&at| at as usize != guess) {
            let value = prices.value(view, person, at as usize);
            if value < bound {
                let (is_least, last) = (value < self.edges[0].1, self.edges.len());
                self.edges.push((at, value));
                self.edges.swap(last, if is_least { 0 } else { last });
            }
        }
        bound
    }
}

pub(super) struct Survey<N> {
    /// Each person's least value.
    pub(super) least: Vec<N>,
    /// No edge off a person's list has a lower value.
    pub(super) bounds: Vec<N>,
    /// The lists end to end, as objects with their weights. Each starts with a best one.
    listed: Vec<(u32, N)>,
    starts: Vec<usize>,
    /// The persons whose nearest edges did not fit a list.
    pub(super) long_ties: usize,
}

impl<N: Exact> Survey<N> {
    /// Lists each person's edges within `window` of their best.
    pub(super) fn new(view: &View, prices: &Prices<N>, window: &N) -> Self {
        let (least, bounds) = (Vec::with_capacity(view.persons), Vec::with_capacity(view.persons));
        let mut survey =
            Self { least, bounds, listed: Vec::with_capacity(2 * view.persons), starts: vec![0], long_ties: 0 };
        let (mut buffers, mut nearest) = (Buffers::default(), Nearest::new());
        for person in 0..view.persons {
            let mut bound = nearest.find(view, prices, person, view.row(person, &prices.floors, &mut buffers), window);
            let least = nearest.edges[0].1.clone();
            if nearest.edges.len() > MAX_LISTED {
                nearest.edges.truncate(1);
                (bound, survey.long_ties) = (least.clone(), survey.long_ties + 1);
            }
            survey.listed.extend(nearest.edges.iter().map(|(at, value)| {
                let object = view.object(person, *at as usize);
                (object, value.minus(&prices.exact[object as usize]))
            }));
            survey.starts.push(survey.listed.len());
            survey.least.push(least);
            survey.bounds.push(bound);
        }
        survey
    }

    /// Lists one best edge of each person, while every price is 0. Exact floats need just one pass.
    pub(super) fn at_zero(view: &View, prices: &Prices<N>) -> Self {
        if !view.is_exact {
            return Self::new(view, prices, &N::zero());
        }
        let best = view.best_positions(&prices.floors).into_iter().enumerate();
        let listed: Vec<(u32, N)> =
            best.map(|(person, at)| (view.object(person, at), view.weight(person, at))).collect();
        let least: Vec<N> = listed.iter().map(|(_, weight)| weight.clone()).collect();
        Self { bounds: least.clone(), least, listed, starts: (0..=view.persons).collect(), long_ties: 0 }
    }

    pub(super) fn list(&self, person: usize) -> &[(u32, N)] {
        &self.listed[self.starts[person]..self.starts[person + 1]]
    }

    /// By how much an object is dearer to a person than their best.
    pub(super) fn regret(&self, view: &View, prices: &Prices<N>, person: usize, object: u32) -> N {
        prices.value(view, person, view.position(person, object)).minus(&self.least[person])
    }

    pub(super) fn regrets(&self, view: &View, prices: &Prices<N>, held: &[u32]) -> Vec<N> {
        held.iter().enumerate().map(|(person, &object)| self.regret(view, prices, person, object)).collect()
    }
}
