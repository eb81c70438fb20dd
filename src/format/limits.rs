//! Sizes past which an input is refused before memory is spent on it.

use super::fault::{Result, ensure, fail};
use crate::instance::MAX_SIDE;

/// The most that is allowed, and of what.
#[derive(Clone, Copy)]
pub(super) struct Limit(pub(super) u64, pub(super) &'static str);

pub(super) const EDGES: Limit = Limit(300_000_000, "edges or cells");
pub(super) const LINE: Limit = Limit(32 << 20, "bytes in a line or a JSON value");
pub(super) const UNPACKED: Limit = Limit(2 << 30, "decompressed bytes");
/// A workbook is held whole, so it gets less room than a stream.
pub(super) const WORKBOOK: Limit = Limit(256 << 20, "bytes in a workbook, unpacked");

/// The factor by which every limit is raised, if it is above 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Limits(u64);

impl Limits {
    pub(super) fn raised(factor: u32) -> Self {
        Self(factor.into())
    }

    #[inline]
    pub(super) fn check(self, Limit(base, what): Limit, amount: impl TryInto<usize>) -> Result<usize> {
        let limit = base.saturating_mul(self.0.max(1));
        match amount.try_into() {
            Ok(amount) if amount as u64 <= limit => Ok(amount),
            _ => fail!("past the limit of {limit} {what}; --raise-limits FACTOR multiplies the size limits"),
        }
    }

    pub(super) fn side(self, size: u64) -> Result<usize> {
        let most = MAX_SIDE as u64;
        ensure!(size <= most, "{size} vertices are past the limit of {most} a side, which no flag raises");
        self.check(Limit(10_000_000, "vertices a side"), size)
    }

    /// A header alone must not make a solver allocate for millions of vertices.
    pub(super) fn backed(self, vertices: usize, entries: usize) -> Result<usize> {
        self.check(Limit(1_000_000, "more vertices on a side than there are entries"), vertices.saturating_sub(entries))
    }

    /// Both sides of a full matrix, and its cells.
    pub(super) fn matrix(self, rows: u64, cols: u64) -> Result<(usize, usize)> {
        let shape = (self.side(rows)?, self.side(cols)?);
        self.backed(shape.0.max(shape.1), self.check(EDGES, rows * cols)?)?;
        Ok(shape)
    }
}

/// Brackets are read by recursion, so no flag raises this.
pub(super) fn check_depth(depth: usize) -> Result<()> {
    ensure!(depth <= 64, "the nesting is past the limit of 64 levels");
    Ok(())
}

/// Makes room for one more item. Running out of memory is then an error, not an abort.
#[inline]
pub(super) fn make_room<T>(list: &mut Vec<T>) -> Result<()> {
    // Growing by a quarter keeps the unused tail small beside a large matrix.
    if list.len() < list.capacity() { Ok(()) } else { reserve(list, list.len() / 4 + 64) }
}

pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve_exact(more).map_err(|_| "there is not enough memory for this input".into())
}
