//! Sizes past which an input is refused before memory is spent on it.

use crate::instance::MAX_SIDE;

/// Why something is refused. The caller knows where, and adds the place.
pub(super) type Cause = String;

/// The deepest nesting of brackets.
pub(super) const MAX_DEPTH: usize = 64;

/// The size limits, all raised by one factor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    factor: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self::raised(1)
    }
}

impl Limits {
    pub(super) fn raised(factor: u32) -> Self {
        Self { factor: factor.max(1).into() }
    }

    #[inline]
    fn check(self, amount: u64, base: u64, what: &str) -> Result<usize, Cause> {
        let limit = base.saturating_mul(self.factor);
        usize::try_from(amount).ok().filter(|_| amount <= limit).ok_or_else(|| {
            format!("past the limit of {limit} {what}; --raise-limits FACTOR multiplies the size limits")
        })
    }

    pub(super) fn side(self, vertices: u64) -> Result<usize, Cause> {
        if vertices > MAX_SIDE as u64 {
            return Err(format!("{vertices} vertices are past the limit of {MAX_SIDE} a side, which no flag raises"));
        }
        self.check(vertices, 10_000_000, "vertices a side")
    }

    /// A header alone must not make a solver allocate for millions of vertices.
    pub(super) fn backed(self, vertices: usize, entries: usize) -> Result<usize, Cause> {
        self.check(vertices.saturating_sub(entries) as u64, 1_000_000, "more vertices on a side than there are entries")
    }

    pub(super) fn edges(self, edges: u64) -> Result<usize, Cause> {
        self.check(edges, 300_000_000, "edges or cells")
    }

    /// Both sides of a full matrix, and its cells.
    pub(super) fn matrix(self, rows: u64, cols: u64) -> Result<(usize, usize), Cause> {
        let shape = (self.side(rows)?, self.side(cols)?);
        self.backed(shape.0.max(shape.1), self.edges(rows * cols)?)?;
        Ok(shape)
    }

    pub(super) fn line(self, bytes: usize) -> Result<usize, Cause> {
        self.check(bytes as u64, 32 << 20, "bytes in a line or a JSON value")
    }

    pub(super) fn literal(self, bytes: usize) -> Result<usize, Cause> {
        self.check(bytes as u64, 16 << 20, "bytes in a literal that is not JSON")
    }

    pub(super) fn decompressed(self, bytes: u64) -> Result<usize, Cause> {
        self.check(bytes, 2 << 30, "decompressed bytes")
    }

    /// A workbook is held whole, so it gets less room than a stream.
    pub(super) fn workbook(self, bytes: u64) -> Result<usize, Cause> {
        self.check(bytes, 256 << 20, "bytes in a workbook, unpacked")
    }

    /// The words of an answer to an instance that has this many edges and vertices.
    #[cfg(feature = "cli")]
    pub(super) fn answer(self, words: usize, entries: usize) -> Result<usize, Cause> {
        self.check(
            words.saturating_sub(8 * entries) as u64,
            1_000_000,
            "words in an answer, beyond what the instance could need",
        )
    }

    /// `1e4000` is short to write and long to hold. The smallest double has 1,074 places.
    #[cfg(feature = "cli")]
    pub(super) fn answer_digits(self, digits: u64, entries: usize) -> Result<usize, Cause> {
        self.check(digits.saturating_sub(1_100 * entries as u64), 100_000_000, "digits in an answer's long numbers")
    }

    /// One far cell makes a table of all that lies between.
    pub(super) fn spread(self, area: u64, cells: usize) -> Result<usize, Cause> {
        self.check(
            area.saturating_sub(256 * cells as u64),
            1_000_000,
            "empty cells, beyond 256 for each that is filled",
        )
    }

    /// Weights share one scale, so a single `1e-4000` makes every one of them 4,000 digits long.
    pub(super) fn digits(self, digits: u64) -> Result<usize, Cause> {
        self.check(digits, 400_000_000, "digits in all, with every weight written to the same decimal places")
    }
}

/// Makes room for one more item. Running out of memory is then an error, not an abort.
#[inline]
pub(super) fn make_room<T>(list: &mut Vec<T>) -> Result<(), Cause> {
    if list.len() < list.capacity() {
        return Ok(());
    }
    // Growing by a quarter keeps the unused tail small beside a large matrix.
    reserve(list, list.len() / 4 + 64)
}

pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Cause> {
    list.try_reserve_exact(more).map_err(|_| "there is not enough memory for this input".into())
}
