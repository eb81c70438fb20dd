//! What the paper leaves open or gets wrong, and lapcheck's rule for each.

use std::fs;
use std::path::Path;

use lapcheck::{
    Algorithm, AuditOptions, Error, Instance, Options, Order, Rule, Status, TraceStyle, diff, solve_with, verify,
    write_trace,
};
use serde_json::{Value, json};

use crate::support::{LITERAL, audited, events, fixture, options, trace};

/// One field of every event of one kind.
fn column(events: &[Value], event: &str, field: &str) -> Value {
    events.iter().filter(|found| found["event"] == event).map(|found| found[field].clone()).collect()
}

fn bids(instance: &Instance) -> Vec<Value> {
    events(instance, Algorithm::Auction, &Options::default())
}

#[test]
fn a_persons_price_is_minus_their_least_reduced_cost_only_just_after_their_own_step() {
    let instance = fixture("zeros");
    let pushes = events(&instance, Algorithm::GoldbergKennedy, &Options::default());
    // Person 0 keeps the price 0, while the object prices leave their least reduced cost at 1/5.
    assert_eq!(column(&pushes, "person_price", "person"), json!([0, 1, 0, 1]));
    assert_eq!(column(&pushes, "person_price", "value"), json!(["0", "0", "0", "-1/5"]));
    assert_eq!(column(&pushes, "price", "value"), json!(["-1/5", "-2/5"]));
    assert!(verify(&instance, &Options::default()).unwrap().holds());
}

#[test]
fn double_push_takes_the_persons_price_from_the_second_minimum() {
    let instance = Instance::dense([[0, 1], [0, 1]]).unwrap();
    let mut pushes = events(&instance, Algorithm::GoldbergKennedy, &Options::default());
    assert_eq!(pushes[5], json!({"event": "person_price", "person": 0, "value": "-1"}));
    pushes[5]["value"] = "0".into();
    let violation = audited(&instance, &pushes, &AuditOptions::default()).violation.unwrap();
    assert_eq!((violation.rule, violation.line), (Rule::PersonPrice, Some(6)));
}

#[test]
fn flow_is_never_negative_nor_above_one() {
    let (mut flow, mut pushed_back) = ([[0; 3]; 3], 0);
    for event in events(&fixture("price-war"), Algorithm::GoldbergKennedy, &Options::default()) {
        if event["event"] == "phase" {
            flow = [[0; 3]; 3];
        } else if event["event"] == "push" {
            let [person, object] =
                ["person", "object"].map(|field| usize::try_from(event[field].as_u64().unwrap()).unwrap());
            flow[person][object] += if event["direction"] == "forward" { 1 } else { -1 };
            pushed_back += usize::from(event["direction"] == "back");
            assert!((0..=1).contains(&flow[person][object]));
        }
    }
    assert!(pushed_back > 0);
}

#[test]
fn the_manuals_example_is_the_auctions_trace() {
    let text = trace(
        &Instance::dense([[0, 1], [0, 1]]).unwrap(),
        Algorithm::Auction,
        &Options::default(),
        TraceStyle::JsonLines,
    );
    assert_eq!(text.lines().count(), 9);
    assert!(include_str!("../../docs/traces.md").contains(&text), "{text}");
}

#[test]
fn epsilon_is_w_over_the_powers_of_alpha_until_it_is_below_one_nth() {
    let epsilons = |rows: [[i32; 2]; 2], alpha| {
        column(
            &events(&Instance::dense(rows).unwrap(), Algorithm::Auction, &options(alpha, Order::Fifo)),
            "phase",
            "epsilon",
        )
    };
    assert_eq!(epsilons([[1, -2], [0, 0]], "2"), json!(["1", "1/2", "1/4"]));
    assert_eq!(epsilons([[1, 0], [0, 0]], "1.5"), json!(["2/3", "4/9"]));
    assert_eq!(epsilons([[0, 0], [0, 0]], "5"), json!(["1/5"]));
}

#[test]
fn a_fractional_alpha_divides_epsilon_exactly_in_lockstep() {
    let verification = verify(&fixture("fractional-alpha"), &options("7/2", Order::Fifo)).unwrap();
    assert_eq!((verification.violation, verification.tally.phases), (None, 2));
}

#[test]
fn an_evicted_person_joins_the_back_under_fifo_and_goes_next_under_lifo() {
    let instance =
        Instance::with_missing([[Some(0), Some(0), None], [Some(0), None, None], [None, None, Some(0)]]).unwrap();
    let bidders = |order| column(&events(&instance, Algorithm::Auction, &options("5", order)), "bid", "person");
    assert_eq!(bidders(Order::Fifo), json!([0, 1, 2, 0]));
    assert_eq!(bidders(Order::Lifo), json!([0, 1, 0, 2]));
}

