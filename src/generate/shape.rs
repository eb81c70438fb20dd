//! The graph shapes, one row at a time, before any modifier.

use std::ops::Range;

use super::{Recipe, Shape};
use crate::instance::vertex;
use crate::random::Random;

/// Below this density it is quicker to draw the gaps between edges than to try each pair.
const THIN: f64 = 1.0 / 16.0;

pub(super) struct Rows<'a> {
    recipe: &'a Recipe,
    /// Each row's degree, where the shape fixes it.
    degrees: Vec<usize>,
    /// For [`Self::subset`]; all false between calls.
    taken: Vec<bool>,
    /// Entry `k` is the chance that `2^k` pairs in a row are no edges.
    misses: Vec<f64>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(recipe: &'a Recipe, random: &mut Random) -> Self {
        let Recipe { rows, cols, density, .. } = *recipe;
        let degrees = match recipe.shape {
            Shape::DispersedDegree => {
                let (least, most) = dispersed_degrees(cols, density, recipe.radius);
                (0..rows).map(|_| random.between(least, most)).collect()
            }
            Shape::Sparse => vec![recipe.degree.min(cols); rows],
            _ => Vec::new(),
        };
        let squares = std::iter::successors(Some(1.0 - density), |miss| Some(miss * miss));
        let misses = squares.take((usize::BITS - cols.leading_zeros()) as usize).collect();
        Self { recipe, degrees, taken: vec![false; cols], misses }
    }

    pub(super) fn has_a_row_of_degree_zero(&self) -> bool {
        self.degrees.contains(&0)
    }

    /// Fills the empty `out` with a row's columns, in any order and perhaps with repeats. Neither
    /// side may be empty.
    pub(super) fn fill(&mut self, row: usize, out: &mut Vec<u32>, random: &mut Random) {
        let Recipe { rows, cols, shape, .. } = *self.recipe;
        let (size, width) = (rows.min(cols), self.recipe.degree.clamp(1, cols));
        // The rows of a tall graph that lie past the diagonal's end start it again.
        let at = row % size;
        match shape {
            Shape::Complete => out.extend(0..vertex(cols)),
            Shape::ErdosRenyi => self.bernoulli(0..cols, out, random),
            Shape::DispersedDegree | Shape::Sparse => self.subset(self.degrees[row], out, random),
            Shape::Chain => out.extend((row..size.min(row + 2)).map(vertex)),
            Shape::Triangular => out.extend((at..cols).map(vertex)),
            Shape::Band => out.extend((at..at + width).map(|col| vertex(col % cols))),
            Shape::Layered | Shape::Blocks => {
                let start = at - at % width;
                let end = start + if shape == Shape::Layered { 2 * width } else { width };
                self.bernoulli(start..end.min(cols), out, random);
                out.push(vertex(at));
            }
        }
    }

    /// Keeps each column with the recipe's density.
    fn bernoulli(&self, mut span: Range<usize>, out: &mut Vec<u32>, random: &mut Random) {
        let density = self.recipe.density;
        if density >= THIN {
            out.extend(span.filter(|_| density >= 1.0 || random.chance(density)).map(vertex));
        } else {
            while let Some(col) = span.nth(self.gap(random)) {
                out.push(vertex(col));
            }
        }
    }

    /// The number of misses before a hit. The geometric law is inverted bit by bit, since a
    /// logarithm may round differently on another platform.
    fn gap(&self, random: &mut Random) -> usize {
        let (draw, mut chance, mut gap) = (random.fraction(), 1.0, 0);
        for (bit, miss) in self.misses.iter().enumerate().rev() {
            if chance * miss > draw {
                (chance, gap) = (chance * miss, gap | 1 << bit);
            }
        }
        gap
    }

    /// A uniform subset of the columns, by Floyd's method.
    fn subset(&mut self, count: usize, out: &mut Vec<u32>, random: &mut Random) {
        let cols = self.taken.len();
        for last in cols - count..cols {
            let draw = random.index(last + 1);
            let col = if self.taken[draw] { last } else { draw };
            self.taken[col] = true;
            out.push(vertex(col));
        }
        for &col in out.iter() {
            self.taken[col as usize] = false;
        }
    }
}

/// The paper's `[ds - r, ds + r]`, with each end rounded to the nearest integer.
#[expect(clippy::cast_precision_loss, clippy::cast_possible_truncation, clippy::cast_sign_loss)]
fn dispersed_degrees(cols: usize, density: f64, radius: f64) -> (usize, usize) {
    // A side is far below 2^53, and both ends lie in `0..=cols`.
    let (centre, reach) = (density * cols as f64, radius * cols as f64 * density.min(1.0 - density));
    ((centre - reach).round() as usize, ((centre + reach).round() as usize).min(cols))
}
