//! Room for large tables.

/// On Linux, asks for huge pages under a vector's spare room. They spare a large table most page
/// faults and misses of the address cache, and change no result.
pub(crate) fn prefer_huge_pages<T>(table: &mut Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = table.as_mut_ptr().cast::<u8>();
        let skip = start.align_offset(HUGE_PAGE);
        let bytes = (table.capacity() * size_of::<T>()).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: the range lies inside the allocation, and this advice leaves its contents alone.
            unsafe { libc::madvise(start.add(skip).cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = table;
}

/// `Vec::with_capacity`, on huge pages.
pub(crate) fn table<T>(len: usize) -> Vec<T> {
    let mut table = Vec::with_capacity(len);
    prefer_huge_pages(&mut table);
    table
}
