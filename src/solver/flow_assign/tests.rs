use super::network::Network;
use super::{Q, Scales, Stage, run, solve};
use crate::check_solution;
use crate::generate::{Domain, Model, Modifier, Recipe, Shape, case};
use crate::instance::Instance;
use crate::number::{Decimal, Int, bits};
use crate::solver::{Optimum, hungarian};

#[track_caller]
fn assert_optimal(instance: &Instance, optimum: Optimum) {
    assert_eq!(instance.total(&optimum.assignment), instance.total(&hungarian::solve(instance).assignment));
    if let Err(flaw) = check_solution(instance, &optimum.into_solution(instance)) {
        panic!("{flaw} on {instance:?}");
    }
}

fn instances(domain: Domain, count: u64) -> impl Iterator<Item = Instance> {
    let domain = Domain { feasible: true, ..domain };
    (0..count).map(move |index| case(5, index, &domain).unwrap().instance)
}

fn small() -> impl Iterator<Item = Instance> {
    let (min_weight, max_weight) = ((-300).into(), 300.into());
    instances(Domain { max_size: 7, min_weight, max_weight, ..Domain::default() }, 1000)
}

/// Every link as (from, to, length), straight from the arcs.
fn links(network: &Network<i64>) -> Vec<(usize, usize, i64)> {
    let cols = network.graph.cols();
    let edges = network
        .graph
        .all_edges()
        .map(|(edge, row, col)| (cols + row, col, network.cost[edge], network.mate[col] == Some((cols + row, edge))));
    let into_rows = network.row_nodes().map(|row| (network.source(), row, 0, network.fed[row]));
    let out_of_cols = (0..cols).map(|col| (col, network.sink(), 0, network.fed[col]));
    let link = |(tail, head, cost, saturated): (usize, usize, i64, bool)| {
        let net = cost - network.price[tail] + network.price[head];
        if saturated { (head, tail, 1 - net) } else { (tail, head, net) }
    };
    edges.chain(into_rows).chain(out_of_cols).map(link).collect()
}

fn assert_invariants(network: &Network<i64>, size: usize) {
    let mut links = links(network);
    assert!(links.iter().all(|link| link.2 >= 0), "no link is negative");
    let mut backward = links.iter().filter(|link| link.0 < network.graph.cols() && link.1 != network.sink());
    assert!(backward.all(|link| link.2 <= 1), "a saturated edge has -epsilon < net <= epsilon");

    let matched = network.assignment().iter().flatten().count();
    let deficits = (0..network.source()).filter(|&node| network.is_deficit(node)).count();
    assert_eq!((matched + network.surpluses.len(), matched + deficits), (size, size));
    assert_eq!(network.fed.iter().filter(|&&fed| fed).count(), 2 * size);

    // Peeling off the links that lead nowhere leaves exactly those that lead into a cycle.
    links.retain(|link| link.2 == 0);
    while let Some(at) = links.iter().position(|link| links.iter().all(|next| next.0 != link.1)) {
        links.swap_remove(at);
    }
    assert_eq!(links, [], "no cycle has length 0");
}

#[test]
fn the_worked_example_has_its_prices_after_every_phase() {
    let instance = Instance::dense([[4, -3, 5], [3, -5, 9]]).unwrap();
    let (mut phases, mut epsilon) = (Vec::new(), 256);
    let optimum = run::<i64>(&instance, &Scales::new(&instance, 4), |stage, network| {
        if stage == Stage::Refined {
            epsilon /= 4;
            // The rows, the columns, the source and the sink.
            let prices = [3, 4, 0, 1, 2, 5, 6].map(|node| network.price[node] * epsilon);
            phases.push((epsilon, network.assignment().into_iter().flatten().collect(), prices));
        }
    });
    let expected = [
        (64, vec![0, 1], [640, 512, 576, 640, 512, 576, 512]),
        (16, vec![1, 0], [784, 768, 720, 848, 704, 768, 704]),
        (4, vec![0, 1], [820, 804, 756, 884, 740, 816, 740]),
        (1, vec![0, 1], [829, 813, 765, 893, 749, 828, 749]),
    ];
    assert_eq!(phases, expected);
    assert_optimal(&instance, optimum);
}

