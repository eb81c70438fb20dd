//! The certificate checker: linear time, no solver.
//!
//! Optimality rests on weak duality. Prices that no edge undercuts bound the cost of every
//! matching from below, so a matching that costs exactly that bound is optimal.

use super::flaw::{Flaw, FlawKind};
use super::matching;
use crate::instance::{
    Certificate, Cover, Float, Floats, Graph, HallViolator, Instance, Prices, Side, Solution, Status, Weights,
};
use crate::number::{Decimal, Exact, Int, Scalable, Scale, float_above, magnitude, with_exact};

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
            let size = matching::valid_at_cost(instance, assignment, cost)?;
            matching::full(instance, assignment)?;
            // A side that every full matching covers pays each of its prices once, whatever the sign.
            let capped = |side: Side| instance.side_len(side) > size;
            lower_bound(instance, prices, &Decimal::default(), size, capped, cost)
        }
        (Status::Partial, Certificate::Cover(cover), Some(assignment), Some(cost)) => {
            let size = matching::valid_at_cost(instance, assignment, cost)?;
            require(size < instance.full_size(), || "the matching is full, not partial".into())?;
            vertex_cover(instance, cover, size)?;
            lower_bound(instance, &cover.prices, &cover.level, size, |_| true, cost)
        }
        // The bound less the limit for each pair is the sum of the prices, whatever the size.
        (Status::Optimal, Certificate::CostLimit(proof), Some(assignment), Some(cost)) => {
            let size = matching::valid_at_cost(instance, assignment, cost)?;
            lower_bound(instance, &proof.prices, &proof.limit, size, |_| true, cost)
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

pub(crate) fn hall_violator(instance: &Instance, violator: &HallViolator) -> Result<(), Flaw> {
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

/// Shows that no matching of `size` pairs beats `cost`. A matching may skip vertices of a `capped`
/// side, so their prices must not add to the bound.
fn lower_bound(
    instance: &Instance,
    prices: &Prices,
    level: &Decimal,
    size: usize,
    capped: impl Fn(Side) -> bool,
    cost: &Decimal,
) -> Result<(), Flaw> {
    // Everything goes into one integer unit, in the minimising sign.
    let values = prices.rows.iter().chain(&prices.cols).chain([level, cost]);
    let scale = values.map(Decimal::scale).fold(instance.scale(), Scale::join);
    let units = |value: &Decimal| if instance.maximizes() { -value.units_in(scale) } else { value.units_in(scale) };
    let side_units = |side: Side, list: &[Decimal]| {
        let (given, wanted) = (list.len(), instance.side_len(side));
        require(given == wanted, || format!("it has {given} prices for {wanted} {}s", side.noun()))?;
        let list: Vec<Int> = list.iter().map(units).collect();
        match list.iter().position(|price| capped(side) && *price > Int::ZERO) {
            Some(at) => Err(refused(format!("the price of {} has the wrong sign", instance.describe(side, at)))),
            None => Ok(list),
        }
    };
    let (rows, cols) = (side_units(Side::Rows, &prices.rows)?, side_units(Side::Cols, &prices.cols)?);
    let level = units(level);
    let bound = rows.iter().chain(&cols).sum::<Int>() + &level * size;
    require(bound == units(cost), || format!("the prices do not sum to the cost {}", instance.show(cost)))?;

    let rows: Vec<Int> = rows.iter().map(|price| price + &level).collect();
    let factor = scale.over(instance.scale());
    let dearest = rows.iter().chain(&cols).map(magnitude).max().unwrap_or_default();
    let widest = dearest * 2 + (instance.weights().largest() + 1) * &factor;
    match with_exact!(&widest, N => undercut::<N>(instance, &rows, &cols, &factor)) {
        Some((row, col)) => Err(refused(format!("{} is better than its prices allow", edge_name(instance, row, col)))),
        None => Ok(()),
    }
}

/// The first edge whose weight, times `factor`, is below the prices of its ends.
fn undercut<N: Exact>(instance: &Instance, rows: &[Int], cols: &[Int], factor: &Int) -> Option<(usize, usize)> {
    let [exact_rows, exact_cols] = [rows, cols].map(|list| list.iter().map(N::from_int).collect::<Vec<N>>());
    let (graph, weights, times) = (instance.graph(), instance.weights(), N::from_int(factor));
    let is_below = |weight: N, row: &N, col: usize| weight.times(&times) < row.plus(&exact_cols[col]);
    let is_cheap = |edge: usize, row: usize, col: usize| is_below(weights.at(edge), &exact_rows[row], col);
    match weights {
        Weights::F32(floats) => first_in_doubt(graph, floats, [rows, cols], factor, &is_cheap),
        Weights::F64(floats) => first_in_doubt(graph, floats, [rows, cols], factor, &is_cheap),
        // The commonest weights get a loop that does not ask for their type at each edge.
        Weights::I32(list) => exact_rows.iter().enumerate().find_map(|(row, price)| {
            let mut edges = graph.row(row).zip(&list[graph.edges(row)]);
            let cheap = edges.find(|&((_, col), &weight)| is_below(i64::from(weight).into(), price, col));
            cheap.map(|((_, col), _)| (row, col))
        }),
        _ => graph.all_edges().find(|&(edge, row, col)| is_cheap(edge, row, col)).map(|(_, row, col)| (row, col)),
    }
}

/// The first edge that `is_cheap`, which is asked only where floats cannot clear the edge.
///
/// Let u and v be the prices of its ends, rounded up to floats, and s their sum as a float. Rounding
/// is monotone, so a float that is at most u + v is at most s. A weight above s is thus above the
/// true prices. Where u or v is 0 the sum is exact, and a weight equal to s is safe too.
fn first_in_doubt<F: Float>(
    graph: &Graph,
    floats: &Floats<F>,
    prices: [&[Int]; 2],
    factor: &Int,
    is_cheap: &dyn Fn(usize, usize, usize) -> bool,
) -> Option<(usize, usize)> {
    let round_up = |price: &Int| float_above(&-(-price).over(factor), floats.bits);
    let [rows, cols] = prices.map(|list| list.iter().map(round_up).collect::<Vec<f64>>());
    rows.iter().enumerate().find_map(|(row, &u)| {
        let cheap = graph.row(row).zip(&floats.cells[graph.edges(row)]).find(|&((edge, col), &weight)| {
            let (weight, v): (f64, f64) = (weight.into(), cols[col]);
            let is_clear = weight > u + v || (weight >= u + v && (u == 0.0 || v == 0.0));
            !is_clear && is_cheap(edge, row, col)
        });
        cheap.map(|((_, col), _)| (row, col))
    })
}
