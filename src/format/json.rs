//! Instances in JSON: a matrix under `costs`, or `rows`, `cols` and `edges`.

use super::cell::natural;
use super::collect::{EdgeList, Matrix};
use super::fault::{At, Result, ensure, fail};
use super::lines::Lines;
use super::reading::Reading;
use super::scan::Scanner;
use crate::error::excerpt;
use crate::instance::Instance;
use crate::words::count;

/// A number of vertices, and what states it or needs it.
type Size = (usize, At);

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let (mut dense, mut sparse, mut shape, mut sense) = (None, None, [None::<Size>; 2], None);
    let mut known = Vec::new();
    Scanner::whole(lines, |json| {
        if json.peek()? == Some(b'[') {
            return costs(json, reading).map(|matrix| dense = Some(matrix));
        }
        json.members(&mut |json, key| {
            ensure!(!known.contains(&key.text), key.at, "the key {} is given twice", excerpt(&key.text));
            match key.text.as_str() {
                "format" => json.scalar(version)?,
                "maximize" => reading.maximize |= json.scalar(boolean)?,
                "maximise" => fail!("the key is spelled \"maximize\""),
                "costs" => dense = Some(costs(json, reading)?),
                "edges" => sparse = Some(edges(json, reading)?),
                "rows" => shape[0] = Some((reading.limits.side(json.scalar(natural)?)?, json.token)),
                "cols" => shape[1] = Some((reading.limits.side(json.scalar(natural)?)?, json.token)),
                other => {
                    let value = json.node(&mut |_| Ok(false))?;
                    if asks_for_greatest(&other.to_lowercase(), &value.text.to_lowercase()) {
                        sense = Some((value.at, excerpt(other)));
                    }
                    return Ok(());
                }
            }
            known.push(key.text);
            Ok(())
        })
    })?;
    if let Some((at, key)) = sense.filter(|_| !reading.maximize) {
        fail!(at, "the key {key} seems to ask for the greatest total; write \"maximize\": true, or pass --maximize");
    }
    match (dense, sparse, shape) {
        (Some(matrix), None, [rows, cols]) => {
            let width = matrix.width().or(cols.map(|(cols, _)| cols)).unwrap_or(0);
            for (stated, found, noun) in [(rows, matrix.rows(), "row"), (cols, width, "column")] {
                let (stated, at) = stated.unwrap_or((found, (0, 0)));
                ensure!(stated == found, at, "this says {}, but \"costs\" has {found}", count(stated, noun));
            }
            matrix.finish(width)
        }
        (None, Some((list, needs)), [Some((rows, _)), Some((cols, _))]) => {
            for ((need, at), size, noun) in [(needs[0], rows, "row"), (needs[1], cols, "column")] {
                ensure!(need <= size, at, "{noun} {} is out of range: there are {size}, numbered from 0", need - 1);
            }
            list.finish(rows, cols, reading)
        }
        (None, Some(_), _) => fail!("\"edges\" needs \"rows\" and \"cols\" beside it"),
        (Some(_), Some(_), _) => fail!("an instance has \"costs\" or \"edges\", not both"),
        (None, None, _) => fail!("an instance needs \"costs\", or \"rows\", \"cols\" and \"edges\""),
    }
}

fn version(word: &str) -> Result<()> {
    let is_known = matches!(natural(word), Ok(1));
    ensure!(is_known, "this is format {}, but this release of lapcheck reads format 1", excerpt(word));
    Ok(())
}

fn boolean(word: &str) -> Result<bool> {
    word.to_ascii_lowercase().parse().or_else(|_| fail!("{} is not true or false", excerpt(word)))
}

/// Whether a member that is not known would be about the sense, which must not be passed over.
fn asks_for_greatest(key: &str, value: &str) -> bool {
    match value {
        "true" | "1" | "yes" => key.contains("maximi") || (key == "max" && value == "true"),
        "false" => key.contains("minimi"),
        _ => value == "max" || value.starts_with("maximi") && !value.contains(' '),
    }
}

fn costs(json: &mut Scanner, reading: &mut Reading) -> Result<Matrix> {
    let mut matrix = Matrix::new(reading.limits);
    json.each(*b"[]", |json| {
        let start = json.token;
        json.each(*b"[]", |json| matrix.push(reading.weight(json.cell()?, || json.token)))?;
        matrix.end_even_row(start)
    })?;
    Ok(matrix)
}

/// The edges, and the vertices that they need on each side.
fn edges(json: &mut Scanner, reading: &mut Reading) -> Result<(EdgeList, [Size; 2])> {
    let (mut list, mut needs) = (EdgeList::new(reading.limits), [Size::default(); 2]);
    json.each(*b"[]", |json| {
        let (start, mut ends, mut weight, mut length) = (json.token, [0; 2], None, 0);
        json.each(*b"[]", |json| {
            if length < 2 {
                ends[length] = reading.limits.side(json.scalar(natural)?.saturating_add(1))? - 1;
                if ends[length] >= needs[length].0 {
                    needs[length] = (ends[length] + 1, json.token);
                }
            } else {
                weight = reading.weight(json.cell()?, || json.token);
            }
            length += 1;
            Ok(())
        })?;
        ensure!(length == 3, start, "an edge is [row, column, weight]");
        list.push(ends[0], ends[1], weight)
    })?;
    Ok((list, needs))
}
