//! Vectors of sixteen `i32`, on the best instruction set that the processor has.
//!
//! Every back end has the same lanes and the same results, so the kernels are written once and
//! the solver takes the same steps on every machine. All of the solver's `unsafe` is in here.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod memory;
mod portable;

pub(super) use memory::{filled, prefetch};

pub(super) const LANES: usize = 16;

/// One vector's worth of memory.
pub(super) type Block = [i32; LANES];

/// Each lane's own number.
pub(super) const IOTA: Block = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// An instruction set. Holding a value is the proof that the processor has it.
pub(super) trait Simd: Copy + Send + Sync {
    type Vector: Copy;

    /// Calls `work` with the instructions enabled. They reach only the code that is inlined into
    /// it, which is why the kernels and the closures around them are `#[inline(always)]`.
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;

    fn splat(self, value: i32) -> Self::Vector;
    fn load(self, block: &Block) -> Self::Vector;
    /// The first values of a slice of any length, then `fill`.
    fn load_or(self, values: &[i32], fill: i32) -> Self::Vector;
    fn block(self, a: Self::Vector) -> Block;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Shifts left by fewer than 32 bits.
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `yes` in the lanes where `a < b`, and `no` in the others.
    fn if_less(self, a: Self::Vector, b: Self::Vector, yes: Self::Vector, no: Self::Vector) -> Self::Vector;
    /// `yes` in the lanes where `a == b`, and `no` in the others.
    fn if_equal(self, a: Self::Vector, b: Self::Vector, yes: Self::Vector, no: Self::Vector) -> Self::Vector;

    /// One bit for each lane where `a < b`.
    fn less(self, a: Self::Vector, b: Self::Vector) -> u16;
    /// One bit for each lane where `a == b`.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u16;
    /// The least lane.
    fn least(self, a: Self::Vector) -> i32;

    #[inline(always)]
    fn greatest(self, a: Self::Vector) -> i32 {
        self.block(a).into_iter().fold(i32::MIN, i32::max)
    }

    /// The least value, and the first lane that holds it.
    #[inline(always)]
    fn least_lane(self, a: Self::Vector) -> (i32, usize) {
        let least = self.least(a);
        (least, self.equal(a, self.splat(least)).trailing_zeros() as usize % LANES)
    }

    /// `a`, with one lane taken from `b`.
    #[inline(always)]
    fn with_lane(self, a: Self::Vector, lane: usize, b: Self::Vector) -> Self::Vector {
        self.if_equal(self.load(&IOTA), self.splat(i32::try_from(lane % LANES).unwrap_or(0)), b, a)
    }

    /// From the positions of one block in a row to those of the next.
    #[inline(always)]
    fn next_places(self, places: Self::Vector) -> Self::Vector {
        self.add(places, self.splat(IOTA[LANES - 1] + 1))
    }
}

/// A choice among the instruction sets that this processor has.
#[derive(Clone, Copy, Debug)]
pub(super) enum Backend {
    Portable(portable::Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Backend {
    pub(super) const PORTABLE: Self = Self::Portable(portable::Portable);

    /// From the slowest to the fastest.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        [
            Some(Self::PORTABLE),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
        ]
        .into_iter()
        .flatten()
    }

    pub(super) fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }
}

/// Evaluates `$body` with `$simd` bound to the back end's [`Simd`] and its instructions enabled.
macro_rules! vectorised {
    ($backend:expr, $simd:ident => $body:expr) => {{
        use $crate::solver::tuned::simd::{Backend, Simd};
        match $backend {
            Backend::Portable($simd) => $simd.enable(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2($simd) => $simd.enable(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512($simd) => $simd.enable(
                #[inline(always)]
                || $body,
            ),
        }
    }};
}
pub(super) use vectorised;

/// The numbers of a mask's set bits, from the lowest.
#[inline(always)]
pub(super) fn set_bits(mask: impl Into<u32>) -> impl Iterator<Item = u32> {
    let mut mask = mask.into();
    std::iter::from_fn(move || {
        let bit = (mask != 0).then_some(mask.trailing_zeros());
        mask &= mask.wrapping_sub(1);
        bit
    })
}
