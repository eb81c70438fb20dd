//! The grid, and the verdicts on made-up timings. `tests/experiment.rs` runs the real thing.

use std::collections::BTreeSet;

use super::claims::{ClaimVerdict, judge};
use super::estimate::{Level, Measure, Table};
use super::journal::{Header, Journal};
use super::record::Draw;
use super::{
    Cell, ExperimentPlan, Millionths, Record, Results, Shorter, Solve, SolveOutcome, Task, merge, read, worker,
};
use crate::generate::{Model, Shape};
use crate::instance::Instance;
use crate::random::Random;
use crate::shard::Shard;
use crate::solver::hungarian;

fn plan() -> ExperimentPlan {
    ExperimentPlan { sizes: vec![1000], instances: 3, ..ExperimentPlan::paper() }
}

/// Each solve takes `milliseconds`, give or take `noise` percent; 0 stands for a time-out.
fn made_up(plan: ExperimentPlan, noise: u64, milliseconds: impl Fn(&str, &Cell) -> u64) -> Results {
    let mut random = Random::new(1, 0);
    let record = |task: Task| {
        let solves = plan.solvers.iter().map(|solver| {
            let nanoseconds = milliseconds(solver, &task.cell) * 10_000 * (100 - noise + random.below(2 * noise + 1));
            let solved = SolveOutcome::Solved { nanoseconds, steps: 5, peak_bytes: Some(64), cost: "7".into() };
            Solve { solver: solver.clone(), outcome: if nanoseconds == 0 { SolveOutcome::TimedOut } else { solved } }
        });
        let draw = Some(Draw { seed: 9, edges: 1, wide_prices: false });
        Record { task, redraws: 0, draw, solves: solves.collect(), machine: String::new() }
    };
    let records = plan.tasks(Shard::WHOLE).into_iter().map(record).collect();
    Results { records, header: Header::new(plan, Shard::WHOLE) }
}

#[track_caller]
fn verdict(results: &Results, words: &str) -> ClaimVerdict {
    let found: Vec<_> = judge(results).into_iter().filter(|judged| judged.claim.contains(words)).collect();
    assert_eq!(found.len(), 1, "{words}");
    found[0].verdict
}

/// The verdict on "Hungarian takes twice as long as the auction".
fn twice(plan: ExperimentPlan, noise: u64, auction: u64, hungarian: u64) -> ClaimVerdict {
    let results = made_up(plan, noise, |solver, _| if solver == "auction" { auction } else { hungarian });
    verdict(&results, "beats Hungarian")
}

#[test]
fn the_papers_grid_has_1008_cells_of_ten_instances_with_distinct_seeds() {
    let tasks = ExperimentPlan::paper().tasks(Shard::WHOLE);
    assert_eq!(tasks.iter().map(|task| task.cell).collect::<BTreeSet<_>>().len(), 1008);
    assert_eq!(tasks.iter().collect::<BTreeSet<_>>().len(), 10_080);
    assert_eq!(tasks[..1500].iter().map(|task| task.first_seed(1)).collect::<BTreeSet<_>>().len(), 1500);
    assert_eq!([1000, 1024, 1025, 8000].map(|n| Shorter::Log.of(n)), [10, 10, 11, 13]);
    assert_eq!([1000, 2000, 4000, 8000].map(|n| Shorter::Sqrt.of(n)), [32, 45, 63, 89]);
}

#[test]
fn thinning_leaves_one_instance_of_each_uniform_cell() {
    let tasks = ExperimentPlan { instances: 3, thin_above: Some(2000), ..ExperimentPlan::paper() }.tasks(Shard::WHOLE);
    let (thin, full): (Vec<Task>, Vec<Task>) = tasks.iter().partition(|task| task.cell.n > 2000);
    assert_eq!((full.len(), thin.len()), (2 * 252 * 3, 2 * 36));
    assert!(thin.iter().all(|task| task.cell.weights == Model::Uniform && task.instance == 0));
}

