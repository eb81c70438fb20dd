//! An instance as persons and objects, with a float at or below each weight.
//!
//! The floats only ever rule edges out. Whatever they leave in doubt is worked out exactly.

use std::borrow::Cow;

use super::kernels::{self, Row};
use crate::instance::{Graph, Instance, Weights, vertex};
use crate::number::{Exact, Int, float_below};
use crate::solver::tuned::simd::{Backend, LANES};

enum Cells<'a> {
    F32(&'a [f32]),
    F64(Cow<'a, [f64]>),
}

pub(super) struct View<'a> {
    pub(super) persons: usize,
    pub(super) objects: usize,
    pub(super) graph: &'a Graph,
    weights: &'a Weights,
    cells: Cells<'a>,
    /// A float counts `2^bits` of the exact units.
    pub(super) bits: u32,
    /// Whether each float is its weight.
    pub(super) is_exact: bool,
    /// Whether the persons are the columns of a full matrix.
    is_turned: bool,
    backend: Backend,
}

/// Room for a row whose floats do not lie side by side.
#[derive(Default)]
pub(super) struct Buffers {
    weights: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> View<'a> {
    pub(super) fn new(instance: &'a Instance, largest: &Int, backend: Backend) -> Self {
        let (graph, weights) = (instance.graph(), instance.weights());
        let (cells, bits, is_exact) = match weights {
            Weights::F32(floats) => (Cells::F32(&floats.cells), floats.bits, true),
            Weights::F64(floats) => (Cells::F64(Cow::Borrowed(&floats.cells)), floats.bits, true),
            Weights::Big(list) => {
                // Room is left above the largest weight for the prices.
                let bits = largest.bit_len().saturating_sub(950);
                (Cells::F64(list.iter().map(|weight| float_below(weight, bits)).collect()), bits, false)
            }
            Weights::I32(_) | Weights::I64(_) => {
                let cells = (0..weights.len()).map(|edge| float_below(&weights.at::<i64>(edge), 0));
                (Cells::F64(cells.collect()), 0, largest.bit_len() <= f64::MANTISSA_DIGITS)
            }
        };
        let (persons, objects) = (instance.full_size(), instance.rows().max(instance.cols()));
        Self { persons, objects, graph, weights, cells, bits, is_exact, is_turned: graph.rows() > persons, backend }
    }

    pub(super) fn edges(&self) -> u64 {
        self.graph.edge_count() as u64
    }

    /// The object at a position in a person's row.
    #[inline]
    pub(super) fn object(&self, person: usize, at: usize) -> u32 {
        if self.graph.is_complete() { vertex(at) } else { self.graph.neighbours(person)[at] }
    }

    /// The position of an object in the row of a person who has an edge to it.
    pub(super) fn position(&self, person: usize, object: u32) -> usize {
        if self.graph.is_complete() {
            return object as usize;
        }
        self.graph.neighbours(person).partition_point(|&other| other < object)
    }

    #[inline]
    pub(super) fn weight<N: Exact>(&self, person: usize, at: usize) -> N {
        self.weights.at(if self.is_turned { at * self.persons + person } else { self.graph.edges(person).start + at })
    }

    /// A person's row, under a price for each object.
    pub(super) fn row<'r>(&'r self, person: usize, prices: &'r [f64], buffers: &'r mut Buffers) -> Row<'r> {
        let Buffers { weights: copied, prices: gathered } = buffers;
        let weights = match &self.cells {
            Cells::F64(cells) if !self.is_turned => &cells[self.graph.edges(person)],
            Cells::F32(cells) if !self.is_turned => {
                kernels::widen(&cells[self.graph.edges(person)], copied, self.backend);
                copied
            }
            Cells::F64(cells) => refill(copied, cells.chunks_exact(self.persons).map(|row| row[person])),
            Cells::F32(cells) => refill(copied, cells.chunks_exact(self.persons).map(|row| row[person].into())),
        };
        self.priced(person, weights, prices, gathered)
    }

    /// The weights of a person's row under other prices.
    pub(super) fn priced<'r>(
        &self,
        person: usize,
        weights: &'r [f64],
        prices: &'r [f64],
        room: &'r mut Vec<f64>,
    ) -> Row<'r> {
        let prices = if self.graph.is_complete() {
            prices
        } else {
            refill(room, self.graph.neighbours(person).iter().map(|&object| prices[object as usize]))
        };
        Row { weights, prices, backend: self.backend }
    }

    /// For each person, the position of the least float in their row.
    pub(super) fn best_positions(&self, zeros: &[f64]) -> Vec<usize> {
        match &self.cells {
            Cells::F32(cells) if self.is_turned && self.persons >= LANES => {
                kernels::best_rows(cells, self.persons, self.backend)
            }
            Cells::F64(cells) if self.is_turned && self.persons >= LANES => {
                kernels::best_rows(cells, self.persons, self.backend)
            }
            _ => {
                let buffers = &mut Buffers::default();
                (0..self.persons).map(|person| self.row(person, zeros, buffers).best()).collect()
            }
        }
    }
}

fn refill(buffer: &mut Vec<f64>, values: impl Iterator<Item = f64>) -> &[f64] {
    buffer.clear();
    buffer.extend(values);
    buffer
}
