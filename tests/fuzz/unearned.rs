//! Solvers that must not pass, and solvers that must not be accused.

use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use lapcheck::fuzz::{Campaign, Finding, Kind, Precision, Reply, Report};
use lapcheck::{Answer, Decimal, Instance, solve};
use serde_json::Value;

use crate::harness::Folder;

/// Any reply of `identity` is right here, and there is nothing to shrink.
const ZEROS: &str = "--max-size 1 --min-weight 0 --max-weight 0 --complete --threads 1";

fn campaign(change: impl FnOnce(&mut Campaign)) -> Campaign {
    let mut campaign = Campaign::default();
    (campaign.cases, campaign.domain.max_size) = (200, 5);
    change(&mut campaign);
    campaign
}

fn right(instance: &Instance) -> Answer {
    solve(instance).unwrap().into()
}

fn dense(rows: [[&str; 2]; 2]) -> Instance {
    Instance::dense(rows.map(|row| row.map(|weight| weight.parse::<Decimal>().unwrap()))).unwrap()
}

fn kinds(report: &Report) -> Vec<Kind> {
    report.findings().map(Finding::kind).collect()
}

fn json(report: &Report) -> Value {
    serde_json::to_value(report).unwrap()
}

#[test]
fn a_hang_on_every_fortieth_call_is_a_fault_that_replays_with_the_calls_before_it() {
    let folder = Folder::new();
    folder.solver("[ $((id % 40)) = 0 ] && sleep 600; identity");
    let ran = folder.fuzz(&format!("{ZEROS} --cases 45 --timeout 0.3 --json"));
    let finding = &ran.json()["findings"][0];
    assert_eq!((ran.code, &finding["kind"], finding["earlier"].as_array().unwrap().len()), (1, &"hang".into(), 39));

    let saved = format!("findings/{}", finding["name"].as_str().unwrap());
    assert!(folder.read(&format!("{saved}/report.txt")).contains(&format!("lapcheck fuzz {saved} --solver")));
    assert_eq!(folder.fuzz(&format!("{saved} --timeout 0.3")).code, 1);
    assert_eq!(folder.fuzz(&format!("{saved}/instance.json")).code, 0);
    folder.write(&format!("{saved}/earlier.jsonl"), "[[1]]\n[[\n");
    assert!(folder.fuzz(&saved).stderr.contains("earlier.jsonl:2: this is no instance"));
}

#[test]
fn one_stray_timeout_is_reported_and_two_are_undecided() {
    for (calls, code, timeouts) in [("3", 0, 1), ("3 | 15", 3, 2)] {
        let folder = Folder::new();
        folder.solver(&format!("echo >> calls; case $(($(wc -l < calls))) in {calls}) sleep 600;; esac; identity"));
        let ran = folder.fuzz(&format!("{ZEROS} --cases 20 --timeout 0.5"));
        let json: Value = serde_json::from_str(&folder.read("findings/summary.json")).unwrap();
        assert_eq!((ran.code, &json["timeouts"], &json["passed"]), (code, &timeouts.into(), &20.into()));
        assert!(ran.stdout.contains("got a reply only on a second try"), "{}", ran.stdout);
    }
}

#[test]
fn a_closure_that_hangs_now_and_then_does_not_pass() {
    static CALLS: AtomicU32 = AtomicU32::new(1);
    let report = campaign(|campaign| campaign.timeout = Duration::from_millis(150)).run(|instance| {
        if CALLS.fetch_add(1, Ordering::SeqCst).is_multiple_of(30) {
            std::thread::sleep(Duration::from_secs(600));
        }
        right(instance)
    });
    let report = report.unwrap();
    assert!(!report.holds() && report.findings().any(Finding::is_fault), "{report}");
    assert_eq!((&json(&report)["timeouts"], &json(&report)["finished"]), (&2.into(), &false.into()));
}

#[test]
fn a_wrong_answer_that_needs_an_earlier_call_comes_with_that_call_alone() {
    thread_local!(static LAST_ROWS: Cell<usize> = const { Cell::new(0) });
    let stale = |instance: &Instance| match LAST_ROWS.replace(instance.rows()) {
        5 => Err("a stale buffer"),
        _ => Ok(right(instance)),
    };
    let instances = [2, 3, 2, 4, 3, 5, 2].map(|side| Instance::dense(vec![vec![1; side]; side]).unwrap());
    let report = Campaign::default().run_on(instances, stale).unwrap();
    let earlier: Vec<usize> = report.findings().next().unwrap().earlier_calls().map(Instance::rows).collect();
    assert!(earlier == [5] && report.to_string().contains("only after 1 earlier call"), "{report}");
}

