//! A matrix as source code has it or a program prints it: rows in brackets, or ended by semicolons.

use super::cell::{Cell, among, explain};
use super::collect::Matrix;
use super::fault::{Fault, Locate, Result, ensure};
use super::paste::{self, FLAT, cut_at, plain_gap, without_remarks};
use super::reading::Reading;
use super::tree::{Form, Node};
use crate::instance::Instance;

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
fn cell(word: &str) -> Result<Cell> {
    Cell::parse(plain_gap(word).unwrap_or(word)).or_else(|cause| {
        let suffixes = ["f32", "f64", "i32", "i64", "u32", "u64", "usize", "f0", "LL", "f", "F", "d", "D", "L", "m"];
        let bare = suffixes.iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word).replace('_', "");
        Cell::parse(&bare).ok().filter(|cell| matches!(cell, Cell::Weight(_))).ok_or(cause)
    })
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<Instance> {
    let text = &without_remarks(text);
    let refusal = |word: &Node| match explain(&word.text) {
        Some(cause) => Fault::new(word.at, cause),
        None => paste::unevaluated(text, cut_at(text, 1, word.at).1, word.at),
    };
    let all = paste::parse(text, 1)?;
    let mut list = all.items.first().filter(|first| all.items.len() == 1 && !first.is_word()).unwrap_or(&all);
    // A batch of one is its matrix.
    while let [inner] = &*list.items
        && (!inner.is_flat() || inner.semicolons)
    {
        list = inner;
    }
    let mut rows = Vec::new();
    if list.is_flat() {
        rows.extend(list.rows().map(|row| (row[0].at, row)));
    } else {
        list.items.iter().find(|item| item.is_word()).map_or(Ok(()), |word| Err(refusal(word)))?;
        for row in &list.items {
            ensure!(row.is_flat() && !row.semicolons, row.at, "this has three dimensions; give one matrix");
            rows.push((row.at, &row.items));
        }
    }
    let (mut matrix, width) = (Matrix::new(reading.limits), rows.first().map_or(0, |row| row.1.len()));
    let may_wrap = list.is_flat() && !list.semicolons;
    for &(start, row) in &rows {
        for word in row {
            let is_typo =
                || word.text.starts_with(char::is_numeric) && !word.text.contains(['*', '/', '^', '+', '-', ':']);
            let cell = match word.parse(cell) {
                Ok(cell) if word.text != "-" && !word.text.is_empty() => cell,
                Err(fault) if is_typo() => return Err(fault),
                _ => return Err(refusal(word)),
            };
            // C and Go count `010` in eights, and `1,050` may be one number.
            let digits = word.text.trim_start_matches('-');
            let is_padded = digits.len() > 2 && digits.starts_with('0') && digits.bytes().all(|b| b.is_ascii_digit());
            ensure!(!is_padded, word.at, "`{digits}` may be octal, or a group of thousands; write the number plainly");
            matrix.push(reading.weight(cell, || word.at)).at(|| word.at)?;
        }
        ensure!(row.len() == width || !may_wrap || width <= 8, start, "{FLAT}");
        matrix.end_even_row(start)?;
    }
    ensure!(!may_wrap || rows.len() != 1, list.at, "{FLAT}");
    let tuples = list.form != Form::Tuple && list.items.iter().all(|item| item.form == Form::Tuple);
    let triples = tuples && width == 3 && rows.len() > 3 && reading.options.format.is_none();
    ensure!(!triples, list.at, "these triples may be edges; if they are a matrix, pass --format literal");
    reading.printed = true;
    let instance = matrix.finish(width)?;
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.starts_with(char::is_alphabetic));
    let whole = words.filter_map(whole_range).reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
    let changed = whole.filter(|_| !text.contains("long double")).is_some_and(|(least, most)| {
        instance.scale().places() > 0 || instance.edges().any(|edge| !(least..=most).contains(&edge.2.to_f64()))
    });
    ensure!(!changed, "the type would change these numbers, and nothing is evaluated; paste the values");
    let fits = fits_declaration(cut_at(text, 1, list.at).0, [rows.len(), width]);
    // TensorFlow prints its shape, but also reshapes to one that is given.
    let shape = text.split_once("shape=").and_then(|(_, rest)| rest.split([')', ']']).next());
    let fits = fits && shape.is_none_or(|shape| shape.replace(' ', "").ends_with(&format!("{},{width}", rows.len())));
    ensure!(fits, list.at, "this is {}x{width}, but is declared with another shape", rows.len());
    Ok(instance)
}

/// The least and the greatest value of a type of whole numbers, if the word names one.
fn whole_range(word: &str) -> Option<(f64, f64)> {
    let name = word.to_lowercase();
    let kind = name.trim_end_matches(char::is_numeric);
    match (kind.trim_end_matches("tensor"), name[kind.len()..].parse().map(f64::exp2)) {
        ("bool", _) => Some((0.0, 1.0)),
        ("int", Ok(size)) => Some((-size / 2.0, size / 2.0 - 1.0)),
        ("uint", Ok(size)) => Some((0.0, size - 1.0)),
        // `u8` is a size in bits for Rust, and in bytes for NumPy.
        ("uint" | "ulong" | "usize" | "unsigned", _) | ("u", Ok(_)) => Some((0.0, f64::INFINITY)),
        ("i", Ok(_)) => Some((f64::NEG_INFINITY, f64::INFINITY)),
        (kind, _) => among(kind, "int intc intp long longlong short integer byte char isize")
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
