//! What every solver returns for a feasible instance.

use crate::instance::{Certificate, Instance, Prices, Solution, Status, invert};
use crate::number::{Decimal, Int};

/// A full matching and dual prices, in the units of [`Instance::weights`].
///
/// The prices of an edge's ends sum to at most its weight, and to exactly that where it is matched.
/// On the larger side no price is above 0, and an unmatched vertex has price 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Optimum {
    pub(crate) assignment: Vec<Option<usize>>,
    pub(crate) row_prices: Vec<Int>,
    pub(crate) col_prices: Vec<Int>,
    /// The work done, in the unit that the solver documents.
    pub(crate) steps: u64,
}

impl Optimum {
    /// The same optimum, for the transposed instance.
    pub(crate) fn transposed(self) -> Self {
        let assignment = invert(&self.assignment, self.col_prices.len());
        Self { assignment, row_prices: self.col_prices, col_prices: self.row_prices, steps: self.steps }
    }

    /// Drops the columns from `cols` on, each one row's own at the weight `level`. A row's price becomes
    /// the slack of that edge, negated, so the prices of an edge's ends sum to at most its weight less the level.
    pub(super) fn without_escapes(mut self, cols: usize, level: &Int) -> Self {
        for (price, escape) in self.row_prices.iter_mut().zip(self.col_prices.split_off(cols)) {
            *price += escape - level;
        }
        for col in &mut self.assignment {
            *col = col.filter(|&col| col < cols);
        }
        self
    }

    pub(crate) fn into_solution(self, instance: &Instance) -> Solution {
        // Nearly every price is 0 on the long side of a rectangle.
        let value = |price: Int| if price.is_zero() { Decimal::default() } else { instance.value(price) };
        let values = |prices: Vec<Int>| prices.into_iter().map(value).collect::<Vec<Decimal>>();
        Solution {
            status: Status::Optimal,
            cost: instance.total(&self.assignment).map(|total| instance.value(total)),
            assignment: Some(self.assignment),
            certificate: Certificate::Prices(Prices { rows: values(self.row_prices), cols: values(self.col_prices) }),
        }
    }
}
