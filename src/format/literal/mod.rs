//! A matrix as source code has it or a program prints it: rows in brackets, or ended by semicolons.

mod syntax;

use std::io::{self, Write};

#[cfg(feature = "cli")]
pub(super) use syntax::List;
pub(super) use syntax::{Node, Parser, UNFINISHED, without_remarks};

use super::cell::{Cell, explain};
use super::collect::Matrix;
use super::reading::Reading;
use super::writing::{self, Out};
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::words::count;
use syntax::{FLAT, among, plain_gap};

/// Whether a bracket opens on numbers or on more brackets, as none in a label or a title does.
pub(super) fn has_list(text: &str) -> bool {
    text.match_indices(['[', '{', '(']).take(50).any(|(at, open)| {
        let inside = text[at + 1..].trim_start();
        let (word, rest) =
            inside.split_at(inside.find(|c: char| c.is_whitespace() || "[](){},;".contains(c)).unwrap_or(0));
        let aside = open == "("
            && text[..at].trim_end_matches(' ').ends_with(char::is_alphanumeric)
            && text[..at].ends_with(' ');
        let listed = !word.is_empty()
            && (word.starts_with(char::is_numeric) || cell(word).is_ok())
            && !rest.starts_with([']', ')', '}']);
        !aside
            && !text[..at].ends_with('\x1b')
            && !rest.starts_with(",]")
            && (listed || rest.starts_with(['[', '(']) || inside.starts_with('{'))
    })
}

/// A word, without what a language adds to a number: `1_000`, `2.5f`, `7L`, `3i64`, `1.5f0`.
fn cell(word: &str) -> Result<Cell, String> {
    Cell::parse(plain_gap(word).unwrap_or(word)).or_else(|cause| {
        let suffixes = ["f32", "f64", "i32", "i64", "u32", "u64", "usize", "f0", "LL", "f", "F", "d", "D", "L", "m"];
        let bare = suffixes.iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word).replace('_', "");
        Cell::parse(&bare).ok().filter(|cell| matches!(cell, Cell::Weight(_))).ok_or(cause)
    })
}

fn refusal(parser: &Parser, word: &str, at: usize) -> Error {
    explain(word).map_or_else(|| parser.unevaluated(at), |cause| parser.error(at, cause))
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<Instance> {
    let parser = Parser { name: reading.name, text: &without_remarks(text), skipped: 0 };
    let all = parser.parse()?;
    let mut list = all.inner().unwrap_or(&all);
    // A batch of one is its matrix.
    while let Some(inner) = list.inner().filter(|inner| !inner.is_flat() || inner.semicolons) {
        list = inner;
    }
    let mut rows: Vec<(usize, Vec<&Node>)> = Vec::new();
    match list.items().find_map(Node::word) {
        Some((word, at)) if !list.is_flat() => return Err(refusal(&parser, word, at)),
        Some(_) => {
            rows.extend(list.rows.iter().map(|row| (row[0].word().map_or(0, |(_, at)| at), row.iter().collect())));
        }
        None => {}
    }
    for item in list.items() {
        match item {
            Node::List(inner) if inner.is_flat() && !inner.semicolons => rows.push((inner.at, inner.items().collect())),
            Node::List(inner) => return Err(parser.error(inner.at, "this has three dimensions; give one matrix")),
            Node::Word(..) => {}
        }
    }
    let (mut matrix, width) = (Matrix::new(reading.limits), rows.first().map_or(0, |row| row.1.len()));
    for (index, (start, row)) in rows.iter().enumerate() {
        for (word, at) in row.iter().copied().filter_map(Node::word) {
            let cell = match cell(word) {
                Ok(cell) if word != "-" && !word.is_empty() => cell,
                Err(cause) if word.starts_with(char::is_numeric) && !word.contains(['*', '/', '^', '+', '-', ':']) => {
                    return Err(parser.error(at, cause));
                }
                _ => return Err(refusal(&parser, word, at)),
            };
            matrix.push(reading.weight(cell, || parser.place(at))).map_err(|cause| parser.error(at, cause))?;
        }
        if row.len() != width {
            let cause = format!("row {index} has {}, but row 0 has {width}", count(row.len(), "cell"));
            return Err(
                parser.error(*start, if list.is_flat() && !list.semicolons && width > 8 { FLAT.into() } else { cause })
            );
        }
        matrix.end_row().map_err(|cause| parser.error(*start, cause))?;
    }
    if list.is_flat() && rows.len() == 1 && !list.semicolons {
        return Err(parser.error(list.at, FLAT));
    }
    let tuples = !list.is_tuple && list.items().all(|item| matches!(item, Node::List(inner) if inner.is_tuple));
    if tuples && width == 3 && rows.len() > 3 && reading.options.format.is_none() {
        return Err(parser.error(list.at, "these triples may be edges; if they are a matrix, pass --format literal"));
    }
    reading.printed = true;
    let instance = matrix.finish(width).map_err(|cause| reading.error(cause))?;
    let words = parser.text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.starts_with(char::is_alphabetic));
    let whole = words.filter_map(whole_range).reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
    if let Some((least, most)) = whole.filter(|_| !parser.text.contains("long double"))
        && (instance.scale().places() > 0 || instance.edges().any(|edge| !(least..=most).contains(&edge.2.to_f64())))
    {
        return Err(reading.error("the type would change these numbers, and nothing is evaluated; paste the values"));
    }
    if !fits_declaration(&parser.text[..list.at], [rows.len(), width]) {
        return Err(
            parser.error(list.at, format!("this is {}x{width}, but is declared with another shape", rows.len()))
        );
    }
    Ok(instance)
}

/// The least and the greatest value of a type of whole numbers, if the word names one.
fn whole_range(word: &str) -> Option<(f64, f64)> {
    let name = word.to_lowercase();
    let kind = name.trim_end_matches(char::is_numeric);
    let whole = "int uint intc intp long longlong ulong short integer byte char usize isize";
    match (kind.trim_end_matches("tensor"), name[kind.len()..].parse().map(f64::exp2)) {
        ("bool", _) => Some((0.0, 1.0)),
        ("int", Ok(size)) => Some((-size / 2.0, size / 2.0 - 1.0)),
        ("uint", Ok(size)) => Some((0.0, size - 1.0)),
        (kind, size) => (among(kind, whole) || (among(kind, "i u") && size.is_ok_and(|size| size >= 16.0)))
            .then_some((f64::NEG_INFINITY, f64::INFINITY)),
    }
}

/// Whether the sizes in `int w[2][3]`, `double[2, 3]` or `[[i64; 3]; 2]` are the matrix's. `Out[7]:` has none.
fn fits_declaration(before: &str, [rows, cols]: [usize; 2]) -> bool {
    let parts = before.split(['[', '<']).skip(1).filter_map(|part| part.rsplit_once([']', '>']));
    let words = parts.filter(|part| !part.1.starts_with(':')).flat_map(|part| part.0.split([' ', ',', ';', ']', '>']));
    match words.filter_map(|word| word.parse().ok()).collect::<Vec<usize>>()[..] {
        [] => true,
        [size] => size == cols || (size == rows && !before.contains("[][")),
        [.., a, b] => (a, b) == (rows, cols) || ((b, a) == (rows, cols) && !before.contains("][")),
    }
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    writing::sense(instance, '#', out)?;
    writeln!(out, "[")?;
    for row in 0..instance.rows() {
        write!(out, "    [")?;
        writing::row(instance, (row, 0), ", ", "None", out)?;
        writeln!(out, "],")?;
    }
    writeln!(out, "]")
}
