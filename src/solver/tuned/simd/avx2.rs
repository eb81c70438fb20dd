//! Two 256-bit registers to a vector.

#[allow(clippy::wildcard_imports, reason = "the intrinsics are this file's vocabulary")]
use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Block, IOTA, Simd};

type Pair = [__m256i; 2];

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::tuned) struct Avx2(());

#[expect(clippy::unused_self, reason = "`self` is the proof that the instructions exist")]
impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let bits = is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
        (bits && is_x86_feature_detected!("popcnt") && is_x86_feature_detected!("avx2")).then_some(Self(()))
    }

    #[inline(always)]
    fn is_less(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_cmpgt_epi32(b[0], a[0]), _mm256_cmpgt_epi32(b[1], a[1])] }
    }
    #[inline(always)]
    fn is_equal(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_cmpeq_epi32(a[0], b[0]), _mm256_cmpeq_epi32(a[1], b[1])] }
    }
    #[inline(always)]
    fn blend(self, mask: Pair, yes: Pair, no: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_blendv_epi8(no[0], yes[0], mask[0]), _mm256_blendv_epi8(no[1], yes[1], mask[1])] }
    }
    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "each half gives eight bits")]
    fn bits(self, [low, high]: Pair) -> u16 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            (_mm256_movemask_ps(_mm256_castsi256_ps(low)) | _mm256_movemask_ps(_mm256_castsi256_ps(high)) << 8) as u16
        }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn enabled<T>(work: impl FnOnce() -> T) -> T {
    work()
}

impl Simd for Avx2 {
    type Vector = Pair;

    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: `detect` found each of the features.
        unsafe { enabled(work) }
    }
    #[inline(always)]
    fn splat(self, value: i32) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_set1_epi32(value); 2] }
    }
    #[inline(always)]
    fn load(self, block: &Block) -> Pair {
        // SAFETY: both types are 64 bytes of plain integers.
        unsafe { transmute::<Block, Pair>(*block) }
    }
    #[inline(always)]
    fn load_or(self, values: &[i32], fill: i32) -> Pair {
        if let Some(block) = values.first_chunk() {
            return self.load(block);
        }
        let inside = self.is_less(self.load(&IOTA), self.splat(IOTA[values.len()]));
        let (low, high) = (values.as_ptr(), values.as_ptr().wrapping_add(8));
        // SAFETY: `self` proves AVX2, and only the lanes inside the slice are read.
        let loaded = unsafe { [_mm256_maskload_epi32(low, inside[0]), _mm256_maskload_epi32(high, inside[1])] };
        self.blend(inside, loaded, self.splat(fill))
    }
    #[inline(always)]
    fn block(self, a: Pair) -> Block {
        // SAFETY: both types are 64 bytes of plain integers.
        unsafe { transmute::<Pair, Block>(a) }
    }
    #[inline(always)]
    fn add(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_add_epi32(a[0], b[0]), _mm256_add_epi32(a[1], b[1])] }
    }
    #[inline(always)]
    fn sub(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_sub_epi32(a[0], b[0]), _mm256_sub_epi32(a[1], b[1])] }
    }
    #[inline(always)]
    fn or(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])] }
    }
    #[inline(always)]
    fn shl(self, a: Pair, bits: u32) -> Pair {
        let b = self.splat(bits.cast_signed());
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_sllv_epi32(a[0], b[0]), _mm256_sllv_epi32(a[1], b[1])] }
    }
    #[inline(always)]
    fn min(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_min_epi32(a[0], b[0]), _mm256_min_epi32(a[1], b[1])] }
    }
    #[inline(always)]
    fn max(self, a: Pair, b: Pair) -> Pair {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_max_epi32(a[0], b[0]), _mm256_max_epi32(a[1], b[1])] }
    }
    #[inline(always)]
    fn if_less(self, a: Pair, b: Pair, yes: Pair, no: Pair) -> Pair {
        self.blend(self.is_less(a, b), yes, no)
    }
    #[inline(always)]
    fn if_equal(self, a: Pair, b: Pair, yes: Pair, no: Pair) -> Pair {
        self.blend(self.is_equal(a, b), yes, no)
    }
    #[inline(always)]
    fn less(self, a: Pair, b: Pair) -> u16 {
        self.bits(self.is_less(a, b))
    }
    #[inline(always)]
    fn equal(self, a: Pair, b: Pair) -> u16 {
        self.bits(self.is_equal(a, b))
    }
    #[inline(always)]
    fn least(self, a: Pair) -> i32 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let eight = _mm256_min_epi32(a[0], a[1]);
            let four = _mm_min_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_min_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            _mm_cvtsi128_si32(_mm_min_epi32(two, _mm_shuffle_epi32::<1>(two)))
        }
    }
}
