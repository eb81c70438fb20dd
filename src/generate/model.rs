//! The weight models. Each keeps to the recipe's range, however wide or narrow that is.

use dashu_base::{SquareRoot, UnsignedAbs};

use super::layout::Layout;
use super::{Model, Modifier, Recipe};
use crate::instance::Weights;
use crate::number::{Int, bits, magnitude};
use crate::random::Random;

/// The weight of the edge between a row's rank and a column's.
type Weigh<'a> = Box<dyn Fn(usize, usize, &mut Random) -> Int + 'a>;

pub(super) fn weights(recipe: &Recipe, layout: &Layout, random: &mut Random) -> Weights {
    let signed = [Modifier::Zeros, Modifier::Negative, Modifier::MixedSigns].into_iter().any(|one| recipe.has(one));
    let quick = if signed { None } else { narrow_paper_weights(recipe, layout.graph.edge_count(), random) };
    quick.map_or_else(|| any_weights(recipe, layout, random), Weights::I32)
}

pub(super) fn any_weights(recipe: &Recipe, layout: &Layout, random: &mut Random) -> Weights {
    if layout.graph.edge_count() == 0 {
        return Weights::default();
    }
    let weigh = prepare(recipe, random);
    let (zeros, negative) = (recipe.has(Modifier::Zeros), recipe.has(Modifier::Negative));
    let mixed = recipe.has(Modifier::MixedSigns);
    let weights = layout.graph.all_edges().map(|(_, row, col)| {
        let weight = weigh(layout.row_ranks[row] as usize, layout.col_ranks[col] as usize, random);
        if zeros && random.below(3) == 0 {
            Int::ZERO
        } else if negative == (mixed && random.chance(0.5)) {
            weight
        } else {
            -weight
        }
    });
    weights.collect()
}

/// The paper's models in 32 bits, with the same draws as [`any_weights`] at a fraction of its time.
fn narrow_paper_weights(recipe: &Recipe, edges: usize, random: &mut Random) -> Option<Vec<i32>> {
    let (min, max) = (i32::try_from(&recipe.min).ok()?, i32::try_from(&recipe.max).ok()?);
    let (low_end, high_start) = split(recipe);
    let (low_end, high_start) = (i32::try_from(low_end).ok()?, i32::try_from(high_start).ok()?);
    #[expect(clippy::cast_possible_truncation, reason = "the draw is at most a difference of two i32s")]
    let between = |random: &mut Random, low: i32, high: i32| {
        low.wrapping_add_unsigned(random.below(u64::from(high.abs_diff(low)) + 1) as u32)
    };
    let (each, share) = (0..edges, recipe.low);
    Some(match recipe.model {
        Model::Uniform => each.map(|_| between(random, min, max)).collect(),
        Model::LowOrHigh => each.map(|_| if random.chance(share) { min } else { max }).collect(),
        Model::UniformLowHigh => each
            .map(|_| {
                let (low, high) = if random.chance(share) { (min, low_end) } else { (high_start, max) };
                between(random, low, high)
            })
            .collect(),
        _ => return None,
    })
}

/// Where the low weights end and the high ones start: 1000 and 1001 in the paper's range.
fn split(Recipe { min, max, .. }: &Recipe) -> (Int, Int) {
    let low_end = min + (max - min) / 100_u8;
    let high_start = (&low_end + Int::ONE).min(max.clone());
    (low_end, high_start)
}

