//! `trace`, `diff` and `audit`.

use serde_json::json;

use crate::support::Folder;

/// The two traces of one instance, and a copy of the auction's with its second price changed.
fn folder() -> Folder {
    let folder = Folder::with(&[("costs.csv", "0,1\n0,1\n")]);
    let bids = folder.run("trace costs.csv --algorithm auction").exits(0).out;
    folder.write("a.jsonl", &bids);
    folder.write("b.jsonl", &bids.replace("-2/5", "-1/5"));
    folder.run("trace costs.csv --algorithm goldberg-kennedy --out gk.jsonl").exits(0);
    folder
}

#[test]
fn the_two_algorithms_traces_are_equivalent_and_legal() {
    let folder = folder();
    folder.feed("diff - gk.jsonl", &folder.read("a.jsonl")).exits(0).prints("equivalent: 1 phase, 2 steps");
    folder.run("audit costs.csv gk.jsonl").exits(0).prints("legal and complete: 1 phase, 2 steps").prints("cost 1");
    let report = folder.feed("audit costs.csv - --json", &folder.read("a.jsonl")).exits(0).json();
    let findings = json!({
        "verdict": "holds", "phases": 1, "steps": 2, "cost": "1", "violation": null,
        "legal": true, "optimal": true, "optimum": "1", "gap": "0", "hints": [], "notes": [],
        "read": {"format": "csv", "rows": 2, "cols": 2, "how": ["commas"]},
    });
    assert_eq!(report, findings);
    folder.run("trace costs.csv --text").exits(0).prints("\n  bid u1 -> v1 (over v0)  p(v1) = -2/5\n");
}

#[test]
fn diff_prints_what_the_manual_shows() {
    let folder = folder();
    let ran = folder.run("diff a.jsonl b.jsonl").exits(1).prints("different");
    assert!(include_str!("../../docs/traces.md").contains(&ran.out), "{}", ran.out);

    let difference = folder.run("diff gk.jsonl b.jsonl --json --context 1").exits(1).json()["difference"].clone();
    assert_eq!(
        difference["right"],
        json!({"line": 6, "event": "bid", "person": 1, "object": 1, "evicted": null, "price": "-1/5"})
    );
    assert_eq!((&difference["left"]["price"], difference["before"].as_array().unwrap().len()), (&json!("-2/5"), 1));
}

#[test]
fn audit_names_the_line_and_the_rule_unless_its_flags_allow_the_step() {
    let folder = folder();
    folder
        .run("audit costs.csv b.jsonl")
        .exits(1)
        .prints("line 8: object 1 gets the price -1/5")
        .prints("[price-update]");
    let violation = folder.run("audit costs.csv b.jsonl --json").exits(1).json()["violation"].clone();
    assert_eq!((&violation["rule"], &violation["line"]), (&json!("price-update"), &json!(8)));
    folder.run("audit costs.csv b.jsonl --relaxed").exits(0);
    folder.run("audit costs.csv b.jsonl --tolerance 0.2").exits(0);
    folder.run("audit costs.csv b.jsonl --tolerance 0.19").exits(1);
    folder.run("audit costs.csv a.jsonl --maximize").exits(1);
}

#[test]
fn an_unfinished_trace_exits_1_and_an_unreadable_one_2() {
    let folder = folder();
    for command in ["audit costs.csv -", "diff a.jsonl -"] {
        folder.feed(command, "").exits(1).prints("the trace is empty");
        folder.feed(command, &folder.read("a.jsonl")[..150]).exits(1).prints("cut short");
        folder.feed(command, "0,1\n0,1\n").exits(2).notes("<stdin>:1: a trace has one JSON object a line");
    }
    folder.run("diff - -").exits(2).notes("one file only");
}

#[test]
fn an_infeasible_instance_has_no_trace() {
    let folder = Folder::with(&[("none.csv", "1,inf\n2,inf\n")]);
    assert_eq!(folder.run("trace none.csv").exits(1).notes("rows 0 and 1 have edges only to column 0").out, "");
    folder.run("trace none.csv --out t.jsonl").exits(1);
    assert!(!folder.path("t.jsonl").exists());
}

