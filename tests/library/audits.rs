//! The audit on runs that lapcheck did not make: what it must accept, and the rule that it names.

use lapcheck::{Algorithm, AuditOptions, Error, Instance, Options, Rule, audit};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{audited, events, fixture, lines, rules, seeded};

/// Someone else's auction on a complete matrix. It counts in 840ths, draws its bidders and breaks
/// its ties with `dice`, and never raises a bid by more than `cap`.
fn foreign_run(costs: &[Vec<i64>], epsilons: &[i64], dice: &[usize], cap: i64, show: fn(i64) -> Value) -> Vec<Value> {
    let n = costs.len();
    let (mut trace, mut dice) =
        (vec![json!({"event": "start", "format": 1, "algorithm": "mine", "n": n})], dice.iter().cycle());
    let (mut prices, mut holders) = (vec![0; n], vec![None; n]);
    for &epsilon in epsilons {
        trace.push(json!({"event": "phase", "epsilon": show(epsilon)}));
        holders.fill(None);
        let mut free: Vec<usize> = (0..n).collect();
        while !free.is_empty() {
            let person = free.swap_remove(dice.next().unwrap() % free.len());
            let mut offers: Vec<_> = (0..n).map(|v| (costs[person][v] * 840 - prices[v], dice.next(), v)).collect();
            offers.sort_unstable();
            let ((best, _, object), (second, _, runner_up)) = (offers[0], offers[1]);
            trace.push(json!({"event": "bid", "person": person, "object": object, "runner_up": runner_up}));
            if let Some(loser) = holders[object].replace(person) {
                trace.push(json!({"event": "unmatch", "person": loser, "object": object}));
                free.push(loser);
            }
            prices[object] -= (second - best).min(cap) + epsilon;
            trace.push(json!({"event": "match", "person": person, "object": object}));
            trace.push(json!({"event": "price", "object": object, "value": show(prices[object])}));
        }
    }
    let cost: i64 = (0..n).map(|object| costs[holders[object].unwrap()][object]).sum();
    trace.push(json!({"event": "end", "cost": cost}));
    trace
}

fn fraction(count: i64) -> Value {
    format!("{count}/840").into()
}

fn float(count: i64) -> Value {
    (f64::from(i32::try_from(count).unwrap()) / 840.0).into()
}

/// Costs, a falling schedule that ends below 1/5, and dice.
fn runs() -> impl Strategy<Value = (Vec<Vec<i64>>, Vec<i64>, Vec<usize>)> {
    let schedule = (proptest::collection::btree_set(168_i64..5000, 0..4), 40_i64..168);
    let schedule = schedule.prop_map(|(earlier, last)| earlier.into_iter().rev().chain([last]).collect());
    ((2_usize..=5).prop_flat_map(|n| vec(vec(-3_i64..4, n), n)), schedule, vec(0_usize..100, 23))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_bidder_order_tie_break_and_falling_schedule_is_legal((costs, epsilons, dice) in runs()) {
        let (trace, instance) = (foreign_run(&costs, &epsilons, &dice, i64::MAX, fraction), Instance::dense(costs).unwrap());
        let audit = audited(&instance, &trace, &AuditOptions::default());
        prop_assert_eq!((audit.violation, audit.cost), (None, lapcheck::solve(&instance).unwrap().cost));
    }

    #[test]
    fn a_capped_bid_is_legal_only_when_relaxed((costs, epsilons, dice) in runs()) {
        let [capped, plain] = [500, i64::MAX].map(|cap| foreign_run(&costs, &epsilons, &dice, cap, fraction));
        let instance = Instance::dense(costs).unwrap();
        prop_assert_eq!(audited(&instance, &capped, &rules(true, None)).violation, None);
        let broken = audited(&instance, &capped, &rules(false, None)).violation.map(|violation| violation.rule);
        prop_assert_eq!(broken, (capped != plain).then_some(Rule::PriceUpdate));
    }

    #[test]
    fn rounded_values_are_legal_within_a_tolerance((costs, epsilons, dice) in runs(), relaxed: bool) {
        let trace = foreign_run(&costs, &epsilons, &dice, i64::MAX, float);
        prop_assert_eq!(audited(&Instance::dense(costs).unwrap(), &trace, &rules(relaxed, Some("1e-9"))).violation, None);
    }
}

