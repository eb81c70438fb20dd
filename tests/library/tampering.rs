//! Each way to tamper with a trace, and that `audit` and `diff` refuse it.

use lapcheck::{Algorithm, AuditOptions, Error, Instance, Options, Rule, audit, diff};
use serde_json::{Value, json};

use crate::support::{LITERAL, audited, compared, events, fixture, lines, rules};

/// It has several phases, evictions and no ties, so each step has one legal form.
fn instance() -> Instance {
    Instance::dense([[0, 7, 19], [1, 11, 29], [3, 17, 37]]).unwrap()
}

fn honest(algorithm: Algorithm) -> Vec<Value> {
    events(&instance(), algorithm, &Options::default())
}

fn every_mode() -> [AuditOptions; 4] {
    [rules(false, None), rules(true, None), rules(false, Some("1e-9")), rules(true, Some("1e-9"))]
}

fn assert_refused(honest: &[Value], forged: &[Value], what: &str) {
    assert!(!audited(&instance(), forged, &AuditOptions::default()).holds(), "audit accepts {what}");
    assert!(!compared(honest, forged).holds() && !compared(forged, honest).holds(), "diff accepts {what}");
}

#[test]
fn the_untouched_traces_pass_in_every_mode() {
    for trace in LITERAL.map(honest) {
        assert!(trace.iter().any(|event| event["event"] == "unmatch"));
        assert!(every_mode().iter().all(|mode| audited(&instance(), &trace, mode).holds()));
        assert!(compared(&trace, &honest(Algorithm::Auction)).holds());
    }
}

#[test]
fn a_trace_cut_at_any_byte_is_never_accepted() {
    for whole in LITERAL.map(|algorithm| lines(&honest(algorithm))) {
        for length in 0..whole.trim_end().len() {
            let cut = &whole.as_bytes()[..length];
            let violation = audit(&instance(), "cut", cut, &AuditOptions::default()).unwrap().violation.unwrap();
            assert_eq!(violation.rule, Rule::Complete, "{length}");
            // Two traces that stop at the same place have not been shown to be equivalent.
            assert!(!diff(("a", cut), ("b", cut)).unwrap().holds(), "{length}");
        }
    }
}

#[test]
fn no_event_can_be_dropped_repeated_or_swapped_with_the_next() {
    for trace in LITERAL.map(honest) {
        for at in 0..trace.len() {
            let (mut dropped, mut repeated, mut swapped) = (trace.clone(), trace.clone(), trace.clone());
            dropped.remove(at);
            assert_refused(&trace, &dropped, &format!("dropping line {}", at + 1));
            assert!(every_mode().iter().all(|mode| !audited(&instance(), &dropped, mode).holds()), "line {}", at + 1);
            repeated.insert(at, trace[at].clone());
            assert_refused(&trace, &repeated, &format!("repeating line {}", at + 1));

            let Some(next) = trace.get(at + 1) else { continue };
            swapped.swap(at, at + 1);
            // The opening prices are one statement of the pseudo-code, and so are the two sides of an eviction.
            if trace[at]["event"] == next["event"] && next["event"] == "person_price"
                || trace[at]["direction"] == "back"
            {
                assert!(audited(&instance(), &swapped, &AuditOptions::default()).holds());
            } else {
                assert_refused(&trace, &swapped, &format!("swapping line {}", at + 1));
            }
        }
    }
}

#[test]
fn no_field_can_be_changed() {
    for trace in LITERAL.map(honest) {
        for (at, event) in trace.iter().enumerate() {
            for (field, value) in event.as_object().unwrap() {
                let forgeries = match (field.as_str(), value.as_u64()) {
                    ("event" | "format" | "algorithm", _) => continue,
                    ("direction", _) => vec![json!(if value == "back" { "forward" } else { "back" })],
                    (_, Some(index)) => (0..5).filter(|&other| other != index).map(Value::from).collect(),
                    _ => vec![json!("1/1000003"), json!("-1000003")],
                };
                for forgery in forgeries {
                    let mut forged = trace.clone();
                    forged[at][field] = forgery;
                    let what = format!("{} on line {}", forged[at], at + 1);
                    // Equivalence leaves out the runner-up and the persons' prices. The audit does not.
                    if field == "runner_up" || event["event"] == "person_price" {
                        assert!(!audited(&instance(), &forged, &AuditOptions::default()).holds(), "{what}");
                    } else {
                        assert_refused(&trace, &forged, &what);
                    }
                }
            }
        }
    }
}

