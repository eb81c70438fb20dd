//! Trace format 2: each convention and event, a run that uses it, and the tampered runs that are refused.

use lapcheck::{Audit, AuditOptions, Error, Instance, Rule, audit, diff_within};
use serde_json::{Value, json};

use crate::support::{audited, compared, lines, rules};

/// A trace from the fields of its `start` and a terse script. A bid is `PERSON OBJECT PRICE [EVICTED]`, and a reverse
/// bid `reverse PERSON OBJECT PRICE [LEFT]`.
fn script(start: &str, text: &str) -> Vec<Value> {
    let mut trace = vec![json!({"event": "start", "format": 2})];
    for (key, value) in serde_json::from_str::<serde_json::Map<_, _>>(&format!("{{{start}}}")).unwrap() {
        trace[0][key] = value;
    }
    for entry in text.split("; ") {
        match entry.split(' ').collect::<Vec<_>>()[..] {
            [kind @ ("phase" | "keep"), epsilon] => {
                trace.push(json!({"event": "phase", "epsilon": epsilon, "keep": kind == "keep"}));
            }
            ["prices", ref values @ ..] => trace.push(json!({"event": "prices", "values": values})),
            ["shift", by] => trace.push(json!({"event": "shift", "by": by})),
            [event @ ("round" | "end")] => trace.push(json!({"event": event})),
            ["end", "infeasible"] => trace.push(json!({"event": "end", "status": "infeasible"})),
            ["end", cost] => trace.push(json!({"event": "end", "cost": cost})),
            ["reverse", person, object, price, ref left @ ..] => {
                trace.push(json!({"event": "reverse_bid", "person": person, "object": object}));
                trace.extend(left.iter().map(|left| json!({"event": "unmatch", "person": person, "object": left})));
                trace.push(json!({"event": "match", "person": person, "object": object}));
                trace.push(json!({"event": "price", "object": object, "value": price}));
            }
            [person, object, price, ref evicted @ ..] => {
                trace.push(json!({"event": "bid", "person": person, "object": object}));
                trace
                    .extend(evicted.iter().map(|loser| json!({"event": "unmatch", "person": loser, "object": object})));
                trace.push(json!({"event": "match", "person": person, "object": object}));
                trace.push(json!({"event": "price", "object": object, "value": price}));
            }
            _ => panic!("{entry}"),
        }
    }
    trace
}

/// Rows between semicolons, and `_` for a missing edge.
fn matrix(text: &str) -> Instance {
    let row = |row: &str| row.split_whitespace().map(|cell| cell.parse::<lapcheck::Decimal>().ok()).collect::<Vec<_>>();
    Instance::with_missing(text.split(';').map(row)).unwrap()
}

fn run(costs: &str, start: &str, text: &str, options: &AuditOptions) -> Audit {
    audited(&matrix(costs), &script(start, text), options)
}

/// Each script with the rule that it breaks and where, or `holds`.
#[track_caller]
fn assert_verdicts(costs: &str, start: &str, relaxed: bool, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let violation = run(costs, start, text, &rules(relaxed, None)).violation;
        let found =
            violation.as_ref().map_or("holds".into(), |found| format!("{} {}", found.rule, found.line.unwrap()));
        assert_eq!(found, *expected, "{text}: {violation:?}");
    }
}

const TWO: &str = "0 1; 0 3";
const N2: &str = r#""n":2"#;
const PLAIN: &str = "phase 1; 0 0 -2; 1 0 -4 0; 0 1 -4; end 1";
const FOREIGN: &str = r#""n":2,"prices":"rising","scale":3,"first_person":1,"first_object":3"#;
const FOREIGN_RUN: &str = "phase 3; 1 3 6; 2 3 12 1; shift -12; 1 4 0; end 1";