#[test]
fn a_stub_that_solves_only_infeasible_or_trivial_instances_is_undecided() {
    let stub = |instance: &Instance| match solve(instance).unwrap() {
        solution if solution.assignment.is_none() => Err::<Answer, _>("no").into(),
        solution if instance.rows().min(instance.cols()) == 1 => Answer::from(solution).into(),
        _ => Reply::unsupported("later"),
    };
    let report = campaign(|_| {}).run(stub).unwrap();
    assert!(json(&report)["passed"].as_u64() > Some(20), "{report}");
    assert!(!report.holds() && report.to_string().starts_with("undecided: it solved under one in 20"), "{report}");
}

#[test]
fn a_pass_needs_one_in_twenty_of_the_cases_that_leave_a_choice() {
    let holds = |solved: Instance, refused: usize| {
        let others = vec![Instance::dense([[1, 2, 3], [4, 5, 7]]).unwrap(); refused];
        let picky = |instance: &Instance| match instance.cols() {
            3 => Reply::unsupported("wide"),
            _ => right(instance).into(),
        };
        Campaign::default().run_on(others.into_iter().chain([solved]), picky).unwrap().holds()
    };
    let choice = || dense([["1", "2"], ["3", "5"]]);
    assert!(holds(choice(), 19) && !holds(choice(), 20));
    assert!(!holds(dense([["7", "7"], ["7", "7"]]), 1));
    assert!(!holds(Instance::sparse(2, 2, [(0, 0, 1), (1, 1, 2)]).unwrap(), 1));
}

#[test]
fn an_invalid_reply_is_excused_only_by_a_weight_that_overflows() {
    let judged = |weight: &str, precision, answer: Answer| {
        let instance = dense([[weight, "1"], ["1", "2"]]);
        campaign(|campaign| campaign.precision = precision).run_on([instance], move |_| answer.clone()).unwrap()
    };
    for (precision, fits, overflows) in [(Precision::F64, "1e308", "2e308"), (Precision::F32, "3e38", "4e38")] {
        let long = || Answer::assignment([0, 1, 2]);
        assert_eq!(kinds(&judged(fits, precision, long())), [Kind::InvalidMatching]);
        // A sum of such weights does overflow.
        assert_eq!(kinds(&judged(fits, precision, Answer::infeasible())), [Kind::PrecisionLimit]);
        assert_eq!(kinds(&judged(fits, precision, Answer::assignment([None, Some(1)]))), [Kind::PrecisionLimit]);
        let excused = judged(overflows, precision, long());
        assert_eq!((kinds(&excused), excused.holds()), (vec![Kind::PrecisionLimit], false));
    }
    // 4nW is just under 2^1024.
    assert_eq!(kinds(&judged("2e307", Precision::F64, Answer::infeasible())), [Kind::WronglyInfeasible]);
    assert_eq!(kinds(&judged("3e307", Precision::F64, Answer::infeasible())), [Kind::PrecisionLimit]);
}

#[test]
fn underflow_is_rounding() {
    let kind = |loss: &str, precision| {
        let run = campaign(|campaign| campaign.precision = precision);
        kinds(&run.run_on([dense([[loss, "0"], ["0", "0"]])], |_| Answer::assignment([0, 1])).unwrap())
    };
    // 4 n^2 times the least float is 7.9e-323, or 2.2e-44.
    for (precision, lost, seen) in [(Precision::F64, "7e-323", "8e-323"), (Precision::F32, "2e-44", "3e-44")] {
        assert_eq!([kind(lost, precision), kind(seen, precision)], [[Kind::PrecisionLimit], [Kind::Suboptimal]]);
    }
}

