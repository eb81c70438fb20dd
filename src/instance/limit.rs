//! The cost limit: what a matching scores under it, and the plain instances that stand for it.

use std::borrow::Cow;

use super::{Float, Floats, Graph, Instance, Weights, pairs, vertex};
use crate::error::{Error, Result};
use crate::number::{Decimal, Int, Precision, Scalable, Scale, float_above};

/// A limit swamps weights that it exceeds so many times: a solver that pads or shifts by it loses them in rounding.
pub(crate) const LIMIT_REACH: u32 = 1024;
/// A full table is the quicker form if one in so many of its cells is within the limit.
const DENSE_SHARE: usize = 64;
/// It may have up to so many cells for each edge.
const MAX_FILL: usize = 4;
/// So many weights are compared at once.
const RUN: usize = 16;

/// Weights and the limit in one unit, and in the minimising sign. With no limit, the level is 0.
pub(crate) struct ScaledLimit {
    pub(crate) scale: Scale,
    /// What one of [`Instance::weights`] is in that unit.
    pub(crate) factor: Int,
    pub(crate) level: Int,
}

impl ScaledLimit {
    /// What a pair of this weight adds to the score.
    pub(crate) fn score(&self, weight: Int) -> Int {
        weight * &self.factor - &self.level
    }

    /// The least whole weight that is not below the level.
    pub(crate) fn ceiling(&self) -> Int {
        -(-&self.level).over(&self.factor)
    }
}

/// How [`Instance::capped`] lets a vertex stay unmatched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WayOut {
    /// Edges at or past the level are dropped, and row i gets an edge at the level to the new column `cols + i`.
    Escapes,
    /// The same, unless that keeps much of a dense instance. Its dear and its missing cells then get the level.
    Cheapest,
}

impl Instance {
    /// The same weights, where any vertex may stay unmatched. The aim is then the least sum of
    /// `weight - limit` over the pairs, or the greatest when maximising. `None` lifts the limit.
    ///
    /// The limit is part of the question and not of the matrix, so no file holds it.
    ///
    /// ```
    /// use lapcheck::{Instance, solve};
    ///
    /// // The full matching takes 5 and 6. Under a limit of 8 that gains 5, and the pair of weight 1 gains 7.
    /// let instance = Instance::dense([[1, 5], [6, 12]])?.with_cost_limit(Some(8.into()));
    /// let solution = solve(&instance)?;
    /// assert_eq!((solution.assignment, solution.cost), (Some(vec![Some(0), None]), Some(1.into())));
    /// # Ok::<(), lapcheck::Error>(())
    /// ```
    #[must_use]
    pub fn with_cost_limit(self, cost_limit: Option<Decimal>) -> Self {
        Self { cost_limit, ..self }
    }

    /// The limit that [`Self::with_cost_limit`] set.
    #[must_use]
    pub fn cost_limit(&self) -> Option<&Decimal> {
        self.cost_limit.as_ref()
    }

    /// The auction and its traces know full matchings only.
    pub(crate) fn require_no_limit(&self) -> Result<()> {
        let refuse = |_| Err(Error::invalid("a trace is a run on full matchings, and cannot have a cost limit"));
        self.cost_limit.as_ref().map_or(Ok(()), refuse)
    }

    /// These weights, with the sense and the limit of another instance.
    pub(crate) fn posed_like(self, other: &Self) -> Self {
        self.maximize(other.maximize).with_cost_limit(other.cost_limit.clone())
    }

    pub(crate) fn scaled_limit(&self) -> ScaledLimit {
        let limit = self.cost_limit.clone().unwrap_or_default();
        let scale = self.scale.join(limit.scale());
        let level = if self.maximize { -limit.units_in(scale) } else { limit.units_in(scale) };
        ScaledLimit { scale, factor: scale.over(self.scale), level }
    }

    /// The entry of [`Self::weights`] that a program would find equal to the limit, if there can be one. It compares
    /// its floats with the limit as one of them.
    pub(crate) fn limit_as_weight(&self) -> Option<Int> {
        let limit = self.cost_limit.as_ref()?.rounded(self.float_type.unwrap_or(Precision::Exact))?;
        let units = (self.scale.join(limit.scale()) == self.scale).then(|| limit.units_in(self.scale))?;
        Some(if self.maximize { -units } else { units })
    }

    /// What is minimised or maximised, for a valid matching of this `cost`.
    pub(crate) fn score(&self, matching: &[Option<usize>], cost: Decimal) -> Decimal {
        let Some(limit) = &self.cost_limit else { return cost };
        &cost - &limit.times(pairs(matching).count())
    }

    /// As [`Self::show`], for an amount that holds the limit. That may be a binary float where the weights are not.
    pub(crate) fn show_score(&self, amount: &Decimal) -> String {
        let is_float = |limit: &Decimal| limit.places() > 20 && limit.rounded(Precision::F64).as_ref() == Some(limit);
        if self.cost_limit.as_ref().is_some_and(is_float) { amount.short() } else { self.show(amount) }
    }

    /// More than one further pair can add to the cost of a best matching: 2nW + 1.
    pub(crate) fn dearest_step(&self) -> Int {
        self.weights.largest() * self.full_size() * 2 + 1
    }

