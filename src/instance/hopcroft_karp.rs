//! Maximum matchings by Hopcroft and Karp, in O(m sqrt n), and the proofs that they are maximum.

use std::borrow::Cow;

use super::{Graph, HallViolator, Side, invert, pairs};

const UNREACHED: usize = usize::MAX;

/// Each row's column in a largest matching.
pub(crate) fn maximum_matching(graph: &Graph) -> Vec<Option<usize>> {
    let (mut col_of, mut row_of) = (vec![None; graph.rows()], vec![None; graph.cols()]);
    loop {
        let Some(mut layer) = layers(graph, &col_of, &row_of) else { return col_of };
        // Depth-first search on an explicit stack: a path may pass through every vertex.
        let mut tried = vec![0; graph.rows()];
        let mut path = Vec::new();
        for start in 0..graph.rows() {
            if col_of[start].is_none() {
                path.push(start);
            }
            while let Some(&row) = path.last() {
                let Some(&col) = graph.neighbours(row).get(tried[row]) else {
                    layer[row] = UNREACHED;
                    path.pop();
                    continue;
                };
                tried[row] += 1;
                match row_of[col as usize] {
                    Some(next) if layer[next] == layer[row] + 1 => path.push(next),
                    Some(_) => {}
                    None => {
                        for row in path.drain(..) {
                            let col = graph.neighbours(row)[tried[row] - 1] as usize;
                            (col_of[row], row_of[col], layer[row]) = (Some(col), Some(row), UNREACHED);
                        }
                    }
                }
            }
        }
    }
}

/// Each row's distance from the free rows, as far as the nearest free column; `None` if no free
/// column can be reached.
fn layers(graph: &Graph, col_of: &[Option<usize>], row_of: &[Option<usize>]) -> Option<Vec<usize>> {
    let mut layer: Vec<usize> = col_of.iter().map(|col| if col.is_none() { 0 } else { UNREACHED }).collect();
    let mut queue: Vec<usize> = (0..graph.rows()).filter(|&row| col_of[row].is_none()).collect();
    let mut head = 0;
    while let Some(&row) = queue.get(head) {
        head += 1;
        for &col in graph.neighbours(row) {
            match row_of[col as usize] {
                Some(next) if layer[next] == UNREACHED => {
                    layer[next] = layer[row] + 1;
                    queue.push(next);
                }
                Some(_) => {}
                None => {
                    let depth = layer[row];
                    layer.iter_mut().filter(|other| **other > depth).for_each(|other| *other = UNREACHED);
                    return Some(layer);
                }
            }
        }
    }
    None
}

/// The rows and columns that alternating paths reach from `starts`, each in rising order.
fn reach(graph: &Graph, row_of: &[Option<usize>], starts: Vec<usize>) -> (Vec<usize>, Vec<usize>) {
    let (mut rows, mut seen, mut head) = (starts, vec![false; graph.cols()], 0);
    while let Some(&row) = rows.get(head) {
        head += 1;
        for (_, col) in graph.row(row) {
            if !std::mem::replace(&mut seen[col], true) {
                rows.extend(row_of[col]);
            }
        }
    }
    rows.sort_unstable();
    (rows, (0..graph.cols()).filter(|&col| seen[col]).collect())
}

/// A proof that no matching covers the smaller side, or `None` if one does.
pub(crate) fn hall_violator(graph: &Graph) -> Option<HallViolator> {
    if graph.is_complete() {
        return None;
    }
    let (side, graph) = if graph.rows() <= graph.cols() {
        (Side::Rows, Cow::Borrowed(graph))
    } else {
        (Side::Cols, Cow::Owned(graph.transposed().0))
    };
    let matching = maximum_matching(&graph);
    // One free vertex reaches exactly one more member than neighbours, which keeps the set small.
    let free = (0..graph.rows()).filter(|&row| matching[row].is_none()).min_by_key(|&row| graph.edges(row).len())?;
    let (members, neighbours) = reach(&graph, &invert(&matching, graph.cols()), vec![free]);
    Some(HallViolator { side, members, neighbours })
}

/// König's vertex cover, as rows and columns: one vertex for each pair of a maximum matching.
pub(crate) fn vertex_cover(graph: &Graph, matching: &[Option<usize>]) -> (Vec<usize>, Vec<usize>) {
    let free = (0..graph.rows()).filter(|&row| matching[row].is_none()).collect();
    let (rows, cols) = reach(graph, &invert(matching, graph.cols()), free);
    (pairs(matching).map(|(row, _)| row).filter(|row| rows.binary_search(row).is_err()).collect(), cols)
}
