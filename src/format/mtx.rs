//! Matrix Market. A stored zero is an edge; an entry that is not stored is not.

use std::io::{self, Write};

use super::cell::{Weight, natural};
use super::collect::{EdgeList, Matrix};
use super::limits::Cause;
use super::lines::Lines;
use super::orlib::numbered_from_one;
use super::reading::{Line, Reading};
use super::writing::{Out, sense, triples};
use crate::error::{Error, Place, Result, excerpt};
use crate::instance::{Instance, Weights};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Clone, Copy)]
struct Banner {
    array: bool,
    pattern: bool,
    symmetry: Symmetry,
}

impl Banner {
    fn parse(line: Line, reading: &mut Reading) -> Result<Self> {
        let [start, object, layout, field, symmetry] = line.exactly("%%MatrixMarket matrix LAYOUT FIELD SYMMETRY")?;
        let choose = |word: &str, choices: &[&str]| {
            let found = choices.iter().position(|choice| choice.eq_ignore_ascii_case(word));
            found.ok_or_else(|| {
                line.error(word, format!("expected {}, but found {}", choices.join(" or "), excerpt(word)))
            })
        };
        choose(start, &["%%MatrixMarket", "%MatrixMarket"])?;
        choose(object, &["matrix"])?;
        let array = choose(layout, &["coordinate", "array"])? == 1;
        let fields = ["real", "integer", "double", "unsigned-integer", "pattern"];
        let pattern = choose(field, &fields[..fields.len() - usize::from(array)])? == 4;
        let kinds = [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew, Symmetry::Symmetric];
        let kind = kinds[choose(symmetry, &["general", "symmetric", "skew-symmetric", "hermitian"])?];
        reading.facts.extend((kind != Symmetry::General).then(|| symmetry.to_ascii_lowercase()));
        reading.facts.extend(pattern.then(|| "a pattern, so every weight is 1".into()));
        Ok(Self { array, pattern, symmetry: kind })
    }
}

/// What follows the size line.
struct Entries {
    banner: Banner,
    line: u64,
    rows: usize,
    cols: usize,
    promised: usize,
    found: usize,
    /// A general array, column by column.
    columns: Matrix,
    /// Anything else.
    edges: EdgeList,
    /// The row and column of a triangular array's next entry.
    next: (usize, usize),
}

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (mut banner, mut entries) = (None, None::<Entries>);
    while let Some((number, text)) = lines.next_numbered()? {
        let line = Line { file: reading.name, number, text };
        let Some(first) = line.words().next() else { continue };
        match (banner, &mut entries) {
            (None, _) => banner = Some(Banner::parse(line, reading)?),
            _ if first.starts_with('%') => {}
            (Some(banner), None) => entries = Some(Entries::new(banner, line, reading)?),
            (Some(banner), Some(entries)) if banner.array => {
                line.words().try_for_each(|word| entries.push_value(line, word, reading))?;
            }
            (_, Some(entries)) => entries.push_coordinates(line, reading)?,
        }
    }
    let entries = entries.ok_or_else(|| reading.error("the file ends before the line that gives its size"))?;
    entries.finish(reading).map(numbered_from_one)
}

impl Entries {
    fn new(banner: Banner, line: Line, reading: &Reading) -> Result<Self> {
        let limits = reading.limits;
        let (rows, cols, stored) = if banner.array {
            line.exactly("ROWS COLUMNS").map(|[rows, cols]| (rows, cols, None))?
        } else {
            line.exactly("ROWS COLUMNS ENTRIES").map(|[rows, cols, stored]| (rows, cols, Some(stored)))?
        };
        let side = |word| line.parse(word, |word| limits.side(natural(word)?));
        let (word, rows, cols) = (cols, side(rows)?, side(cols)?);
        if banner.symmetry != Symmetry::General && rows != cols {
            return Err(line.error(word, format!("a symmetric matrix is square, not {rows}x{cols}")));
        }
        let promised = if let Some(stored) = stored {
            line.parse(stored, |stored| limits.edges(natural(stored)?))?
        } else {
            line.parse(word, |_| limits.matrix(rows as u64, cols as u64))?;
            match banner.symmetry {
                Symmetry::General => rows * cols,
                Symmetry::Symmetric => rows * (rows + 1) / 2,
                Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
            }
        };
        let (columns, edges) = (Matrix::new(limits), EdgeList::new(limits));
        let next = (usize::from(banner.symmetry == Symmetry::Skew), 0);
        Ok(Self { banner, line: line.number, rows, cols, promised, found: 0, columns, edges, next })
    }

