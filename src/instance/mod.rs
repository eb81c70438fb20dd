//! The weighted bipartite graph, its feasibility, and answers and certificates as plain data.

mod answer;
mod build;
pub(crate) mod display;
mod doubling;
mod floats;
mod graph;
pub(crate) mod hopcroft_karp;
mod limit;
mod names;
mod solution;
mod weights;

use std::fmt;

pub use answer::Answer;
pub(crate) use answer::{Claim, Total};
pub(crate) use floats::{Float, Floats};
pub(crate) use graph::{Graph, MAX_SIDE, vertex};
pub(crate) use limit::{LIMIT_REACH, ScaledLimit, WayOut};
pub(crate) use names::Names;
pub use names::Side;
pub use solution::{Certificate, Cover, HallViolator, LimitPrices, Prices, Solution, Status};
pub(crate) use weights::Weights;

use crate::number::{Decimal, Int, Precision, Scale};

/// An assignment problem: match every vertex of the smaller side, at the least total cost.
///
/// Rows are persons, columns are objects, and indices start at 0. Two instances are equal when
/// they have the same shape, edges, weights, sense and cost limit; the names from a file do not count.
///
/// ```
/// use lapcheck::Instance;
///
/// let instance = Instance::with_missing([[Some(4), None, Some(3)], [Some(2), Some(0), Some(5)]])?;
/// assert_eq!((instance.rows(), instance.cols(), instance.edge_count()), (2, 3, 5));
/// assert_eq!(instance.weight(0, 2), Some(3.into()));
/// # Ok::<(), lapcheck::Error>(())
/// ```
#[derive(Clone)]
pub struct Instance {
    graph: Graph,
    /// The user's weights times `scale`, negated when maximising. Every algorithm sees only
    /// these, and so minimises over integers.
    weights: Weights,
    /// The least power of ten that makes every weight whole; for binary floats, of two.
    scale: Scale,
    /// The type of the floats that the weights came as, if they did.
    float_type: Option<Precision>,
    maximize: bool,
    cost_limit: Option<Decimal>,
    row_names: Names,
    col_names: Names,
}

impl Instance {
    /// A minimising instance whose weights are `weights / 10^places`. Unless `places` is 0, some
    /// weight must not be a multiple of 10.
    pub(crate) fn from_parts(graph: Graph, weights: Weights, places: u32) -> Self {
        assert_eq!(graph.edge_count(), weights.len(), "one weight for each edge");
        let (row_names, col_names) = Default::default();
        let scale = Scale::decimal(places);
        Self { graph, weights, scale, float_type: None, maximize: false, cost_limit: None, row_names, col_names }
    }

    pub(crate) fn with_names(self, row_names: Names, col_names: Names) -> Self {
        Self { row_names, col_names, ..self }
    }

    /// The same weights, with the greatest total as the goal if `maximize` is set, else the least.
    #[must_use]
    pub fn maximize(mut self, maximize: bool) -> Self {
        if self.maximize != maximize {
            self.weights.negate();
            self.maximize = maximize;
        }
        self
    }

    /// The same problem for a solver of this sense: with no names, and negated if it has the other sense.
    pub(crate) fn unnamed_in_sense(&self, maximize: bool) -> Self {
        Self { maximize, ..self.derived(self.graph.clone(), self.weights.clone()) }
    }

    /// Whether the goal is the greatest total.
    #[must_use]
    pub fn maximizes(&self) -> bool {
        self.maximize
    }

    /// The number of persons.
    #[must_use]
    pub fn rows(&self) -> usize {
        self.graph.rows()
    }

    /// The number of objects.
    #[must_use]
    pub fn cols(&self) -> usize {
        self.graph.cols()
    }

    /// The number of pairs that may be matched.
    #[must_use]
    pub fn edge_count(&self) -> usize {
        self.graph.edge_count()
    }

    /// The weight of a pair, or `None` if it is no edge. Logarithmic in the row's degree.
    #[must_use]
    pub fn weight(&self, row: usize, col: usize) -> Option<Decimal> {
        self.units(row, col).map(|units| self.value(units))
    }

