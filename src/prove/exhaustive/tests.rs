use std::collections::{BTreeMap, BTreeSet};

use super::matrices::{Matrices, permutations};
use super::search::{Arena, Explored, with_arena};
use crate::generate::{Domain, case};
use crate::instance::Instance;
use crate::instance::hopcroft_karp;
use crate::number::with_exact;
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::halfway::{ModifiedDoublePush, ModifiedRefine};
use crate::paper::machine::Machine;
use crate::paper::order::Order;
use crate::paper::problem::Scaling;
use crate::prove::Clock;
use crate::prove::cast::{Cast, Real};
use crate::prove::record::Stopped;
use crate::prove::subject::{Favoured, Key};
use crate::solver::Options;
use crate::verify::lockstep::Lockstep;

type Matrix = Vec<Vec<Option<i64>>>;

const CELLS: [Option<i64>; 4] = [None, Some(0), Some(1), Some(2)];

/// The least of each class, with the size of the class.
fn classes(rows: usize, cols: usize, cells: &[Option<i64>]) -> Vec<(Matrix, u64)> {
    let matrices = Matrices::new(rows, cols, cells.len(), true);
    matrices
        .candidates()
        .filter_map(|at| matrices.class_size(&at).map(|size| (matrices.spell(&at, cells), size)))
        .collect()
}

/// A class, by trying every pair of permutations.
fn orbit(matrix: &Matrix) -> BTreeSet<Matrix> {
    let moved = |rows: &[usize], cols: &[usize]| {
        rows.iter().map(|&row| cols.iter().map(|&col| matrix[row][col]).collect()).collect()
    };
    let (rows, cols) = (permutations(matrix.len()), permutations(matrix[0].len()));
    rows.iter().flat_map(|rows| cols.iter().map(|cols| moved(rows, cols))).collect()
}

fn feasible(matrix: Matrix) -> Option<Instance> {
    Instance::with_missing(matrix).ok().filter(|instance| hopcroft_karp::hall_violator(instance.graph()).is_none())
}

fn in_arena<T>(instance: &Instance, alpha: i64, search: impl FnOnce(&Arena) -> T) -> T {
    with_arena(instance, &alpha.into(), 100_000, Clock::default(), search).unwrap()
}

fn explore(instance: &Instance, alpha: i64) -> Explored {
    in_arena(instance, alpha, |arena| Real.explore(arena))
}

#[test]
fn the_classes_hold_every_matrix_once() {
    for (rows, cols, symbols) in [(1, 3, 4), (3, 2, 3), (2, 3, 3), (3, 3, 2), (4, 3, 2), (2, 2, 1)] {
        let (cells, mut covered) = (&CELLS[..symbols], Vec::new());
        for (matrix, size) in classes(rows, cols, cells) {
            let orbit = orbit(&matrix);
            assert_eq!(orbit.len() as u64, size);
            covered.extend(orbit);
        }
        covered.sort();
        let plain = Matrices::new(rows, cols, symbols, false);
        assert_eq!(covered, plain.candidates().map(|at| plain.spell(&at, cells)).collect::<Vec<_>>());
        assert_eq!(covered.len(), (0..rows * cols).map(|_| symbols).product::<usize>());
    }
}

#[test]
fn symmetry_loses_nothing_since_a_class_shares_one_search() {
    let tiny = [(1, 2), (2, 1), (2, 2)].into_iter().flat_map(|(rows, cols)| classes(rows, cols, &CELLS));
    let larger = classes(3, 3, &CELLS[1..3]).into_iter().chain(classes(3, 3, &CELLS).into_iter().step_by(401));
    for (matrix, _) in tiny.chain(larger) {
        for alpha in [2, 5] {
            let search = |matrix| feasible(matrix).map(|instance| explore(&instance, alpha));
            let least = search(matrix.clone());
            assert!(least.as_ref().is_none_or(|explored| explored.stopped.is_none()));
            assert!(orbit(&matrix).into_iter().all(|other| search(other) == least), "{matrix:?}");
        }
    }
}

type RealPair<'a> = Lockstep<'a, i64, Auction<'a, i64>, GoldbergKennedy<'a, i64>>;

