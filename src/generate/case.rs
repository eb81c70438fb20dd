//! The fuzzer's mix of all the families.
//!
//! The order of the draws here, and every share, is part of [`VERSION`](super::VERSION).

use super::domain::MOST_PLACES;
use super::recipe::assemble;
use super::{Domain, Model, Modifier, Recipe, Shape};
use crate::error::Result;
use crate::instance::Instance;
use crate::number::{Int, bits, magnitude};
use crate::random::Random;

/// One generated instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The instance, which minimises.
    pub instance: Instance,
    /// What it was made from: its graph shape, its weight model, its modifiers, and any of `tall`,
    /// `wide`, `empty` and `fractional`.
    pub families: Vec<&'static str>,
}

const SHAPES: &[(u64, Shape)] = &[
    (16, Shape::Complete),
    (7, Shape::ErdosRenyi),
    (2, Shape::DispersedDegree),
    (3, Shape::Sparse),
    (3, Shape::Chain),
    (2, Shape::Triangular),
    (2, Shape::Band),
    (3, Shape::Layered),
    (1, Shape::Blocks),
];

const MODELS: &[(u64, Model)] = &[
    (8, Model::Uniform),
    (2, Model::UniformLowHigh),
    (2, Model::LowOrHigh),
    (3, Model::Ties),
    (2, Model::Repeats),
    (2, Model::Sums),
    (2, Model::PriceWar),
    (1, Model::MacholWien),
    (2, Model::Plane),
    (2, Model::DearMatching),
    (2, Model::PowersOfTwo),
    (2, Model::PowersOfTen),
    (3, Model::Offset),
    (3, Model::MixedMagnitudes),
    (2, Model::BigM),
];

/// Where machine integers and the mantissas of floats end, in bits.
const WIDTHS: &[usize] = &[7, 8, 15, 16, 23, 24, 31, 32, 52, 53, 62, 63, 64, 127, 128];

/// Case number `index` of the campaign with this `seed`. It lies in the domain, and depends on the
/// three arguments alone. Most cases are near the domain's least size, and about one in five may be
/// of any size in it. Linear in the number of pairs.
///
/// ```
/// use lapcheck::generate::{Domain, case};
///
/// let domain = Domain::default();
/// let drawn = case(7, 1000, &domain)?;
/// assert!(domain.contains(&drawn.instance));
///
/// // A case replays alone, with no need for the 1,000 before it.
/// assert_eq!(drawn, case(7, 1000, &domain)?);
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If [`Domain::validate`] refuses the domain.
pub fn case(seed: u64, index: u64, domain: &Domain) -> Result<Case> {
    domain.validate()?;
    let random = &mut Random::new(seed, index);
    let (rows, cols) = sides(domain, random);
    let mut recipe = Recipe::new(rows, cols);
    choose_graph(&mut recipe, domain, random);
    let (least, most) = choose_places(&mut recipe, domain, random);
    choose_weights(&mut recipe, (&least, &most), domain.nonzero, random);

    let (graph, mut weights) = recipe.draw(random);
    if domain.nonzero {
        let instead = if most > Int::ZERO { Int::ONE } else { Int::NEG_ONE };
        weights = weights.iter().map(|weight| if weight == Int::ZERO { instead.clone() } else { weight }).collect();
    }
    let instance = assemble(graph, weights, recipe.places);

    let mut families = vec![recipe.shape.name(), recipe.model.name()];
    families.extend(recipe.modifiers.iter().map(|modifier| modifier.name()));
    let traits = [
        (rows > cols, "tall"),
        (rows < cols, "wide"),
        (rows.min(cols) == 0, "empty"),
        (instance.scale().places() > 0, "fractional"),
    ];
    families.extend(traits.into_iter().filter_map(|(holds, name)| holds.then_some(name)));
    Ok(Case { instance, families })
}

fn sides(domain: &Domain, random: &mut Random) -> (usize, usize) {
    let (least, most) = (domain.min_size, domain.max_size);
    let above = |random: &mut Random, reach: usize| random.between(least, most.min(least + reach));
    let one = match random.below(20) {
        // The greater of two draws, since the very least size has few instances to offer.
        0..11 => above(random, 4).max(above(random, 4)),
        11..16 => above(random, 11),
        16..19 => above(random, most),
        _ => most,
    };
    let other = match if domain.square { 0 } else { random.below(10) } {
        0..6 => one,
        6..8 => random.between(one.saturating_sub(2).max(least), most.min(one + 2)),
        8 => random.between(least, one),
        _ => above(random, 2),
    };
    if random.chance(0.5) { (one, other) } else { (other, one) }
}

