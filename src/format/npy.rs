//! NumPy's `.npy`: a short header in Python syntax, then the raw cells.

use std::io::{self, Write};

use super::cell::{Cell, Gap, Weight};
use super::collect::{EdgeList, Matrix, transpose};
use super::float::{Binary, native};
use super::limits::{Cause, reserve};
use super::reading::Reading;
use super::source::Source;
use super::writing::{Out, cells};
use crate::error::{Place, Result, excerpt};
use crate::instance::{Float, Instance, Weights};
use crate::number::{Decimal, Precision};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy refuses a longer header too.
const MAX_HEADER: usize = 10_000;

struct Header {
    /// The letter and the bytes of the type, as in `f8`.
    kind: (char, usize),
    big_endian: bool,
    by_column: bool,
    rows: usize,
    cols: usize,
}

impl Header {
    fn text(source: &mut Source, reading: &Reading) -> Result<String> {
        let width = match source.start.strip_prefix(MAGIC) {
            Some([1, ..]) => 2,
            Some([2 | 3, ..]) => 4,
            Some([version, ..]) => return Err(reading.error(format!("this is .npy version {version}, past 1 to 3"))),
            _ => return Err(reading.error("this is not a .npy file")),
        };
        let mut bytes = Vec::new();
        source.append(8 + width, &mut bytes)?;
        let length = bytes.iter().skip(8).rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        bytes.clear();
        if length > MAX_HEADER || source.append(length, &mut bytes)? < length {
            return Err(reading.error("the .npy header is damaged or cut short"));
        }
        Ok(String::from_utf8_lossy(&bytes).replace('"', "'"))
    }