#[test]
fn no_whole_step_or_phase_can_be_dropped() {
    for trace in LITERAL.map(honest) {
        for kinds in [&["bid", "double_push", "phase", "end"][..], &["phase", "end"]] {
            let starts: Vec<usize> =
                (0..trace.len()).filter(|&at| kinds.iter().any(|kind| trace[at]["event"] == *kind)).collect();
            for span in starts.windows(2) {
                assert_refused(&trace, &[&trace[..span[0]], &trace[span[1]..]].concat(), &format!("dropping {span:?}"));
            }
        }
    }
}

#[test]
fn a_run_that_stops_at_too_large_an_epsilon_is_refused_although_its_matching_is_optimal() {
    let trace = honest(Algorithm::Auction);
    let last_phase = trace.iter().rposition(|event| event["event"] == "phase").unwrap();
    let early = [&trace[..last_phase], &trace[trace.len() - 1..]].concat();
    for mode in every_mode() {
        assert_eq!(audited(&instance(), &early, &mode).violation.unwrap().rule, Rule::FinalEpsilon);
    }
}

#[test]
fn a_trace_of_another_instance_or_sense_is_refused() {
    let trace = honest(Algorithm::Auction);
    let rule = |other: &Instance| audited(other, &trace, &AuditOptions::default()).violation.unwrap().rule;
    assert_eq!(rule(&instance().maximize(true)), Rule::BestObject);
    assert_eq!(rule(&Instance::dense([[0, 8, 19], [1, 11, 29], [3, 17, 37]]).unwrap()), Rule::PriceUpdate);
    assert_eq!(rule(&fixture("rectangle")), Rule::Size);
    assert_eq!(rule(&fixture("infeasible")), Rule::BestObject);
}

#[test]
fn a_trace_with_no_phase_proves_nothing() {
    let bare = [json!({"event": "start", "format": 1, "n": 3}), json!({"event": "end", "cost": 0})];
    assert_eq!(audited(&instance(), &bare, &rules(true, None)).violation.unwrap().rule, Rule::PerfectPhase);
}

