//! The kernels that take one pass over some weights.

use super::simd::{IOTA, LANES, Simd, prefetch};

/// The least and the greatest of some weights.
#[inline(always)]
pub(super) fn range<S: Simd>(simd: S, weights: &[i32]) -> (i32, i32) {
    let (blocks, rest) = weights.as_chunks();
    let (mut low, mut high) = (simd.load_or(rest, i32::MAX), simd.load_or(rest, i32::MIN));
    for block in blocks {
        (low, high) = (simd.min(low, simd.load(block)), simd.max(high, simd.load(block)));
    }
    (simd.least(low), simd.greatest(high))
}

/// An object of least value, and a value that no other object is below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Best {
    pub(super) object: u32,
    pub(super) value: i32,
    pub(super) second: i32,
}

/// The two least of `(weight << shift) + price` in a row of a matrix.
#[inline(always)]
pub(super) fn best_two<S: Simd>(simd: S, weights: &[i32], prices: &[i32], shift: u32) -> Best {
    let ((weights, last_weights), (prices, last_prices)) = (weights.as_chunks(), prices.as_chunks());
    let (mut first, mut second) = (simd.splat(i32::MAX), simd.splat(i32::MAX));
    let (mut here, mut place) = (simd.load(&IOTA), simd.load(&IOTA));
    macro_rules! take {
        ($weights:expr, $prices:expr) => {
            let value = simd.add(simd.shl($weights, shift), $prices);
            place = simd.if_less(value, first, here, place);
            second = simd.min(second, simd.max(first, value));
            first = simd.min(first, value);
        };
    }
    for (weights, prices) in weights.iter().zip(prices) {
        take!(simd.load(weights), simd.load(prices));
        here = simd.next_places(here);
    }
    take!(simd.load_or(last_weights, 0), simd.load_or(last_prices, i32::MAX));
    let (value, lane) = simd.least_lane(first);
    let second = simd.least(simd.with_lane(first, lane, second));
    Best { object: simd.block(place)[lane].cast_unsigned(), value, second }
}

/// For each column of a matrix with some rows, the first row of least weight.
#[inline(always)]
pub(super) fn best_rows<S: Simd>(simd: S, weights: &[i32], cols: usize) -> Vec<usize> {
    /// Rows to a tile. The pass notes only the best tile, which is then searched for the row.
    const TILE: usize = 16;
    let mut best = vec![([i32::MAX; LANES], [0; LANES]); cols.div_ceil(LANES)];
    for (tile, number) in weights.chunks(TILE * cols).zip(0..) {
        for (group, (least, place)) in best.iter_mut().enumerate() {
            // Lanes past the last column read on into the next row, and are ignored.
            let mut low = simd.load(least);
            for row in 0..TILE {
                let at = row * cols + group * LANES;
                prefetch(tile.as_ptr().wrapping_add(at + tile.len()));
                low = simd.min(low, simd.load_or(tile.get(at..).unwrap_or_default(), i32::MAX));
            }
            *place = simd.block(simd.if_less(low, simd.load(least), simd.splat(number), simd.load(place)));
            *least = simd.block(low);
        }
    }
    let first_row = |col: usize| {
        let (least, place) = &best[col / LANES];
        let mut row = place[col % LANES].cast_unsigned() as usize * TILE;
        while weights[row * cols + col] != least[col % LANES] {
            row += 1;
        }
        row
    };
    (0..cols).map(first_row).collect()
}