    /// The same optima, with integer weights and a limit that is a whole number of their units.
    ///
    /// Each further pair adds a whole number of units to the least cost, so all limits between two such numbers have
    /// the same optima. The one halfway stands for them, and then the unit is halved. No pair adds more than
    /// [`Self::dearest_step`], so that stands for all limits beyond it.
    pub(crate) fn with_whole_limit(&self) -> Self {
        let (limit, dearest) = (self.scaled_limit(), self.dearest_step());
        let ceiling = limit.ceiling().clamp(-&dearest, dearest);
        let is_between = limit.factor != Int::ONE && ceiling == limit.ceiling();
        let (scale, times) = if is_between { (self.scale.finer(1), Int::from(2)) } else { (self.scale, Int::ONE) };
        let whole = Self { scale, ..self.derived(self.graph.clone(), self.weights.times(&times)) };
        let level = whole.value(ceiling * times - u8::from(is_between));
        whole.with_cost_limit(Some(level))
    }

    /// The instance itself, or under a cost limit a plain one that stands for it exactly.
    pub(crate) fn plain(&self) -> Cow<'_, Self> {
        if self.cost_limit.is_none() {
            return Cow::Borrowed(self);
        }
        let whole = self.with_whole_limit();
        Cow::Owned(whole.capped(&whole.scaled_limit().level, WayOut::Cheapest).0)
    }

    /// A plain instance whose full matchings are this one's matchings of any size, at a price for
    /// each pair that they lack. Returns that level too: `least`, or in floats the next one up.
    pub(crate) fn capped(&self, least: &Int, way: WayOut) -> (Self, Int) {
        fn of_floats<F: Float>(graph: &Graph, floats: &Floats<F>, least: &Int, way: WayOut) -> Option<Parts> {
            let level = F::at_least(float_above(least, floats.bits))?;
            let (graph, cells) = cap(graph, &floats.cells, &level, way);
            Some((graph, floats.in_this_unit(cells), floats.units(level.into())))
        }
        type Parts = (Graph, Weights, Int);
        let in_own_type = match &self.weights {
            Weights::I32(list) => i32::try_from(least).ok().map(|level| {
                let (graph, list) = cap(&self.graph, list, &level, way);
                (graph, Weights::I32(list), least.clone())
            }),
            Weights::F32(floats) => of_floats(&self.graph, floats, least, way),
            Weights::F64(floats) => of_floats(&self.graph, floats, least, way),
            Weights::I64(_) | Weights::Big(_) => None,
        };
        let (graph, weights, level) = in_own_type.unwrap_or_else(|| {
            // What is left may fit a narrower type.
            let (graph, list) = cap(&self.graph, &self.weights.iter().collect::<Vec<_>>(), least, way);
            (graph, list.into_iter().collect(), least.clone())
        });
        (self.derived(graph, weights), level)
    }
}

fn cap<T: Clone + PartialOrd>(graph: &Graph, weights: &[T], level: &T, way: WayOut) -> (Graph, Vec<T>) {
    // Either way is right, so a sample may choose.
    let sampled = (0..graph.rows()).step_by(graph.rows() / 32 + 1).map(|row| &weights[graph.edges(row)]);
    let (seen, within) = sampled.fold((0, 0), |(seen, within), row| {
        (seen + graph.cols(), within + row.iter().filter(|&weight| weight < level).count())
    });
    let fits = graph.rows().saturating_mul(graph.cols()) <= MAX_FILL * weights.len();
    if way == WayOut::Cheapest && fits && within * DENSE_SHARE >= seen {
        (Graph::complete(graph.rows(), graph.cols()), levelled(graph, weights, level))
    } else {
        with_escapes(graph, weights, level)
    }
}

fn levelled<T: Clone + PartialOrd>(graph: &Graph, weights: &[T], level: &T) -> Vec<T> {
    let lower = |weight: &T| if weight < level { weight } else { level }.clone();
    let mut cells = crate::memory::table(graph.rows() * graph.cols());
    if graph.is_complete() {
        cells.extend(weights.iter().map(lower));
        return cells;
    }
    for row in 0..graph.rows() {
        let start = cells.len();
        cells.resize(start + graph.cols(), level.clone());
        graph.row(row).for_each(|(edge, col)| cells[start + col] = lower(&weights[edge]));
    }
    cells
}

#[expect(clippy::needless_bitwise_bool, reason = "a test with no branch in it is vectorised")]
fn with_escapes<T: Clone + PartialOrd>(graph: &Graph, weights: &[T], level: &T) -> (Graph, Vec<T>) {
    let (mut starts, mut columns, mut kept) = (vec![0], Vec::new(), Vec::new());
    for row in 0..graph.rows() {
        for (run, cols) in weights[graph.edges(row)].chunks(RUN).zip(graph.neighbours(row).chunks(RUN)) {
            // Most runs keep nothing.
            if <&[T; RUN]>::try_from(run).is_ok_and(|run| !run.iter().fold(false, |any, weight| any | (weight < level)))
            {
                continue;
            }
            for (weight, &col) in run.iter().zip(cols).filter(|&(weight, _)| weight < level) {
                columns.push(col);
                kept.push(weight.clone());
            }
        }
        columns.push(vertex(graph.cols() + row));
        kept.push(level.clone());
        starts.push(columns.len());
    }
    (Graph::sparse(graph.cols() + graph.rows(), starts, columns), kept)
}