    /// Every edge as `(row, column, weight)`, by row and then by column.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, Decimal)> + '_ {
        self.graph.all_edges().map(|(edge, row, col)| (row, col, self.value(self.weights.at(edge))))
    }

    /// The whole matrix, with `None` for a missing edge.
    #[must_use]
    pub fn to_rows(&self) -> Vec<Vec<Option<Decimal>>> {
        let mut rows = vec![vec![None; self.cols()]; self.rows()];
        for (row, col, weight) in self.edges() {
            rows[row][col] = Some(weight);
        }
        rows
    }

    /// The instance with rows and columns swapped. Linear time.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let (graph, origins) = self.graph.transposed();
        let turned = self.derived(graph, self.weights.select(&origins)).with_cost_limit(self.cost_limit.clone());
        turned.with_names(self.col_names.clone(), self.row_names.clone())
    }

    /// What the instance's file calls a vertex: its label, or its number in the file's numbering.
    #[must_use]
    pub fn name(&self, side: Side, index: usize) -> String {
        self.names(side).of(index)
    }

    pub(crate) fn names(&self, side: Side) -> &Names {
        match side {
            Side::Rows => &self.row_names,
            Side::Cols => &self.col_names,
        }
    }

    /// A vertex as a sentence names it: `row 3`, `column Paris`.
    pub(crate) fn describe(&self, side: Side, index: usize) -> String {
        format!("{} {}", side.noun(), self.name(side, index))
    }

    pub(crate) fn side_len(&self, side: Side) -> usize {
        match side {
            Side::Rows => self.rows(),
            Side::Cols => self.cols(),
        }
    }

    /// The number of pairs in a full matching.
    pub(crate) fn full_size(&self) -> usize {
        self.rows().min(self.cols())
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The integers that the algorithms minimise over.
    pub(crate) fn weights(&self) -> &Weights {
        &self.weights
    }

    /// A pair's entry in [`Self::weights`], or `None` if it is no edge.
    #[inline]
    pub(crate) fn units(&self, row: usize, col: usize) -> Option<Int> {
        self.graph.find(row, col).map(|edge| self.weights.at(edge))
    }

    /// What 1 in the user's units is in [`Self::weights`].
    pub(crate) fn scale(&self) -> Scale {
        self.scale
    }

    pub(crate) fn float_type(&self) -> Option<Precision> {
        self.float_type
    }

    /// An amount as people read it: in full, unless it comes of binary floats.
    pub(crate) fn show(&self, amount: &Decimal) -> String {
        let is_plain =
            self.float_type.is_none() || amount.to_i64().is_some_and(|whole| whole.unsigned_abs() >> 53 == 0);
        if is_plain { amount.to_string() } else { amount.short() }
    }

    /// Whether text that states a weight or a total names `amount`. Beside binary floats, it may be
    /// any spelling that rounds to it.
    pub(crate) fn is_spelling(&self, stated: &Decimal, amount: &Decimal) -> bool {
        let names = |precision| stated.rounded(precision).as_ref() == Some(amount);
        stated == amount
            || self.float_type.is_some() && names(Precision::F64)
            || self.float_type == Some(Precision::F32) && names(Precision::F32)
    }

    /// An amount in the units of [`Self::weights`], as the user sees it: in their units and sign.
    pub(crate) fn value(&self, units: Int) -> Decimal {
        Decimal::scaled(if self.maximize { -units } else { units }, self.scale)
    }

    /// The total of [`Self::weights`] over an assignment; `None` if it uses a pair that is no edge.
    pub(crate) fn total(&self, assignment: &[Option<usize>]) -> Option<Int> {
        pairs(assignment).map(|(row, col)| self.units(row, col)).sum()
    }

    /// The plain instance of the edges that are chosen by `(edge, row, column)`.
    pub(crate) fn only(&self, is_chosen: impl Fn(usize, usize, usize) -> bool) -> Self {
        let (mut starts, mut columns, mut edges) = (vec![0], Vec::new(), Vec::new());
        for row in 0..self.rows() {
            for (edge, col) in self.graph.row(row).filter(|&(edge, col)| is_chosen(edge, row, col)) {
                columns.push(vertex(col));
                edges.push(edge);
            }
            starts.push(edges.len());
        }
        self.derived(Graph::sparse(self.cols(), starts, columns), self.weights.select(&edges))
    }

    /// Another graph in this instance's units and sense, with no cost limit.
    pub(crate) fn derived(&self, graph: Graph, weights: Weights) -> Self {
        let Self { scale, float_type, maximize, .. } = *self;
        Self { scale, float_type, maximize, ..Self::from_parts(graph, weights, 0) }
    }
}

/// The `(row, column)` pairs of an assignment.
pub(crate) fn pairs(assignment: &[Option<usize>]) -> impl Iterator<Item = (usize, usize)> + '_ {
    assignment.iter().enumerate().filter_map(|(row, col)| col.map(|col| (row, col)))
}

/// Each column's row, from each row's column.
pub(crate) fn invert(assignment: &[Option<usize>], cols: usize) -> Vec<Option<usize>> {
    let mut inverse = vec![None; cols];
    for (row, col) in pairs(assignment) {
        inverse[col] = Some(row);
    }
    inverse
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        (self.maximize, &self.cost_limit, &self.graph) == (other.maximize, &other.cost_limit, &other.graph)
            && if self.scale == other.scale { self.weights == other.weights } else { self.edges().eq(other.edges()) }
    }
}

impl Eq for Instance {}

/// Shows a small instance whole, with `_` for a missing edge, so that a failed test can be read.
impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sense = if self.maximize { "max" } else { "min" };
        write!(f, "{sense} {}x{}", self.rows(), self.cols())?;
        if let Some(limit) = &self.cost_limit {
            write!(f, " limit {}", self.show_score(limit))?;
        }
        if self.rows().max(self.cols()) > 64 {
            return write!(f, " with {} edges", self.edge_count());
        }
        for row in self.to_rows() {
            let cells: Vec<String> =
                row.iter().map(|cell| cell.as_ref().map_or("_".into(), |weight| self.show(weight))).collect();
            write!(f, " [{}]", cells.join(", "))?;
        }
        Ok(())
    }
}
