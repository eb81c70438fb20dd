//! A priority queue for keys that are never below the last one taken, as in Dijkstra's method.
//!
//! A push takes constant time, which suits a search that never takes most of what it pushes.

/// Bucket `b` holds the keys whose highest bit that differs from `last` is bit `b - 1`.
#[derive(Default)]
pub(super) struct RadixHeap {
    buckets: [Vec<(i32, u32)>; 32],
    /// One bit for each bucket that is not empty.
    used: u32,
    last: i32,
    pub(super) pushes: i64,
}

impl RadixHeap {
    pub(super) fn clear(&mut self) {
        for bucket in super::simd::set_bits(self.used) {
            self.buckets[bucket as usize].clear();
        }
        (self.used, self.last) = (0, 0);
    }

    #[inline]
    pub(super) fn push(&mut self, key: i32, item: u32) {
        debug_assert!(key >= self.last);
        let bucket = i32::BITS - (key ^ self.last).leading_zeros();
        self.buckets[bucket as usize].push((key, item));
        self.pushes += 1;
        self.used |= 1 << bucket;
    }

    /// Replaces the contents of `items` with every item of the least key, and returns that key.
    #[inline]
    pub(super) fn pop_least(&mut self, items: &mut Vec<u32>) -> Option<i32> {
        let lowest = self.used.trailing_zeros() as usize;
        let mut bucket = std::mem::take(self.buckets.get_mut(lowest)?);
        self.used &= self.used - 1;
        self.last = bucket.iter().map(|&(key, _)| key).min()?;
        items.clear();
        for (key, item) in bucket.drain(..) {
            if key == self.last { items.push(item) } else { self.push(key, item) }
        }
        self.buckets[lowest] = bucket;
        Some(self.last)
    }
}
