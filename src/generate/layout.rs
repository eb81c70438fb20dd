//! A shape with its modifiers applied, as a graph.
//!
//! Shapes, modifiers and models speak of *ranks*, in which the matching that matters is the
//! diagonal. The order of the rows and columns is laid over that.

use super::shape::Rows;
use super::{Modifier, Recipe, Shape};
use crate::instance::{Graph, Side, vertex};
use crate::random::Random;

pub(super) struct Layout {
    pub(super) graph: Graph,
    pub(super) row_ranks: Vec<u32>,
    pub(super) col_ranks: Vec<u32>,
}

impl Layout {
    /// With `hopeful` set, gives up as soon as a square graph is known to have a row with no edge.
    pub(super) fn draw(recipe: &Recipe, hopeful: bool, random: &mut Random) -> Option<Self> {
        let Recipe { rows, cols, .. } = *recipe;
        let edits = Edits::draw(recipe, random);
        let (row_ranks, col_ranks) = ranks(recipe, edits.is_some(), random);
        let full = recipe.shape == Shape::Complete
            || (matches!(recipe.shape, Shape::ErdosRenyi | Shape::DispersedDegree) && recipe.density >= 1.0);
        if rows.min(cols) == 0 || (full && edits.is_none()) {
            return Some(Self { graph: Graph::complete(rows, cols), row_ranks, col_ranks });
        }

        let mut shape = Rows::new(recipe, random);
        if hopeful && rows <= cols && edits.is_none() && shape.has_a_row_of_degree_zero() {
            return None;
        }
        let mut col_at = vec![0; cols];
        for (col, &rank) in col_ranks.iter().enumerate() {
            col_at[rank as usize] = vertex(col);
        }
        let (mut starts, mut columns, mut row) = (vec![0], Vec::new(), Vec::new());
        let mut present = vec![false; cols];
        for &rank in &row_ranks {
            row.clear();
            shape.fill(rank as usize, &mut row, random);
            if let Some(edits) = &edits {
                edits.apply(rank as usize, &mut row);
            }
            for col in &mut row {
                *col = col_at[*col as usize];
            }
            put_in_order(&mut row, &mut present);
            columns.extend_from_slice(&row);
            starts.push(columns.len());
        }
        columns.shrink_to_fit();
        Some(Self { graph: Graph::sparse(cols, starts, columns), row_ranks, col_ranks })
    }
}

/// Sorts a row and drops its repeats; a long row by counting. `present` is all false between calls.
fn put_in_order(row: &mut Vec<u32>, present: &mut [bool]) {
    if row.len() < present.len() / 8 || row.is_sorted() {
        row.sort_unstable();
        row.dedup();
    } else {
        row.drain(..).for_each(|col| present[col as usize] = true);
        row.extend((0..present.len()).filter(|&col| std::mem::take(&mut present[col])).map(vertex));
    }
}

fn ranks(recipe: &Recipe, edited: bool, random: &mut Random) -> (Vec<u32>, Vec<u32>) {
    let mut rows: Vec<u32> = (0..vertex(recipe.rows)).collect();
    let mut cols: Vec<u32> = (0..vertex(recipe.cols)).collect();
    // What is planted in a random graph must not give itself away by lying on the diagonal.
    let hidden = edited && recipe.shape.is_random();
    if hidden || recipe.has(Modifier::Shuffled) {
        random.shuffle(&mut rows);
        random.shuffle(&mut cols);
    }
    if recipe.has(Modifier::Reversed) {
        let sides = random.between(1, 3);
        for (bit, side) in [(1, &mut rows), (2, &mut cols)] {
            if sides & bit != 0 {
                side.reverse();
            }
        }
    }
    (rows, cols)
}

/// What the modifiers do to the edges.
struct Edits {
    /// The length of the diagonal.
    size: usize,
    planted: bool,
    /// By rank; empty with no lone edges.
    lone_rows: Vec<bool>,
    lone_cols: Vec<bool>,
    bottleneck: Option<Bottleneck>,
}

/// The ranks `0..=last` of a side that must be covered reach only the ranks `0..last` of the other,
/// and so violate Hall's condition by one, unless the edge from `last` to `last` is `open`.
struct Bottleneck {
    side: Side,
    last: usize,
    open: bool,
}

impl Edits {
    fn draw(recipe: &Recipe, random: &mut Random) -> Option<Self> {
        let Recipe { rows, cols, .. } = *recipe;
        let (size, lone) = (rows.min(cols), recipe.has(Modifier::LoneEdges));
        let open = recipe.has(Modifier::BarelyFeasible);
        let narrow = open || recipe.has(Modifier::BarelyInfeasible);
        let planted = narrow || recipe.has(Modifier::Planted);
        if size == 0 || !(planted || lone) {
            return None;
        }
        let bottleneck = narrow.then(|| {
            let of_rows = rows < cols || (rows == cols && random.chance(0.5));
            Bottleneck { side: if of_rows { Side::Rows } else { Side::Cols }, last: random.index(size), open }
        });
        let (mut lone_rows, mut lone_cols) = (Vec::new(), Vec::new());
        if lone {
            lone_rows.extend((0..rows).map(|_| random.chance(0.25)));
            lone_cols.extend((0..cols).map(|col| col < size && random.chance(0.125)));
            lone_rows[random.index(size)] = true;
        }
        Some(Self { size, planted, lone_rows, lone_cols, bottleneck })
    }

    fn apply(&self, row: usize, cols: &mut Vec<u32>) {
        let own = row % self.size;
        if self.planted && row == own {
            cols.push(vertex(own));
        }
        if let Some(&lone) = self.lone_rows.get(row) {
            cols.retain(|&col| !lone && !self.lone_cols[col as usize]);
            if if self.lone_cols[own] { row == own } else { lone } {
                cols.push(vertex(own));
            }
        }
        if let Some(Bottleneck { side, last, open }) = self.bottleneck {
            cols.retain(|&col| {
                let (near, far) = if side == Side::Rows { (row, col as usize) } else { (col as usize, row) };
                near > last || far < last || (open && near == last && far == last)
            });
        }
    }
}
