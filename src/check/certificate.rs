//! The kernel: the certificate check, which alone can say "optimal" or "infeasible". Linear time, no solver.
//!
//! Optimality rests on weak duality. Prices that no edge undercuts bound the cost of every
//! matching from below, so a matching that costs exactly that bound is optimal.

use std::ops::Deref;

use super::flaw::{Flaw, FlawKind};
use super::matching;
use crate::instance::{
    Certificate, Cover, Float, Floats, Graph, HallViolator, Instance, Prices, Side, Solution, Status, Weights, pairs,
};
use crate::number::{Decimal, Exact, Int, Scale, float_above, magnitude, with_exact};

/// A solution, or a bare matching, that has passed the check on this instance. Only this file can make one, and
/// whatever claims an optimum or infeasibility asks for one.
#[derive(Debug)]
pub(crate) struct Certified<'a, T = Solution> {
    instance: &'a Instance,
    proved: T,
}

impl<'a, T> Certified<'a, T> {
    pub(crate) fn instance(&self) -> &'a Instance {
        self.instance
    }

    pub(crate) fn into_inner(self) -> T {
        self.proved
    }
}

impl Certified<'_> {
    /// Each row's column; empty if the instance is infeasible.
    pub(crate) fn matching(&self) -> &[Option<usize>] {
        self.assignment.as_deref().unwrap_or_default()
    }
}

impl<T> Deref for Certified<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.proved
    }
}

/// The solution, if [`check_solution`] passes it.
pub(crate) fn certify(instance: &Instance, solution: Solution) -> Result<Certified<'_>, Flaw> {
    check_solution(instance, &solution).map(|()| Certified { instance, proved: solution })
}

/// The matching, if it is full and these prices of the rows and of the columns prove it optimal. They are in the
/// instance's own units and minimising sign, so a small instance is spared the cost of decimals.
pub(crate) fn certify_full<'a>(
    instance: &'a Instance,
    assignment: Vec<Option<usize>>,
    [rows, cols]: [&[i128]; 2],
) -> Result<Certified<'a, Vec<Option<usize>>>, Flaw> {
    let widest = rows.iter().chain(cols).map(Exact::bit_len).fold(instance.weights().largest().bit_len(), u32::max);
    require(widest + most_terms(instance).bit_len() < 128, || "its numbers are too wide".into())?;
    require(instance.cost_limit().is_none(), || "there is a cost limit".into())?;
    matching::valid(instance, &assignment)?;
    matching::full(instance, &assignment)?;
    check_duals(instance, &assignment, &Duals { rows, cols, level: None, factor: 1 })?;
    Ok(Certified { instance, proved: assignment })
}

/// Checks that a solution's certificate proves all that the solution says. Linear time.
///
/// ```
/// use lapcheck::{Instance, check_solution, solve};
///
/// let instance = Instance::dense([[1, 2], [2, 9]])?;
/// let mut solution = solve(&instance)?;
/// assert!(check_solution(&instance, &solution).is_ok());
///
/// // The prices of the best matching do not vouch for a dearer one.
/// solution.assignment = Some(vec![Some(0), Some(1)]);
/// solution.cost = Some(10.into());
/// assert!(check_solution(&instance, &solution).is_err());
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// The first flaw found, with a witness.
pub fn check_solution(instance: &Instance, solution: &Solution) -> Result<(), Flaw> {
    require(solution.certificate.limit() == instance.cost_limit(), || {
        let under = |limit: Option<&Decimal>| limit.map_or("no cost limit".into(), |at| format!("the cost limit {at}"));
        format!("it is for {}, but there is {}", under(solution.certificate.limit()), under(instance.cost_limit()))
    })?;
    match (solution.status, &solution.certificate, &solution.assignment, &solution.cost) {
        (Status::Infeasible, Certificate::HallViolator(violator), None, None) => hall_violator(instance, violator),
        (Status::Optimal, Certificate::Prices(prices), Some(assignment), Some(cost)) => {
            matching::valid_at_cost(instance, assignment, cost)?;
            matching::full(instance, assignment)?;
            check_prices(instance, assignment, prices, None)
        }
        (Status::Partial, Certificate::Cover(cover), Some(assignment), Some(cost)) => {
            let size = matching::valid_at_cost(instance, assignment, cost)?;
            require(size < instance.full_size(), || "the matching is full, not partial".into())?;
            vertex_cover(instance, cover, size)?;
            check_prices(instance, assignment, &cover.prices, Some(&cover.level))
        }
        // The bound less the limit for each pair is the sum of the prices, whatever the size.
        (Status::Optimal, Certificate::CostLimit(proof), Some(assignment), Some(cost)) => {
            matching::valid_at_cost(instance, assignment, cost)?;
            check_prices(instance, assignment, &proof.prices, Some(&proof.limit))
        }
        _ => Err(refused("the status, the answer and the kind of certificate do not belong together")),
    }
}

fn refused(reason: impl std::fmt::Display) -> Flaw {
    Flaw::new(FlawKind::BadCertificate, format!("the certificate fails: {reason}"))
}

