//! Passes over floats, written in blocks that the compiler turns into vectors.
//!
//! Each lane is worked on its own and no sum is reordered, so every instruction set gives the same bits.

use crate::instance::{Float, vertex};
use crate::solver::tuned::simd::{Backend, LANES, prefetch, vectorised};

#[inline(always)]
fn lesser<F: PartialOrd>(a: F, b: F) -> F {
    if a < b { a } else { b }
}

/// One person's edges: a float for each weight and for each price, neither above the true one.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) weights: &'a [f64],
    pub(super) prices: &'a [f64],
    pub(super) backend: Backend,
}

impl Row<'_> {
    /// The least sum of a weight and its price.
    pub(super) fn least(self) -> f64 {
        vectorised!(self.backend, simd => {
            let ((weights, last_weights), (prices, last_prices)) =
                (self.weights.as_chunks::<LANES>(), self.prices.as_chunks::<LANES>());
            let mut low = [f64::INFINITY; LANES];
            for (weights, prices) in weights.iter().zip(prices) {
                prefetch(weights.as_ptr().wrapping_add(256));
                prefetch(weights.as_ptr().wrapping_add(264));
                for lane in 0..LANES {
                    low[lane] = lesser(weights[lane] + prices[lane], low[lane]);
                }
            }
            let low = std::hint::black_box(low);
            let half: [f64; 8] = std::array::from_fn(|lane| lesser(low[lane], low[lane + 8]));
            let quarter: [f64; 4] = std::array::from_fn(|lane| lesser(half[lane], half[lane + 4]));
            let least = lesser(lesser(quarter[0], quarter[2]), lesser(quarter[1], quarter[3]));
            last_weights.iter().zip(last_prices).fold(least, |least, (weight, price)| lesser(weight + price, least))
        })
    }

    /// Calls `found` with each position whose sum is at most `limit`, until it returns `false`.
    #[inline(always)]
    fn scan(self, limit: f64, mut found: impl FnMut(usize) -> bool) {
        let (weights, prices) = (self.weights.as_chunks::<LANES>().0, self.prices.as_chunks::<LANES>().0);
        for (block, (weights, prices)) in weights.iter().zip(prices).enumerate() {
            let mut mask = 0_u16;
            for lane in 0..LANES {
                mask |= u16::from(weights[lane] + prices[lane] <= limit) << lane;
            }
            while mask != 0 {
                if !found(block * LANES + mask.trailing_zeros() as usize) {
                    return;
                }
                mask &= mask - 1;
            }
        }
        for at in weights.len() * LANES..self.weights.len() {
            if self.weights[at] + self.prices[at] <= limit && !found(at) {
                return;
            }
        }
    }

    /// The first position of the least sum. The row is not empty.
    pub(super) fn best(self) -> usize {
        let (least, mut best) = (self.least(), 0);
        vectorised!(self.backend, simd => self.scan(least, |at| {
            best = at;
            false
        }));
        best
    }

    /// Lists every position whose true value may be below `limit`.
    ///
    /// Rounding is monotone, so a sum that rounds to above the limit is above it. One that rounds to
    /// the limit is in doubt, unless the price is 0 and nothing was rounded.
    pub(super) fn below(self, limit: f64, hits: &mut Vec<u32>) {
        hits.clear();
        vectorised!(self.backend, simd => self.scan(limit, |at| {
            if self.prices[at] != 0.0 || self.weights[at] < limit {
                hits.push(vertex(at));
            }
            true
        }));
    }

    /// Writes each sum less `least`, times `factor`, rounded to a whole number of at most `cap`.
    #[expect(clippy::cast_possible_truncation, reason = "the low bits are the whole number")]
    pub(super) fn round(self, least: f64, factor: f64, cap: i32, rounded: &mut [i32]) {
        /// Adding this leaves a small number, rounded, in the low bits.
        const SHIFTER: f64 = 4_503_599_627_370_496.0;
        vectorised!(self.backend, simd => {
            for ((cell, weight), price) in rounded.iter_mut().zip(self.weights).zip(self.prices) {
                *cell = (lesser((weight + price - least) * factor, cap.into()) + SHIFTER).to_bits() as i32;
            }
        });
    }
}

pub(super) fn widen(cells: &[f32], wider: &mut Vec<f64>, backend: Backend) {
    wider.resize(cells.len(), 0.0);
    vectorised!(backend, simd => {
        for (wide, &cell) in wider.iter_mut().zip(cells) {
            *wide = cell.into();
        }
    });
}

/// For each column of a matrix with at least [`LANES`] of them, the first row of least weight.
pub(super) fn best_rows<F: Float>(cells: &[F], cols: usize, backend: Backend) -> Vec<usize> {
    /// Rows to a tile. The pass notes only the best tile, which is then searched for the row.
    const TILE: usize = 16;
    let (mut least, mut tiles) = (cells[..cols].to_vec(), vec![0_u32; cols]);
    vectorised!(backend, simd => {
        for (tile, number) in cells.chunks(TILE * cols).zip(0..) {
            // The last block overlaps the one before it.
            for start in (0..cols).step_by(LANES).map(|start| start.min(cols - LANES)) {
                let known: [F; LANES] = *least[start..].first_chunk().expect("the block fits");
                let mut low = known;
                for row in tile.chunks_exact(cols) {
                    let block: &[F; LANES] = row[start..].first_chunk().expect("the block fits");
                    for lane in 0..LANES {
                        low[lane] = lesser(block[lane], low[lane]);
                    }
                }
                least[start..start + LANES].copy_from_slice(&low);
                for (lane, tile) in tiles[start..start + LANES].iter_mut().enumerate() {
                    *tile = if low[lane] < known[lane] { number } else { *tile };
                }
            }
        }
    });
    let first_row = |col: usize| {
        let mut row = tiles[col] as usize * TILE;
        while cells[row * cols + col] != least[col] {
            row += 1;
        }
        row
    };
    (0..cols).map(first_row).collect()
}
