//! `verify`.

use serde_json::{Value, json};

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("a.csv", "4,inf,3\n2,0,5\n"),
        ("none.csv", "1,inf\n2,inf\n"),
        ("typo.csv", "1,2\n3,4x\n"),
        ("war.csv", "0,0,4\n0,0,4\n0,0,4\n"),
    ])
}

#[test]
fn the_built_in_suite_needs_no_file_and_says_what_it_checked() {
    // `.ci/run manual` holds the whole suite's output against the README.
    let ran = Folder::with(&[]).run("verify --cases 300").exits(0).prints("300 random instances (seed 0): holds\n");
    ran.prints("steps, all equal").prints("tuned, auction, goldberg-kennedy, hungarian, flow-assign, brute-force");
}

#[test]
fn the_suite_holds_every_fixture_and_follows_its_seed() {
    let fixtures = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures")).unwrap();
    let fixtures = fixtures.filter(|entry| entry.as_ref().unwrap().path().is_file()).count();
    let run =
        |seed: u64| folder().run(&format!("verify --cases 20 --seed {seed} --order random --json")).exits(0).json();
    let report = run(1);
    assert_eq!(
        (&report["verdict"], &report["instances"], &report["failed"]),
        (&json!("holds"), &json!(fixtures + 20), &json!(0))
    );
    assert_eq!(report, run(1));
    assert_ne!(report["lockstep"], run(2)["lockstep"]);
}

#[test]
fn a_file_gets_its_phases_steps_cost_and_solvers() {
    folder()
        .run("verify a.csv")
        .exits(0)
        .prints("a.csv: holds, optimal, cost 3,")
        .prints("3 phases, 24 steps")
        .prints("brute-force");
    let report = folder().feed("verify - --maximize --json", "4,inf,3\n2,0,5\n").exits(0).json();
    for (key, value) in
        [("verdict", "holds"), ("file", "<stdin>"), ("arithmetic", "exact"), ("status", "optimal"), ("cost", "9")]
    {
        assert_eq!(report[key], value);
    }
    assert_eq!((&report["phases"], &report["violation"]), (&json!(3), &Value::Null));
}

#[test]
fn proved_infeasibility_holds_in_either_arithmetic() {
    for arithmetic in ["exact", "f64"] {
        let ran = folder().run(&format!("verify none.csv --arithmetic {arithmetic}"));
        ran.exits(0).prints("holds, infeasible: rows 0 and 1 have edges only to column 0");
    }
}

#[test]
fn a_file_that_cannot_be_judged_is_no_pass_and_does_not_stop_the_rest() {
    folder()
        .run("verify typo.csv absent.csv a.csv")
        .exits(2)
        .notes("typo.csv:2")
        .notes("absent.csv: ")
        .prints("a.csv: holds");
    let ran = folder().run("verify war.csv none.csv --max-steps 5 --json").exits(3).notes("war.csv: undecided");
    let verdicts: Vec<Value> =
        ran.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["verdict"].clone()).collect();
    assert_eq!(verdicts, ["undecided", "holds"]);
    assert_eq!(folder().run("verify --max-steps 5").exits(3).out, "");
}

#[test]
fn bad_settings_are_bad_usage() {
    for (flags, cause) in [
        ("--alpha 1", "must be above 1"),
        ("--alpha -2", "must be above 1"),
        ("--alpha five", "not a number"),
        ("--alpha 1.0000001", "too close to 1"),
        ("--order sorted", "fifo, lifo, random"),
        ("- -", "one file only"),
    ] {
        folder().run(&format!("verify a.csv {flags}")).exits(2).notes(cause);
    }
}

#[test]
fn f64_shows_where_the_two_part() {
    let folder = folder();
    folder.run("verify war.csv --arithmetic f64 --alpha 4").exits(0).prints("the two runs agree in f64");
    let ran = folder.run("verify --arithmetic f64 --cases 300 --json --html page.html").exits(1);
    let parted = ["prices", "bids", "matchings"].map(|kind| ran.json()["parted"][kind].as_u64().unwrap());
    assert!(parted[0] > parted[1] && parted[1] > parted[2] && parted[2] > 0, "{parted:?}");
    assert!(folder.read("page.html").contains("the two runs part in f64"));

    folder.write("stall.csv", &"0,0,1152921504606846976\n".repeat(3));
    folder.run("verify stall.csv --arithmetic f64 --alpha 4").exits(3).prints("given up");
}

#[test]
fn the_manuals_f64_example_is_real() {
    let ran = Folder::with(&[("lone-edge.json", include_str!("../../fixtures/lone-edge.json"))])
        .run("verify lone-edge.json --arithmetic f64");
    assert!(include_str!("../../docs/paper.md").contains(ran.out.trim_start_matches("lone-edge.json")), "{}", ran.out);
    ran.exits(1);
}

#[test]
fn the_verdict_of_fuzz_on_a_file_says_what_was_read() {
    let folder = Folder::with(&[("w.csv", "x;y\n4;1\n")]);
    let ran = folder.run("fuzz w.csv").exits(0);
    assert!(ran.out.lines().next().unwrap().ends_with("; w.csv read as csv: 1x2, semicolons, header on line 1"));
    assert_eq!(folder.run("fuzz w.csv --json").json()["read"][0]["cols"], 2);
}
