//! The doubling reduction, by which the auction and Goldberg-Kennedy take unequal sides.

use std::borrow::Cow;

use super::{Graph, Instance, Weights, vertex};

impl Instance {
    /// The square instance that traces describe: this one if it is square, else its double.
    ///
    /// With r rows and c columns, the double has r + c persons and objects. Persons `0..r` and
    /// objects `0..c` are the instance itself. Person `r + j` mirrors column j and object `c + i`
    /// mirrors row i, with the same weights. Each vertex of the larger side is joined to its own
    /// mirror at cost 0. The optimum is twice this instance's.
    pub(crate) fn balanced(&self) -> Cow<'_, Self> {
        let (rows, cols) = (self.rows(), self.cols());
        if rows == cols {
            return Cow::Borrowed(self);
        }
        let (mirror, origins) = self.graph().transposed();
        let (mut starts, mut columns, mut weights) = (vec![0], Vec::new(), Weights::default());
        for person in 0..rows + cols {
            let mut join = |object: usize, edge: Option<usize>| {
                columns.push(vertex(object));
                weights.push_int(edge.map(|edge| self.weights().at(edge)).unwrap_or_default());
            };
            if let Some(col) = person.checked_sub(rows) {
                if cols > rows {
                    join(col, None);
                }
                mirror.row(col).for_each(|(edge, row)| join(cols + row, Some(origins[edge])));
            } else {
                self.graph().row(person).for_each(|(edge, col)| join(col, Some(edge)));
                if rows > cols {
                    join(cols + person, None);
                }
            }
            starts.push(columns.len());
        }
        Cow::Owned(self.derived(Graph::sparse(rows + cols, starts, columns), weights))
    }

    /// This instance's share of a matching of [`Self::balanced`]. Under ties the mirror may hold
    /// another matching, so it is not read.
    pub(crate) fn unbalance(&self, matching: &[Option<usize>]) -> Vec<Option<usize>> {
        matching[..self.rows()].iter().map(|object| object.filter(|&col| col < self.cols())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_double_is_the_instance_its_mirror_and_free_links_on_the_larger_side() {
        let wide = Instance::dense([[4, 7]]).unwrap();
        assert_eq!(format!("{:?}", wide.balanced()), "min 3x3 [4, 7, _] [0, _, 4] [_, 0, 7]");
        assert_eq!(format!("{:?}", wide.transposed().balanced()), "min 3x3 [4, 0, _] [7, _, 0] [_, 4, 7]");
    }
}
