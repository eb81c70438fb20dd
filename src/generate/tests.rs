//! What each family promises. `tests/generate.rs` tests the mix of them and the command.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::layout::Layout;
use super::{Model, Modifier, Recipe, Shape, model};
use crate::instance::Instance;
use crate::instance::hopcroft_karp::{hall_violator, maximum_matching};
use crate::number::{Decimal, Int};
use crate::random::Random;

fn shaped(shape: Shape, rows: usize, cols: usize) -> Recipe {
    Recipe { shape, ..Recipe::new(rows, cols) }
}

fn weights(recipe: &Recipe) -> Vec<i64> {
    recipe.instance(1).unwrap().edges().map(|(_, _, weight)| weight.to_i64().unwrap()).collect()
}

fn degrees(instance: &Instance) -> Vec<usize> {
    (0..instance.rows()).map(|row| instance.graph().edges(row).len()).collect()
}

fn matched(instance: &Instance) -> usize {
    maximum_matching(instance.graph()).iter().flatten().count()
}

fn real(count: usize) -> f64 {
    u32::try_from(count).unwrap().into()
}

/// Within 4.5 standard deviations of a binomial's mean.
#[track_caller]
fn assert_binomial(hits: usize, trials: usize, chance: f64) {
    let mean = real(trials) * chance;
    assert!((real(hits) - mean).abs() <= 4.5 * (mean * (1.0 - chance)).sqrt(), "{hits} of {trials} at {chance}");
}

/// The values cover `low..=high` evenly, in ten equal bins, and none lies outside.
#[track_caller]
fn assert_uniform(values: &[i64], low: i64, high: i64) {
    assert!(values.iter().all(|value| (low..=high).contains(value)));
    for bin in 0..10 {
        let hits = values.iter().filter(|&value| (value - low) * 10 / (high - low + 1) == bin).count();
        assert_binomial(hits, values.len(), 0.1);
    }
}

/// Small recipes of every shape and proportion, each with a seed.
fn small_graphs(modifiers: &[Modifier]) -> impl Iterator<Item = Instance> {
    let sizes = [(1, 1), (1, 4), (4, 1), (2, 2), (7, 7), (5, 9), (9, 5)];
    Shape::ALL.iter().flat_map(move |&shape| {
        sizes.into_iter().cycle().zip(0..42).map(move |((rows, cols), seed)| {
            Recipe { modifiers: modifiers.to_vec(), degree: 2, ..shaped(shape, rows, cols) }.instance(seed).unwrap()
        })
    })
}

#[test]
fn erdos_renyi_has_its_density_overall_and_at_every_vertex() {
    // The first two densities draw gaps, and the others draw pairs.
    for density in [0.02, 0.06, 0.1, 0.5, 0.9] {
        let instance = Recipe { density, ..shaped(Shape::ErdosRenyi, 8000, 128) }.instance(1).unwrap();
        assert_binomial(instance.edge_count(), 8000 * 128, density);
        let rows = degrees(&instance);
        let mean = 128.0 * density;
        let variance = rows.iter().map(|&degree| (real(degree) - mean).powi(2)).sum::<f64>() / 8000.0;
        assert!((variance / (mean * (1.0 - density)) - 1.0).abs() < 0.08, "{variance} at {density}");
        for degree in degrees(&instance.transposed()) {
            assert_binomial(degree, 8000, density);
        }
    }
    for (density, edges) in [(0.0, 0), (1.0, 64 * 64)] {
        assert_eq!(Recipe { density, ..shaped(Shape::ErdosRenyi, 64, 64) }.instance(1).unwrap().edge_count(), edges);
    }
}

#[test]
fn dispersed_degrees_are_uniform_over_the_papers_interval_and_favour_no_column() {
    for (density, radius, least, most) in
        [(0.1, 1.0, 0, 20), (0.5, 0.1, 45, 55), (0.5, 1.0, 0, 100), (0.9, 0.5, 85, 95), (1.0, 1.0, 100, 100)]
    {
        let instance = Recipe { density, radius, ..shaped(Shape::DispersedDegree, 4000, 100) }.instance(1).unwrap();
        let rows = degrees(&instance);
        assert!(rows.iter().all(|degree| (least..=most).contains(degree)));
        for degree in least..=most {
            assert_binomial(rows.iter().filter(|&&one| one == degree).count(), 4000, 1.0 / real(most - least + 1));
        }
        for degree in degrees(&instance.transposed()) {
            assert_binomial(degree, 4000, density);
        }
    }
}

