//! NumPy's `.npy`: a short header in Python syntax, then the raw cells.

use super::cell::{Cell, Gap, Weight, natural};
use super::collect::{Matrix, transpose};
use super::fault::{Result, ensure, fail};
use super::float::{foreign, half, native};
use super::limits::{Limits, reserve};
use super::lines::Lines;
use super::reading::Reading;
use super::scan::Scanner;
use super::source::Source;
use crate::error::excerpt;
use crate::instance::{Float, Instance};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy refuses a longer header too.
const MAX_HEADER: usize = 10_000;

#[derive(Clone)]
pub(super) struct Header {
    /// As in `<f8`.
    dtype: String,
    pub(super) by_column: bool,
    pub(super) shape: Vec<u64>,
}

impl Header {
    /// The header, and the cells that follow it.
    pub(super) fn read(mut source: Source) -> Result<(Self, Source)> {
        let width = match source.start.strip_prefix(MAGIC) {
            Some([1, ..]) => 2,
            Some([2 | 3, ..]) => 4,
            Some([version, ..]) => fail!("this is .npy version {version}, past 1 to 3"),
            _ => fail!("this is not a .npy file"),
        };
        let mut bytes = Vec::new();
        source.append(8 + width, &mut bytes)?;
        let length = bytes.drain(..).skip(8).rev().fold(0, |length, byte| length << 8 | usize::from(byte));
        let is_whole = length <= MAX_HEADER && source.append(length, &mut bytes)? == length;
        ensure!(is_whole, "the .npy header is damaged or cut short");
        let text = String::from_utf8_lossy(&bytes);
        let Some(header) = Self::parse(&text) else { fail!("the .npy header {} is damaged", excerpt(&text)) };
        Ok((header, source))
    }

    fn parse(python: &str) -> Option<Self> {
        let text = &python.replace('\'', "\"").replace('(', "[").replace(')', "]").replace('\0', " ");
        let lines = &mut Lines::after(0, text, Limits::default());
        let header = Scanner::whole(lines, |json| json.node(&mut |_| Ok(true))).ok()?;
        let member = |key| header.member(key).ok().flatten();
        let (dtype, order) = (member("descr")?.parse(|word| Ok(word.into())), &member("fortran_order")?.text);
        let shape = member("shape")?.list(|side| natural(side.trim_end_matches('L'))).ok()?;
        Some(Self { dtype: dtype.unwrap_or("record".into()), by_column: order.to_lowercase().parse().ok()?, shape })
    }

    pub(super) fn cells(&self) -> u64 {
        self.shape.iter().fold(1, |cells, &side| cells.saturating_mul(side))
    }

    /// The letter and the bytes of the type, as in `f8`.
    pub(super) fn kind(&self) -> Result<(char, usize)> {
        let mut letters = self.dtype.trim_start_matches(['<', '>', '|', '=']).chars();
        match (letters.next().unwrap_or(' '), letters.as_str().parse().unwrap_or(0)) {
            kind @ (('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8) | ('b', 1)) => Ok(kind),
            kind @ ('f', 12 | 16) if !self.dtype.starts_with('>') => Ok(kind),
            _ => fail!("the dtype {} is not an integer or a float; convert it with astype", excerpt(&self.dtype)),
        }
    }

    /// Reads the cells that follow.
    pub(super) fn matrix(&self, source: &mut Source, reading: &mut Reading) -> Result<Instance> {
        let kind = self.kind()?;
        let (rows, cols) = match self.shape[..] {
            [ref batch @ .., rows, cols] if batch.iter().all(|&size| size == 1) => reading.limits.matrix(rows, cols)?,
            _ => fail!("the array has the shape {:?}, but a matrix has two dimensions and a batch three", self.shape),
        };
        reading.facts.extend((self.shape.len() > 2).then(|| "a batch of one".into()));
        let (text, is_exact) = (&mut String::new(), !reading.options.shortest_floats);
        let cells = Cells { source, rows, cols, by_column: self.by_column, big_endian: self.dtype.starts_with('>') };
        macro_rules! integers {
            ($t:ty) => {
                cells.decimals(reading, |bytes| Ok(Cell::Weight(Weight::whole(<$t>::from_le_bytes(bytes)))))
            };
        }
        match kind {
            ('i', 1) => integers!(i8),
            ('i', 2) => integers!(i16),
            ('i', 4) => integers!(i32),
            ('i', _) => integers!(i64),
            ('u' | 'b', 1) => integers!(u8),
            ('u', 2) => integers!(u16),
            ('u', 4) => integers!(u32),
            ('u', _) => integers!(u64),
            (_, 2) if is_exact => cells.floats(reading, |bytes| half(u16::from_le_bytes(bytes))),
            (_, 4) if is_exact => cells.floats(reading, f32::from_le_bytes),
            (_, 8) if is_exact => cells.floats(reading, f64::from_le_bytes),
            (_, 2) => {
                let mut known = vec![None; 1 << 16];
                cells.decimals(reading, |bytes| {
                    let bits = u16::from_le_bytes(bytes);
                    let significand = u64::from(bits & 1023) | u64::from(bits & 0x7c00 > 0) << 10;
                    let cell = || foreign(bits >> 10, significand, (5, 10), true);
                    Ok(known[usize::from(bits)].get_or_insert_with(cell).clone())
                })
            }
            (_, 4) => cells.decimals(reading, |bytes| native(f32::from_le_bytes(bytes), 1 << 24, text)),
            (_, 8) => cells.decimals(reading, |bytes| native(f64::from_le_bytes(bytes), 1 << 53, text)),
            (_, 12) => cells.long_doubles::<12>(reading),
            _ => cells.long_doubles::<16>(reading),
        }
    }
}

struct Cells<'s, 'a> {
    source: &'s mut Source<'a>,
    rows: usize,
    cols: usize,
    by_column: bool,
    big_endian: bool,
}

impl Cells<'_, '_> {
    /// The next run of cells after `done` of them, each with its lowest byte first. It is empty at the end.
    fn run<'b, const N: usize>(&mut self, done: usize, bytes: &'b mut Vec<u8>) -> Result<&'b [[u8; N]]> {
        let total = self.rows * self.cols;
        let wanted = (total - done).min(1 << 14) * N;
        bytes.clear();
        let found = self.source.append(wanted.max(1), bytes)?;
        ensure!(found >= wanted, "the file ends after {} of the {total} cells that it promises", done + found / N);
        ensure!(found == wanted, "more data follows the array; a file holds one matrix");
        let cells = bytes.as_chunks_mut::<N>().0;
        if self.big_endian {
            for cell in &mut *cells {
                cell.reverse();
            }
        }
        Ok(cells)
    }

