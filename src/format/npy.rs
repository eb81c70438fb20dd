//! NumPy's `.npy`: a short header in Python syntax, then the raw cells.

use std::io::{self, Write};

use super::cell::{Cell, Weight};
use super::collect::{EdgeList, Matrix};
use super::float::{Binary, native};
use super::limits::Cause;
use super::reading::Reading;
use super::source::Source;
use super::writing::{Out, cells};
use crate::error::{Place, Result, excerpt};
use crate::instance::{Instance, Weights};
use crate::number::Decimal;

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
    fn read(source: &mut Source, reading: &Reading) -> Result<Self> {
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
        Self::parse(&String::from_utf8_lossy(&bytes).replace('"', "'"), reading).map_err(|cause| reading.error(cause))
    }

    fn parse(text: &str, reading: &Reading) -> Result<Self, Cause> {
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
        let (shape, _) = value("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or_else(damaged)?;
        let sides = shape.split(',').map(|side| side.trim().trim_end_matches('L')).filter(|side| !side.is_empty());
        let [rows, cols] = sides.map(str::parse).collect::<Result<Vec<u64>, _>>().map_err(|_| damaged())?[..] else {
            return Err(format!("the array has the shape ({shape}), but a matrix has two dimensions"));
        };
        let (rows, cols) = reading.limits.matrix(rows, cols)?;
        Ok(Self { kind, big_endian, by_column, rows, cols })
    }

    /// Streams the cells through `decode`, which gets each one's bytes with the lowest first.
    fn cells<const N: usize>(
        &self,
        source: &mut Source,
        reading: &mut Reading,
        mut decode: impl FnMut([u8; N]) -> Result<Cell, Cause>,
    ) -> Result<Instance> {
        let (total, width) = (self.rows * self.cols, if self.by_column { self.rows } else { self.cols });
        let (mut matrix, mut bytes, mut done, name) = (Matrix::new(reading.limits), Vec::new(), 0, reading.name);
        while done < total {
            let wanted = (total - done).min(1 << 14);
            bytes.clear();
            if source.append(wanted * N, &mut bytes)? < wanted * N {
                let found = done + bytes.len() / N;
                return Err(reading.error(format!("the file ends after {found} of the {total} cells that it promises")));
            }
            for mut cell in bytes.as_chunks::<N>().0.iter().copied() {
                if self.big_endian {
                    cell.reverse();
                }
                let cell = decode(cell).map_err(|cause| reading.error(cause))?;
                let weight = reading.weight(cell, || Place::file(name));
                matrix.push_wrapping(weight, width).map_err(|cause| reading.error(cause))?;
            }
            done += wanted;
        }
        if source.append(1, &mut bytes)? > 0 {
            return Err(reading.error("more data follows the array; a file holds one matrix"));
        }
        if total == 0 {
            return EdgeList::new(reading.limits).finish(self.rows, self.cols, reading);
        }
        if self.by_column { matrix.finish_transposed(width) } else { matrix.finish(width) }
            .map_err(|cause| reading.error(cause))
    }

    /// `long double` is whatever the machine that wrote it had. Only that of x86 is read.
    fn long_doubles<const N: usize>(&self, source: &mut Source, reading: &mut Reading) -> Result<Instance> {
        const FOREIGN: &str = "these are not the long doubles of x86; convert them with astype(float)";
        let (mut any_value, mut any_padding) = (false, false);
        let instance = self.cells(source, reading, |bytes: [u8; N]| {
            let significand = u64::from_le_bytes(std::array::from_fn(|at| bytes[at]));
            any_value |= significand != 0;
            any_padding |= bytes[N - 1] != 0;
            Ok(Binary::extended(significand, u16::from_le_bytes([bytes[8], bytes[9]])).ok_or(FOREIGN)?.cell())
        })?;
        // A small whole number in 128-bit precision lies wholly in what x86 leaves as padding.
        if any_padding && !any_value { Err(reading.error(FOREIGN)) } else { Ok(instance) }
    }
}

pub(super) fn read(source: &mut Source, reading: &mut Reading) -> Result<Instance> {
    let header = Header::read(source, reading)?;
    macro_rules! integers {
        ($t:ty) => {
            header.cells(source, reading, |bytes| Ok(Cell::Weight(Weight::whole(<$t>::from_le_bytes(bytes)))))
        };
    }
    let text = &mut String::new();
    match header.kind {
        ('i', 1) => integers!(i8),
        ('i', 2) => integers!(i16),
        ('i', 4) => integers!(i32),
        ('i', _) => integers!(i64),
        ('u' | 'b', 1) => integers!(u8),
        ('u', 2) => integers!(u16),
        ('u', 4) => integers!(u32),
        ('u', _) => integers!(u64),
        (_, 2) => {
            let mut known = vec![None; 1 << 16];
            header.cells(source, reading, |bytes| {
                let bits = u16::from_le_bytes(bytes);
                Ok(known[usize::from(bits)].get_or_insert_with(|| Binary::half(bits).cell()).clone())
            })
        }
        (_, 4) => header.cells(source, reading, |bytes| native(f32::from_le_bytes(bytes), 1 << 24, text)),
        (_, 8) => header.cells(source, reading, |bytes| native(f64::from_le_bytes(bytes), 1 << 53, text)),
        (_, 12) => header.long_doubles::<12>(source, reading),
        _ => header.long_doubles::<16>(source, reading),
    }
}

fn as_integers(instance: &Instance) -> bool {
    instance.graph().is_complete() && instance.places() == 0 && !matches!(instance.weights(), Weights::Big(_))
}

/// Whether 64-bit integers or floats hold every weight exactly.
pub(super) fn holds(instance: &Instance) -> bool {
    let small = instance.places() == 0 && matches!(instance.weights(), Weights::I32(_));
    let is_float = |weight: Decimal| Decimal::try_from(weight.to_f64()).is_ok_and(|float| float == weight);
    small || as_integers(instance) || instance.edges().all(|(_, _, weight)| is_float(weight))
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let (weights, integers) = (instance.weights(), as_integers(instance));
    let dtype = match weights {
        Weights::I32(_) if integers => "<i4",
        _ if integers => "<i8",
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
            (Some(edge), _) => out.write_all(&instance.value(weights.at(edge)).to_f64().to_le_bytes()),
            (None, _) => out.write_all(&f64::INFINITY.to_le_bytes()),
        }?;
    }
    Ok(())
}
