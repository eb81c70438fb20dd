//! Plain arrays: the definition of each operation, and the back end of every other target.

use std::array::from_fn;

use super::{Block, LANES, Simd};

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::tuned) struct Portable;

/// The sums and shifts here are checked in debug builds, so the tests would catch a kernel that
/// wraps, which the vector instructions do in silence.
impl Simd for Portable {
    type Vector = Block;

    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
    #[inline(always)]
    fn splat(self, value: i32) -> Block {
        [value; LANES]
    }
    #[inline(always)]
    fn load(self, block: &Block) -> Block {
        *block
    }
    #[inline(always)]
    fn load_or(self, values: &[i32], fill: i32) -> Block {
        values.first_chunk().copied().unwrap_or_else(|| from_fn(|lane| values.get(lane).copied().unwrap_or(fill)))
    }
    #[inline(always)]
    fn block(self, a: Block) -> Block {
        a
    }
    #[inline(always)]
    fn add(self, a: Block, b: Block) -> Block {
        from_fn(|lane| a[lane] + b[lane])
    }
    #[inline(always)]
    fn sub(self, a: Block, b: Block) -> Block {
        from_fn(|lane| a[lane] - b[lane])
    }
    #[inline(always)]
    fn or(self, a: Block, b: Block) -> Block {
        from_fn(|lane| a[lane] | b[lane])
    }
    #[inline(always)]
    fn shl(self, a: Block, bits: u32) -> Block {
        debug_assert!(a.iter().all(|&value| value << bits >> bits == value));
        from_fn(|lane| a[lane] << bits)
    }
    #[inline(always)]
    fn min(self, a: Block, b: Block) -> Block {
        from_fn(|lane| a[lane].min(b[lane]))
    }
    #[inline(always)]
    fn max(self, a: Block, b: Block) -> Block {
        from_fn(|lane| a[lane].max(b[lane]))
    }
    #[inline(always)]
    fn if_less(self, a: Block, b: Block, yes: Block, no: Block) -> Block {
        from_fn(|lane| if a[lane] < b[lane] { yes[lane] } else { no[lane] })
    }
    #[inline(always)]
    fn if_equal(self, a: Block, b: Block, yes: Block, no: Block) -> Block {
        from_fn(|lane| if a[lane] == b[lane] { yes[lane] } else { no[lane] })
    }
    #[inline(always)]
    fn less(self, a: Block, b: Block) -> u16 {
        (0..LANES).fold(0, |mask, lane| mask | u16::from(a[lane] < b[lane]) << lane)
    }
    #[inline(always)]
    fn equal(self, a: Block, b: Block) -> u16 {
        (0..LANES).fold(0, |mask, lane| mask | u16::from(a[lane] == b[lane]) << lane)
    }
    #[inline(always)]
    fn least(self, a: Block) -> i32 {
        a.into_iter().fold(i32::MAX, i32::min)
    }
}