#[test]
fn a_ratio_is_called_only_when_its_whole_interval_is_on_one_side() {
    assert_eq!(twice(plan(), 5, 100, 230), ClaimVerdict::Reproduced);
    assert_eq!(twice(plan(), 5, 100, 205), ClaimVerdict::TooClose);
    assert_eq!(twice(plan(), 5, 100, 195), ClaimVerdict::TooClose);
    assert_eq!(twice(plan(), 5, 100, 170), ClaimVerdict::NotReproduced);
    assert_eq!(twice(plan(), 90, 100, 215), ClaimVerdict::TooClose);
}

#[test]
fn without_repeats_or_data_nothing_is_called() {
    assert_eq!(twice(ExperimentPlan { instances: 1, ..plan() }, 0, 1, 1000), ClaimVerdict::TooClose);
    assert_eq!(
        twice(ExperimentPlan { solvers: vec!["auction".into()], ..plan() }, 5, 1, 1000),
        ClaimVerdict::NotMeasured
    );
}

#[test]
fn a_time_out_bounds_a_mean_from_below_only() {
    let limited = || ExperimentPlan { time_limit: Millionths::tenths(10), ..plan() };
    assert_eq!(twice(limited(), 5, 100, 0), ClaimVerdict::Reproduced);
    assert_eq!(twice(limited(), 5, 900, 0), ClaimVerdict::TooClose);
    assert_eq!(twice(limited(), 5, 0, 100), ClaimVerdict::NotReproduced);
    assert_eq!(twice(limited(), 5, 0, 0), ClaimVerdict::TooClose);
}

#[test]
fn levels_are_compared_over_like_cells_only() {
    // Only uniform weights reach the large size, which must not make them look slow.
    let thinned = ExperimentPlan { sizes: vec![1000, 8000], thin_above: Some(1000), ..plan() };
    let results = made_up(thinned, 0, |_, cell| cell.n as u64);
    let subjects = [Model::Uniform, Model::LowOrHigh].map(|model| ("auction", Some(Level::Weights(model))));
    let means = Table::new(&results, Measure::Seconds).means(&subjects, &[]).unwrap();
    assert!(means.iter().all(|mean| (mean.value - 1.0).abs() < 1e-9), "{means:?}");
}

#[test]
fn thinned_sizes_decide_no_claim_about_time() {
    let thinned = ExperimentPlan { sizes: vec![1000, 8000], thin_above: Some(1000), ..plan() };
    let results = made_up(thinned, 2, |solver, cell| if solver == "hungarian" && cell.n == 8000 { 9000 } else { 1 });
    assert_eq!(verdict(&results, "beats Hungarian"), ClaimVerdict::NotReproduced);
}

/// Timings that do all that the text of section 5.2 says.
fn as_the_paper_tells(solver: &str, cell: &Cell) -> u64 {
    let third =
        |value: Option<Millionths>| value.map(|value| usize::from(value.0 > 100_000) + usize::from(value.0 > 500_000));
    let (by_side, by_radius, erdos_renyi, uniform, two_ranges, two_weights) = match solver {
        "hungarian" => ([1, 10, 500_000], [16, 15, 12], 10, 6, [8, 10, 14], [10, 10, 10]),
        "flow-assign" => ([60, 15, 50_000], [10, 12, 16], 10, 10, [13, 10, 7], [4, 3, 2]),
        _ if cell.side == Shorter::Log => ([5; 3], [10, 10, 14], 15, 10, [8, 10, 14], [30, 20, 30]),
        _ => ([5, 100, 2000], [10, 10, 14], 15, 8, [8, 10, 14], [8, 5, 8]),
    };
    let graph = if cell.graph == Shape::ErdosRenyi { erdos_renyi } else { by_radius[third(cell.radius).unwrap()] };
    let weights = third(cell.low)
        .map_or(uniform, |at| if cell.weights == Model::LowOrHigh { two_weights[at] } else { two_ranges[at] });
    by_side[cell.side as usize] * graph * weights * if solver == "goldberg-kennedy" { 2 } else { 1 }
}