/// A trace from a terse script: `phase EPSILON`, `end COST`, and `PERSON OBJECT PRICE` for a bid,
/// which may go on with `over RUNNER_UP`, `evicts PERSON` or `own PERSON_PRICE`.
fn script(n: usize, text: &str) -> Vec<Value> {
    let mut trace = vec![json!({"event": "start", "format": 1, "n": n})];
    for entry in text.split("; ") {
        let words: Vec<&str> = entry.split(' ').collect();
        let after = |key: &str| words.iter().position(|word| *word == key).map(|at| words[at + 1]);
        match words[..] {
            ["phase", epsilon] => trace.push(json!({"event": "phase", "epsilon": epsilon})),
            ["open", person, value] => trace.push(json!({"event": "person_price", "person": person, "value": value})),
            ["end", cost] => trace.push(json!({"event": "end", "cost": cost})),
            [person, object, price, ..] => {
                let kind = if after("own").is_some() { "double_push" } else { "bid" };
                trace.push(json!({"event": kind, "person": person, "object": object, "runner_up": after("over")}));
                if let Some(value) = after("own") {
                    trace.push(json!({"event": "person_price", "person": person, "value": value}));
                    trace.push(json!({"event": "push", "person": person, "object": object, "direction": "forward"}));
                }
                trace.extend(
                    after("evicts").map(|loser| json!({"event": "unmatch", "person": loser, "object": object})),
                );
                trace.push(json!({"event": "match", "person": person, "object": object}));
                trace.push(json!({"event": "price", "object": object, "value": price}));
            }
            _ => panic!("{entry}"),
        }
    }
    trace
}

#[track_caller]
fn assert_verdicts(instance: &Instance, options: &AuditOptions, cases: &[(&str, Option<(Rule, u64)>)]) {
    for (text, expected) in cases {
        let violation = audited(instance, &script(instance.rows(), text), options).violation;
        assert_eq!(
            violation.as_ref().map(|found| (found.rule, found.line.unwrap())),
            *expected,
            "{text}: {violation:?}"
        );
    }
}

fn two_by_two() -> Instance {
    Instance::dense([[0, 1], [0, 1]]).unwrap()
}

#[test]
fn each_broken_rule_is_named_with_its_line() {
    assert_verdicts(
        &two_by_two(),
        &rules(false, None),
        &[
            ("phase 1/5; 0 0 -6/5 over 1; 1 1 -2/5; end 1", None),
            ("phase 0", Some((Rule::Schedule, 2))),
            ("phase -1/5", Some((Rule::Schedule, 2))),
            ("phase 1/5; 0 0 -6/5; 1 1 -2/5; phase 1/5", Some((Rule::Schedule, 9))),
            ("phase 1/5; 0 0 -6/5; phase 1/6", Some((Rule::PerfectPhase, 6))),
            ("phase 1/5; 0 0 -6/5; end 0", Some((Rule::PerfectPhase, 6))),
            ("phase 1/5; 0 0 -6/5; 0 1 -2/5", Some((Rule::FreeBidder, 6))),
            ("phase 1/5; 0 2 -6/5", Some((Rule::Size, 3))),
            ("phase 1/5; 0 0 -6/5 over 2", Some((Rule::Size, 3))),
            ("phase 1/5; 0 1 4/5", Some((Rule::BestObject, 3))),
            ("phase 1/5; 0 0 -6/5 over 0", Some((Rule::RunnerUp, 3))),
            ("phase 1/5; 0 0 -6/5 evicts 1", Some((Rule::Eviction, 4))),
            ("phase 1/5; 0 0 -1", Some((Rule::PriceUpdate, 5))),
            ("phase 1/5; 0 0 -7/5", Some((Rule::PriceUpdate, 5))),
            ("phase 1/5; 0 0 -6/5 own 0", Some((Rule::PersonPrice, 4))),
            ("phase 1/5; open 0 1", Some((Rule::PersonPrice, 3))),
            ("phase 1/5; open 0 0; open 0 0", Some((Rule::EventOrder, 4))),
            ("phase 1/2; 0 0 -3/2; 1 1 -1; end 1", Some((Rule::FinalEpsilon, 9))),
            ("phase 1/5; 0 0 -6/5; 1 1 -2/5; end 2", Some((Rule::Cost, 9))),
            ("phase 1/5; 0 0 -6/5; 1 1 -2/5; end 1; end 1", Some((Rule::EventOrder, 10))),
        ],
    );
    assert_verdicts(
        &Instance::dense([[0, 1], [0, 9]]).unwrap(),
        &rules(false, None),
        &[("phase 1/5; 0 0 -6/5; 1 0 -46/5", Some((Rule::Eviction, 7)))],
    );
    assert_verdicts(
        &fixture("lone-edge"),
        &rules(false, None),
        &[
            ("phase 1/5; 0 0 -1/5 over 1", Some((Rule::RunnerUp, 3))),
            ("phase 1/5; 0 1 -1/5", Some((Rule::BestObject, 3))),
        ],
    );
    let edgeless = Instance::with_missing([[None::<i32>]]).unwrap();
    assert_verdicts(&edgeless, &rules(false, None), &[("phase 1/5; open 0 0", Some((Rule::PersonPrice, 3)))]);
}

