//! The bounds of a proof.

use serde::{Deserialize, Deserializer, Serialize};

use super::exhaustive::matrices::MAX_SIZE;
use super::exhaustive::search::scaling;
use super::probes::{self, Probe};
use super::symbolic::orderings::{MAX_DEGREE, fubini};
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::number::Rational;
use crate::paper::problem::check_alpha;

const MAX_WIRING: usize = 1_000_000;
const MAX_CELLS: usize = 16;
/// Far more matrices than can be searched, and few enough that no count overflows.
const MAX_MATRICES: u64 = 1 << 48;

/// All that decides a proof's result. Shards of one proof have equal plans.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ProofPlan {
    /// The most rows and columns; 0 leaves out the exhaustive proof.
    pub(crate) size: usize,
    /// What a cell may hold, in rising order; `None` is a missing edge.
    pub(crate) cells: Vec<Option<i64>>,
    #[serde(deserialize_with = "fractions")]
    pub(crate) alphas: Vec<Rational>,
    /// The most rows plus columns of a rectangle, which is the n of its doubled graph.
    pub(crate) doubled: usize,
    /// The same for rectangles that are searched at the last alpha only, which has the fewest phases.
    #[serde(default)]
    pub(crate) doubled_at_last_alpha: usize,
    pub(crate) symmetry: bool,
    /// The most states of one search.
    pub(crate) max_states: u64,
    /// The most edges of a person in the cross-check; 0 leaves out the symbolic proof.
    pub(crate) degree: usize,
    /// The most persons in a test of the wiring.
    #[serde(default)]
    pub(crate) wiring: usize,
}

fn fractions<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Rational>, D::Error> {
    Vec::<String>::deserialize(deserializer)?
        .iter()
        .map(|text| text.parse().map_err(serde::de::Error::custom))
        .collect()
}

impl ProofPlan {
    /// The same plan with its lists in order and without repeats, if it is within the limits.
    pub(crate) fn checked(mut self) -> Result<Self> {
        self.cells.sort_unstable();
        self.cells.dedup();
        self.alphas.sort_unstable();
        self.alphas.dedup();
        let limit = |holds, message: &str| if holds { Ok(()) } else { Err(Error::invalid(message)) };
        limit(self.size <= MAX_SIZE, &format!("--size is at most {MAX_SIZE}"))?;
        limit(self.degree <= MAX_DEGREE, &format!("--degree is at most {MAX_DEGREE}"))?;
        limit(self.wiring <= MAX_WIRING, &format!("--wiring is at most {MAX_WIRING}"))?;
        limit(self.cells.len() <= MAX_CELLS, &format!("--cells takes at most {MAX_CELLS} values"))?;
        limit(self.cells.iter().any(Option::is_some), "--cells needs a weight, or no instance is feasible")?;
        limit(!self.alphas.is_empty(), "--alpha needs a value")?;
        let too_many = "these bounds give more than 2^48 matrices; lower --size or shorten --cells";
        limit(self.matrices((self.size, self.size)) <= MAX_MATRICES, too_many)?;

        // The widest prices come with the largest n and the weight of largest magnitude.
        let n = self.shapes().map(|(rows, cols)| if rows == cols { rows } else { rows + cols }).max().unwrap_or(0);
        let weight = self.cells.iter().flatten().copied().max_by_key(|weight| weight.unsigned_abs());
        let widest = Instance::with_missing(vec![vec![weight; n]; n])?;
        self.alphas.iter().try_for_each(|alpha| check_alpha(alpha).and_then(|()| scaling(&widest, alpha).map(drop)))?;
        Ok(self)
    }

    /// Rows and columns, from the smallest.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let all = (1..=self.size)
            .flat_map(|long| (1..long).flat_map(move |short| [(short, long), (long, short)]).chain([(long, long)]));
        all.filter(|(rows, cols)| rows == cols || rows + cols <= self.doubled.max(self.doubled_at_last_alpha))
    }

    /// The values of alpha at which a shape is searched.
    pub(crate) fn alphas_of(&self, (rows, cols): (usize, usize)) -> &[Rational] {
        &self.alphas[if rows == cols || rows + cols <= self.doubled { 0 } else { self.alphas.len() - 1 }..]
    }

    /// The tests of the wiring, which go with the symbolic proof.
    pub(super) fn probes(&self) -> Vec<Probe> {
        probes::up_to(if self.degree > 0 { self.wiring } else { 0 })
    }

    /// How many matrices have this shape, feasible or not.
    pub(crate) fn matrices(&self, (rows, cols): (usize, usize)) -> u64 {
        (0..rows * cols).fold(1, |count: u64, _| count.saturating_mul(self.cells.len() as u64))
    }

    /// The matrices and orderings of the whole proof.
    pub(crate) fn work(&self) -> u64 {
        self.shapes().map(|shape| self.matrices(shape)).chain((1..=self.degree).map(fubini)).sum()
    }

    /// The first flag on which two plans differ.
    pub(crate) fn difference(&self, other: &Self) -> Option<&'static str> {
        let Self { size, cells, alphas, doubled, doubled_at_last_alpha, symmetry, max_states, degree, wiring } = other;
        let flags = [
            ("--size", self.size == *size),
            ("--cells", self.cells == *cells),
            ("--alpha", self.alphas == *alphas),
            ("--no-symmetry", self.symmetry == *symmetry),
            ("--doubled", (self.doubled, self.doubled_at_last_alpha) == (*doubled, *doubled_at_last_alpha)),
            ("--max-states", self.max_states == *max_states),
            ("--degree", self.degree == *degree),
            ("--wiring", self.wiring == *wiring),
        ];
        flags.into_iter().find(|(_, is_equal)| !is_equal).map(|(flag, _)| flag)
    }
}

#[cfg(test)]
impl ProofPlan {
    pub(crate) fn small() -> Self {
        let (cells, alphas) = (vec![None, Some(0), Some(1), Some(2)], vec![2.into(), 5.into()]);
        Self {
            size: 2,
            cells,
            alphas,
            doubled: 3,
            doubled_at_last_alpha: 0,
            symmetry: true,
            max_states: 100_000,
            degree: 3,
            wiring: 4,
        }
    }
}