#[test]
fn sign_scale_numbering_and_shifts_are_the_programs_own() {
    assert_verdicts(TWO, N2, false, &[(PLAIN, "holds"), (FOREIGN_RUN, "size 3")]);
    assert_verdicts(
        TWO,
        FOREIGN,
        false,
        &[
            (FOREIGN_RUN, "holds"),
            ("phase 3; 1 3 -6", "price-update 5"),
            ("phase 3; 1 3 4", "price-update 5"),
            ("phase 3; 0 3 6", "size 3"),
            ("phase 3; 1 5 6", "size 3"),
            ("phase 3; 1 3 6; 2 3 12 1; shift -11; 1 4 0; end 1", "price-update 13"),
            ("phase 3; 1 3 6; 2 3 12 1; 1 4 12; end 3", "cost 13"),
        ],
    );
    let message = |text| run(TWO, FOREIGN, text, &rules(false, None)).violation.unwrap().message;
    assert_eq!(
        message("phase 3; shift 1; 1 3 4"),
        "object 3 gets the price 4, but price + gamma + epsilon is 1 + 3 + 3 = 7"
    );
    assert_eq!(
        message("phase 3; shift 1; 1 4 4"),
        "person 1 bids for object 4 at the reduced cost 4, but object 3 costs 1"
    );
}