fn choose_graph(recipe: &mut Recipe, domain: &Domain, random: &mut Random) {
    let size = recipe.rows.min(recipe.cols);
    if !domain.complete && size > 0 {
        recipe.shape = random.weighted(SHAPES);
        recipe.density = match recipe.shape {
            Shape::Layered | Shape::Blocks => random.pick(&[0.5, 0.8, 1.0, 1.0]),
            _ => random.pick(&[0.1, 0.3, 0.5, 0.7, 0.9]),
        };
        recipe.radius = random.pick(&[0.1, 0.5, 1.0]);
        recipe.degree = random.between(2, size.isqrt().max(2));

        // The other shapes hold the diagonal already.
        let unsure = recipe.shape.is_random();
        let mut add = |modifier| recipe.modifiers.push(modifier);
        match random.below(20) {
            0 => add(Modifier::BarelyFeasible),
            1 if !domain.feasible => add(Modifier::BarelyInfeasible),
            draw if unsure && (domain.feasible || draw < 12) => add(Modifier::Planted),
            _ => {}
        }
        if random.chance(0.08) {
            add(Modifier::LoneEdges);
        }
    }
    let order = [(2, None), (1, Some(Modifier::Shuffled)), (1, Some(Modifier::Reversed))];
    recipe.modifiers.extend(random.weighted(&order));
}

/// Returns the domain's bounds in the chosen unit.
fn choose_places(recipe: &mut Recipe, domain: &Domain, random: &mut Random) -> (Int, Int) {
    if domain.fractional {
        recipe.places = random.pick(&[0, 1, 1, 2, 3, 6, 9, 12, MOST_PLACES, domain.own_places()]);
        if domain.units(recipe.places).is_none_or(|(least, most)| least == most) {
            recipe.places = domain.own_places().max(MOST_PLACES);
        }
    }
    domain.units(recipe.places).expect("a valid domain admits a weight")
}

fn choose_weights(recipe: &mut Recipe, (least, most): (&Int, &Int), nonzero: bool, random: &mut Random) {
    // A chain is hard when its one matching is the dear one.
    let dear = recipe.shape == Shape::Chain && random.chance(0.5);
    recipe.model = if dear { Model::DearMatching } else { random.weighted(MODELS) };
    recipe.low = random.pick(&[0.1, 0.5, 0.9]);

    // The range starts as near to 0 as the domain allows, and goes the way that has room.
    let start = Int::ZERO.clamp(least.clone(), most.clone());
    let (below, above) = (&start - least, most - &start);
    let down = above == Int::ZERO || (below > Int::ZERO && random.chance(0.1));
    let room = if down { below } else { above };
    // The models that are about magnitude need some, so they take the greatest of three draws.
    let draws = if matches!(recipe.model, Model::Offset | Model::MixedMagnitudes | Model::BigM) { 3 } else { 1 };
    let reach = (0..draws).map(|_| reach(&room, random)).fold(Int::ZERO, Int::max).min(room);
    let skip = Int::from(reach > Int::ONE && random.chance(0.3));
    (recipe.min, recipe.max) = if down { (&start - reach, &start - skip) } else { (&start + skip, &start + reach) };

    let mirrored = -&recipe.max >= *least && -&recipe.min <= *most && magnitude(&recipe.max) != magnitude(&recipe.min);
    match random.below(10) {
        0 if mirrored && !down => recipe.modifiers.push(Modifier::Negative),
        1 | 2 if mirrored => recipe.modifiers.push(Modifier::MixedSigns),
        3 if down => recipe.max = (-&recipe.min).clamp(recipe.max.clone(), most.clone()),
        3 => recipe.min = (-&recipe.max).clamp(least.clone(), recipe.min.clone()),
        _ => {}
    }
    if start == Int::ZERO && !nonzero && random.chance(0.1) {
        recipe.modifiers.push(Modifier::Zeros);
    }
}

/// How far the weights go, of the `room` that the domain leaves; it may overshoot.
fn reach(room: &Int, random: &mut Random) -> Int {
    let width = bits(room).max(1);
    let power = match random.below(20) {
        0..4 => return random.between(1, 10).into(),
        4..7 => return random.pick(&[20, 100, 1_000, 100_000]).into(),
        7..11 => return room.clone(),
        11..14 => Int::ONE << random.between(1, width),
        14..16 => Int::ONE << random.pick(&WIDTHS[..WIDTHS.partition_point(|&one| one <= width).max(1)]),
        // 3/10 is just under the digits in a bit.
        _ => Int::from(10).pow(random.between(1, (width * 3 / 10).max(1))),
    };
    power + random.pick(&[-1_i8, 0, 0, 1])
}