#[test]
fn a_page_is_bounded_however_long_the_trace_and_keeps_text_as_text() {
    let folder = Folder::with(&[("war.csv", &"0,0,1\n".repeat(3))]);
    let long = folder.run("trace war.csv --alpha 20000").exits(0).out.replace("auction", "</script><b>");
    folder.write("<i>.jsonl", &long);
    folder.write("early.jsonl", &long.replacen(r#""person":0,"object":0}"#, r#""person":0,"object":1}"#, 1));
    for (command, code) in
        [("audit war.csv <i>.jsonl", 0), ("diff <i>.jsonl early.jsonl", 1), ("verify war.csv --alpha 20000", 0)]
    {
        folder.run(&format!("{command} --html page.html")).exits(code);
        let page = folder.read("page.html");
        assert!(page.len() < 600_000 && page.len() < long.len() / 5, "{}", page.len());
        assert!(
            page.contains(r#"id="data""#) && !page.contains("<b>") && !page.contains("<i>") && !page.contains("http:")
        );
    }
}

/// The format-2 trace of the manual, and its instance.
fn manual() -> Folder {
    let block = include_str!("../../docs/traces.md").split("```json\n").nth(2).unwrap().split("```").next().unwrap();
    Folder::with(&[("costs.csv", "10,11\n10,13\n"), ("run.jsonl", block)])
}

#[test]
fn a_legal_run_that_stops_short_exits_1_with_its_gap_unless_that_is_allowed() {
    let folder = manual();
    let ran = folder.run("audit costs.csv run.jsonl").exits(1).prints("a gap of 2");
    assert!(include_str!("../../docs/traces.md").contains(&ran.out), "{}", ran.out);
    let report = folder.run("audit costs.csv run.jsonl --json").exits(1).json();
    let findings = ["legal", "optimal", "cost", "optimum", "gap"].map(|key| &report[key]);
    assert_eq!(json!(findings), json!([true, false, "23", "21", "2"]));
    for (flags, code) in
        [("gap 2", 0), ("gap 1.9", 1), ("relative-gap 10%", 0), ("relative-gap 0.09", 1), ("gap -1", 2)]
    {
        folder.run(&format!("audit costs.csv run.jsonl --{flags}")).exits(code);
    }
    folder.run("audit costs.csv run.jsonl --gap 2").prints("not optimal").prints("which is allowed");
}

#[test]
fn a_trace_from_a_pipe_gets_its_hint_and_diff_its_tolerance() {
    let folder = manual();
    let trace = folder.read("run.jsonl");
    let falling = trace.replace(r#","prices":"rising""#, "");
    folder.feed("audit costs.csv - --gap 2", &falling).exits(1).prints("hint: legal with rising prices;");
    folder.write("near.jsonl", &trace.replace("15.5", "15.5001"));
    folder.run("diff run.jsonl near.jsonl").exits(1).prints("15.5 in run.jsonl, but 15.5001 in near.jsonl");
    folder.run("diff run.jsonl near.jsonl --tolerance 1e-4").exits(0);
    folder.run("audit costs.csv near.jsonl --gap 2 --tolerance 9").exits(0).prints("swallows epsilon");
}

#[test]
fn raised_limits_reach_a_traces_lines_and_denominators() {
    let folder = manual();
    let trace = folder.read("run.jsonl");
    folder.write("long.jsonl", &trace.replacen('}', &format!("}}{}", " ".repeat(33 << 20)), 1));
    let shifts = ["7".repeat(90_000), format!("1{}", "0".repeat(90_000))];
    let shifts = shifts.map(|below| format!("{}\n", json!({"event": "shift", "by": format!("1/{below}")}))).concat();
    folder.write("fine.jsonl", &trace.replace(r#"{"event":"end""#, &(shifts + r#"{"event":"end""#)));
    for (command, code) in [("audit costs.csv long.jsonl --gap 2", 2), ("diff run.jsonl fine.jsonl", 3)] {
        folder.run(command).exits(code).notes("--raise-limits");
        folder.run(&format!("{command} --raise-limits 2")).exits(0);
    }
}

#[test]
fn a_refusal_does_not_wait_for_a_pipe_that_stays_open() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let (folder, files) = (folder(), tempfile::tempdir().unwrap());
    for name in ["costs.csv", "a.jsonl"] {
        std::fs::write(files.path().join(name), folder.read(name)).unwrap();
    }
    let forged = folder.read("b.jsonl");
    let unfinished = forged[..forged.find(r#"{"event":"end""#).unwrap()].to_owned() + &"\n".repeat(1 << 17);
    for (arguments, words) in [
        ("audit costs.csv -", "note: the end is not judged"),
        ("diff a.jsonl - --html page.html", "object 1 gets the price"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lapcheck"));
        command.args(arguments.split(' ')).current_dir(files.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(unfinished.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let said = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.code() == Some(1) && said.contains(words), "{said}");
        drop(pipe);
    }
}