#[test]
fn a_relaxed_audit_takes_exactly_the_prices_that_keep_epsilon_cs() {
    assert_verdicts(
        &two_by_two(),
        &rules(true, None),
        &[
            ("phase 1/5; 0 0 -11/10; 1 1 0; end 1", None),
            ("phase 1/5; 0 0 -121/100", Some((Rule::EpsilonCs, 5))),
            // A rise is legal until it tempts person 0 away from object 0.
            ("phase 1/5; 0 0 -11/10; 1 1 1/10; end 1", None),
            ("phase 1/5; 0 0 -11/10; 1 1 9/100; end 1", None),
            ("phase 1/5; 0 0 -11/10; 1 1 11/100", Some((Rule::EpsilonCs, 8))),
            ("phase 1/5; 0 1 0", Some((Rule::BestObject, 3))),
            ("phase 1/5; open 0 7; open 1 0; 0 0 -1 own -4/5; 1 1 0; end 1", None),
            ("phase 1/5; open 0 -1/100", Some((Rule::PersonPrice, 3))),
            ("phase 1/5; 0 0 -1 own -79/100", Some((Rule::EpsilonOptimality, 4))),
            ("phase 1/5; 0 0 -1 own -101/100", Some((Rule::EpsilonOptimality, 4))),
        ],
    );
    // OR-Tools drops the price of a lone edge as far as it likes.
    assert_verdicts(&fixture("lone-edge"), &rules(true, None), &[("phase 1/3; 0 0 -1000; 1 1 -5; end 5", None)]);
}

#[test]
fn a_double_push_without_its_own_events_passes_only_when_relaxed() {
    let mut trace = events(&fixture("price-war"), Algorithm::GoldbergKennedy, &Options::default());
    trace.retain(|event| event["event"] != "push" && event["event"] != "person_price");
    assert!(audited(&fixture("price-war"), &trace, &rules(true, None)).holds());
    assert_eq!(audited(&fixture("price-war"), &trace, &rules(false, None)).violation.unwrap().rule, Rule::EventOrder);
}

#[test]
fn a_tolerance_has_an_edge_and_never_excuses_a_wrong_matching() {
    assert_verdicts(
        &two_by_two(),
        &rules(false, Some("0.01")),
        &[
            ("phase 0.2; 0 0 -1.21; 1 1 -0.4; end 1.01", None),
            ("phase 0.2; 0 0 -1.2101", Some((Rule::PriceUpdate, 5))),
            ("phase 0.2; 0 0 -1.2; 1 1 -0.4; end 1.02", Some((Rule::Cost, 9))),
        ],
    );
    let instance = Instance::dense([[1, 0], [0, 0]]).unwrap();
    assert_verdicts(
        &instance,
        &rules(false, Some("5")),
        &[("phase 0.2; 0 0 0; 1 1 0; end 1", Some((Rule::Optimality, 9)))],
    );

    // In a rectangle the better matching may lie along a path to a free vertex.
    let wide = Instance::dense([[1, 0]]).unwrap();
    for (instance, text) in [(wide.clone(), "0 0 0; 1 2 0; 2 1 0"), (wide.transposed(), "0 0 0; 1 2 0; 2 1 0")] {
        let violation =
            audited(&instance, &script(3, &format!("phase 0.2; {text}; end 1")), &rules(true, Some("5"))).violation;
        assert_eq!(violation.unwrap().rule, Rule::Optimality);
    }
    assert!(matches!(audit(&wide, "t", &b""[..], &rules(false, Some("-1"))), Err(Error::Invalid(_))));
}

