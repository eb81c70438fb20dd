//! The certificate checker: linear time, no solver.
//!
//! Optimality rests on weak duality. Prices that no edge undercuts bound the cost of every
//! matching from below, so a matching that costs exactly that bound is optimal.

use super::flaw::{Flaw, FlawKind};
use super::matching;
use crate::instance::{Certificate, Cover, HallViolator, Instance, Prices, Side, Solution, Status};
use crate::number::{Decimal, Exact, Int, magnitude, power_of_ten, with_exact};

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
    let places = values.map(Decimal::places).fold(instance.places(), u32::max);
    let units = |value: &Decimal| if instance.maximizes() { -value.units_at(places) } else { value.units_at(places) };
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
    require(bound == units(cost), || format!("the prices do not sum to the cost {cost}"))?;

    let rows: Vec<Int> = rows.iter().map(|price| price + &level).collect();
    let factor = power_of_ten(places - instance.places());
    let dearest = rows.iter().chain(&cols).map(magnitude).max().unwrap_or_default();
    let widest = dearest * 2 + (instance.weights().largest() + 1) * &factor;
    match with_exact!(&widest, N => undercut::<N>(instance, &rows, &cols, &factor)) {
        Some((row, col)) => Err(refused(format!("{} is better than its prices allow", edge_name(instance, row, col)))),
        None => Ok(()),
    }
}

/// The first edge whose weight, times `factor`, is below the prices of its ends.
fn undercut<N: Exact>(instance: &Instance, rows: &[Int], cols: &[Int], factor: &Int) -> Option<(usize, usize)> {
    let cols: Vec<N> = cols.iter().map(N::from_int).collect();
    let factor = N::from_int(factor);
    rows.iter().map(N::from_int).enumerate().find_map(|(row, price)| {
        let mut edges = instance.graph().row(row);
        let cheap = edges.find(|&(edge, col)| instance.weights().at::<N>(edge).times(&factor) < price.plus(&cols[col]));
        cheap.map(|(_, col)| (row, col))
    })
}