fn prepare<'a>(recipe: &'a Recipe, random: &mut Random) -> Weigh<'a> {
    let Recipe { rows, cols, ref min, ref max, low: share, .. } = *recipe;
    let span = max - min;
    let little = |most: usize| Int::from(most).min(max - min);
    match recipe.model {
        Model::Uniform => Box::new(|_, _, random| random.int_between(min, max)),
        Model::UniformLowHigh => {
            let (low_end, high_start) = split(recipe);
            Box::new(move |_, _, random| {
                let (low, high) = if random.chance(share) { (min, &low_end) } else { (&high_start, max) };
                random.int_between(low, high)
            })
        }
        Model::LowOrHigh => Box::new(move |_, _, random| if random.chance(share) { min } else { max }.clone()),
        Model::Ties => {
            let count = random.weighted(&[(1, 1), (3, 2), (2, 3), (2, 4)]);
            let palette = uniform(count, min, max, random);
            Box::new(move |_, _, random| random.pick(&palette))
        }
        Model::Repeats => {
            let (height, width) = (random.between(1, rows.isqrt() + 1), random.between(1, cols));
            let tile = uniform(height * width, min, max, random);
            Box::new(move |row, col, _| tile[row % height * width + col % width].clone())
        }
        Model::Sums => {
            let noise = little(1);
            let half = (span - &noise) / 2_u8;
            let (of_row, of_col) = (uniform(rows, &Int::ZERO, &half, random), uniform(cols, &Int::ZERO, &half, random));
            Box::new(move |row, col, random| min + &of_row[row] + &of_col[col] + random.int_between(&Int::ZERO, &noise))
        }
        Model::PriceWar => {
            let most = (rows.min(cols) - 1).max(1);
            let (cheap, noise) = (if random.chance(0.5) { most } else { random.between(1, most) }, little(1));
            Box::new(move |_, col, random| near_an_end(recipe, col >= cheap, &noise, random))
        }
        Model::MacholWien => {
            let top = (Int::from(rows - 1) * (cols - 1)).max(Int::ONE);
            Box::new(move |row, col, _| min + &span * row * col / &top)
        }
        Model::Plane => plane(recipe, random),
        Model::DearMatching => {
            let noise = random.pick(&[Int::ZERO, little(1), (&span / 4_u8).min(9.into()), &span / 4_u8]);
            Box::new(move |row, col, random| near_an_end(recipe, row == col, &noise, random))
        }
        Model::PowersOfTwo => powers(recipe, 2, random),
        Model::PowersOfTen => powers(recipe, 10, random),
        Model::Offset => {
            let (high, noise) = (magnitude(max) >= magnitude(min), little(random.pick(&[1, 3, 10, 100])));
            Box::new(move |_, _, random| near_an_end(recipe, high, &noise, random))
        }
        Model::MixedMagnitudes => mixed_magnitudes(recipe),
        Model::BigM => {
            let (start, small) = (recipe.nearest_zero(), (span / 3_u8).min(100.into()));
            let (low, high) = ((&start - &small).max(min.clone()), (&start + &small).min(max.clone()));
            let huge = if magnitude(max) >= magnitude(min) { max } else { min };
            Box::new(
                move |_, _, random| if random.chance(share) { random.int_between(&low, &high) } else { huge.clone() },
            )
        }
    }
}

fn uniform(count: usize, low: &Int, high: &Int, random: &mut Random) -> Vec<Int> {
    (0..count).map(|_| random.int_between(low, high)).collect()
}

fn near_an_end(recipe: &Recipe, high: bool, noise: &Int, random: &mut Random) -> Int {
    let inset = random.int_between(&Int::ZERO, noise);
    if high { &recipe.max - inset } else { &recipe.min + inset }
}

fn plane<'a>(recipe: &'a Recipe, random: &mut Random) -> Weigh<'a> {
    // 70/99 is just under 1/sqrt(2), so the square's diagonal fits the range.
    let side = (&recipe.max - &recipe.min) * 70_u8 / 99_u8;
    let [row_x, row_y, col_x, col_y] =
        [recipe.rows, recipe.rows, recipe.cols, recipe.cols].map(|count| uniform(count, &Int::ZERO, &side, random));
    Box::new(move |row, col, _| {
        let (across, up) = (&row_x[row] - &col_x[col], &row_y[row] - &col_y[col]);
        // The nearest integer to sqrt(x) is (floor(sqrt(4x)) + 1) / 2.
        let twice = ((&across * &across + &up * &up) << 2_usize).unsigned_abs().sqrt();
        &recipe.min + (Int::from(twice + 1_u8) >> 1_usize)
    })
}

/// Half of the weights lie round one power, so that its neighbours have to be told apart.
fn powers<'a>(recipe: &'a Recipe, base: u8, random: &mut Random) -> Weigh<'a> {
    let Recipe { min, max, .. } = recipe;
    let reach = magnitude(min).max(magnitude(max)) + 1_u8;
    let mut centres: Vec<Int> = std::iter::successors(Some(Int::ONE), |power| Some(power * base))
        .take_while(|power| *power <= reach)
        .flat_map(|power| [-&power, power])
        .filter(|centre| centre + 1_u8 >= *min && centre - 1_u8 <= *max)
        .collect();
    if centres.is_empty() {
        centres = vec![min.clone(), max.clone()];
    }
    let favourite = if random.chance(0.5) { centres.len() - 1 } else { random.index(centres.len()) };
    Box::new(move |_, _, random| {
        let centre = &centres[if random.chance(0.5) { favourite } else { random.index(centres.len()) }];
        (centre + random.pick(&[-1_i8, 0, 1])).clamp(min.clone(), max.clone())
    })
}

fn mixed_magnitudes(recipe: &Recipe) -> Weigh<'_> {
    let start = recipe.nearest_zero();
    let (below, above) = (&start - &recipe.min, &recipe.max - &start);
    Box::new(move |_, _, random| {
        let down = above == Int::ZERO || (below > Int::ZERO && random.chance(0.5));
        let room = if down { &below } else { &above };
        let limit = Int::ONE << random.between(0, bits(room));
        let step = random.int_between(&(&limit >> 1_usize), &(limit - 1_u8).min(room.clone()));
        if down { &start - step } else { &start + step }
    })
}