#[test]
fn maximising_negates_the_weights_and_reports_the_cost_in_the_users_sign() {
    let highest = bids(&Instance::dense([[1, 4], [2, 6]]).unwrap().maximize(true));
    let lowest = bids(&Instance::dense([[-1, -4], [-2, -6]]).unwrap());
    assert_eq!(highest[..highest.len() - 1], lowest[..lowest.len() - 1]);
    assert_eq!([column(&highest, "end", "cost"), column(&lowest, "end", "cost")], [json!(["7"]), json!(["-7"])]);
}

#[test]
fn the_tally_counts_what_the_steps_met() {
    let tally = |name| {
        let tally = verify(&fixture(name), &Options::default()).unwrap().tally;
        [tally.phases, tally.steps, tally.evictions, tally.ties, tally.lone_edges]
    };
    assert_eq!(tally("zeros"), [1, 2, 0, 1, 0]);
    assert_eq!(tally("ties"), [2, 9, 3, 4, 0]);
    assert_eq!(tally("single"), [2, 2, 0, 0, 2]);
}

#[test]
fn an_infeasible_instance_gets_a_hall_violator_and_no_run() {
    let (instance, mut options) = (fixture("infeasible"), Options::default());
    for algorithm in LITERAL {
        let mut output = Vec::new();
        let violator =
            write_trace(&instance, algorithm, &options, TraceStyle::JsonLines, &mut output).unwrap().unwrap();
        assert_eq!((violator.members, violator.neighbours, output), (vec![0, 2], vec![1], vec![]));
    }
    let verification = verify(&instance, &options).unwrap();
    assert_eq!((verification.holds(), verification.tally.steps, verification.solvers.len()), (true, 0, 0));
    assert_eq!(verification.solution.unwrap().status, Status::Infeasible);
    options.partial = true;
    assert_eq!(verify(&instance, &options).unwrap().solvers, Algorithm::ALL);
}

#[test]
fn verify_runs_only_the_solvers_that_suit_the_size() {
    let solvers =
        |n: usize| verify(&Instance::dense(vec![vec![0; n]; n]).unwrap(), &Options::default()).unwrap().solvers;
    assert_eq!(solvers(8).len(), Algorithm::ALL.len());
    assert_eq!(solvers(9).len(), Algorithm::ALL.len() - 1);
    assert!(!solvers(9).contains(&Algorithm::BruteForce));

    let large = Instance::dense(vec![vec![0; 12]; 12]).unwrap();
    let refusal = solve_with(&large, Algorithm::BruteForce, &Options::default()).unwrap_err();
    assert!(refusal.to_string().starts_with("brute-force tries at most"), "{refusal}");
}

#[test]
fn an_alpha_that_cannot_work_is_refused_before_the_run() {
    for (alpha, cause) in [("1", "above 1"), ("-3", "above 1"), ("1/2", "above 1"), ("1.0000001", "too close to 1")] {
        let error = verify(&fixture("ties"), &options(alpha, Order::Fifo)).unwrap_err();
        assert!(matches!(&error, Error::Invalid(text) if text.contains(cause)), "{alpha}: {error}");
    }
}

#[test]
fn a_run_that_outlasts_its_budget_is_undecided() {
    let (instance, mut options) = (fixture("price-war"), Options::default());
    let steps = verify(&instance, &options).unwrap().tally.steps;
    for (budget, is_enough) in [(steps, true), (steps - 1, false)] {
        options.max_steps = Some(budget);
        assert_eq!(!matches!(verify(&instance, &options), Err(Error::Undecided(_))), is_enough);
        for algorithm in LITERAL {
            assert_eq!(!matches!(solve_with(&instance, algorithm, &options), Err(Error::Undecided(_))), is_enough);
        }
    }
}

#[test]
fn both_algorithms_write_the_coq_models_trace_of_every_fixture() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = fs::read_dir(root.join("fixtures")).unwrap().map(|entry| entry.unwrap().file_name());
    let names: Vec<_> = paths.filter_map(|name| Some(name.to_str()?.strip_suffix(".json")?.to_owned())).collect();
    let mut compared = 0;
    for name in names.iter().filter(|&name| name != "infeasible") {
        let options = options(if name == "fractional-alpha" { "7/2" } else { "5" }, Order::Fifo);
        for algorithm in LITERAL {
            let model = fs::read_to_string(root.join(format!("proofs/traces/{name}.{algorithm}.jsonl"))).unwrap();
            let ours = trace(&fixture(name), algorithm, &options, TraceStyle::JsonLines);
            assert_eq!(diff(("lapcheck", ours.as_bytes()), ("the model", model.as_bytes())).unwrap().difference, None);
            // `diff` leaves out the runner-up, the pushes and the persons' prices.
            assert!(ours.lines().eq(model.lines()), "{name}, {algorithm}");
            compared += 1;
        }
    }
    assert_eq!(compared, fs::read_dir(root.join("proofs/traces")).unwrap().count());
}
