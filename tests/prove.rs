//! `lapcheck prove` from the command line.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

const SMALL: &str = "prove --size 2 --degree 3 --wiring 9";

/// The exit code, standard output and standard error.
fn lapcheck(dir: &Path, line: &str) -> (i32, String, String) {
    let output = cargo_bin_cmd!("lapcheck").current_dir(dir).args(line.split_whitespace()).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn run(line: &str) -> (i32, String, String) {
    lapcheck(Path::new("."), line)
}

/// The exit code, and the JSON without its timing.
fn json(line: &str) -> (i32, Value) {
    let (code, text, _) = run(&format!("{line} --json"));
    let mut value: Value = serde_json::from_str(&text).unwrap();
    value["seconds"].take().as_f64().unwrap();
    (code, value)
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../snapshots", omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

#[test]
fn a_proof_prints_what_it_covered() {
    let (code, text, notes) = run("prove --size 3 --cells missing,0,1 --alpha 5 --degree 4 --wiring 9");
    assert_eq!((code, &notes[..]), (0, ""));
    snapshot("text", &text);
}

#[test]
fn the_json_is_the_same_on_any_number_of_threads_and_for_lists_in_any_order() {
    let (code, value) = json(&format!("{SMALL} --threads 1"));
    assert_eq!((code, &value["verdict"], &value["proved"]), (0, &"holds".into(), &true.into()));
    assert_eq!(json(&format!("{SMALL} --threads 3 --cells 2,1,0,missing,1 --alpha 5,4/2")).1, value);
    // As printed, since a `Value` sorts its keys.
    let printed = run(&format!("{SMALL} --json")).1;
    let (before, seconds) = printed.split_once("\"seconds\":").unwrap();
    let timeless = format!("{before}\"seconds\":null{}", &seconds[seconds.find([',', '}']).unwrap()..]);
    snapshot("json", &timeless.replace(env!("CARGO_PKG_VERSION"), "VERSION").replace("{\"", "\n{\""));
}

#[test]
fn symmetry_changes_the_searches_but_not_the_instances_covered() {
    let square = |flag| json(&format!("prove --size 2 --degree 0 --doubled 0 {flag}")).1["exhaustive"][1].take();
    let (reduced, plain) = (square(""), square("--no-symmetry"));
    // Each diagonal is whole in 9 of its 16 fillings, so 16² - 7² matrices are feasible.
    assert_eq!([&reduced["instances"], &plain["instances"], &plain["searches"]], [207, 207, 414]);
    assert_eq!(reduced["searches"], 120);
}

#[test]
fn negative_cells_and_a_fractional_alpha_are_proved_too() {
    let (code, value) = json("prove --size 2 --degree 0 --doubled 0 --cells -2,0,3 --alpha 3/2");
    assert_eq!((code, &value["exhaustive"][1]["instances"]), (0, &81.into()));
}

#[test]
fn out_of_budget_or_nothing_to_judge_is_never_a_pass() {
    for (line, words) in [
        ("prove --size 2 --degree 1 --wiring 0 --max-states 5", "raise --max-states"),
        ("prove --size 2 --degree 0 --max-seconds 0", "the time ran out"),
        ("prove --size 0 --degree 2 --max-seconds 0", "the time ran out"),
        ("prove --size 0 --degree 0", "nothing was judged"),
        ("prove --size 0 --degree 1 --shard 2/2", "nothing was judged"),
    ] {
        let (code, text, _) = run(line);
        assert!(code == 3 && text.contains(words) && !text.contains("proved"), "{line}: {code} {text}");
        let (code, value) = json(line);
        assert_eq!((code, &value["verdict"], &value["proved"]), (3, &"undecided".into(), &false.into()));
    }
}

#[test]
fn one_shard_does_not_claim_the_proof() {
    let line = format!("{SMALL} --shard 1/2");
    let (code, text, _) = run(&line);
    assert!(code == 0 && text.contains("shard 1/2 holds") && !text.contains("proved"), "{text}");
    let value = json(&line).1;
    assert_eq!([&value["proved"], &value["every_degree"]], [false, false]);
}

#[test]
fn the_default_run_has_2x3_and_3x2_and_other_bounds_keep_their_shapes() {
    let shapes = |flags: &str| {
        let text = run(&format!("prove --max-seconds 0 {flags}")).1;
        ["(only 5 on 2x3, 3x2)", "\n  2x3 ", "\n  3x2 "].map(|words| text.contains(words))
    };
    assert_eq!(shapes(""), [true; 3]);
    assert_eq!(shapes("--doubled 5"), [false, true, true]);
    for flags in ["--doubled 4", "--alpha 2", "--cells 0,9", "--no-symmetry"] {
        assert_eq!(shapes(flags), [false; 3], "{flags}");
    }
}

#[test]
fn only_a_run_with_the_induction_claims_every_degree() {
    let (folder, old) = (tempfile::tempdir().unwrap(), Path::new("fixtures/0.1.0"));
    let merge = format!("merge prove-1 prove-2 --out {}", folder.path().display());
    for (line, is_claimed) in [(SMALL, true), ("prove --size 1 --degree 0", false), (&merge, false)] {
        let (code, text, _) = lapcheck(old, line);
        let value: Value = serde_json::from_str(&lapcheck(old, &format!("{line} --json")).1).unwrap();
        assert_eq!((code, &value["proved"]), (0, &true.into()));
        assert_eq!((text.contains("at any size"), &value["every_degree"]), (is_claimed, &is_claimed.into()), "{text}");
    }
    let again = lapcheck(folder.path(), "merge . --out again").1;
    assert!(again.contains("lapcheck 0.1.0 made this record, and proved nothing of other graphs"), "{again}");
}

#[test]
fn merge_prints_what_the_unsharded_run_does_once_every_shard_is_there() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| lapcheck(folder.path(), line);
    assert_eq!(run(&format!("{SMALL} --shard 1/2 --out a")).0, 0);
    let (code, _, notes) = run("merge a --out all");
    assert!(code == 2 && notes.contains("shard 2/2 is missing"), "{notes}");
    assert_eq!(run(&format!("{SMALL} --shard 2/2 --out b")).0, 0);
    assert_eq!(run("merge b a --out all"), run(SMALL));
}

#[test]
fn bounds_past_the_limits_are_refused_with_their_cause() {
    for (flags, words) in [
        ("--size 7", "--size is at most 6"),
        ("--size 5", "more than 2^48 matrices"),
        ("--degree 10", "--degree is at most 9"),
        ("--wiring 1000001", "--wiring is at most 1000000"),
        ("--cells missing", "needs a weight"),
        ("--cells 0,1.5", "neither `missing` nor a whole number"),
        ("--cells -9223372036854775808", "past the 64 bits"),
        ("--alpha 1.01", "past the 64 bits"),
        ("--alpha 2,1", "above 1"),
        ("--max-seconds nan", "no number of seconds"),
        ("--shard 3/2", "no shard"),
    ] {
        let (code, text, notes) = run(&format!("prove {flags}"));
        assert!(code == 2 && text.is_empty() && notes.contains(words), "{flags}: {code} {notes}");
    }
}

#[test]
fn a_saved_result_is_never_lost_to_another_run() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| lapcheck(folder.path(), &format!("{SMALL} --out proof {flags}"));
    let saved = || fs::read_to_string(folder.path().join("proof/prove.json")).unwrap();
    assert_eq!(run("--max-seconds 0").0, 3);
    assert!(saved().contains("\"finished\": false"));
    assert_eq!(run("").0, 0);
    let finished = saved();
    assert!(finished.contains("\"finished\": true"));

    assert_eq!(run("--max-seconds 0").0, 3);
    for (flags, words) in [("--alpha 3", "another --alpha"), ("--shard 1/2", "another --shard")] {
        let (code, _, notes) = run(flags);
        assert!(code == 2 && notes.contains(words), "{notes}");
    }
    assert_eq!(saved(), finished);
}
