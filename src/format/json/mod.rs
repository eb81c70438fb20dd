//! Instances in JSON: a matrix under `costs`, or `rows`, `cols` and `edges`.

mod scan;

use std::io::{self, Write};

pub(super) use scan::{Position, Scanner};

use super::collect::{EdgeList, Matrix};
use super::lines::Lines;
use super::reading::Reading;
use super::writing::{self, Out};
use crate::error::{Result, excerpt};
use crate::instance::Instance;
use crate::words::count;

/// A matrix, and its width if it has a row.
type Costs = (Matrix, Option<usize>);
/// Edges, and on each side the number of vertices that they need, with the index that needs it.
type Edges = (EdgeList, [(usize, Position); 2]);

pub(super) fn read(lines: &mut Lines, reading: &mut Reading) -> Result<Instance> {
    let json = &mut Scanner::new(lines, reading.limits);
    let (mut dense, mut sparse, mut shape, mut sense) = (None, None, [None; 2], None);
    if json.peek()? == Some(b'[') {
        dense = Some(costs(json, reading)?);
    } else {
        json.object(|json, key| {
            match key {
                "format" => json.version()?,
                "maximize" => reading.maximize |= json.boolean()?,
                "costs" => dense = Some(costs(json, reading)?),
                "edges" => sparse = Some(edges(json, reading)?),
                "rows" | "cols" => {
                    let size = reading.limits.side(json.natural()?).map_err(|cause| json.error(cause))?;
                    shape[usize::from(key == "cols")] = Some((size, json.position()));
                }
                "maximise" => return Err(json.error("the key is spelled \"maximize\"")),
                _ if matches!(json.peek()?, Some(b'[' | b'{')) => return Ok(false),
                _ => {
                    let value = json.scalar(|word| Ok(word.to_lowercase()))?;
                    if asks_for_greatest(&key.to_lowercase(), &value) {
                        sense = Some((json.position(), key.to_owned()));
                    }
                }
            }
            Ok(true)
        })?;
    }
    json.end()?;
    if let Some((at, key)) = sense.filter(|_| !reading.maximize) {
        let cause = "seems to ask for the greatest total; write \"maximize\": true, or pass --maximize";
        return Err(json.error_at(at, format!("the key {} {cause}", excerpt(&key))));
    }
    match (dense, sparse, shape) {
        (Some((matrix, width)), None, [rows, cols]) => {
            let width = width.or(cols.map(|(cols, _)| cols)).unwrap_or(0);
            for (stated, found, noun) in [(rows, matrix.rows(), "row"), (cols, width, "column")] {
                if let Some((stated, at)) = stated.filter(|&(stated, _)| stated != found) {
                    return Err(
                        json.error_at(at, format!("this says {}, but \"costs\" has {found}", count(stated, noun)))
                    );
                }
            }
            matrix.finish(width).map_err(|cause| reading.error(cause))
        }
        (None, Some((list, needs)), [Some((rows, _)), Some((cols, _))]) => {
            for ((needed, at), size, noun) in [(needs[0], rows, "row"), (needs[1], cols, "column")] {
                if needed > size {
                    let cause = format!("{noun} {} is out of range: there are {size}, numbered from 0", needed - 1);
                    return Err(json.error_at(at, cause));
                }
            }
            list.finish(rows, cols, reading)
        }
        (None, Some(_), _) => Err(reading.error("\"edges\" needs \"rows\" and \"cols\" beside it")),
        (Some(_), Some(_), _) => Err(reading.error("an instance has \"costs\" or \"edges\", not both")),
        (None, None, _) => Err(reading.error("an instance needs \"costs\", or \"rows\", \"cols\" and \"edges\"")),
    }
}

/// Whether a member that is not known would be about the sense, which must not be passed over.
fn asks_for_greatest(key: &str, value: &str) -> bool {
    match value {
        "true" | "1" | "yes" => key.contains("maximi") || (key == "max" && value == "true"),
        "false" => key.contains("minimi"),
        _ => value == "max" || value.starts_with("maximi") && !value.contains(' '),
    }
}

fn costs(json: &mut Scanner, reading: &mut Reading) -> Result<Costs> {
    let (mut matrix, mut width) = (Matrix::new(reading.limits), None);
    json.array(|json| {
        let start = json.position();
        json.array(|json| {
            let weight = reading.weight(json.cell()?, || json.place());
            matrix.push(weight).map_err(|cause| json.error(cause))
        })?;
        let (row, length) = (matrix.rows(), matrix.row_len());
        let first = *width.get_or_insert(length);
        if length != first {
            return Err(json.error_at(start, format!("row {row} has {}, but row 0 has {first}", count(length, "cell"))));
        }
        matrix.end_row().map_err(|cause| json.error(cause))
    })?;
    Ok((matrix, width))
}

fn edges(json: &mut Scanner, reading: &mut Reading) -> Result<Edges> {
    let (mut list, mut needs) = (EdgeList::new(reading.limits), [(0, json.position()); 2]);
    json.array(|json| {
        let (start, mut ends, mut weight, mut length) = (json.position(), [0; 2], None, 0);
        json.array(|json| {
            if length < 2 {
                let needed =
                    reading.limits.side(json.natural()?.saturating_add(1)).map_err(|cause| json.error(cause))?;
                ends[length] = needed - 1;
                if needed > needs[length].0 {
                    needs[length] = (needed, json.position());
                }
            } else {
                weight = reading.weight(json.cell()?, || json.place());
            }
            length += 1;
            Ok(())
        })?;
        if length != 3 {
            return Err(json.error_at(start, "an edge is [row, column, weight]"));
        }
        list.push(ends[0], ends[1], weight).map_err(|cause| json.error(cause))
    })?;
    Ok((list, needs))
}

pub(super) fn write(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let (rows, cols) = (instance.rows(), instance.cols());
    write!(out, "{{\"format\": 1, {}", if instance.maximizes() { "\"maximize\": true, " } else { "" })?;
    let cells = rows.saturating_mul(cols);
    let sparse = cells > 2_500 && instance.edge_count() < cells / 4;
    if sparse || (rows == 0 && cols > 0) {
        write!(out, "\"rows\": {rows}, \"cols\": {cols}, ")?;
    }
    let before = |index| if index == 0 { "\n  [" } else { ",\n  [" };
    if sparse {
        write!(out, "\"edges\": [")?;
        for (edge, row, col) in instance.graph().all_edges() {
            write!(out, "{}{row}, {col}, {}]", before(edge), writing::weight(instance, edge))?;
        }
    } else {
        write!(out, "\"costs\": [")?;
        for row in 0..rows {
            write!(out, "{}", before(row))?;
            writing::row(instance, (row, 0), ", ", "null", out)?;
            write!(out, "]")?;
        }
    }
    writeln!(out, "{}]}}", if rows == 0 { "" } else { "\n" })
}
