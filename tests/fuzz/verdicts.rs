//! What each reply of an outside solver is called, and what is saved.

use std::fs;

use crate::harness::Folder;

const FEASIBLE: &str = "[[1, 2, null], [2, 9, 7]]";
const INFEASIBLE: &str = "[[1, null], [2, null]]";

/// The exit code and findings for a solver that gives one reply. The domain leaves no room to shrink much.
fn verdict(instance: &str, fields: &str, flags: &str) -> (i32, String) {
    let folder = Folder::new();
    folder.write("instance.json", instance);
    folder.write("fields", &format!("{fields}\n"));
    folder.solver(r#"read -r fields < fields; say "$fields""#);
    let ran = folder.fuzz(&format!("instance.json --json --min-size 2 {flags}"));
    (ran.code, ran.findings().join(", "))
}

#[test]
fn each_wrong_reply_has_its_own_name() {
    for (instance, fields, name) in [
        (FEASIBLE, r#""assignment": [0, 1]"#, "suboptimal"),
        (FEASIBLE, r#""assignment": [0, 0]"#, "invalid_matching: used twice"),
        (FEASIBLE, r#""assignment": [2, 0]"#, "invalid_matching: missing edge"),
        (FEASIBLE, r#""assignment": [1, 99999999999999999999999]"#, "invalid_matching: out of range"),
        (FEASIBLE, r#""assignment": [1, 0, 2]"#, "invalid_matching: wrong length"),
        (FEASIBLE, r#""assignment": [1, -1]"#, "invalid_matching: incomplete"),
        (FEASIBLE, r#""assignment": [1, 0.5]"#, "invalid_matching: not an index"),
        (FEASIBLE, r#""assignment": [1, 0], "cost": 5"#, "wrong_cost"),
        (FEASIBLE, r#""assignment": [1, 0], "cost": 4.0000001"#, "wrong_cost"),
        (FEASIBLE, r#""assignment": [1, 0], "cost": NaN"#, "wrong_cost"),
        (FEASIBLE, r#""assignment": [1, 0], "cost": Infinity"#, "wrong_cost"),
        (FEASIBLE, r#""status": "infeasible""#, "wrongly_infeasible"),
        (FEASIBLE, r#""status": "error", "message": "IndexError: index 7 is out""#, "error: IndexError index"),
        (FEASIBLE, r#""assignment": [1, 0], "cost": "cheap""#, "malformed_reply: cost"),
        (FEASIBLE, r#""assignment": {"status": "infeasible"}"#, "malformed_reply: no assignment"),
        (FEASIBLE, r#""answer": [1, 0]"#, "malformed_reply: no assignment"),
        (FEASIBLE, r#""status": "fine""#, "malformed_reply: unknown status"),
        (FEASIBLE, r#""assignment": [1, 0"#, "malformed_reply: not JSON"),
        (FEASIBLE, r#""assignment": [1, 0], "trace": [{"event": "dance"}]"#, "malformed_reply: trace"),
        (FEASIBLE, r#""assignment": [1, 0], "trace": []"#, "illegal_trace: complete"),
        (INFEASIBLE, r#""assignment": [0, null], "cost": 99"#, "wrong_cost"),
        (INFEASIBLE, r#""assignment": [0, 1]"#, "missed_infeasibility"),
        (INFEASIBLE, r#""assignment": [0, 0], "cost": 3"#, "missed_infeasibility"),
    ] {
        assert_eq!(verdict(instance, fields, ""), (1, name.into()), "{fields}");
    }
}

#[test]
fn each_way_to_be_right_passes() {
    for (instance, fields, flags) in [
        (FEASIBLE, r#""assignment": [1, 0], "more": {}"#, ""),
        (FEASIBLE, r#""assignment": [1, 0], "max_cost": 100, "file": "\udc80""#, ""),
        (FEASIBLE, &format!(r#""assignment": [1, 0], "deep": {}{}"#, "[".repeat(70), "]".repeat(70)), ""),
        (FEASIBLE, r#""assignment": [1.0, 0.0], "cost": 4.0e0, "trace": null"#, ""),
        (FEASIBLE, r#""assignment": [[1, 0], [0, 1]], "cost": "4""#, ""),
        (FEASIBLE, r#""assignment": [1, 0], "cost": 4.0000001"#, "--tolerance 1e-6"),
        (FEASIBLE, r#""assignment": [0, 1], "cost": 10"#, "--maximize"),
        (r#"{"maximize": true, "costs": [[1, 2], [2, 9]]}"#, r#""assignment": [0, 1], "cost": -10"#, ""),
        (INFEASIBLE, r#""status": "infeasible""#, ""),
        (INFEASIBLE, r#""status": "error""#, ""),
        (INFEASIBLE, r#""assignment": [null, 0]"#, ""),
        (INFEASIBLE, r#""assignment": [null, 0], "cost": 2"#, ""),
        (INFEASIBLE, r#""assignment": [null, 0], "cost": NaN"#, ""),
        (INFEASIBLE, r#""assignment": [null, null], "cost": -1"#, ""),
        (INFEASIBLE, r#""assignment": [-1, -1], "cost": NaN"#, ""),
        (INFEASIBLE, r#""assignment": [0, 1], "cost": Infinity"#, ""),
    ] {
        assert_eq!(verdict(instance, fields, flags), (0, String::new()), "{fields}");
    }
}

#[test]
fn a_loss_within_the_tolerance_is_labelled_and_no_fault() {
    let reply = r#""assignment": [0, 1]"#;
    assert_eq!(verdict(FEASIBLE, reply, "--tolerance 6"), (0, "precision_limit: within the tolerance".into()));
    assert_eq!(verdict(FEASIBLE, reply, "--tolerance 5.9"), (1, "suboptimal".into()));
}

#[test]
fn with_nothing_judged_the_run_is_undecided() {
    assert_eq!(verdict(FEASIBLE, r#""status": "unsupported""#, ""), (3, String::new()));
    assert_eq!(verdict(FEASIBLE, r#""assignment": [0, 0]"#, "--square"), (3, String::new()));
}

#[test]
fn an_illegal_bid_is_caught_behind_a_right_answer() {
    let (folder, instance) = (Folder::new(), "[[0, 1], [0, 1]]");
    folder.write("instance.json", instance);
    let trace = folder.run("trace instance.json").stdout.trim().replace('\n', ",");
    let judge = |trace: &str, flags| verdict(instance, &format!(r#""assignment": [0, 1], "trace": [{trace}]"#), flags);
    assert_eq!(judge(&trace, ""), (0, String::new()));
    let timid = trace.replace("-2/5", "-0.399");
    assert_eq!(judge(&timid, ""), (1, "illegal_trace: price-update".into()));
    assert_eq!((judge(&timid, "--relaxed").0, judge(&timid, "--tolerance 0.01").0), (0, 0));
}

#[test]
fn the_trace_behind_a_right_infeasible_is_audited() {
    let judge = |format: u8, events: &str| {
        let start = format!(r#"{{"event": "start", "format": {format}, "algorithm": "auction", "n": 2}}"#);
        let phase = r#"{"event": "phase", "epsilon": 1}"#;
        verdict(INFEASIBLE, &format!(r#""status": "infeasible", "trace": [{start}, {phase}{events}]"#), "")
    };
    let gives_up = r#", {"event": "end", "status": "infeasible"}"#;
    let on_a_gap = r#", {"event": "bid", "person": 0, "object": 1}"#;
    let matched = r#", {"event": "end", "cost": 1}"#;
    assert_eq!([judge(1, ""), judge(2, gives_up)], [(0, String::new()), (0, String::new())]);
    let garbled = r#", {"event": "dance"}"#;
    assert_eq!([judge(1, garbled), judge(2, garbled)], [(0, String::new()), (1, "malformed_reply: trace".into())]);
    for (format, events) in [(1, matched), (2, matched), (2, &format!("{on_a_gap}{gives_up}"))] {
        let (code, findings) = judge(format, events);
        assert!(code == 1 && findings.starts_with("illegal_trace"), "{events}: {findings}");
    }
}

#[test]
fn a_short_matching_or_an_infinite_total_hides_no_illegal_trace() {
    let opening =
        r#"{"event": "start", "format": 2, "algorithm": "auction", "n": 2}, {"event": "phase", "epsilon": 1}"#;
    for reply in [r#""assignment": [0, null]"#, r#""assignment": [0, 1], "cost": Infinity"#] {
        let judge = |events: &str| {
            let trace = format!(r#"[{opening}, {events}{{"event": "end", "status": "infeasible"}}]"#);
            verdict(INFEASIBLE, &format!(r#"{reply}, "trace": {trace}"#), "")
        };
        assert_eq!(judge(""), (0, String::new()));
        let (code, findings) = judge(r#"{"event": "bid", "person": 0, "object": 1}, "#);
        assert!(code == 1 && findings.starts_with("illegal_trace"), "{reply}: {findings}");
    }
}

#[test]
fn all_that_a_reply_states_is_judged() {
    let prices = |rows| {
        format!(r#""assignment": [1, 0], "certificate": {{"kind": "prices", "rows": {rows}, "cols": [-1, 0, 0]}}"#)
    };
    for (instance, fields, code, finding) in [
        (FEASIBLE, prices("[2, 3]").as_str(), 0, ""),
        (FEASIBLE, &prices("[3, 2]"), 1, "bad_certificate"),
        (FEASIBLE, r#""assignment": [1, 0], "total_cost": 4, "rounds": 99"#, 0, ""),
        (FEASIBLE, r#""assignment": [1, 0], "total_cost": 99"#, 3, ""),
        (FEASIBLE, r#""assignment": [1, 0], "totalCost": NaN"#, 3, ""),
        (FEASIBLE, r#""assignment": [0, 1], "total_cost": 99"#, 1, "suboptimal"),
        (FEASIBLE, r#""assignment": [0, 1], "returned": ["list", 1, 0], "other_reading": [1, 0]"#, 1, "suboptimal"),
        (FEASIBLE, r#""assignment": [[0, 1], [0, 1]]"#, 1, "invalid_matching: used twice"),
        (FEASIBLE, r#""cost": 4"#, 1, "malformed_reply: no assignment"),
        (FEASIBLE, r#""status": "untestable""#, 1, "malformed_reply: unknown status"),
        (INFEASIBLE, r#""status": "partial", "assignment": [0, null]"#, 0, ""),
        (INFEASIBLE, r#""status": "partial", "assignment": [null, 0]"#, 1, "suboptimal"),
    ] {
        assert_eq!(verdict(instance, fields, ""), (code, finding.into()), "{fields}");
    }
}

#[test]
fn a_certificate_that_is_not_understood_fails_nobody_and_is_mentioned_once() {
    for certificate in [r#"{"kind": "lp"}"#, r#"{"kind": "prices", "u": []}"#] {
        let folder = Folder::new();
        folder.write("instance.json", FEASIBLE);
        folder.solver(&format!(r#"say '"assignment": [1, 0], "certificate": {certificate}'"#));
        let ran = folder.fuzz("instance.json instance.json");
        assert_eq!((ran.code, ran.stderr.matches("certificate was not understood").count()), (0, 1), "{}", ran.stderr);
    }
}

#[test]
fn a_right_solver_passes_generated_cases_in_one_process() {
    let folder = Folder::new();
    folder.solver("echo $$ >> pids; right");
    let ran = folder.fuzz("--cases 30 --min-size 0 --max-size 6 --fractional --threads 1 --json --timeout 60");
    assert_eq!((ran.code, &ran.json()["passed"]), (0, &30.into()), "{}", ran.stdout);
    let pids = folder.read("pids");
    assert!(pids.lines().all(|pid| Some(pid) == pids.lines().next()));
}

#[test]
fn a_finding_is_saved_replays_and_shows_when_it_is_fixed() {
    let folder = Folder::new();
    folder.solver("identity");
    let ran = folder.fuzz("--cases 40 --square --max-size 6 --out 'my finds' --html page.html");
    assert_eq!(ran.code, 1);
    crate::snapshot("report", &ran.stdout);
    assert!(folder.read("page.html").contains(r#"class="given""#));

    let replays: Vec<&str> =
        ran.stdout.lines().filter_map(|line| line.strip_prefix("  replay     lapcheck ")).collect();
    let codes = || replays.iter().map(|replay| folder.run(replay).code).collect::<Vec<_>>();
    assert_eq!(codes(), [1, 1, 1]);
    folder.solver("right");
    assert_eq!(codes(), [0, 0, 0]);
}

#[test]
fn a_rerun_into_the_same_folder_loses_nothing() {
    let folder = Folder::new();
    folder.solver("identity");
    let first = folder.fuzz("--cases 20 --square --complete --max-size 4 --json").json();
    let saved = format!("findings/{}", first["findings"][0]["name"].as_str().unwrap());
    let (summary, finding) = (folder.read("findings/summary.json"), folder.read(&format!("{saved}/finding.json")));
    assert!([&summary, &finding].iter().all(|text| text.contains(r#""format":1,"generator":1,"#)));
    folder.write(&format!("{saved}/report.txt"), "my notes");

    assert_eq!(folder.fuzz("--cases 21 --square --complete --max-size 4").code, 1);
    assert_eq!(folder.fuzz(&saved).code, 1);
    assert_eq!(folder.read(&format!("{saved}/report.txt")), "my notes");
    let mut files = fs::read_dir(folder.path("findings")).unwrap();
    assert!(files.any(|file| fs::read_to_string(file.unwrap().path()).is_ok_and(|text| text == summary)));
}

#[test]
fn a_solver_of_partial_matchings_is_audited_where_a_full_one_exists() {
    let judge = |instance, pairs| verdict(instance, &format!(r#""assignment": {pairs}, "trace": []"#), "--partial");
    assert_eq!(
        [judge(FEASIBLE, "[1, 0]"), judge(INFEASIBLE, "[0, null]")],
        [(1, "illegal_trace: complete".into()), (3, String::new())]
    );
}

#[test]
fn a_cover_proves_a_short_matching_with_no_status() {
    let proof = r#"{"kind": "cover", "cover_rows": [], "cover_cols": [0], "level": 1, "rows": [0, 0], "cols": [0, 0]}"#;
    let judge = |pairs| verdict(INFEASIBLE, &format!(r#""assignment": {pairs}, "certificate": {proof}"#), "").0;
    assert_eq!([judge("[0, null]"), judge("[null, 0]")], [0, 1]);
}

#[test]
fn a_trace_under_a_limit_is_undecided() {
    assert_eq!(verdict(FEASIBLE, r#""assignment": [1, 0], "trace": []"#, "--cost-limit 50"), (3, String::new()));
}