#[test]
fn row_of_column_is_said_only_where_it_explains_every_failure() {
    let inverse = |instance: &Instance| {
        solve(&instance.transposed()).unwrap().assignment.map_or(Answer::infeasible(), Answer::assignment)
    };
    let says =
        |report: Report| (report.to_string().contains("row-of-column"), json(&report)["right_if_transposed"] == true);
    assert_eq!(says(campaign(|_| {}).run(inverse).unwrap()), (true, true));

    // Right when transposed on this instance, by chance.
    let shift = |instance: &Instance| Answer::assignment((0..instance.rows()).map(|row| (row + 1) % instance.rows()));
    let (chance, passes) =
        (Instance::dense([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).unwrap(), dense([["1", "0"], ["0", "1"]]));
    let fails = dense([["0", "1"], ["1", "0"]]);
    let on = |instances: &[&Instance]| {
        says(Campaign::default().run_on(instances.iter().copied().cloned(), shift).unwrap()).0
    };
    assert!(on(&[&chance]) && !on(&[&chance, &passes]) && !on(&[&chance, &chance, &chance, &fails]));
}

#[test]
fn a_failed_import_is_bad_usage_and_no_finding() {
    for body in [
        r#"say '"status": "error", "message": "ImportError: no module named lap"'"#,
        "echo 'ModuleNotFoundError: no module named lap' >&2; exit 1",
    ] {
        let folder = Folder::new();
        folder.solver(body);
        let ran = folder.fuzz("--cases 20");
        assert!(ran.code == 2 && ran.stderr.contains("no module named lap"), "{}{}", ran.stdout, ran.stderr);
        assert!(!folder.path("findings").exists());
    }
}

#[test]
fn a_pass_states_its_domain_and_what_it_left_out() {
    let wide = campaign(|_| {}).run(right).unwrap();
    let all = "sides 1 to 5, integer weights from -2^40 to 2^40, rectangles, missing edges, infeasible instances";
    assert_eq!(json(&wide)["domain"], all);
    assert!(
        wide.to_string().contains("sides above 5, empty instances, fractions, larger weights, maximising"),
        "{wide}"
    );

    let narrow = campaign(|campaign| {
        let domain = &mut campaign.domain;
        (domain.min_size, domain.min_weight, domain.max_weight) = (2, 1.into(), 1000.into());
        (domain.square, domain.complete, domain.fractional, campaign.maximize) = (true, true, true, true);
    });
    let narrow = json(&narrow.run(right).unwrap());
    assert_eq!(narrow["domain"], "sides 2 to 5, weights with fractions from 1 to 1000");
    let left_out = "sides above 5, sides below 2, rectangles, missing edges, infeasible instances, negative weights, \
                    zeros, larger weights, minimising";
    assert_eq!(narrow["left_out"], Value::from(left_out.split(", ").collect::<Vec<_>>()));
}

#[test]
fn a_shard_whose_rerun_was_stopped_does_not_merge_on_its_old_record() {
    for signal in ["INT", "KILL"] {
        let folder = Folder::new();
        let line = format!("fuzz --solver 'exec sh solver' {ZEROS} --cases 400 --shard 1/1 --out part");
        folder.solver("identity");
        assert_eq!((folder.run(&line).code, folder.run("merge part --out joined").code), (0, 0));
        folder
            .solver(&format!(r#"[ -d part/wrong* ] && kill -{signal} $PPID && sleep 9; say '"status": "infeasible"'"#));
        folder.command(&line).output().unwrap();
        let merged = folder.run("merge part --out joined");
        assert!(merged.code == 2 && merged.stderr.contains("shard 1/1 is unfinished"), "{}", merged.stdout);
    }
}

#[test]
fn a_crash_is_looked_for_on_tiny_instances_before_a_large_one_is_shrunk() {
    // No part of the large instance that is smaller than it fails.
    let fragile = |instance: &Instance| {
        assert!(![3, 12].contains(&instance.rows()) || instance.edges().filter(|edge| edge.2 == 0.into()).count() != 1);
        right(instance)
    };
    let mut rows = vec![vec![-5; 12]; 12];
    rows[0][0] = 5;
    rows[1][0] = 0;
    let report = Campaign::default().run_on([Instance::dense(rows).unwrap()], fragile).unwrap();
    assert_eq!(report.findings().next().unwrap().instance().rows(), 3, "{report}");
}

#[test]
fn a_saved_report_holds_no_control_character_of_the_solver() {
    let folder = Folder::new();
    folder.solver(r#"say '"status": "error", "message": "a \u001b[2J b"'"#);
    let name = folder.fuzz(&format!("{ZEROS} --cases 1 --json")).json()["findings"][0]["name"].clone();
    let report = folder.read(&format!("findings/{}/report.txt", name.as_str().unwrap()));
    assert!(report.contains("[2J b") && !report.contains('\x1b'), "{report}");
}
