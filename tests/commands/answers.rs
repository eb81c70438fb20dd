//! `solve` and `check`.

use lapcheck::Algorithm;
use serde_json::json;

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("a.json", r#"{"costs": [[4, null, 3], [2, 0, 5]]}"#),
        ("none.csv", "3,inf\n1,inf\n"),
        ("jobs.asn", "p asn 4 4\nn 2\nn 4\na 2 1 7\na 2 3 1\na 4 1 2\na 4 3 9\n"),
    ])
}

#[test]
fn every_algorithm_prints_an_optimum_that_check_accepts() {
    let folder = folder();
    for algorithm in Algorithm::ALL {
        let ran = folder.run(&format!("solve a.json --json --algorithm {algorithm}")).exits(0);
        let answer = ran.json();
        assert_eq!(
            [&answer["status"], &answer["cost"], &answer["assignment"]],
            [&json!("optimal"), &json!("3"), &json!([2, 1])]
        );
        assert!(answer["certificate"]["kind"] == "prices" && answer["solve_seconds"].is_f64());
        folder.feed("check a.json -", &ran.out).exits(0).prints("right: optimal, cost 3");
        folder.feed("check a.json - --maximize", &ran.out).exits(1).prints("would gain");
    }
}

#[test]
fn text_uses_the_files_own_numbering_and_reads_back() {
    let folder = folder();
    let ran = folder.run("solve jobs.asn").exits(0).prints("cost 3").prints("\n2\t3\t1\n4\t1\t2\n").notes("minimising");
    folder.feed("check jobs.asn -", &ran.out).exits(0);
    folder
        .feed("check jobs.asn -", "s 16\nf 2 1 1\nf 4 3 1\n")
        .exits(1)
        .prints("row 2 to column 3 and row 4 to column 1 would save 13");
}

#[test]
fn an_infeasible_instance_exits_1_with_a_violator_that_check_accepts() {
    let folder = folder();
    let ran = folder.run("solve none.csv --json").exits(1);
    assert_eq!(
        ran.json()["certificate"],
        json!({"kind": "hall_violator", "side": "rows", "members": [0, 1], "neighbours": [0]})
    );
    folder.feed("check none.csv -", &ran.out).exits(0);
    folder.feed("check none.csv -", r#"{"status": "infeasible"}"#).exits(0);
    folder.feed("check a.json -", r#"{"status": "infeasible"}"#).exits(1).prints("this matching is full");
}

#[test]
fn a_partial_matching_counts_only_where_it_is_asked_for_or_declared() {
    let folder = folder();
    let ran = folder.run("solve none.csv --partial --json").exits(0);
    assert_eq!([&ran.json()["status"], &ran.json()["assignment"]], [&json!("partial"), &json!([null, 0])]);
    folder.feed("check none.csv -", &ran.out).exits(0);
    folder.feed("check none.csv -", r#"{"assignment": [null, 0]}"#).exits(1).notes("--partial");
    folder.feed("check none.csv - --partial", r#"{"assignment": [null, 0]}"#).exits(0);
    folder.feed("check none.csv - --partial", r#"{"assignment": [0, null]}"#).exits(1);
    folder.feed("check none.csv - --partial", r#"{"status": "infeasible"}"#).exits(0).prints("gives no pairs");
    assert_eq!(folder.run("solve a.json --partial --json").exits(0).json()["status"], "optimal");
}

#[test]
fn check_reports_the_flaw_the_hint_and_a_right_answer() {
    let folder = folder();
    let swapped = r#"{"assignment": [null, 1, 0]}"#;
    folder.feed("check a.json -", swapped).exits(1).prints("row-of-column");
    let report = folder.feed("check a.json - --json", swapped).exits(1).json();
    assert_eq!(
        [&report["verdict"], &report["flaw"]["kind"], &report["reference"]["cost"]],
        ["fails", "wrong_length", "3"]
    );
    assert_eq!(report["right_if_transposed"], true);
    folder.feed("check a.json -", "{").exits(2).notes("<stdin>:1");
}

#[test]
fn a_verdict_says_what_was_read_in_its_own_line_and_in_json() {
    let folder = Folder::with(&[("a.csv", ";x;y\nAnn;4,5;1\nBob;;2\n"), ("a.txt", "Ann x\nBob y\n")]);
    for command in ["solve a.csv", "check a.csv a.txt", "verify a.csv"] {
        let out = folder.run(command).exits(0).out;
        assert!(out.lines().next().unwrap().contains("read as csv: 2x2, semicolons, header on line 1"), "{out}");
        let read = &folder.run(&format!("{command} --json")).json()["read"];
        assert_eq!([&read["format"], &read["rows"], &read["how"][0]], [&json!("csv"), &json!(2), &json!("semicolons")]);
    }
    assert_eq!(folder.run("check a.csv a.txt --json").json()["answer_read"], "pairs");
    folder.run("solve a.csv --show-matrix").exits(0).notes("       x  y\nAnn  4.5  1\nBob    -  2\n");
}

#[test]
fn a_verdict_says_what_became_of_the_answers_own_certificate() {
    let folder = folder();
    let prices = |rows| format!(r#"{{"kind": "prices", "rows": {rows}, "cols": [0, 0, 0]}}"#);
    for (assignment, certificate, code, word, phrase) in [
        ("[2, 1]", prices("[3, 0]"), 0, "checked", "was checked"),
        ("[2, 1]", prices("[0, 3]"), 1, "checked", "was checked"),
        ("[0, 1]", prices("[3, 0]"), 1, "not_reached", "was not reached"),
        ("[2, 1]", r#"{"rows": [9, 9], "cols": [9, 9, 9]}"#.into(), 0, "not_understood", "was not understood"),
        ("[2, 1]", "null".into(), 0, "absent", "is absent"),
    ] {
        let answer = format!(r#"{{"assignment": {assignment}, "certificate": {certificate}}}"#);
        assert!(!folder.feed("check a.json -", &answer).exits(code).prints(phrase).out.contains("proved by dual"));
        assert_eq!(folder.feed("check a.json - --json", &answer).json()["answer_certificate"], word);
    }
}

#[test]
fn a_label_that_a_spreadsheet_would_run_stays_text_and_reads_back() {
    let folder = Folder::with(&[("a.csv", ",@x,+y\n=1+1,1,9\n\"\"\"=B\"\"\",9,1\n")]);
    let ran = folder.run("solve a.csv").exits(0).prints("\n'=1+1\t'@x\t1\n'\"=B\"\t'+y\t1\n");
    folder.feed("check a.csv -", &ran.out).exits(0);
}

#[test]
fn a_saved_page_holds_no_control_character() {
    let folder = Folder::with(&[("a\u{1b}[31m.csv", "4,1\n2,0\n")]);
    folder.run("verify a\u{1b}[31m.csv --html page.html").exits(0);
    let page = folder.read("page.html");
    assert!(page.contains("a\\u{1b}[31m.csv") && !page.contains('\u{1b}'));
}