#[test]
fn timings_that_follow_the_paper_reproduce_its_claims_and_flat_ones_do_not() {
    let told = judge(&made_up(plan(), 2, as_the_paper_tells));
    let flat = judge(&made_up(plan(), 2, |_, _| 100));
    for (told, flat) in told.iter().zip(&flat) {
        let about = |words: &[&str]| words.iter().any(|word| told.claim.contains(word));
        // The paper's own figure 6 contradicts the first, and the made-up memory is equal.
        let refuted = about(&["at a disadvantage", "more memory"]);
        assert_eq!(
            told.verdict,
            if refuted { ClaimVerdict::NotReproduced } else { ClaimVerdict::Reproduced },
            "{told:?}"
        );
        if !about(&["does not matter", "equally fast", "are alike", "as many steps"]) {
            assert_ne!(flat.verdict, ClaimVerdict::Reproduced, "{flat:?}");
        }
    }
}

#[test]
fn a_claim_of_equality_can_fail() {
    let mut results = made_up(plan(), 2, |solver, cell| {
        cell.low.map_or(100, |low| low.0 / 1000) * if solver == "hungarian" { 3 } else { 1 }
    });
    results.records[0].solves[0].outcome =
        SolveOutcome::Solved { nanoseconds: 1, steps: 6, peak_bytes: None, cost: "7".into() };
    for words in ["does not matter", "equally fast", "are alike", "as many steps"] {
        assert_eq!(verdict(&results, words), ClaimVerdict::NotReproduced, "{words}");
    }
}

#[test]
fn an_answer_that_its_prices_do_not_prove_is_a_failure() {
    let instance = Instance::dense([[1, 2], [2, 9]]).unwrap();
    let mut optimum = hungarian::solve(&instance);
    assert!(matches!(worker::judge(&instance, Ok(optimum.clone()), 1, None), SolveOutcome::Solved { .. }));
    optimum.assignment.reverse();
    assert!(matches!(worker::judge(&instance, Ok(optimum), 1, None), SolveOutcome::Failed { .. }));
}

#[test]
fn merging_joins_finished_shards_of_one_plan_and_names_any_other() {
    let whole = made_up(ExperimentPlan { weights: vec![Model::Uniform], instances: 1, ..plan() }, 5, |_, _| 1);
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, shard: &str, seed: u64, short: usize| {
        let (plan, shard) = (ExperimentPlan { seed, ..whole.header.plan.clone() }, shard.parse().unwrap());
        let tasks = plan.tasks(shard);
        let (mut journal, _) = Journal::open(&folder.path().join(name), Header::new(plan, shard)).unwrap();
        for record in whole.records.iter().filter(|record| tasks[short..].contains(&record.task)) {
            journal.append(record).unwrap();
        }
    };
    write("a", "1/2", 1, 0);
    write("b", "2/2", 1, 0);
    write("short", "2/2", 1, 1);
    write("foreign", "2/2", 2, 0);
    write("busy", "1/1", 1, 1);
    let merged = |names: &[&str], out: &str| {
        let dirs: Vec<_> = names.iter().map(|name| folder.path().join(name)).collect();
        merge(&dirs, &folder.path().join(out))
    };
    for (names, out, cause) in [
        (&["a", "b", "a"][..], "out", "shard 1/2 is repeated"),
        (&["a", "short"], "out", "short, shard 2/2, lacks 1 of its instances"),
        (&["a", "foreign"], "out", "it has --seed 2, not 1"),
        (&["a", "b"], "a", "holds another experiment"),
        (&["a", "b"], "busy", "holds another run's results"),
    ] {
        let error = merged(names, out).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let mut expected = whole.records.clone();
    expected.sort_by_key(|record| record.task);
    for _ in 0..2 {
        assert_eq!(merged(&["b", "a"], "out").unwrap().records, expected);
        assert_eq!(read(&folder.path().join("out")).unwrap().records, expected);
    }
}
