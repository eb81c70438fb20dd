//! Hints to the cache and to the kernel. Neither changes any result.

/// Asks for the cache line at an address, which need not be valid.
#[inline(always)]
pub(in crate::solver::tuned) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch neither reads nor faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// `vec![value; len]` for a table that is read at random.
pub(in crate::solver::tuned) fn filled<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut table = crate::memory::table(len);
    table.resize(len, value);
    table
}