fn require(holds: bool, reason: impl FnOnce() -> String) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(refused(reason())) }
}

/// Marks the listed vertices, which must exist and be distinct.
fn mark(instance: &Instance, side: Side, vertices: &[usize]) -> Result<Vec<bool>, Flaw> {
    let mut marked = vec![false; instance.side_len(side)];
    for &vertex in vertices {
        require(vertex < marked.len(), || format!("there is no {}", instance.describe(side, vertex)))?;
        require(!marked[vertex], || format!("{} is listed twice", instance.describe(side, vertex)))?;
        marked[vertex] = true;
    }
    Ok(marked)
}

fn edge_name(instance: &Instance, row: usize, col: usize) -> String {
    format!("the edge from {} to {}", instance.describe(Side::Rows, row), instance.describe(Side::Cols, col))
}

fn hall_violator(instance: &Instance, violator: &HallViolator) -> Result<(), Flaw> {
    let HallViolator { side, members, neighbours } = violator;
    require(instance.side_len(*side) == instance.full_size(), || "the larger side need not be covered".into())?;
    let is_member = mark(instance, *side, members)?;
    let is_neighbour = mark(instance, side.other(), neighbours)?;
    require(neighbours.len() < members.len(), || {
        format!("{} neighbours are enough for {} members", neighbours.len(), members.len())
    })?;
    instance.graph().all_edges().try_for_each(|(_, row, col)| {
        let (near, far) = if *side == Side::Rows { (row, col) } else { (col, row) };
        require(!is_member[near] || is_neighbour[far], || {
            format!("{} leads out of the listed neighbours", edge_name(instance, row, col))
        })
    })
}

/// Each pair of a matching needs its own vertex of a cover, so none has more than `size` pairs.
fn vertex_cover(instance: &Instance, cover: &Cover, size: usize) -> Result<(), Flaw> {
    let has_row = mark(instance, Side::Rows, &cover.cover_rows)?;
    let has_col = mark(instance, Side::Cols, &cover.cover_cols)?;
    let vertices = cover.cover_rows.len() + cover.cover_cols.len();
    require(vertices == size, || format!("the cover has {vertices} vertices for {size} pairs"))?;
    instance.graph().all_edges().try_for_each(|(_, row, col)| {
        require(has_row[row] || has_col[col], || format!("the cover misses {}", edge_name(instance, row, col)))
    })
}

/// Dual prices as integers in one unit, in the minimising sign.
struct Duals<'a, N> {
    rows: &'a [N],
    cols: &'a [N],
    /// The price of a pair, where matchings need not be full.
    level: Option<N>,
    /// What one of the instance's units is in this one.
    factor: N,
}

/// No sum in [`check_duals`] has more terms than this, each a price, the level or a weight.
fn most_terms(instance: &Instance) -> Int {
    (2 * (instance.rows() + instance.cols()) + 3).into()
}

/// Puts decimal prices into the narrowest integers that hold every sum, for [`check_duals`].
fn check_prices(
    instance: &Instance,
    assignment: &[Option<usize>],
    prices: &Prices,
    level: Option<&Decimal>,
) -> Result<(), Flaw> {
    let values = || prices.rows.iter().chain(&prices.cols).chain(level);
    let scale = values().map(Decimal::scale).fold(instance.scale(), Scale::join);
    let sign = |units: Int| if instance.maximizes() { -units } else { units };
    let units: Vec<Int> = values().map(|value| sign(value.units_in(scale))).collect();
    let factor = scale.over(instance.scale());
    let widest = units.iter().map(magnitude).fold((instance.weights().largest() + 1) * &factor, Int::max);
    with_exact!(&(widest * most_terms(instance)), N => {
        let mut units: Vec<N> = units.iter().map(N::from_int).collect();
        let level = units.pop_if(|_| level.is_some());
        let (rows, cols) = units.split_at(prices.rows.len());
        check_duals(instance, assignment, &Duals { rows, cols, level, factor: N::from_int(&factor) })
    })
}

/// Shows that no matching of its size beats a valid one: no edge undercuts the prices, and they sum to its cost.
fn check_duals<N: Exact>(instance: &Instance, assignment: &[Option<usize>], duals: &Duals<N>) -> Result<(), Flaw> {
    let mut slack = N::zero();
    for (side, prices) in [(Side::Rows, duals.rows), (Side::Cols, duals.cols)] {
        let (given, wanted) = (prices.len(), instance.side_len(side));
        require(given == wanted, || format!("it has {given} prices for {wanted} {}s", side.noun()))?;
        // A side that every matching covers pays each of its prices once, whatever the sign. On another side a
        // matching may skip vertices, so their prices must not add to the bound.
        let may_skip = duals.level.is_some() || wanted > instance.full_size();
        if let Some(at) = prices.iter().position(|price| may_skip && *price > N::zero()) {
            return Err(refused(format!("the price of {} has the wrong sign", instance.describe(side, at))));
        }
        slack = prices.iter().fold(slack, |slack, price| slack.minus(price));
    }
    let level = duals.level.clone().unwrap_or_else(N::zero);
    for (row, col) in pairs(assignment) {
        let edge = instance.graph().find(row, col).expect("a valid matching uses edges only");
        slack = slack.plus(&instance.weights().at::<N>(edge).times(&duals.factor)).minus(&level);
    }
    require(slack == N::zero(), || {
        format!("the prices do not sum to the cost {}", instance.show(&matching::cost_of(instance, assignment)))
    })?;
    undercut(instance, duals, &level).map_or(Ok(()), |(row, col)| {
        Err(refused(format!("{} is better than its prices allow", edge_name(instance, row, col))))
    })
}