#[test]
fn with_decimal_weights_epsilon_must_end_below_their_grain_over_n() {
    let cell = |text: &str| text.parse::<lapcheck::Decimal>().unwrap();
    let quarters = Instance::dense([["0", "0.25"].map(cell), ["0", "0.25"].map(cell)]).unwrap();
    assert_verdicts(
        &quarters,
        &rules(true, None),
        &[
            ("phase 1/9; 0 0 -1/4; 1 1 0; end 1/4", None),
            ("phase 1/8; 0 0 -1/4; 1 1 0; end 1/4", Some((Rule::FinalEpsilon, 9))),
        ],
    );
}

#[test]
fn prices_of_any_width_are_judged_exactly() {
    for bits in [61, 62, 63, 64, 125, 126, 127] {
        // A lone edge may fall to any price, which person 1 then weighs against object 1.
        let low = (1_u128 << bits) - 1;
        let [legal, illegal] = [low, low + 1].map(|price| format!("phase 1; 0 0 -{low}; 1 1 -{price}; phase 1"));
        assert_verdicts(
            &fixture("lone-edge"),
            &rules(true, None),
            &[(&legal, Some((Rule::Schedule, 9))), (&illegal, Some((Rule::EpsilonCs, 8)))],
        );
    }
}

#[test]
fn denominators_that_grow_without_end_are_undecided() {
    let powers = ["7".repeat(90_000), format!("1{}", "0".repeat(90_000))];
    let text = format!("phase 1/5; 0 0 -1/{}; 1 0 -1/{} evicts 0", powers[0], powers[1]);
    let outcome = audit(&two_by_two(), "t", lines(&script(2, &text)).as_bytes(), &rules(true, None));
    assert!(matches!(outcome, Err(Error::Undecided(_))));
}

#[test]
fn other_programs_spellings_are_read() {
    let text = "\u{feff}{ \"n\": 1.0, \"format\": 1, \"event\": \"start\" }\r\n\r\n\
        {\"event\":\"phase\",\"epsilon\":2.5e-1,\"value\":[\"not a number\"]}\r\n\
        {\"event\":\"b\\u0069d\",\"person\":0,\"object\":0,\"runner_up\":-1}\r\n\
        {\"event\":\"match\",\"person\":0,\"object\":0}\r\n\
        {\"event\":\"price\",\"object\":0,\"value\":\"-2\\/8\"}\r\n\
        {\"event\":\"end\",\"cost\":7.0}";
    assert_eq!(audit(&fixture("single"), "t", text.as_bytes(), &AuditOptions::default()).unwrap().violation, None);
}

#[test]
fn an_audit_counts_what_was_legal_and_gives_a_cost_only_for_a_legal_whole() {
    let run = |text| {
        let audit = audited(&two_by_two(), &script(2, text), &rules(false, None));
        (audit.phases, audit.steps, audit.cost)
    };
    assert_eq!(run("phase 1/5; 0 0 -6/5; 1 1 -2/5; end 1"), (1, 2, Some(1.into())));
    assert_eq!(run("phase 1/5; 0 0 -6/5; 1 1 -2/5; end 1; end 1"), (1, 2, None));
    assert_verdicts(&fixture("empty"), &rules(false, None), &[("phase 7; end 0", None), ("end 0", None)]);
}

#[test]
fn a_violation_gives_the_values_that_a_person_needs_to_check_it() {
    let instance = Instance::dense([[5, 9, 5, 7], [1, 2, 3, 4], [0; 4], [0; 4]]).unwrap();
    let message = |instance: &Instance, n, text, relaxed| {
        audited(instance, &script(n, text), &rules(relaxed, None)).violation.unwrap().message
    };
    for (text, relaxed, expected) in [
        ("phase 1; 0 3 -1", false, "person 0 bids for object 3 at the reduced cost 7, but object 0 costs 5"),
        (
            "phase 1; 0 0 -1 over 3",
            false,
            "the runner-up is object 3, but the second best for person 0 is object 2, at 5",
        ),
        ("phase 1/2; 1 0 -1", false, "object 0 gets the price -1, but price - gamma - epsilon is 0 - 1 - 1/2 = -3/2"),
        ("phase 1/2; 1 0 -4", true, "with object 0 at -4, person 1 is 3 from their best edge, more than epsilon = 1/2"),
    ] {
        assert_eq!(message(&instance, 4, text, relaxed), expected);
    }
    assert_eq!(message(&instance, 3, "end 0", false), "the trace has n = 3, but the 4x4 instance has n = 4");
    let doubled = "the trace has n = 3, but the 2x3 instance, once doubled, has n = 5";
    assert_eq!(message(&fixture("rectangle"), 3, "end 0", false), doubled);
}