    fn count(&mut self, line: Line, word: &str) -> Result<()> {
        self.found += 1;
        if self.found > self.promised {
            return Err(
                line.error(word, format!("more entries than the {} that line {} promises", self.promised, self.line))
            );
        }
        Ok(())
    }

    fn push_coordinates(&mut self, line: Line, reading: &mut Reading) -> Result<()> {
        let (row, col, weight) = if self.banner.pattern {
            line.exactly("ROW COLUMN").map(|[row, col]| (row, col, Some(Weight::whole(1))))?
        } else {
            let [row, col, value] = line.exactly("ROW COLUMN VALUE")?;
            (row, col, line.weight(value, reading)?)
        };
        self.count(line, row)?;
        let at = (line.index(row, "row", self.rows)?, line.index(col, "column", self.cols)?);
        line.parse(row, |_| self.push(at, weight))
    }

    fn push_value(&mut self, line: Line, word: &str, reading: &mut Reading) -> Result<()> {
        self.count(line, word)?;
        let weight = line.weight(word, reading)?;
        if self.banner.symmetry == Symmetry::General {
            return line.parse(word, |_| self.columns.push_wrapping(weight, self.rows));
        }
        let (row, col) = self.next;
        let top = col + 1 + usize::from(self.banner.symmetry == Symmetry::Skew);
        self.next = if row + 1 < self.rows { (row + 1, col) } else { (top, col + 1) };
        line.parse(word, |_| self.push((row, col), weight))
    }

    fn push(&mut self, (row, col): (usize, usize), weight: Option<Weight>) -> Result<(), Cause> {
        match self.banner.symmetry {
            Symmetry::Symmetric if row != col => self.edges.push(col, row, weight.clone())?,
            Symmetry::Skew if row != col => self.edges.push(col, row, weight.clone().map(Weight::negated))?,
            _ => {}
        }
        self.edges.push(row, col, weight)
    }

    fn finish(mut self, reading: &mut Reading) -> Result<Instance> {
        if self.found < self.promised {
            let cause = format!("this promises {} entries, but the file has {}", self.promised, self.found);
            return Err(Error::input(Place::line(reading.name, self.line), cause));
        }
        match (self.banner.array, self.banner.symmetry) {
            (true, Symmetry::General) if self.promised > 0 => {
                return self.columns.finish_transposed(self.rows).map_err(|cause| reading.error(cause));
            }
            (true, Symmetry::Skew) => {
                let mut diagonal = 0..self.rows;
                diagonal
                    .try_for_each(|at| self.push((at, at), Some(Weight::whole(0))))
                    .map_err(|cause| reading.error(cause))?;
            }
            _ => {}
        }
        self.edges.finish(self.rows, self.cols, reading)
    }
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let whole = instance.scale().places() == 0 && matches!(instance.weights(), Weights::I32(_) | Weights::I64(_));
    writeln!(out, "%%MatrixMarket matrix coordinate {} general", if whole { "integer" } else { "real" })?;
    sense(instance, '%', out)?;
    writeln!(out, "{} {} {}", instance.rows(), instance.cols(), instance.edge_count())?;
    triples(instance, instance.graph().all_edges(), ("", 0), out)
}