#[test]
fn a_line_that_is_no_event_is_an_error_with_its_place_and_cause() {
    let whole = lines(&honest(Algorithm::GoldbergKennedy));
    for (from, to, message) in [
        (r#""format":1"#, r#""format":3"#, "t:1: this is trace format 3; this lapcheck reads formats 1 and 2"),
        (r#""format":1,"#, "", "t:1: the field `format` is missing"),
        (r#""37/5""#, r#""37/0""#, "t:2: `epsilon`: `37/0` is not a fraction"),
        (r#""37/5""#, "1e999999999", "t:2: `epsilon`: `1e999999999` has an exponent past"),
        (r#""37/5"}"#, r#""37/5""#, "t:2:33: EOF while parsing an object"),
        (r#""phase""#, r#""round""#, "t:2: `round` is no event of trace format 1"),
        (r#"{"event":"phase""#, r#"phase{"event":"phase""#, "t:2: a trace has one JSON object a line"),
        (r#""person":0"#, r#""person":-1"#, "t:3: `person` must be a whole number from 0, not `-1`"),
        (r#""person":0"#, r#""person":0,"person":1"#, "t:3:43: duplicate field `person`"),
        ("forward", "up", "t:8: `direction` must be forward or back, not `up`"),
    ] {
        let broken = whole.replacen(from, to, 1);
        let from_audit = audit(&instance(), "t", broken.as_bytes(), &AuditOptions::default()).unwrap_err();
        let from_diff = diff(("s", whole.as_bytes()), ("t", broken.as_bytes())).unwrap_err();
        for error in [from_audit, from_diff] {
            assert!(matches!(error, Error::Input { .. }) && error.to_string().starts_with(message), "{error}");
        }
    }
}

#[test]
fn diff_shows_the_steps_before_the_difference_and_both_sides() {
    let (bids, mut pushes) = (honest(Algorithm::Auction), honest(Algorithm::GoldbergKennedy));
    let third_price = (0..pushes.len()).filter(|&at| pushes[at]["event"] == "price").nth(2).unwrap();
    pushes[third_price]["value"] = "-1".into();
    let comparison = compared(&bids, &pushes);
    assert_eq!((comparison.phases, comparison.steps), (1, 2));
    let difference = comparison.difference.unwrap();
    assert_eq!(difference.message, "object 0 gets the price -166/5 in left, but -1 in right");
    let shown = difference.before.iter().chain(&difference.left).chain(&difference.right);
    assert_eq!(
        shown.map(|entry| format!("{} {entry}", entry.line())).collect::<Vec<_>>(),
        [
            "2 phase epsilon = 37/5",
            "3 bid u0 -> v0 (over v1)  p(v0) = -72/5",
            "6 bid u1 -> v1 (over v0)  p(v1) = -59/5",
            "9 bid u2 -> v0 (over v1) evicts u0  p(v0) = -166/5",
            "16 double_push u2 -> v0 (over v1) evicts u0  p(v0) = -1  p(u2) = -144/5",
        ]
    );
}

#[test]
fn diff_names_what_differs() {
    let run = |step: &[Value]| {
        let head = [json!({"event": "start", "format": 1, "n": 2}), json!({"event": "phase", "epsilon": 1})];
        [&head, step, &[json!({"event": "end", "cost": 0})]].concat()
    };
    let bid = |person: u32, object: u32, evicted: Option<u32>| {
        let pair = |event: &str, person| json!({"event": event, "person": person, "object": object});
        let price = json!({"event": "price", "object": object, "value": -1});
        let events = [
            Some(pair("bid", person)),
            evicted.map(|loser| pair("unmatch", loser)),
            Some(pair("match", person)),
            Some(price),
        ];
        run(&events.into_iter().flatten().collect::<Vec<_>>())
    };
    for (other, message) in [
        (bid(1, 0, None), "the bidder is person 0 in left, but 1 in right"),
        (bid(0, 1, None), "person 0 takes object 0 in left, but 1 in right"),
        (bid(0, 0, Some(1)), "person 0 evicts nobody in left, but person 1 in right"),
        (run(&[]), "next comes `bid` in left, but `end` in right"),
        (run(&[])[..2].to_vec(), "right, line 2: the trace is cut short: it has no `end` event [complete]"),
    ] {
        assert_eq!(compared(&bid(0, 0, None), &other).difference.unwrap().message, message);
    }
}

#[test]
fn a_misplaced_event_is_told_what_was_due() {
    let trace = honest(Algorithm::GoldbergKennedy);
    let back = trace.iter().position(|event| event["direction"] == "back").unwrap();
    let (price, unmatch) = (json!({"event": "price", "object": 2, "value": 0}), trace[back + 1].clone());
    for (length, then, due) in [
        (0, None, "`start`"),
        (1, None, "`phase`"),
        (3, None, "the phase's opening `person_price` number 2 of 3"),
        (5, None, "a new step, `phase` or `end`"),
        (back - 1, None, "the forward `push` from person 2 to object 0"),
        (back, Some(unmatch), "the back `push` from object 0 to person 0"),
        (back + 1, None, "the `unmatch` of person 0 from object 0"),
        (back + 2, None, "the `match` of person 2 to object 0"),
        (back + 3, None, "the `price` of object 0"),
        (trace.len(), None, "the end of the file"),
    ] {
        let forged: Vec<Value> = trace[..length].iter().cloned().chain(then).chain([price.clone()]).collect();
        let violation = audited(&instance(), &forged, &AuditOptions::default()).violation.unwrap();
        assert_eq!(violation.message, format!("this `price` stands where {due} is due"));
    }
}
