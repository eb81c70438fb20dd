//! Peak memory, counted at the allocator. Unlike the resident set it is the same in every run.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};

static ON: AtomicBool = AtomicBool::new(false);
/// Bytes since the count began; below 0 if older memory was freed.
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// The system's allocator, which the binary installs so that the experiment can count bytes. At all
/// other times it adds one read of a flag.
#[derive(Debug)]
pub struct Meter;

#[inline]
fn count(before: usize, after: usize) {
    if ON.load(Relaxed) {
        // No allocation is larger than `isize::MAX`.
        let change = after.cast_signed() - before.cast_signed();
        PEAK.fetch_max(HELD.fetch_add(change, Relaxed).saturating_add(change), Relaxed);
    }
}

// SAFETY: every call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Meter {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: the caller keeps the same contract, and the block came from `System`.
        unsafe { System.realloc(block, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: the caller keeps the same contract, and the block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The most that the whole process held at once during `work`, beyond what it held before. `None`
/// if nothing was counted, as in a program that has not installed the [`Meter`].
pub(super) fn peak_bytes<T>(work: impl FnOnce() -> T) -> (T, Option<u64>) {
    HELD.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    ON.store(true, Relaxed);
    let result = work();
    ON.store(false, Relaxed);
    (result, u64::try_from(PEAK.load(Relaxed)).ok().filter(|&bytes| bytes > 0))
}
