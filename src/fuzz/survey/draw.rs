//! The instances of a survey that the fuzzer's families do not make. Each is a complete square.
//!
//! A float is written as the shortest decimal that reads back as it, so a solver gets that very float
//! now and when a finding is replayed.

use crate::instance::Instance;
use crate::number::Decimal;
use crate::random::Random;

/// The longest side and the greatest weight of a plain instance.
pub(super) const TINY: usize = 8;
pub(super) const SMALL: u8 = 99;

fn square(side: usize, mut cell: impl FnMut(usize, usize) -> Decimal) -> Instance {
    let edges = (0..side * side).map(|at| (at / side, at % side, cell(at / side, at % side)));
    Instance::sparse(side, side, edges.collect::<Vec<_>>()).expect("each cell comes once")
}

fn side(random: &mut Random) -> usize {
    random.between(2, TINY).min(random.between(2, TINY))
}

fn small(random: &mut Random) -> Decimal {
    random.between(1, SMALL.into()).into()
}

fn float(value: f64) -> Decimal {
    value.try_into().expect("the draws are finite")
}

fn parsed(text: &str) -> Decimal {
    text.parse().expect("it is written as a number")
}

/// Between 1 and 10 times `10^exponent`. Parsing rounds alike on every platform, and `powi` does not.
fn scaled(random: &mut Random, exponent: i32) -> Decimal {
    float(parsed(&format!("{}e{exponent}", 1.0 + 9.0 * random.fraction())).to_f64())
}

/// No two weights are equal.
pub(super) fn plain(random: &mut Random, _: bool) -> Instance {
    let side = if random.chance(0.05) { 1 } else { side(random) };
    let mut weights: Vec<u8> = (1..=SMALL).collect();
    random.shuffle(&mut weights);
    square(side, |row, col| weights[row * side + col].into())
}

pub(super) fn empty(random: &mut Random, _: bool) -> Instance {
    let other = random.between(1, 3);
    let (rows, cols) = random.pick(&[(0, 0), (0, other), (other, 0)]);
    Instance::sparse::<u8>(rows, cols, []).expect("there is no edge to be wrong")
}

/// Tenths and hundredths, whose sums tie on paper and not in floats, or floats with every bit in use.
pub(super) fn fractions(random: &mut Random, _: bool) -> Instance {
    let (side, steps, reach) =
        (side(random), random.pick(&[0.0, 0.0, 10.0, 100.0]), random.pick(&[1.0, 1.0, 3.0, 20.0]));
    let mut draw = || {
        let value = (1.0 - random.fraction()) * reach;
        if steps > 0.0 { (value * steps).ceil() / steps } else { value }
    };
    let mut rows: Vec<Vec<f64>> = (0..side).map(|_| (0..side).map(|_| draw()).collect()).collect();
    // Whatever else was drawn, one weight is a fraction.
    rows[0][0] += if rows[0][0].fract() < 0.01 { 0.5 } else { 0.0 };
    if random.chance(0.3) {
        rows.insert(side - 1, rows[random.index(side)].clone());
    }
    square(side, |row, col| float(rows[row][col]))
}

#[expect(clippy::cast_possible_truncation, reason = "single precision is the point")]
pub(super) fn singles(random: &mut Random, _: bool) -> Instance {
    square(side(random), |_, _| parsed(&((1.0 - random.fraction()) as f32).to_string()))
}

pub(super) fn tiny_floats(random: &mut Random, _: bool) -> Instance {
    let exponent = random.pick(&[-5, -7, -10, -13, -17, -30, -100, -300]);
    square(side(random), |_, _| scaled(random, exponent))
}

pub(super) fn huge_floats(random: &mut Random, _: bool) -> Instance {
    let exponent = random.pick(&[17, 20, 25, 30, 40, 100, 200, 299]);
    square(side(random), |_, _| scaled(random, exponent))
}

/// Many magnitudes in one matrix.
pub(super) fn spread_floats(random: &mut Random, _: bool) -> Instance {
    let reach = random.pick(&[3, 8, 20, 299]);
    let exponents: Vec<i32> = (-reach..=reach).collect();
    square(side(random).min(5), |_, _| {
        let exponent = random.pick(&exponents);
        scaled(random, exponent)
    })
}

/// Small integers, and one huge number for "forbidden" that a full matching can avoid.
pub(super) fn stand_ins(random: &mut Random, maximize: bool) -> Instance {
    let huge = ["1e6", "1e9", "2147483647", "1e15", "1e18", "9223372036854775807", "1e30", "1e100", "1.79769e308"];
    let (side, huge, share) = (side(random), parsed(random.pick(&huge)), random.pick(&[0.2, 0.5, 0.8]));
    let huge = if maximize { -huge } else { huge };
    let mut kept: Vec<usize> = (0..side).collect();
    random.shuffle(&mut kept);
    square(side, |row, col| {
        let is_forbidden = col != kept[row] && (random.chance(share) || (row, col) == (0, kept[1]));
        if is_forbidden { huge.clone() } else { small(random) }
    })
}

/// Between two clouds of points in the plane, which may lie on a grid.
pub(super) fn distances(random: &mut Random, _: bool) -> Instance {
    let (side, on_grid, reach) = (side(random), random.chance(0.4), random.pick(&[1.0, 4.0, 50.0]));
    let mut cloud = |shift: f64| {
        let mut draw = || if on_grid { (random.fraction() * 4.0).floor() + shift } else { random.fraction() * reach };
        (0..side).map(|_| (draw(), draw())).collect::<Vec<_>>()
    };
    let (from, to) = (cloud(0.0), cloud(0.5));
    square(side, |row, col| {
        let (across, up) = (from[row].0 - to[col].0, from[row].1 - to[col].1);
        float((across * across + up * up).sqrt())
    })
}

/// One less the overlap of boxes with the same boxes moved a little, as in a tracker. Most cells are 1.
pub(super) fn overlaps(random: &mut Random, _: bool) -> Instance {
    let (side, field) = (side(random), random.pick(&[1.0, 3.0, 8.0]));
    let boxes: Vec<_> = (0..side).map(|_| (random.fraction() * field, random.fraction() * field)).collect();
    let mut moved: Vec<_> =
        boxes.iter().map(|(x, y)| (x + random.fraction() / 2.0, y - random.fraction() / 2.0)).collect();
    random.shuffle(&mut moved);
    square(side, |row, col| {
        let shared = |one: f64, other: f64| (1.0 - (one - other).abs()).max(0.0);
        let area = shared(boxes[row].0, moved[col].0) * shared(boxes[row].1, moved[col].1);
        float(1.0 - area / (2.0 - area))
    })
}

/// Too few cheap columns for the rows that want them, with every other cell dearer by `gap`. A solver
/// that raises prices by the small differences alone takes steps in proportion to the gap.
pub(super) fn price_war(random: &mut Random, gap: u64, maximize: bool) -> Instance {
    let side = random.between(4, 7);
    let (cheap, strays) = (random.between(2, side - 2), random.pick(&[0.0, 0.0, 0.15]));
    // A row that is cheap everywhere keeps a reduction of the columns from closing the gap.
    let spoiler = random.chance(0.75).then(|| random.index(side));
    square(side, |row, col| {
        let is_cheap = col < cheap || Some(row) == spoiler || random.chance(strays);
        &small(random) + &(if is_cheap == maximize { gap } else { 0 }).into()
    })
}
