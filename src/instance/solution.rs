//! A solved instance, with the proof. The JSON forms are those of `solve --json`.

use serde::{Serialize, Serializer};

use super::Side;
use crate::number::Decimal;

/// What a solver found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// A best matching that covers the smaller side; under a cost limit, a best one of any size.
    Optimal,
    /// No matching covers the smaller side.
    Infeasible,
    /// No matching covers the smaller side; this is a best one among the largest.
    Partial,
}

/// An answer with its proof. [`check_solution`](crate::check_solution) judges it in linear time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// What was found.
    pub status: Status,
    /// The total weight of the matching; `None` when infeasible.
    #[serde(flatten, serialize_with = "both_ways")]
    pub cost: Option<Decimal>,
    /// Each row's column; `None` when infeasible.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignment: Option<Vec<Option<usize>>>,
    /// Why it is so.
    pub certificate: Certificate,
}

/// The exact cost, and the nearest double, which JSON gives as `null` past its range.
#[expect(clippy::ref_option, reason = "serde passes the field so")]
fn both_ways<S: Serializer>(cost: &Option<Decimal>, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Cost<'a> {
        cost: &'a Decimal,
        cost_f64: f64,
    }
    cost.as_ref().map(|cost| Cost { cost, cost_f64: cost.to_f64() }).serialize(serializer)
}

/// A proof that needs no solver to check. Values are in the instance's own units and sign.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Certificate {
    /// No full matching is better.
    Prices(Prices),
    /// No full matching exists.
    HallViolator(HallViolator),
    /// No matching is larger, and none of this size is better.
    Cover(Cover),
    /// Under a cost limit, no matching of any size is better.
    CostLimit(LimitPrices),
}

impl Certificate {
    /// The cost limit of the problem that it speaks of.
    pub(crate) fn limit(&self) -> Option<&Decimal> {
        if let Self::CostLimit(proof) = self { Some(&proof.limit) } else { None }
    }
}

/// Dual prices. When minimising, `rows[i] + cols[j]` is at most the weight of each edge, no price
/// on the larger side is above 0, and all prices sum to the cost. Maximising flips the inequalities.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Prices {
    /// One price for each row.
    pub rows: Vec<Decimal>,
    /// One price for each column.
    pub cols: Vec<Decimal>,
}

/// Vertices of a side that must be covered, with fewer neighbours than members.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HallViolator {
    /// The members' side.
    pub side: Side,
    /// The vertices that cannot all be matched.
    pub members: Vec<usize>,
    /// Every vertex that a member has an edge to.
    pub neighbours: Vec<usize>,
}

/// A vertex cover as small as the matching, and dual prices for matchings of that size.
///
/// When minimising, no price is above 0, `level + rows[i] + cols[j]` is at most the weight of each
/// edge, and the cost is the sum of all prices plus `level` for each pair. Maximising flips the
/// inequalities.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cover {
    /// The rows in the cover.
    pub cover_rows: Vec<usize>,
    /// The columns in the cover.
    pub cover_cols: Vec<usize>,
    /// The price of one pair.
    pub level: Decimal,
    /// The price of each vertex.
    #[serde(flatten)]
    pub prices: Prices,
}

/// Dual prices for matchings of any size.
///
/// When minimising, no price is above 0, `limit + rows[i] + cols[j]` is at most the weight of each
/// edge, and the cost is the sum of all prices plus `limit` for each pair. Maximising flips the
/// inequalities.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LimitPrices {
    /// The instance's cost limit.
    pub limit: Decimal,
    /// The price of each vertex.
    #[serde(flatten)]
    pub prices: Prices,
}