#[test]
fn the_papers_weights_have_their_ranges_and_shares() {
    assert_uniform(&weights(&Recipe::new(300, 300)), 1, 100_000);
    for low in [0.1, 0.5, 0.9] {
        let all = weights(&Recipe { model: Model::UniformLowHigh, low, ..Recipe::new(300, 300) });
        let (cheap, dear): (Vec<i64>, Vec<i64>) = all.iter().partition(|&&weight| weight <= 1000);
        assert_binomial(cheap.len(), all.len(), low);
        assert_uniform(&cheap, 1, 1000);
        assert_uniform(&dear, 1001, 100_000);
        assert!(cheap.contains(&1) && cheap.contains(&1000));

        let all = weights(&Recipe { model: Model::LowOrHigh, low, ..Recipe::new(300, 300) });
        assert_eq!(all.iter().copied().collect::<BTreeSet<_>>(), [1, 100_000].into());
        assert_binomial(all.iter().filter(|&&weight| weight == 1).count(), all.len(), low);
    }
}

#[test]
fn wide_draws_are_uniform_too() {
    let recipe = Recipe { min: Int::ZERO, max: (Int::from(1000) << 100) - 1, ..Recipe::new(100, 100) };
    let instance = recipe.instance(1).unwrap();
    let tops: Vec<i64> = instance.weights().iter().map(|weight| i64::try_from(weight >> 100).unwrap()).collect();
    assert_uniform(&tops, 0, 999);
}

#[test]
fn the_quick_path_draws_what_the_general_one_does() {
    for model in [Model::Uniform, Model::UniformLowHigh, Model::LowOrHigh] {
        for (min, max) in [(1, 100_000), (5, 5), (i32::MIN, i32::MAX)] {
            let recipe = Recipe { model, min: min.into(), max: max.into(), ..Recipe::new(9, 9) };
            let random = Random::new(3, 0);
            let layout = Layout::draw(&recipe, false, &mut random.clone()).unwrap();
            let quick = model::weights(&recipe, &layout, &mut random.clone());
            assert_eq!(quick, model::any_weights(&recipe, &layout, &mut random.clone()));
        }
    }
}

#[test]
fn every_model_keeps_to_any_range() {
    let huge = Int::ONE << 200_usize;
    let narrow = [(0, 0), (7, 7), (0, 1), (-1, 1), (-9, -7), (5, 6), (-3, 1000), (-1000, 3), (300, 400)];
    let wide = [(-&huge, huge.clone()), (&huge - 2, huge.clone())];
    for (min, max) in narrow.map(|(min, max)| (Int::from(min), Int::from(max))).into_iter().chain(wide) {
        for &model in Model::ALL {
            for (seed, (rows, cols)) in (0..).zip([(0, 3), (1, 1), (1, 5), (6, 6), (8, 3), (3, 8)]) {
                let recipe = Recipe { model, min: min.clone(), max: max.clone(), ..Recipe::new(rows, cols) };
                let instance = recipe.instance(seed).unwrap();
                assert!(instance.weights().iter().all(|weight| min <= weight && weight <= max), "{recipe:?}");
            }
        }
    }
}

#[test]
fn a_planted_matching_survives_every_shape_and_lone_edges() {
    for instance in small_graphs(&[Modifier::Planted, Modifier::LoneEdges]) {
        assert_eq!(matched(&instance), instance.full_size(), "{instance:?}");
        assert!(degrees(&instance).contains(&1), "{instance:?}");
    }
}

#[test]
fn a_planted_matching_in_a_random_graph_is_off_the_diagonal() {
    let recipe = Recipe { modifiers: vec![Modifier::Planted], degree: 3, ..shaped(Shape::Sparse, 2000, 2000) };
    let instance = recipe.instance(1).unwrap();
    assert_eq!(matched(&instance), 2000);
    assert!(degrees(&instance).iter().all(|degree| (3..=4).contains(degree)));
    assert!(instance.edges().filter(|(row, col, _)| row == col).count() < 20);
}