#[test]
fn the_invariants_hold_at_every_stage_and_prices_keep_to_their_bound() {
    for (instance, q) in small().zip([2, 4, 8].into_iter().cycle()) {
        let scales = Scales::new(&instance, q);
        let optimum = run::<i64>(&instance, &scales, |stage, network| {
            if !matches!(stage, Stage::Rounded(_)) {
                assert_invariants(network, scales.s);
                assert!(network.price.iter().all(|&price| price >= 0 && Int::from(price) * 4 <= scales.bound()));
            }
        });
        assert_optimal(&instance, optimum);
    }
}

#[test]
fn a_round_leaves_no_augmenting_path_of_length_zero() {
    for instance in small() {
        run::<i64>(&instance, &Scales::new(&instance, Q), |stage, network| {
            let (links, mut reached) = (links(network), network.surpluses.clone());
            while let Some(link) =
                links.iter().find(|(from, to, length)| *length == 0 && reached.contains(from) && !reached.contains(to))
            {
                reached.push(link.1);
            }
            let open = reached.iter().any(|&node| network.is_deficit(node));
            assert!(stage != Stage::Raised || open, "{instance:?}");
            assert!(!matches!(stage, Stage::Augmented(_)) || !open, "{instance:?}");
        });
    }
}

/// How many of some instances with many ties and free vertices pass through a `rare` stage.
/// All must still be solved.
fn count_solved_through(rare: impl Fn(Stage) -> bool) -> usize {
    let passes = |instance: &Instance| {
        let mut seen = false;
        assert_optimal(instance, run::<i64>(instance, &Scales::new(instance, 4), |stage, _| seen |= rare(stage)));
        seen
    };
    let sizes = [(1, 2), (2, 1), (3, 3), (5, 5), (5, 12), (12, 5), (12, 24)];
    let recipes = sizes.into_iter().flat_map(|(rows, cols)| {
        [3, 15, 63].map(|max| Recipe { min: Int::from(-max), max: max.into(), ..Recipe::new(rows, cols) })
    });
    recipes.cycle().zip(0..2000).map(|(recipe, seed)| recipe.instance(seed).unwrap()).filter(passes).count()
}

#[test]
fn several_paths_may_share_the_source_or_the_sink_in_one_round() {
    assert!(count_solved_through(|stage| matches!(stage, Stage::Augmented(2..))) >= 10);
}

#[test]
fn rounding_is_exact_where_it_needs_a_shift() {
    assert!(count_solved_through(|stage| matches!(stage, Stage::Rounded(1..))) >= 10);
}

#[test]
fn every_family_and_shape_gets_a_certified_optimum() {
    let domain = Domain { min_size: 0, fractional: true, ..Domain::default() };
    for (index, instance) in instances(domain, 1000).chain(instances(Domain::default(), 1000)).enumerate() {
        let instance = instance.maximize(index % 3 == 0);
        assert_optimal(&instance, solve(&instance));
    }
}

/// Tests run with overflow checks, so a bound that is too low panics here.
#[test]
fn weights_on_both_sides_of_each_change_of_type_do_not_overflow() {
    let mut widths = Vec::new();
    for power in (42..66).chain(106..130).chain([1000]) {
        let max = (Int::ONE << power) - 1_u8;
        for (shape, model) in [(Shape::Chain, Model::DearMatching), (Shape::Complete, Model::LowOrHigh)] {
            for (rows, cols) in [(1, 1), (5, 5), (9, 9), (13, 13), (4, 7), (7, 4)] {
                let recipe = Recipe { shape, model, min: -&max, max: max.clone(), ..Recipe::new(rows, cols) };
                let instance = recipe.instance(power as u64).unwrap();
                widths.push(bits(&Scales::new(&instance, Q).bound()));
                assert_optimal(&instance, solve(&instance));
            }
        }
    }
    assert!([63, 64, 127, 128].iter().all(|width| widths.contains(width)), "{widths:?}");
}

#[test]
fn a_path_through_every_vertex_needs_no_deep_stack() {
    let recipe = Recipe { shape: Shape::Chain, model: Model::DearMatching, ..Recipe::new(1500, 1500) };
    let instance = Recipe { modifiers: vec![Modifier::Shuffled], max: 2.into(), ..recipe }.instance(1).unwrap();
    let thread = std::thread::Builder::new().stack_size(32 << 10);
    let cost = thread.spawn(move || solve(&instance).into_solution(&instance).cost).unwrap().join().unwrap();
    assert_eq!(cost, Some(Decimal::from(3000)));
}
