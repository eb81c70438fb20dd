//! The two promises: what a release wrote still opens, and what it printed as JSON is still printed.
//!
//! Each folder of `fixtures/` that is named after a release was written by it, and is never written again.

use std::fs;
use std::mem::discriminant;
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

fn stored(release: &str) -> Folder {
    let folder = Folder::with(&[]);
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(release), &folder.path(""));
    folder
}

/// Sentences, times, and what rounding excuses, which was too much in some cases and too little in others.
const MAY_CHANGE: [&str; 4] = [".witness", ".message", "seconds", ".allowed"];

/// New keys may appear. All else stays, but for [`MAY_CHANGE`].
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
        _ if MAY_CHANGE.iter().any(|key| place.ends_with(key)) => {
            assert_eq!(discriminant(new), discriminant(old), "{place}");
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}

/// Every key of a JSON text, as it comes.
fn keys(json: &str) -> impl Iterator<Item = &str> {
    json.match_indices("\":").filter_map(|(end, _)| json[..end].rsplit('"').next())
}

#[track_caller]
fn assert_keeps_text(new: &str, old: &str, place: &str) {
    let [new_value, old_value] = [new, old].map(|json| serde_json::from_str(json).unwrap());
    assert_keeps(&new_value, &old_value, place);
    let mut new_keys = keys(new);
    keys(old).for_each(|key| assert!(new_keys.any(|new| new == key), "{place}: {key} has moved in {new}"));
}

/// Runs a command, and holds its exit code and its JSON against those of the release.
#[track_caller]
fn replay(folder: &Folder, line: &str, code: i32, printed: &str) {
    let old = folder.read(&format!("printed/{printed}.json"));
    assert_keeps_text(&folder.run(&format!("{line} --json")).exits(code).out, &old, printed);
}

#[test]
fn a_stored_instance_and_its_answer_open() {
    let folder = stored("0.1.0");
    replay(&folder, "verify instance.json", 0, "verify");
    replay(&folder, "check instance.json answer.json", 0, "check");
}

#[test]
fn stored_traces_replay_and_equal_those_of_today() {
    let folder = stored("0.1.0");
    replay(&folder, "diff auction.jsonl goldberg-kennedy.jsonl", 0, "diff");
    for algorithm in ["auction", "goldberg-kennedy"] {
        replay(&folder, &format!("audit instance.json {algorithm}.jsonl"), 0, &format!("audit-{algorithm}"));
        let today = folder.run(&format!("trace instance.json --algorithm {algorithm}")).exits(0).out;
        assert_eq!(today, folder.read(&format!("{algorithm}.jsonl")));
    }
}

#[test]
fn a_stored_seed_gives_the_stored_instance() {
    for folder in ["0.1.0", "0.2.0"].map(stored) {
        assert_eq!(folder.run(&folder.read("instance.command")).exits(0).out, folder.read("instance.json"));
    }
}

#[cfg(unix)]
#[test]
fn a_stored_finding_fails_its_solver_again_and_no_other() {
    let folder = stored("0.1.0");
    let again = folder.run("fuzz finding --solver ./diagonal.sh --json").exits(1).json();
    assert_eq!(again["findings"][0]["kind"], "suboptimal");
    assert_eq!(folder.run("fuzz finding --json").exits(0).json()["passed"], 1);
}

#[test]
fn stored_shards_of_each_campaign_merge_into_the_same_report() {
    let folder = stored("0.1.0");
    for (campaign, code) in [("fuzz", 1), ("prove", 0), ("experiment", 0)] {
        replay(&folder, &format!("merge {campaign}-1 {campaign}-2 --out {campaign}"), code, campaign);
    }
    folder.run("experiment --report-only --out experiment").exits(0);
    assert!(folder.read("experiment/summary.md").contains("lapcheck 0.1.0"));
}

#[test]
fn each_command_of_release_0_2_0_prints_what_it_printed() {
    let folder = stored("0.2.0");
    for row in folder.read("commands.tsv").lines() {
        let [printed, code, line] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        replay(&folder, line, code.parse().unwrap(), printed);
    }
    for algorithm in ["auction", "goldberg-kennedy"] {
        let today = folder.run(&format!("trace rising.json --algorithm {algorithm}")).exits(0).out;
        assert_eq!(today, folder.read(&format!("{algorithm}.jsonl")));
    }
}

#[cfg(unix)]
#[test]
fn files_are_written_as_release_0_2_0_wrote_them() {
    let (old, new) = (stored("0.2.0"), Folder::with(&[]));
    fs::copy(old.path("diagonal.sh"), new.path("diagonal.sh")).unwrap();
    let fuzz = "fuzz --solver ./diagonal.sh --max-size 5 --square --complete";
    new.run(&format!("{fuzz} --cases 30 --cost-limit 5 --out limit")).exits(1);
    new.run(&format!("{fuzz} --cases 12 --shard 1/2 --out fuzz-1")).exits(1);
    new.run("survey --solver ./diagonal.sh --cases 4 --max-size 8 --out survey").exits(1);
    new.run("prove --size 2 --degree 2 --wiring 20 --shard 1/2 --out prove-1");
    let finding = "limit/suboptimal-d81c97044b/finding.json";
    let version = format!("\"{}\"", env!("CARGO_PKG_VERSION"));
    for file in
        [finding, "limit/summary.json", "fuzz-1/fuzz-shard-1-of-2.json", "survey/survey.json", "prove-1/prove.json"]
    {
        assert_keeps_text(&new.read(file).replace(&version, "\"0.2.0\""), &old.read(file), file);
    }
}

#[cfg(unix)]
#[test]
fn findings_of_release_0_2_0_fail_again_under_their_conditions() {
    let folder = stored("0.2.0");
    for (finding, note) in [
        ("limit/suboptimal-d81c97044b", "finding.json: --cost-limit 5\n"),
        ("uint8/suboptimal-2598816f1b", "finding.json: --precision exact\n"),
        ("survey/suboptimal-5f95fd8c43", ""),
    ] {
        folder.run(&format!("fuzz {finding} --solver ./diagonal.sh")).exits(1).notes(note);
        assert_eq!(folder.run(&format!("fuzz {finding} --json")).json()["passed"], 1);
    }
    let report = folder.read("limit/suboptimal-d81c97044b/report.txt");
    assert!(!folder.run(report.split_once("lapcheck ").unwrap().1).exits(1).err.contains("taken"));
}

#[test]
#[should_panic(expected = "old: b has moved")]
fn a_moved_key_is_seen() {
    assert_keeps_text(r#"{"b": 1, "a": 1}"#, r#"{"a": 1, "b": 1}"#, "old");
}

#[test]
#[should_panic(expected = "old.a.b is gone")]
fn a_lost_key_is_seen() {
    assert_keeps(&serde_json::json!({"a": [{"c": 1}]}), &serde_json::json!({"a": [{"b": 1}]}), "old");
}
