//! The two promises: what release 0.1.0 wrote still opens, and what it printed as JSON is still printed.
//!
//! `fixtures/0.1.0` was written by that release, and is never written again.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::Folder;

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

fn stored() -> Folder {
    let folder = Folder::with(&[]);
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/0.1.0"), &folder.path(""));
    folder
}

/// New keys may appear, and sentences may be reworded. All else stays.
#[track_caller]
fn assert_keeps(new: &Value, old: &Value, place: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (key, old) in old {
                let place = format!("{place}.{key}");
                assert_keeps(new.get(key).unwrap_or_else(|| panic!("{place} is gone")), old, &place);
            }
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_keeps(new, old, place));
        }
        (Value::String(_), Value::String(_)) if place.ends_with(".witness") || place.ends_with(".message") => {}
        _ => assert_eq!(new, old, "{place}"),
    }
}

/// Runs a command, and holds its exit code and its JSON against those of the release.
#[track_caller]
fn replay(folder: &Folder, line: &str, code: i32, printed: &str) {
    let old = serde_json::from_str(&folder.read(&format!("printed/{printed}.json"))).unwrap();
    assert_keeps(&folder.run(&format!("{line} --json")).exits(code).json(), &old, printed);
}

#[test]
fn a_stored_instance_and_its_answer_open() {
    let folder = stored();
    replay(&folder, "verify instance.json", 0, "verify");
    replay(&folder, "check instance.json answer.json", 0, "check");
}

#[test]
fn stored_traces_replay_and_equal_those_of_today() {
    let folder = stored();
    replay(&folder, "diff auction.jsonl goldberg-kennedy.jsonl", 0, "diff");
    for algorithm in ["auction", "goldberg-kennedy"] {
        replay(&folder, &format!("audit instance.json {algorithm}.jsonl"), 0, &format!("audit-{algorithm}"));
        let today = folder.run(&format!("trace instance.json --algorithm {algorithm}")).exits(0).out;
        assert_eq!(today, folder.read(&format!("{algorithm}.jsonl")));
    }
}

#[test]
fn a_stored_seed_gives_the_stored_instance() {
    let folder = stored();
    assert_eq!(folder.run(&folder.read("instance.command")).exits(0).out, folder.read("instance.json"));
}

#[cfg(unix)]
#[test]
fn a_stored_finding_fails_its_solver_again_and_no_other() {
    let folder = stored();
    let again = folder.run("fuzz finding --solver ./diagonal.sh --json").exits(1).json();
    assert_eq!(again["findings"][0]["kind"], "suboptimal");
    assert_eq!(folder.run("fuzz finding --json").exits(0).json()["passed"], 1);
}

#[test]
fn stored_shards_of_each_campaign_merge_into_the_same_report() {
    let folder = stored();
    for (campaign, code) in [("fuzz", 1), ("prove", 0), ("experiment", 0)] {
        replay(&folder, &format!("merge {campaign}-1 {campaign}-2 --out {campaign}"), code, campaign);
    }
    folder.run("experiment --report-only --out experiment").exits(0);
    assert!(folder.read("experiment/summary.md").contains("lapcheck 0.1.0"));
}

#[test]
#[should_panic(expected = "old.a.b is gone")]
fn a_lost_key_is_seen() {
    assert_keeps(&serde_json::json!({"a": [{"c": 1}]}), &serde_json::json!({"a": [{"b": 1}]}), "old");
}