    /// The weight of the cell at a position in the file, or `None` for a missing edge.
    #[inline]
    fn weight(&self, reading: &mut Reading, cell: Cell, at: usize) -> Option<Weight> {
        let Cell::Gap(Gap::NotANumber) = cell else { return reading.weight(cell, || (0, 0)) };
        let (rows, cols) = (self.rows, self.cols);
        let (row, col) = if self.by_column { (at % rows, at / rows) } else { (at / cols, at % cols) };
        reading.count_nan(|_| format!("row {row}, column {col}"));
        None
    }

    /// Reads each cell as a decimal.
    fn decimals<const N: usize>(
        mut self,
        reading: &mut Reading,
        mut decode: impl FnMut([u8; N]) -> Result<Cell>,
    ) -> Result<Instance> {
        let width = if self.by_column { self.rows } else { self.cols };
        let (mut matrix, mut bytes, mut at) = (Matrix::new(reading.limits), Vec::new(), 0);
        while let run @ [_, ..] = self.run(at, &mut bytes)? {
            for &cell in run {
                matrix.push_wrapping(self.weight(reading, decode(cell)?, at), width)?;
                at += 1;
            }
        }
        matrix.finish_as(self.rows, self.cols, self.by_column)
    }

    /// Keeps each cell as a float.
    fn floats<F: Float, const N: usize>(
        mut self,
        reading: &mut Reading,
        decode: impl Fn([u8; N]) -> F,
    ) -> Result<Instance> {
        let (mut cells, mut bytes) = (Vec::<F>::new(), Vec::new());
        while let run @ [_, ..] = self.run(cells.len(), &mut bytes)? {
            let start = cells.len();
            if cells.capacity() - start < run.len() {
                // The header's promise is believed only as far as the file has kept it.
                reserve(&mut cells, (3 * start + run.len()).min(self.rows * self.cols - start))?;
            }
            cells.extend(run.iter().map(|&cell| decode(cell)));
            for (at, &cell) in cells.iter().enumerate().skip(start) {
                let gap = match cell.into() {
                    cell if cell.is_finite() => continue,
                    f64::INFINITY => Gap::Infinity,
                    f64::NEG_INFINITY => Gap::MinusInfinity,
                    _ => Gap::NotANumber,
                };
                self.weight(reading, Cell::Gap(gap), at);
            }
        }
        if self.by_column {
            transpose(&mut cells, self.rows, self.cols);
        }
        Ok(Instance::from_floats(self.rows, self.cols, cells))
    }

    /// `long double` is whatever the machine that wrote it had. Only that of x86 is read.
    fn long_doubles<const N: usize>(self, reading: &mut Reading) -> Result<Instance> {
        const FOREIGN: &str = "these are not the long doubles of x86; convert them with astype(float)";
        let (mut any_value, mut any_padding, is_shortest) = (false, false, reading.options.shortest_floats);
        let instance = self.decimals(reading, |bytes: [u8; N]| {
            let significand = u64::from_le_bytes(std::array::from_fn(|at| bytes[at]));
            any_value |= significand != 0;
            any_padding |= bytes[N - 1] != 0;
            let top = u16::from_le_bytes([bytes[8], bytes[9]]);
            ensure!((significand >> 63 == 1) == (top & 0x7fff > 0), "{FOREIGN}");
            Ok(foreign(top, significand, (15, 63), is_shortest))
        })?;
        // A small whole number in 128-bit precision lies wholly in what x86 leaves as padding.
        ensure!(any_value || !any_padding, "{FOREIGN}");
        Ok(instance)
    }
}
