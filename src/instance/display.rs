//! Instances and solutions as `{}` shows them.

use std::fmt::{Display, Formatter, Result};

use super::{Certificate, Instance, Prices, Side, Solution, Status, pairs};
use crate::number::Decimal;
use crate::words::compact;

/// The longest side of a matrix that is spelled out.
pub(crate) const SHOWN: usize = 16;

/// The size and the goal, and the matrix if no side is above 16.
impl Display for Instance {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}x{}, {}", self.rows(), self.cols(), if self.maximizes() { "maximise" } else { "minimise" })?;
        self.cost_limit().map_or(Ok(()), |limit| write!(f, " under the cost limit {limit}"))?;
        if self.rows().max(self.cols()) > SHOWN || self.full_size() == 0 {
            return Ok(());
        }
        f.write_str(if self.graph().is_complete() { "" } else { ", - for a missing edge" })?;
        let cell = |row, col| self.weight(row, col).map_or("-".into(), |weight| compact(&weight.to_string()));
        let width = |col| (0..self.rows()).map(|row| cell(row, col).len()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.cols()).map(width).collect();
        (0..self.rows()).try_for_each(|row| {
            writeln!(f)?;
            widths.iter().enumerate().try_for_each(|(col, width)| write!(f, "  {:>width$}", cell(row, col)))
        })
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl Display for Side {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(if *self == Self::Rows { "rows" } else { "columns" })
    }
}

/// The status, with the cost and the pairs, or with the reason that there are none.
impl Display for Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Some((cost, assignment)) = self.cost.as_ref().zip(self.assignment.as_ref()) else {
            return write!(f, "{}: {}", self.status, self.certificate);
        };
        write!(f, "{}, cost {cost}: (row, column) {:?}", self.status, pairs(assignment).collect::<Vec<_>>())
    }
}

impl Display for Prices {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let list = |prices: &[Decimal]| prices.iter().map(Decimal::to_string).collect::<Vec<_>>().join(", ");
        write!(f, "the row prices [{}] and column prices [{}]", list(&self.rows), list(&self.cols))
    }
}

impl Display for Certificate {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Prices(prices) => prices.fmt(f),
            Self::HallViolator(set) => {
                let other = if set.side == Side::Rows { Side::Cols } else { Side::Rows };
                write!(f, "the {} {:?} have edges only to the {other} {:?}", set.side, set.members, set.neighbours)
            }
            Self::Cover(cover) => {
                write!(f, "{}, with {} for each pair; ", cover.prices, cover.level)?;
                write!(f, "every edge has one of the rows {:?} or the columns {:?}", cover.cover_rows, cover.cover_cols)
            }
            Self::CostLimit(proof) => write!(f, "{}, with the limit {} for each pair", proof.prices, proof.limit),
        }
    }
}
