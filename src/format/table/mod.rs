//! Matrices as text tables.

use std::io::{self, Write};

use super::collect::Matrix;
use super::lines::Lines;
use super::reading::{Line, Reading};
use super::writing::{self, Out};
use crate::error::Result;
use crate::instance::Instance;

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (mut matrix, mut width) = (Matrix::new(reading.limits), None);
    while let Some((number, text)) = lines.next_numbered()? {
        let line = Line { file: reading.name, number, text };
        if line.words().next().is_none() {
            continue;
        }
        for word in text.split(',').map(str::trim) {
            let weight = line.weight(word, reading)?;
            line.parse(word, |_| matrix.push(weight))?;
        }
        if *width.get_or_insert(matrix.row_len()) != matrix.row_len() {
            return Err(line.error(text, "this row differs in length from the first"));
        }
        line.parse(text, |_| matrix.end_row())?;
    }
    matrix.finish(width.ok_or_else(|| reading.error("the file is empty"))?).map_err(|cause| reading.error(cause))
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    writing::sense(instance, '#', out)?;
    for row in 0..instance.rows() {
        writing::row(instance, (row, 0), ",", "inf", out)?;
        writeln!(out)?;
    }
    Ok(())
}
