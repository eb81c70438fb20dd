//! How outcomes are counted. A shard's journal can hold any run of them, with no solver and no waiting.

use lapcheck::fuzz::{Campaign, Kind};
use lapcheck::{Answer, Instance};
use serde_json::{Value, json};

use crate::harness::{Folder, Ran};

fn failed(kind: &str, cause: &str) -> Value {
    json!({"failed": {"kind": kind, "cause": cause}})
}

fn stall() -> Value {
    failed("hang", "but not on a second try")
}

/// Merges a shard in which so many rectangles in a row had each outcome.
fn merged(runs: &[(Value, u64)]) -> Ran {
    let folder = Folder::new();
    folder.run("fuzz --cases 1 --max-size 1 --shard 1/1 --out .");
    merged_in(&folder, runs)
}

fn merged_in(folder: &Folder, runs: &[(Value, u64)]) -> Ran {
    let mut shard: Value = serde_json::from_str(&folder.read("fuzz-shard-1-of-1.json")).unwrap();
    let marks: Vec<_> = runs.iter().map(|run| json!({"group": "rectangular", "outcome": run.0})).collect();
    let lengths: Vec<_> = runs.iter().map(|run| run.1).enumerate().collect();
    shard["cases"] = runs.iter().map(|run| run.1).sum::<u64>().into();
    shard["evidence"]["journal"] = json!({"marks": marks, "runs": lengths});
    folder.write("fuzz-shard-1-of-1.json", &shard.to_string());
    folder.run("merge . --out joined --json")
}

#[test]
fn a_group_closes_at_one_hang_or_four_restarts_and_later_in_a_long_run() {
    let last_fed = |passes: u64, outcome: Value| {
        merged(&[("passed".into(), passes), (outcome, 9)]).json()["stopped_feeding"]["rectangular"].as_u64()
    };
    assert_eq!(last_fed(1, failed("hang", "")), Some(1));
    for costly in [stall(), failed("crash", "SIGSEGV"), failed("malformed_reply", "not JSON")] {
        assert_eq!(last_fed(1, costly), Some(4));
    }
    assert_eq!(last_fed(400, failed("crash", "SIGSEGV")), Some(405));
    assert_eq!(last_fed(1, failed("suboptimal", "")), None);
}

#[test]
fn each_case_is_in_one_count() {
    let runs = [("passed".into(), 5), ("audited".into(), 4), (stall(), 3), (failed("suboptimal", ""), 7)];
    let json = merged(&[&runs[..], &[("undecided".into(), 2), ("unsupported".into(), 6)]].concat()).json();
    let counts = ["cases", "passed", "audited", "failed", "undecided", "unsupported"].map(|key| json[key].as_u64());
    assert_eq!(counts, [27, 12, 4, 7, 2, 6].map(Some));
}

#[test]
fn one_undecided_case_among_passes_is_no_pass() {
    assert_eq!(merged(&[("passed".into(), 9), ("undecided".into(), 1)]).code, 3);
}

#[test]
fn a_shard_may_skip_only_the_cases_of_a_closed_group() {
    assert_eq!(merged(&[(failed("hang", ""), 1), ("skipped".into(), 2)]).json()["skipped"], 2);
    let ran = merged(&[("passed".into(), 1), ("skipped".into(), 2)]);
    assert!(ran.code == 2 && ran.stderr.contains("it lacks some of its cases"), "{}", ran.stderr);
}

#[test]
fn each_class_of_instance_is_a_group_of_its_own() {
    let folder = Folder::new();
    folder.solver("[ $id = 1 ] && [ ! -e greeted ] && touch greeted && identity && continue; exit 9");
    let closed = |flags: &str| {
        let ran = folder.fuzz(&format!("--cases 190 --min-size 2 --threads 1 --max-weight 0 --min-weight 0 {flags}"));
        let line = ran.stdout.lines().find(|line| line.starts_with("  not fed")).unwrap_or_default().to_owned();
        ["infeasible instances", "rectangles", "squares with missing edges", "complete squares"]
            .map(|group| line.contains(group))
    };
    assert_eq!(closed("--complete --max-size 2"), [false, false, false, true]);
    assert_eq!(closed("--feasible --max-size 2"), [false, false, true, true]);
    assert!(closed("--max-size 2")[0]);
    assert_eq!(closed("--complete --max-size 3"), [false, true, false, true]);
}

#[test]
fn past_six_causes_of_one_kind_the_rest_share_a_finding() {
    let causes = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let weights = [-1, 0, 1, 2, 3, 4, 5, 6, 7, 0];
    let solver = move |instance: &Instance| {
        let weight = instance.edges().next().and_then(|edge| edge.2.to_i64()).unwrap_or(-1);
        usize::try_from(weight).map_or(Ok(Answer::infeasible()), |at| Err(causes[at]))
    };
    let report =
        Campaign::default().run_on(weights.map(|weight| Instance::dense([[weight]]).unwrap()), solver).unwrap();
    let json = serde_json::to_value(report).unwrap();
    let counts: Vec<_> =
        json["findings"].as_array().unwrap().iter().map(|one| one["cases"].as_u64().unwrap()).collect();
    assert_eq!(counts, [1, 2, 1, 1, 1, 1, 1, 2]);
}

#[test]
fn the_infeasible_cases_are_counted() {
    let (full, short) = (Instance::dense([[1, 2], [3, 5]]).unwrap(), Instance::sparse(2, 2, [(0, 0, 1)]).unwrap());
    let report = Campaign::default().run_on([full.clone(), short, full], crate::closures::right).unwrap();
    let json = serde_json::to_value(report).unwrap();
    assert_eq!([&json["exercised"]["infeasible"], &json["exercised"]["nontrivial"]], [1, 2]);
}

#[test]
fn a_shrink_does_not_slide_into_a_failure_of_another_kind() {
    let solver = |one: &Instance| if one.rows() < 3 { Err("too small") } else { Ok(Answer::assignment(0..one.rows())) };
    let report = Campaign::default().run_on([Instance::dense([[9, 1, 1], [1, 9, 1], [1, 1, 9]]).unwrap()], solver);
    let report = report.unwrap();
    let finding = report.findings().next().unwrap();
    assert_eq!((finding.kind(), finding.instance().rows()), (Kind::Suboptimal, 3), "{report}");
}

#[test]
fn a_cause_that_no_shard_has_shrunk_borrows_a_finding_of_its_kind_and_of_no_other() {
    let folder = Folder::new();
    folder.solver(r#"say '"status": "error", "message": "first"'"#);
    folder.fuzz("--cases 1 --max-size 1 --complete --shard 1/1 --out .");
    let runs = [(failed("error", "first"), 1), (failed("error", "second"), 2), (failed("suboptimal", ""), 3)];
    let json = merged_in(&folder, &runs).json();
    let counts: Vec<_> = json["findings"].as_array().unwrap().iter().map(|one| one["cases"].clone()).collect();
    assert_eq!((counts, &json["failed"]), (vec![1.into(), 2.into()], &6.into()));
}

#[test]
fn in_a_shard_of_release_0_1_0_an_audited_case_counts_as_solved() {
    let folder = Folder::new();
    folder.run("fuzz --cases 1 --max-size 1 --complete --shard 1/1 --out .");
    folder.write("fuzz-shard-1-of-1.json", &folder.read("fuzz-shard-1-of-1.json").replace("scope", "unknown"));
    assert_eq!(merged_in(&folder, &[("passed".into(), 5), ("audited".into(), 4)]).json()["solved"], 9);
}