/// The first edge whose weight is below the level plus the prices of its ends.
fn undercut<N: Exact>(instance: &Instance, duals: &Duals<N>, level: &N) -> Option<(usize, usize)> {
    let (graph, weights, Duals { cols, factor, .. }) = (instance.graph(), instance.weights(), duals);
    let is_below = |weight: N, floor: &N, col: usize| weight.times(factor) < floor.plus(&cols[col]);
    let is_cheap = |edge: usize, floor: &N, col: usize| is_below(weights.at(edge), floor, col);
    let mut floors = duals.rows.iter().map(|price| price.plus(level)).enumerate();
    match weights {
        Weights::F32(floats) => first_in_doubt(graph, floats, floors, duals, is_cheap),
        Weights::F64(floats) => first_in_doubt(graph, floats, floors, duals, is_cheap),
        // The commonest weights get a loop that does not ask for their type at each edge.
        Weights::I32(list) => floors.find_map(|(row, floor)| {
            let mut edges = graph.row(row).zip(&list[graph.edges(row)]);
            let cheap = edges.find(|&((_, col), &weight)| is_below(i64::from(weight).into(), &floor, col));
            cheap.map(|((_, col), _)| (row, col))
        }),
        _ => floors.find_map(|(row, floor)| {
            graph.row(row).find(|&(edge, col)| is_cheap(edge, &floor, col)).map(|(_, col)| (row, col))
        }),
    }
}

/// The first edge that `is_cheap`, which is asked only where floats cannot clear the edge.
///
/// Let u and v be the prices of its ends, rounded up to floats, and s their sum as a float. Rounding
/// is monotone, so a float that is at most u + v is at most s. A weight above s is thus above the
/// true prices. Where u or v is 0 the sum is exact, and a weight equal to s is safe too.
fn first_in_doubt<F: Float, N: Exact>(
    graph: &Graph,
    floats: &Floats<F>,
    mut floors: impl Iterator<Item = (usize, N)>,
    Duals { cols, factor, .. }: &Duals<N>,
    is_cheap: impl Fn(usize, &N, usize) -> bool,
) -> Option<(usize, usize)> {
    let in_units = |price: &N| if *factor == 1.into() { price.clone() } else { price.negated().over(factor).negated() };
    let round_up = |price: &N| float_above(&in_units(price), floats.bits);
    let cols: Vec<f64> = cols.iter().map(round_up).collect();
    floors.find_map(|(row, floor)| {
        let u = round_up(&floor);
        let cheap = graph.row(row).zip(&floats.cells[graph.edges(row)]).find(|&((edge, col), &weight)| {
            let (weight, v): (f64, f64) = (weight.into(), cols[col]);
            let is_clear = weight > u + v || (weight >= u + v && (u == 0.0 || v == 0.0));
            !is_clear && is_cheap(edge, &floor, col)
        });
        cheap.map(|((_, col), _)| (row, col))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prices_in_units_prove_only_a_full_optimum_with_no_limit_and_never_wrap() {
        let instance = Instance::dense([[0, 1], [0, 2]]).unwrap();
        let proves = |instance: &Instance, matching: [Option<usize>; 2], rows: [i128; 2], cols: [i128; 2]| {
            certify_full(instance, matching.into(), [&rows, &cols]).is_ok()
        };
        let (best, high) = ([Some(1), Some(0)], 1 << 122);
        assert!(proves(&instance, best, [0, 0], [0, 1]) && proves(&instance, best, [high; 2], [-high, 1 - high]));
        assert!(!proves(&instance, best, [2 * high; 2], [-2 * high, 1 - 2 * high]));
        assert!(!proves(&instance, [Some(0), Some(1)], [0, 0], [0, 2]));
        assert!([[Some(0), None], [Some(0), Some(0)]].iter().all(|&other| !proves(&instance, other, [0, 0], [0, 0])));
        assert!(!proves(&instance.with_cost_limit(Some(0.into())), best, [0, 0], [0, 1]));

        // A sum on 4x4 has up to 19 terms, which takes 5 more bits.
        let zeros = Instance::dense([[0; 4]; 4]).unwrap();
        let fits = |price: i128| certify_full(&zeros, (0..4).map(Some).collect(), [&[price; 4], &[-price; 4]]).is_ok();
        assert_eq!([high - 1, high].map(fits), [true, false]);
    }
}