    fn parse(text: &str, reading: &mut Reading, flat: bool) -> Result<Self, Cause> {
        let damaged = || format!("the .npy header {} is damaged", excerpt(text));
        let value = |key: &str| {
            let rest = text.split_once(&format!("'{key}'")).and_then(|(_, rest)| rest.trim_start().strip_prefix(':'));
            rest.map(str::trim_start).ok_or_else(damaged)
        };
        let dtype = value("descr")?.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or("record");
        let mut letters = dtype.trim_start_matches(['<', '>', '|', '=']).chars();
        let kind = (letters.next().unwrap_or(' '), letters.as_str().parse().unwrap_or(0));
        let big_endian = dtype.starts_with('>');
        if !matches!(
            (kind, big_endian),
            (('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8) | ('b', 1), _) | (('f', 12 | 16), false)
        ) {
            return Err(format!("the dtype {} is not an integer or a float; convert it with astype", excerpt(dtype)));
        }
        let by_column = match value("fortran_order")? {
            order if order.starts_with("True") => true,
            order if order.starts_with("False") => false,
            _ => return Err(damaged()),
        };
        let (rows, cols) = match sides(text).ok_or_else(damaged)?[..] {
            [rows, cols] => (rows, cols),
            [length] if flat => (1, length),
            [ref batch @ .., rows, cols] if batch.iter().all(|&size| size == 1) => {
                reading.facts.push("a batch of one".into());
                (rows, cols)
            }
            ref sides => {
                let shape = sides.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
                let advice = if sides.len() > 2 { "; of a batch, save one matrix" } else { "" };
                return Err(format!("the array has the shape ({shape}), but a matrix has two dimensions{advice}"));
            }
        };
        let (rows, cols) = reading.limits.matrix(rows, cols)?;
        Ok(Self { kind, big_endian, by_column, rows, cols })
    }

    /// Hands the cells to `take` in runs, each cell's bytes with the lowest first.
    fn stream<const N: usize>(
        &self,
        source: &mut Source,
        reading: &mut Reading,
        mut take: impl FnMut(&mut Reading, &[[u8; N]]) -> Result<(), Cause>,
    ) -> Result<()> {
        let (total, mut bytes, mut done) = (self.rows * self.cols, Vec::new(), 0);
        while done < total {
            let wanted = (total - done).min(1 << 14);
            bytes.clear();
            if source.append(wanted * N, &mut bytes)? < wanted * N {
                let found = done + bytes.len() / N;
                return Err(reading.error(format!("the file ends after {found} of the {total} cells that it promises")));
            }
            let cells = bytes.as_chunks_mut::<N>().0;
            if self.big_endian {
                for cell in &mut *cells {
                    cell.reverse();
                }
            }
            take(reading, cells).map_err(|cause| reading.error(cause))?;
            done += wanted;
        }
        if source.append(1, &mut bytes)? > 0 {
            return Err(reading.error("more data follows the array; a file holds one matrix"));
        }
        Ok(())
    }

    /// Notes the cell at a position in the file as a missing edge.
    fn gap(&self, reading: &mut Reading, gap: Gap, at: usize) {
        let (row, col) =
            if self.by_column { (at % self.rows, at / self.rows) } else { (at / self.cols, at % self.cols) };
        let name = reading.name;
        match gap {
            Gap::NotANumber => reading.count_nan(|| format!("row {row}, column {col}")),
            _ => drop(reading.weight(Cell::Gap(gap), || Place::file(name))),
        }
    }

    /// Reads each cell as a decimal.
    fn cells<const N: usize>(
        &self,
        source: &mut Source,
        reading: &mut Reading,
        mut decode: impl FnMut([u8; N]) -> Result<Cell, Cause>,
    ) -> Result<Instance> {
        let width = if self.by_column { self.rows } else { self.cols };
        let (mut matrix, mut at) = (Matrix::new(reading.limits), 0);
        self.stream(source, reading, |reading, cells| {
            for &cell in cells {
                let weight = match decode(cell)? {
                    Cell::Weight(weight) => Some(weight),
                    Cell::Gap(gap) => {
                        self.gap(reading, gap, at);
                        None
                    }
                };
                matrix.push_wrapping(weight, width)?;
                at += 1;
            }
            Ok(())
        })?;
        if at == 0 {
            return EdgeList::new(reading.limits).finish(self.rows, self.cols, reading);
        }
        if self.by_column { matrix.finish_transposed(width) } else { matrix.finish(width) }
            .map_err(|cause| reading.error(cause))
    }

    /// Keeps each cell as a float.
    fn floats<F: Float, const N: usize>(
        &self,
        source: &mut Source,
        reading: &mut Reading,
        decode: impl Fn([u8; N]) -> F,
    ) -> Result<Instance> {
        let mut cells: Vec<F> = Vec::new();
        self.stream(source, reading, |reading, run| {
            let start = cells.len();
            if cells.capacity() - start < run.len() {
                // The header's promise is believed only as far as the file has kept it.
                let more = (3 * start + run.len()).min(self.rows * self.cols - start);
                reserve(&mut cells, more)?;
            }
            cells.extend(run.iter().map(|&cell| decode(cell)));
            for (at, &cell) in cells.iter().enumerate().skip(start) {
                match cell.into() {
                    cell if cell.is_finite() => {}
                    f64::INFINITY => self.gap(reading, Gap::Infinity, at),
                    f64::NEG_INFINITY => self.gap(reading, Gap::MinusInfinity, at),
                    _ => self.gap(reading, Gap::NotANumber, at),
                }
            }
            Ok(())
        })?;
        if self.by_column {
            transpose(&mut cells, self.rows, self.cols);
        }
        Ok(Instance::from_floats(self.rows, self.cols, cells))
    }

    /// `long double` is whatever the machine that wrote it had. Only that of x86 is read.
    fn long_doubles<const N: usize>(&self, source: &mut Source, reading: &mut Reading) -> Result<Instance> {
        const FOREIGN: &str = "these are not the long doubles of x86; convert them with astype(float)";
        let (mut any_value, mut any_padding) = (false, false);
        let is_shortest = reading.options.shortest_floats;
        let instance = self.cells(source, reading, |bytes: [u8; N]| {
            let significand = u64::from_le_bytes(std::array::from_fn(|at| bytes[at]));
            any_value |= significand != 0;
            any_padding |= bytes[N - 1] != 0;
            Ok(Binary::extended(significand, u16::from_le_bytes([bytes[8], bytes[9]]))
                .ok_or(FOREIGN)?
                .cell(is_shortest))
        })?;
        // A small whole number in 128-bit precision lies wholly in what x86 leaves as padding.
        if any_padding && !any_value { Err(reading.error(FOREIGN)) } else { Ok(instance) }
    }
}

fn sides(header: &str) -> Option<Vec<u64>> {
    let (shape, _) = header.split_once("'shape'")?.1.split_once('(')?.1.split_once(')')?;
    let sides = shape.split(',').map(|side| side.trim().trim_end_matches('L')).filter(|side| !side.is_empty());
    sides.map(|side| side.parse().ok()).collect()
}

pub(super) fn shape(source: &mut Source, reading: &Reading) -> Option<Vec<u64>> {
    sides(&Header::text(source, reading).ok()?)
}

/// With `flat`, an array of one dimension is a row.
pub(super) fn read(source: &mut Source, reading: &mut Reading, flat: bool) -> Result<Instance> {
    let header = Header::parse(&Header::text(source, reading)?, reading, flat).map_err(|cause| reading.error(cause))?;
    macro_rules! integers {
        ($t:ty) => {
            header.cells(source, reading, |bytes| Ok(Cell::Weight(Weight::whole(<$t>::from_le_bytes(bytes)))))
        };
    }
    let (text, is_exact) = (&mut String::new(), !reading.options.shortest_floats);
    match header.kind {
        ('i', 1) => integers!(i8),
        ('i', 2) => integers!(i16),
        ('i', 4) => integers!(i32),
        ('i', _) => integers!(i64),
        ('u' | 'b', 1) => integers!(u8),
        ('u', 2) => integers!(u16),
        ('u', 4) => integers!(u32),
        ('u', _) => integers!(u64),
        (_, 2) if is_exact => header.floats(source, reading, |bytes| Binary::half(u16::from_le_bytes(bytes)).widened()),
        (_, 4) if is_exact => header.floats(source, reading, f32::from_le_bytes),
        (_, 8) if is_exact => header.floats(source, reading, f64::from_le_bytes),
        (_, 2) => {
            let mut known = vec![None; 1 << 16];
            header.cells(source, reading, |bytes| {
                let bits = u16::from_le_bytes(bytes);
                Ok(known[usize::from(bits)].get_or_insert_with(|| Binary::half(bits).cell(true)).clone())
            })
        }
        (_, 4) => header.cells(source, reading, |bytes| native(f32::from_le_bytes(bytes), 1 << 24, text)),
        (_, 8) => header.cells(source, reading, |bytes| native(f64::from_le_bytes(bytes), 1 << 53, text)),
        (_, 12) => header.long_doubles::<12>(source, reading),
        _ => header.long_doubles::<16>(source, reading),
    }
}

fn as_integers(instance: &Instance) -> bool {
    instance.graph().is_complete()
        && instance.scale().places() == 0
        && matches!(instance.weights(), Weights::I32(_) | Weights::I64(_))
}

/// Whether 64-bit integers or floats hold every weight, exactly or as the decimal that they print as.
pub(super) fn holds(instance: &Instance) -> bool {
    let small = instance.scale().places() == 0 && matches!(instance.weights(), Weights::I32(_));
    let are_floats =
        |read: fn(f64) -> Option<Decimal>| instance.edges().all(|(_, _, weight)| read(weight.to_f64()) == Some(weight));
    let printed = |float| Decimal::try_from(float).ok();
    small
        || as_integers(instance)
        || instance.float_type().is_some()
        || are_floats(Decimal::exactly)
        || are_floats(printed)
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let (weights, integers) = (instance.weights(), as_integers(instance));
    let single = instance.float_type() == Some(Precision::F32);
    let dtype = match weights {
        Weights::I32(_) if integers => "<i4",
        _ if integers => "<i8",
        _ if single => "<f4",
        _ => "<f8",
    };
    let (rows, cols) = (instance.rows(), instance.cols());
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {cols}), }}");
    // The cells start at byte 128, a multiple of 64 as the format asks.
    out.write_all(MAGIC)?;
    out.write_all(&[1, 0, 118, 0])?;
    writeln!(out, "{header:117}")?;
    for edge in (0..rows).flat_map(|row| cells(instance, row)) {
        match (edge, weights) {
            (Some(edge), Weights::I32(list)) if integers => out.write_all(&list[edge].to_le_bytes()),
            (Some(edge), Weights::I64(list)) if integers => out.write_all(&list[edge].to_le_bytes()),
            _ => {
                let cell = edge.map_or(f64::INFINITY, |edge| instance.value(weights.at(edge)).to_f64());
                #[expect(clippy::cast_possible_truncation, reason = "the weight came as an f32")]
                if single { out.write_all(&(cell as f32).to_le_bytes()) } else { out.write_all(&cell.to_le_bytes()) }
            }
        }?;
    }
    Ok(())
}