#[test]
fn barely_infeasible_graphs_are_one_pair_short() {
    for instance in small_graphs(&[Modifier::BarelyInfeasible]) {
        assert_eq!(matched(&instance), instance.full_size() - 1, "{instance:?}");
    }
}

#[test]
fn barely_feasible_graphs_hang_on_one_edge() {
    for instance in small_graphs(&[Modifier::BarelyFeasible]) {
        let without = |row, col| {
            let rest = instance.edges().filter(|edge| (edge.0, edge.1) != (row, col));
            matched(&Instance::sparse(instance.rows(), instance.cols(), rest).unwrap())
        };
        assert_eq!(matched(&instance), instance.full_size(), "{instance:?}");
        assert!(instance.edges().any(|(row, col, _)| without(row, col) < instance.full_size()), "{instance:?}");
    }
}

#[test]
fn a_dear_chain_must_pay_for_every_dear_edge() {
    let recipe =
        Recipe { model: Model::DearMatching, modifiers: vec![Modifier::Shuffled], ..shaped(Shape::Chain, 9, 9) };
    let instance = recipe.instance(1).unwrap();
    let assignment = crate::solve(&instance).unwrap().assignment.unwrap();
    assert_eq!(instance.edge_count(), 17);
    for (row, col, weight) in instance.edges() {
        assert_eq!(assignment[row] == Some(col), weight > Decimal::from(50_000));
    }
}

#[test]
fn machol_wien_over_its_own_range_is_row_times_column() {
    let recipe = Recipe { model: Model::MacholWien, min: Int::ZERO, max: 6.into(), ..Recipe::new(3, 4) };
    assert_eq!(weights(&recipe), [0, 0, 0, 0, 0, 1, 2, 3, 0, 2, 4, 6]);
}

#[test]
fn the_powers_come_with_both_neighbours() {
    let recipe = Recipe { model: Model::PowersOfTen, min: 5.into(), max: 1000.into(), ..Recipe::new(20, 20) };
    assert_eq!(weights(&recipe).into_iter().collect::<BTreeSet<_>>(), [9, 10, 11, 99, 100, 101, 999, 1000].into());
}

#[test]
fn skipping_infeasible_draws_changes_no_feasible_one() {
    let recipe = Recipe { density: 0.3, radius: 1.0, ..shaped(Shape::DispersedDegree, 8, 8) };
    let feasible = |graph: &_| hall_violator(graph).is_none();
    let mut kept = 0;
    for seed in 0..200 {
        let plain = Some(recipe.instance(seed).unwrap()).filter(|instance| feasible(instance.graph()));
        kept += usize::from(plain.is_some());
        assert_eq!(recipe.feasible_instance(seed, feasible).unwrap(), plain);
    }
    assert!((1..200).contains(&kept));
}

#[test]
fn every_family_is_pinned_for_a_seed() {
    let base = Recipe { degree: 2, max: 1000.into(), ..Recipe::new(5, 6) };
    let shapes = Shape::ALL.iter().map(|&shape| (shape.name(), Recipe { shape, ..base.clone() }));
    let models = Model::ALL.iter().map(|&model| (model.name(), Recipe { model, ..base.clone() }));
    let modifiers = Modifier::ALL
        .iter()
        .map(|&one| (one.name(), Recipe { shape: Shape::Band, degree: 4, modifiers: vec![one], ..base.clone() }));
    let others = [
        ("thin", Recipe { density: 0.05, ..shaped(Shape::ErdosRenyi, 2, 40) }),
        ("hidden", Recipe { shape: Shape::Sparse, degree: 1, modifiers: vec![Modifier::Planted], ..base.clone() }),
        ("100 bits", Recipe { max: Int::ONE << 100, ..Recipe::new(1, 2) }),
        ("two places", Recipe { places: 2, ..Recipe::new(2, 2) }),
    ];
    let mut text = String::new();
    for (name, recipe) in shapes.chain(models).chain(modifiers).chain(others) {
        writeln!(text, "{name}: {:?}", recipe.instance(1).unwrap()).unwrap();
    }
    insta::with_settings!({ snapshot_path => "../../snapshots", prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("generate__families", text);
    });
}