/// Walks every run without merging, under every set of favoured objects. States are told apart by
/// their `Debug` text, which is derived and so leaves out no field.
fn walk(state: &RealPair, goes_on: bool, seen: &mut BTreeMap<String, Vec<u8>>) {
    let (mut key, parts) = (Key::default(), (goes_on, state.tally.phases, &state.auction, &state.flow));
    key.set(&parts);
    seen.insert(format!("{parts:?}"), key.0);
    let n = state.auction.holders().len();
    for person in (0..n).filter(|&person| goes_on && state.auction.is_waiting(person)) {
        let mut winners = BTreeSet::new();
        for favoured in 0..1 << n {
            let mut next = state.clone();
            next.step(person, Favoured(favoured)).unwrap();
            if winners.insert(next.auction.holders().to_vec()) {
                let goes_on = !next.phase_is_over().unwrap() || next.next_phase().unwrap();
                walk(&next, goes_on, seen);
            }
        }
    }
}

#[test]
fn merging_reaches_the_states_that_walking_every_run_does() {
    let small = classes(2, 2, &CELLS).into_iter().map(|(matrix, _)| (matrix, 2));
    for (matrix, alpha) in small.chain(classes(3, 3, &CELLS[1..3]).into_iter().map(|(matrix, _)| (matrix, 5))) {
        let Some(instance) = feasible(matrix) else { continue };
        let scaling = super::search::scaling(&instance, &alpha.into()).unwrap();
        let (problem, mut seen) = (scaling.problem(), BTreeMap::new());
        let mut start = Lockstep::new(&scaling, &problem, Auction::new(&problem), GoldbergKennedy::new(&problem));
        assert!(start.next_phase().unwrap());
        walk(&start, true, &mut seen);
        assert_eq!(seen.values().collect::<BTreeSet<_>>().len(), seen.len(), "two states share a key");
        assert_eq!(explore(&instance, alpha).effort.states, seen.len() as u64, "{instance:?}");
    }
}

#[test]
fn the_two_by_two_of_zeros_has_four_first_steps_and_four_last() {
    // Either person takes either object, and then the other has one best object left.
    let effort = explore(&Instance::dense([[0, 0], [0, 0]]).unwrap(), 5).effort;
    assert_eq!((effort.states, effort.steps, effort.ties, effort.evictions), (9, 8, 4, 0));
}

#[test]
fn a_search_needs_room_for_every_state() {
    let instance = Instance::dense([[0, 0], [0, 0]]).unwrap();
    let stopped = |room| with_arena(&instance, &5.into(), room, Clock::default(), |arena| Real.explore(arena).stopped);
    assert_eq!(stopped(9).unwrap(), None);
    assert!(matches!(stopped(8).unwrap(), Some(Stopped::Undecided(_))));
}

#[test]
fn both_halfway_forms_follow_goldberg_kennedy_in_every_run() {
    let matrices = classes(2, 2, &CELLS).into_iter().chain(classes(3, 3, &CELLS[..3]).into_iter().step_by(7));
    for instance in matrices.filter_map(|(matrix, _)| feasible(matrix)) {
        in_arena(&instance, 2, |arena| {
            let (real, literal) = (Real.explore(arena), || GoldbergKennedy::new(arena.problem));
            assert_eq!(real.stopped, None);
            assert_eq!(arena.explore(ModifiedRefine::new(arena.problem), literal()).stopped, None);
            assert_eq!(arena.explore(ModifiedDoublePush::new(arena.problem), literal()), real);
        });
    }
}

#[test]
fn both_halfway_forms_follow_goldberg_kennedy_on_random_cases() {
    let mut steps = 0;
    for index in 0..60 {
        let instance = case(6, index, &Domain::default()).unwrap().instance;
        if hopcroft_karp::hall_violator(instance.graph()).is_some() {
            continue;
        }
        let square = instance.balanced();
        let scaling = Scaling::new(&square, &Options::default().alpha, None).unwrap();
        with_exact!(&scaling.bound, N => {
            let (problem, order) = (scaling.problem::<N>(), Order::Random(index));
            let literal = || GoldbergKennedy::new(&problem);
            let mut fourth = Lockstep::new(&scaling, &problem, ModifiedRefine::new(&problem), literal());
            let mut fifth = Lockstep::new(&scaling, &problem, ModifiedDoublePush::new(&problem), literal());
            assert!(fourth.run(order, &|_| {}).is_ok() && fifth.run(order, &|_| {}).is_ok(), "{instance:?}");
            steps += fifth.tally.steps;
        });
    }
    assert!(steps > 1000, "{steps}");
}