#[test]
fn a_rectangle_runs_directly_or_padded_with_any_one_constant() {
    let (wide, tall) = ("0 1 9; 0 3 9", "0 0; 1 3; 9 9");
    for costs in [wide, tall] {
        assert_verdicts(
            costs,
            N2,
            false,
            &[(PLAIN, "holds"), ("phase 1; 0 3 -2", "size 3"), ("phase 1; 2 0 -2", "size 3")],
        );
        assert_verdicts(costs, r#""n":4"#, false, &[("end", "size 1")]);
        // A high start keeps everyone from the best object, and epsilon-CS cannot see that in a rectangle.
        assert_verdicts(
            costs,
            N2,
            false,
            &[("prices -99 0 0; phase 1/9; 1 1 -55/9; 0 1 -73/9 1; 1 2 -20/9; end", "optimality 14")],
        );
    }
    let padded = "phase 1; 0 0 -2; 1 0 -4 0; 0 1 -4; 2 2 -5; end 1";
    assert_verdicts(wide, r#""n":3"#, false, &[(padded, "holds"), (PLAIN, "perfect-phase 13")]);
    assert_verdicts(tall, r#""n":3,"persons":"columns""#, false, &[(padded, "holds")]);
    assert_verdicts(
        "1; 5",
        N2,
        false,
        &[
            // The padding weighs 0, then 100, and then would have to weigh both 100 and 99.
            ("phase 1; 0 1 -2; 1 1 -6 0; 0 0 -6; end 1", "holds"),
            ("phase 1; 0 0 -100; 1 1 -6; end 1", "holds"),
            ("phase 1; 0 0 -100; 1 1 -7; end 1", "price-update 8"),
            ("phase 1; 1 0 -6; 0 1 -1", "best-object 6"),
        ],
    );
}

#[test]
fn new_prices_and_kept_pairs_must_leave_everyone_within_epsilon() {
    let then = |rest| format!("phase 1; 0 0 -2; 1 0 -4 0; 0 1 -4; {rest}");
    assert_verdicts(
        TWO,
        N2,
        false,
        &[
            ("prices -2 0; phase 1; 0 1 -2; 1 0 -6; end 1", "holds"),
            ("prices 0 0; phase 1; 0 1 -2", "best-object 4"),
            ("prices 0; phase 1", "size 2"),
            (&then("prices -4 0; end"), "holds"),
            (&then("prices -5 0; end"), "epsilon-cs 13"),
            (&then("keep 1/3; prices -2 0; end"), "holds"),
            (&then("keep 1/3; shift 1; prices -2/3 0; end"), "holds"),
            (&then("keep 1/3; prices -1/2 0; end"), "epsilon-cs 14"),
            (&then("keep 1/3; end"), "epsilon-cs 13"),
            (&then("keep 1/3; phase 1/4"), "epsilon-cs 13"),
            (&then("phase 1/3; prices -2 0; end"), "perfect-phase 15"),
            (&then("keep 1/3; prices -2 0; 0 1 -2"), "free-bidder 15"),
            (&then("keep 1"), "schedule 13"),
        ],
    );
}

#[test]
fn a_round_is_judged_at_the_prices_of_its_start() {
    assert_verdicts(
        "0 1; 3 0",
        N2,
        false,
        &[
            ("phase 1; round; 0 0 -2; 1 1 -4; end 0", "holds"),
            ("phase 1; 0 0 -2; 1 1 -4; end 0", "price-update 8"),
            ("phase 1; round; 0 0 -2; 1 1 -6; end 0", "price-update 9"),
            ("phase 1; round; 0 0 -2; round; 1 1 -6; end 0", "holds"),
            ("round; phase 1", "event-order 2"),
        ],
    );
    assert_verdicts(
        TWO,
        N2,
        false,
        &[
            ("phase 1; round; 0 0 -2; 1 0 -4 0; round; 0 1 -4; end 1", "holds"),
            ("phase 1; round; 1 0 -4; 0 0 -2 1", "price-update 10"),
            ("phase 1; round; 0 0 -2; 1 0 -4 0; 0 1 -4", "free-bidder 11"),
        ],
    );
    let rising =
        [("phase 1; round; 0 0 -1; 1 1 1; end", "holds"), ("phase 1; round; 0 0 -1; 1 1 2; end", "epsilon-cs 9")];
    assert_verdicts("0 1; 3 0", N2, true, &rising);
}

#[test]
fn a_reverse_bid_keeps_the_same_invariant() {
    assert_verdicts(
        TWO,
        N2,
        false,
        &[
            ("phase 1; 0 0 -2; reverse 0 1 0 0; reverse 1 0 -2; end 1", "holds"),
            ("phase 1; 0 0 -2; reverse 1 0 -2", "free-object 6"),
            ("phase 1; 0 0 -2; reverse 0 1 0", "eviction 7"),
            ("phase 1; 0 0 -2; reverse 1 1 1 0", "eviction 7"),
            ("phase 1; 0 0 -2; reverse 0 1 -3 0", "epsilon-cs 9"),
            ("phase 1; 0 0 -2; reverse 0 1 0 0; reverse 1 0 1", "epsilon-cs 12"),
            ("reverse 0 1 0", "event-order 2"),
        ],
    );
    assert_verdicts("0 _; 0 0", N2, false, &[("phase 1; reverse 0 1 0", "best-object 3")]);

    let mut trace = script(N2, "phase 1; 0 0 -2; reverse 0 1 0 0; reverse 1 0 -2; end 1");
    let profit = json!({"event": "person_price", "person": 0, "value": 77});
    trace.insert(8, profit.clone());
    assert!(audited(&matrix(TWO), &trace, &rules(false, None)).holds());
    let (mut twice, mut stranger) = (trace.clone(), trace);
    twice.insert(8, profit);
    stranger[6]["person"] = 1.into();
    for forged in [twice, stranger] {
        assert_eq!(audited(&matrix(TWO), &forged, &rules(true, None)).violation.unwrap().rule, Rule::EventOrder);
    }
}

#[test]
fn an_infinite_price_needs_a_bidder_with_no_other_finite_edge() {
    for relaxed in [false, true] {
        assert_verdicts(
            "5 _; 0 9",
            N2,
            relaxed,
            &[
                ("phase 1; 0 0 inf; 1 1 inf; end 14", "holds"),
                ("phase 1; 0 0 -inf; 1 1 -1; phase 1/2; 0 0 inf; 1 1 -3/2; end 14", "holds"),
                ("phase 1; 1 0 inf", "price-update 5"),
                ("phase 1; 0 0 inf; 1 0 inf 0", "best-object 6"),
                ("phase 1; 0 0 inf; 1 1 -1; phase 1/2; 0 0 -1", "price-update 12"),
                ("phase 1; 0 0 inf; 1 1 -1; phase 1/2; 1 1 -3/2; end", "perfect-phase 13"),
                ("phase 1; 0 0 inf; 1 1 -1; prices -20 inf", "epsilon-cs 9"),
            ],
        );
    }
    // Prices that are all infinite make every bid legal, and prove nothing.
    assert_verdicts(TWO, N2, false, &[("prices inf inf; phase 1/9; 0 0 inf; 1 1 inf; end", "optimality 10")]);
    let bare = lines(&script(r#""n":1"#, "phase 1; 0 0 inf; end")).replace(r#""inf""#, " Infinity");
    assert!(audit(&matrix("1"), "t", bare.as_bytes(), &AuditOptions::default()).unwrap().holds());
}

#[test]
fn a_claim_of_infeasibility_is_judged_on_the_instance() {
    let cases = [
        ("end infeasible", "holds"),
        ("phase 1; 0 0 -1; end infeasible", "holds"),
        ("phase 1; 0 0 -2; end infeasible", "price-update 5"),
    ];
    assert_verdicts("1 _; 2 _", N2, false, &cases);
    assert_verdicts(TWO, N2, false, &[("end infeasible", "infeasibility 2"), ("end", "perfect-phase 2")]);
}

#[test]
fn legality_and_optimality_are_found_apart_and_a_gap_must_be_allowed() {
    let findings = |text, options: &AuditOptions| {
        let audit = run("10 11; 10 13", N2, text, options);
        (audit.holds(), audit.legal, audit.optimal, audit.gap.and_then(|gap| gap.to_i64()))
    };
    let (short, strict) = ("phase 9; 0 0 -10; 1 1 -16; end 23", rules(false, None));
    assert_eq!(findings("phase 9; 1 0 -12; 0 1 -20; end 21", &strict), (true, true, Some(true), Some(0)));
    assert_eq!(findings(short, &strict), (false, true, Some(false), Some(2)));
    assert_eq!(findings("phase 9; 1 0 -1; 0 1 -20; end", &strict), (false, false, Some(true), Some(0)));
    assert_eq!(findings("phase 9; 0 0 -1; 1 1 -20; end", &strict), (false, false, Some(false), Some(2)));
    assert_eq!(findings("phase 9; 0 0 -10; end", &strict), (false, false, Some(false), None));
    assert_eq!(findings("phase 9; 0 0 -1", &strict), (false, false, None, None));
    for (gap, share, holds) in [("2", "0", true), ("1.99", "0", false), ("0", "2/21", true), ("0", "2/23", false)] {
        let mut options = strict.clone();
        (options.gap, options.relative_gap) = (gap.parse().ok(), share.parse().ok());
        assert_eq!(findings(short, &options).0, holds, "{gap} {share}");
        assert!(
            !findings("phase 9; 0 0 -10; 1 1 -16; end 22", &options).0
                && !findings("phase 9; 0 0 -1; 1 1 -20; end", &options).0
        );
    }
}

#[test]
fn the_bound_of_the_prices_proves_nothing_once_it_is_a_whole_unit_away() {
    // Person 0 is exactly 1 from their best edge and person 1 is on theirs, so the bound is tight.
    assert_verdicts("0 0; 0 1", N2, true, &[("phase 1; 0 0 -1; 1 1 0; end", "optimality 9")]);
    assert_verdicts("0 0; 0 0.01", N2, true, &[("phase 1; 0 0 -0.01; 1 1 0; end", "optimality 9")]);
}

#[test]
fn a_tolerance_lifts_format_1s_last_epsilon_only_where_floats_cannot_reach_it() {
    let (start, fine) = (r#""format":1,"n":2"#, "0 0.30000000000000004; 0.7 0");
    let text = "phase 1e-6; 0 0 -0.300001; 1 1 -1.000002; end 0";
    for tolerance in ["1e-9", "1e-15"] {
        assert!(run(fine, start, text, &rules(false, Some(tolerance))).holds());
    }
    assert_eq!(run(fine, start, text, &rules(true, None)).violation.unwrap().rule, Rule::FinalEpsilon);
    let early = run("0 1; 1 0", start, "phase 1; 0 0 -2; 1 1 -4; end 0", &rules(false, Some("1e-9")));
    assert_eq!((early.violation.unwrap().rule, early.legal, early.optimal), (Rule::FinalEpsilon, true, Some(true)));
    assert!(early.hints[0].starts_with("legal as format 2"));
    let wrong = run("1e-17 0; 0 0", start, "phase 1e-6; 0 0 -1e-6; 1 1 -2e-6; end 0", &rules(false, Some("1e-9")));
    assert_eq!(wrong.violation.unwrap().rule, Rule::Optimality);
}

#[test]
fn a_tolerance_that_swallows_epsilon_is_said_to() {
    let notes = |tolerance| run(TWO, N2, PLAIN, &rules(false, Some(tolerance))).notes;
    assert!(notes("0.99").is_empty() && notes("1")[0].contains("swallows epsilon from phase 1"));
}

#[test]
fn a_refusal_names_the_nearest_reading_that_is_legal() {
    let floats = "phase 0.1; 0 0 -1.1; 1 0 -3.1000000000000005 0; 0 1 -2.2; end 1";
    for (costs, start, text, hints) in [
        (
            TWO,
            N2,
            "phase 1; 0 0 2; 1 0 4 0; 0 1 4; end 1",
            &[r#"legal with rising prices; write "prices":"rising" in `start`"#][..],
        ),
        (TWO, N2, "phase 1/9; 0 0 -10/9; 1 0 -3 0; 0 1 -2; end 1", &["legal under --relaxed"]),
        (TWO, N2, floats, &["legal under --tolerance 1e-11"]),
        ("0 -1; 0 -3", N2, "phase 1; 0 0 -2; 1 0 -4 0; 0 1 -4; end -1", &["legal under --maximize"]),
        ("0 0; 1 3", N2, PLAIN, &[r#"legal with the columns as persons; write "persons":"columns" in `start`"#]),
        ("0 1 9; 0 3 9", r#""format":1,"n":2"#, PLAIN, &[r#"legal as format 2; write "format":2 in `start`"#]),
        (
            TWO,
            r#""format":1,"n":2"#,
            "phase 3; 0 2 -6; 1 2 -12 0; 0 3 -12; end 1",
            &[r#"legal with scale 3 and objects from 2; write "format":2,"scale":3,"first_object":2 in `start`"#],
        ),
        (TWO, N2, "phase 1; 0 0 -2; 0 1 -4; end", &[]),
        (TWO, N2, "phase 1; 0 0 2; 1 0 4 0; 0 1 4", &[]),
    ] {
        let audit = run(costs, start, text, &rules(false, None));
        assert!(!audit.holds(), "{text}");
        assert_eq!(audit.hints, hints, "{text}");
    }
    let message = run(TWO, N2, floats, &rules(false, None)).violation.unwrap().message;
    assert!(
        message.contains("price -3.1000000000000005, but") && message.ends_with("= -3.1 (5.0e-16 apart)"),
        "{message}"
    );
}

#[test]
fn a_stream_that_goes_wrong_and_never_ends_still_gets_its_verdict() {
    struct Endless;
    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let line = [&[b'\n'; 999][..], b"{\"event\":\"round\"}\n"].concat();
            (&line[..]).read(buffer)
        }
    }
    let start = lines(&script(N2, "phase 1; 0 0 -1"));
    let verdict =
        audit(&matrix(TWO), "t", std::io::Read::chain(start.as_bytes(), Endless), &rules(false, None)).unwrap();
    assert_eq!((verdict.violation.unwrap().rule, verdict.optimal), (Rule::PriceUpdate, None));
}

#[test]
fn diff_sees_through_conventions_and_not_through_steps() {
    let (plain, foreign) = (script(N2, PLAIN), script(FOREIGN, FOREIGN_RUN));
    let old = script(r#""format":1,"n":2"#, PLAIN);
    for (left, right) in [(&plain, &foreign), (&foreign, &old), (&old, &foreign)] {
        assert_eq!((compared(left, right).difference, compared(left, right).steps), (None, 3));
    }
    let message = |left: &[Value], right: &[Value]| compared(left, right).difference.unwrap().message;
    let other = script(N2, &PLAIN.replace("0 1 -4", "0 1 -5"));
    assert_eq!(message(&foreign, &other), "object 4 gets the price 12 in left, but 15 in right");
    for (tolerance, holds) in [("1", true), ("0.99", false)] {
        let [left, right] = [&foreign, &other].map(|trace| lines(trace));
        let comparison = diff_within(("a", left.as_bytes()), ("b", right.as_bytes()), &tolerance.parse().unwrap());
        assert_eq!(comparison.unwrap().holds(), holds);
    }
    let whole = "prices 0 0; phase 1; 0 0 inf; reverse 0 1 0 0; keep 1/2; end 1";
    assert!(compared(&script(N2, whole), &script(N2, &whole.replace("end 1", "end"))).holds());
    for (from, to, start) in [
        ("prices 0 0", "prices 0 1", "price number 2 is 0"),
        ("prices 0 0", "prices 0", "the number of prices"),
        ("prices 0 0; ", "", "next comes `prices`"),
        ("inf", "-9", "object 0 gets the price inf"),
        ("1 0 0", "1 1 0", "the step is `reverse_bid v1 -> u0 leaves v0  p(v1) = 0`"),
        ("1 0 0", "1 0", "the step is"),
        ("keep", "phase", "the matching is kept"),
        ("end 1", "end 2", "the cost is 1"),
        ("end 1", "end infeasible", "the end is a matching"),
    ] {
        let found = message(&script(N2, whole), &script(N2, &whole.replace(from, to)));
        assert!(found.starts_with(start), "{found}");
    }
    for (start, holds) in [(N2, false), (r#""format":1,"n":2"#, false), (r#""n":0"#, true)] {
        let idle = script(start, "phase 1; end 0");
        assert_eq!(compared(&idle, &idle).holds(), holds);
    }
}

#[test]
fn a_bad_field_or_a_value_past_a_limit_is_an_error_with_its_cause() {
    let error = |start: &str, text: &str| {
        audit(&matrix(TWO), "t", lines(&script(start, text)).as_bytes(), &rules(true, None)).unwrap_err()
    };
    for (start, text, cause) in [
        (r#""n":2,"scale":0"#, "end", "t:1: `scale` must be positive"),
        (r#""n":2,"prices":"up""#, "end", "t:1: `prices` must be falling or rising, not `up`"),
        (r#""n":2,"first_object":-1"#, "end", "t:1: `first_object` must be a whole number"),
        (FOREIGN, "phase 1; 1 3 -inf", "t:5: `value` is -inf, but these prices rise"),
        (N2, "phase inf", "t:2: `epsilon`: `inf` is not a number"),
        (N2, "prices 0 nan", "t:2: `values`: `nan` is not a number"),
        (N2, "shift 1e999999", "t:2: `by`: `1e999999` has an exponent past"),
        (r#""format":1,"n":2"#, "phase 1; 0 0 inf", "t:5: `value`: `inf` is not a number"),
        (r#""format":1,"n":2"#, "end infeasible", "t:2: the field `cost` is missing"),
    ] {
        let found = error(start, text).to_string();
        assert!(found.starts_with(cause), "{found}");
    }
    let shifts = format!("shift 1/{}; shift 1/1{}", "7".repeat(90_000), "0".repeat(90_000));
    assert!(matches!(error(N2, &shifts), Error::Undecided(_)));
}

#[test]
fn a_reader_is_not_read_past_a_refusal_unless_that_is_asked_for() {
    let text = lines(&script(N2, "phase 1; 0 0 -1; 1 0 -3 0; 0 1 -2")) + &"\n".repeat(1 << 20) + r#"{"event":"end"}"#;
    for (read_to_end, optimal) in [(false, None), (true, Some(true))] {
        let (mut options, mut rest) = (rules(false, None), text.as_bytes());
        options.read_to_end = read_to_end;
        let verdict = audit(&matrix(TWO), "t", &mut rest, &options).unwrap();
        assert_eq!((verdict.violation.unwrap().line, verdict.optimal), (Some(5), optimal));
        assert_eq!((rest.len() > 1 << 19, verdict.notes.len()), (!read_to_end, usize::from(!read_to_end)));
    }
}

#[test]
fn the_prices_of_padding_rows_may_stand_for_any_one_weight() {
    let push = |person: usize, own: i64, price: &str| {
        [
            json!({"event": "double_push", "person": person, "object": person}),
            json!({"event": "person_price", "person": person, "value": own}),
            json!({"event": "push", "person": person, "object": person, "direction": "forward"}),
            json!({"event": "match", "person": person, "object": person}),
            json!({"event": "price", "object": person, "value": price}),
        ]
    };
    let broken = |opening: [i64; 2], own: [i64; 2], relaxed| {
        let mut trace = script(r#""n":3"#, "phase 1");
        let opens = [-1, opening[0], opening[1]].into_iter().enumerate();
        trace.extend(opens.map(|(person, value)| json!({"event": "person_price", "person": person, "value": value})));
        trace.extend([push(0, -3, "-3"), push(1, own[0], "-1"), push(2, own[1], "-2")].concat());
        trace.push(json!({"event": "end"}));
        audited(&matrix("1 3 3"), &trace, &rules(relaxed, None)).violation.map(|violation| violation.rule)
    };
    for weight in [0, 100, -7] {
        for relaxed in [false, true] {
            assert_eq!(broken([-weight; 2], [-weight, -weight - 1], relaxed), None);
            assert!(broken([-weight; 2], [-weight, -weight - 5], relaxed).is_some());
        }
        assert_eq!(broken([-weight, -weight - 1], [-weight, -weight - 1], false), Some(Rule::PersonPrice));
        assert_eq!(broken([-weight; 2], [-weight - 1, -weight - 2], false), Some(Rule::PersonPrice));
    }
}

#[test]
fn a_trace_that_goes_on_after_a_wrong_cost_is_not_legal() {
    let wrong = PLAIN.replace("end 1", "end 2");
    for (rest, legal) in [("", true), ("\n", true), ("{\"event\":\"round\"}\n", false), ("done\n", false)] {
        let text = lines(&script(N2, &wrong)) + "\n" + rest;
        let verdict = audit(&matrix(TWO), "t", text.as_bytes(), &rules(false, None)).unwrap();
        assert_eq!((verdict.violation.unwrap().rule, verdict.legal), (Rule::Cost, legal), "{rest}");
    }
}

#[test]
fn rising_prices_are_no_hint_for_a_trace_that_holds_minus_infinity() {
    let hints =
        |last| run("5", r#""n":1"#, &format!("phase 1; 0 0 1; phase 1/2; 0 0 {last}; end"), &rules(false, None)).hints;
    assert!(hints("inf")[0].starts_with("legal with rising prices"));
    assert_eq!(hints("-inf"), ["legal under --relaxed"]);
}

#[test]
fn a_refusal_for_rounding_names_the_tolerance_even_if_a_real_fault_follows() {
    let hints = |price| run(TWO, N2, &format!("phase 0.1; 0 0 {price}; end"), &rules(false, None)).hints;
    assert_eq!(
        hints("-1.1000000000000003"),
        ["line 5 is legal under --tolerance 1e-11; the rest of the trace may not be"]
    );
    assert_eq!(hints("-1.2"), [""; 0]);
}

#[test]
fn the_tolerance_holds_between_the_bids_of_a_round() {
    let holds = |costs, first| {
        let text = format!("phase 0.1; round; 0 0 {first}; 1 0 -1.1 0; round; 0 1 -0.2; end");
        run(costs, N2, &text, &rules(false, Some("1e-9"))).violation.map(|violation| violation.line)
    };
    assert_eq!(holds("0 1; 0 1", "-1.1000000000000003"), None);
    assert_eq!(holds("0 1.00000001; 0 1", "-1.10000001"), Some(Some(10)));
}

#[test]
fn diff_holds_the_side_of_the_persons_against_a_trace_only_if_that_is_known() {
    let columns = script(r#""n":2,"persons":"columns""#, PLAIN);
    for (start, holds) in [(N2, true), (r#""n":2,"persons":"rows""#, false), (r#""format":1,"n":2"#, false)] {
        let other = script(start, PLAIN);
        assert_eq!([compared(&columns, &other).holds(), compared(&other, &columns).holds()], [holds; 2], "{start}");
    }
}

#[test]
fn diff_gives_the_distance_of_floats_that_read_alike() {
    let whole = "prices 0.5 0.1; phase 0.2; 0 0 -0.3; reverse 0 1 0.4 0; end 0.7";
    let message = |from: &str, to: &str| {
        compared(&script(N2, whole), &script(N2, &whole.replace(from, to))).difference.unwrap().message
    };
    for value in ["0.1", "0.2", "0.3", "0.4", "0.7"] {
        let found = message(value, &format!("{value}0000000000000001"));
        assert!(found.ends_with(" (1.0e-17 apart; --tolerance allows for rounding)"), "{found}");
    }
    for found in [message("0.2", "0.25"), message("0 0 -0.3", "1 0 -0.30000000000000001")] {
        assert!(!found.contains("apart"), "{found}");
    }
}

#[test]
fn diff_tells_indices_apart_however_high_the_numbering_starts() {
    let top = usize::MAX;
    for (field, high, low) in [("first_object", format!("0 {top}"), "0 1"), ("first_person", format!("{top} 0"), "1 0")]
    {
        let high = script(&format!(r#""n":2,"{field}":{top}"#), &format!("phase 1; {high} -1; end"));
        for (bid, holds) in [(low, false), ("0 0", true)] {
            let low = script(N2, &format!("phase 1; {bid} -1; end"));
            assert_eq!([compared(&high, &low).holds(), compared(&low, &high).holds()], [holds; 2], "{field} {bid}");
        }
    }
}
