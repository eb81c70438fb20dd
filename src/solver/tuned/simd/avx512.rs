//! One 512-bit register to a vector.

#[allow(clippy::wildcard_imports, reason = "the intrinsics are this file's vocabulary")]
use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Block, Simd};

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::tuned) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw");
        (present && super::avx2::Avx2::detect().is_some()).then_some(Self(()))
    }
}

#[target_feature(enable = "avx512f,avx512bw,bmi1,bmi2,popcnt")]
fn enabled<T>(work: impl FnOnce() -> T) -> T {
    work()
}

impl Simd for Avx512 {
    type Vector = __m512i;

    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: `detect` found each of the features.
        unsafe { enabled(work) }
    }
    #[inline(always)]
    fn splat(self, value: i32) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_set1_epi32(value) }
    }
    #[inline(always)]
    fn load(self, block: &Block) -> Self::Vector {
        // SAFETY: both types are 64 bytes of plain integers.
        unsafe { transmute::<Block, __m512i>(*block) }
    }
    #[inline(always)]
    fn load_or(self, values: &[i32], fill: i32) -> Self::Vector {
        if let Some(block) = values.first_chunk() {
            return self.load(block);
        }
        let inside = (1 << values.len()) - 1;
        // SAFETY: `self` proves AVX-512, and only the lanes inside the slice are read.
        unsafe { _mm512_mask_loadu_epi32(self.splat(fill), inside, values.as_ptr()) }
    }
    #[inline(always)]
    fn block(self, a: Self::Vector) -> Block {
        // SAFETY: both types are 64 bytes of plain integers.
        unsafe { transmute::<__m512i, Block>(a) }
    }
    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_add_epi32(a, b) }
    }
    #[inline(always)]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_sub_epi32(a, b) }
    }
    #[inline(always)]
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_or_si512(a, b) }
    }
    #[inline(always)]
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_sllv_epi32(a, self.splat(bits.cast_signed())) }
    }
    #[inline(always)]
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_min_epi32(a, b) }
    }
    #[inline(always)]
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_max_epi32(a, b) }
    }
    #[inline(always)]
    fn if_less(self, a: Self::Vector, b: Self::Vector, yes: Self::Vector, no: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_mask_blend_epi32(self.less(a, b), no, yes) }
    }
    #[inline(always)]
    fn if_equal(self, a: Self::Vector, b: Self::Vector, yes: Self::Vector, no: Self::Vector) -> Self::Vector {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_mask_blend_epi32(self.equal(a, b), no, yes) }
    }
    #[inline(always)]
    fn less(self, a: Self::Vector, b: Self::Vector) -> u16 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmplt_epi32_mask(a, b) }
    }
    #[inline(always)]
    fn equal(self, a: Self::Vector, b: Self::Vector) -> u16 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmpeq_epi32_mask(a, b) }
    }
    #[inline(always)]
    fn least(self, a: Self::Vector) -> i32 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_reduce_min_epi32(a) }
    }
}
