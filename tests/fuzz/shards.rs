//! Splitting a campaign, and joining it again.

use std::fs;

use crate::harness::Folder;

/// Runs a campaign whole and in shards, and returns its exit code once the two prove equal.
fn merged_equals_whole(folder: &Folder, flags: &str, shards: u32) -> i32 {
    let whole = folder.run(&format!("fuzz {flags} --out joined"));
    fs::rename(folder.path("joined"), folder.path("whole")).unwrap();
    for shard in 1..=shards {
        folder.run(&format!("fuzz {flags} --shard {shard}/{shards} --out part{}", shard % 2));
    }
    let merged = folder.run("merge part1 part0 --out joined");
    assert_eq!((merged.code, &merged.stdout), (whole.code, &whole.stdout), "{}", merged.stderr);
    for entry in fs::read_dir(folder.path("whole")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        for file in ["", "/instance.json", "/report.txt", "/finding.json"] {
            assert_eq!(folder.read(&format!("joined/{name}{file}")), folder.read(&format!("whole/{name}{file}")));
        }
    }
    merged.code
}

#[test]
fn merged_shards_equal_the_unsharded_run() {
    assert_eq!(merged_equals_whole(&Folder::new(), "--seed 5 --cases 61 --max-size 5", 3), 0);
    assert_eq!(merged_equals_whole(&Folder::new(), "--cases 1 --max-size 5", 2), 0);
}

#[test]
fn they_do_so_too_where_crashes_stop_some_cases_from_being_fed() {
    let folder = Folder::new();
    folder.solver(r#"case $line in *'[[null'*) exit 9;; *'[[0'*) say '"status": "unsupported"';; *) identity;; esac"#);
    assert_eq!(merged_equals_whole(&folder, "--solver 'sh solver' --cases 150 --square --max-size 3", 3), 1);
    assert!(folder.read("joined/summary.json").contains(r#""stopped_feeding":{""#));
}

#[test]
fn a_missing_repeated_unfinished_mismatched_or_damaged_shard_is_refused_by_name() {
    let folder = Folder::new();
    for (out, flags) in [("a", "1/2"), ("b", "2/2"), ("twin", "2/2"), ("third", "2/3"), ("other", "2/2 --seed 9")] {
        assert_eq!(folder.run(&format!("fuzz --cases 6 --max-size 3 --out {out} --shard {flags}")).code, 0);
    }
    let text = folder.read("b/fuzz-shard-2-of-2.json");
    for (out, text) in [
        ("killed", text.replace(r#""finished":true"#, r#""finished":false"#)),
        ("cut", text[..text.len() / 2].into()),
        ("short", text.replace("[[0,3]]", "[[0,2]]")),
        ("newer", text.replace(r#""format":1"#, r#""format":2"#)),
    ] {
        fs::create_dir(folder.path(out)).unwrap();
        folder.write(&format!("{out}/fuzz-shard-2-of-2.json"), &text);
    }
    for (second, cause) in [
        ("", "shard 2/2 is missing"),
        ("b twin", "shard 2/2 is repeated: b/"),
        ("third", "third/fuzz-shard-2-of-3.json is shard 2/3"),
        ("other", "other/fuzz-shard-2-of-2.json is from another campaign"),
        ("killed", "shard 2/2 is unfinished: killed/"),
        ("cut", "cut/fuzz-shard-2-of-2.json: this shard is damaged"),
        ("short", "short/fuzz-shard-2-of-2.json: this shard is damaged"),
        ("newer", "has format 2"),
    ] {
        let ran = folder.run(&format!("merge a {second} --out joined"));
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{second}: {}", ran.stderr);
    }
    assert!(!folder.path("joined").exists());
}

#[test]
fn a_killed_shard_is_unfinished_until_it_is_run_again() {
    let folder = Folder::new();
    folder.solver("if [ $id = 3 ] && mkdir once; then kill -KILL $PPID; fi; identity");
    let line = "fuzz --solver 'exec sh solver' --cases 5 --max-size 1 --complete --threads 1 --shard 1/1 --out part";
    assert_eq!(folder.command(line).output().unwrap().status.code(), None);
    assert!(folder.run("merge part --out joined").stderr.contains("shard 1/1 is unfinished"));
    assert_eq!((folder.run(line).code, folder.run("merge part --out joined").code), (0, 0));
}

#[test]
fn a_stub_is_undecided_after_a_merge_too_even_from_the_shards_of_release_0_1_0() {
    let folder = Folder::new();
    folder.solver(r#"case $line in *'[null]'* | *'[null, null]'*) say '"status": "error"';; *) say '"status": "unsupported"';; esac"#);
    assert_eq!(merged_equals_whole(&folder, "--solver 'sh solver' --cases 60 --square --max-size 2", 2), 3);
    for name in ["part1/fuzz-shard-1-of-2.json", "part0/fuzz-shard-2-of-2.json"] {
        let old =
            ["scope", "nontrivial", "notes"].iter().fold(folder.read(name), |text, key| text.replace(key, &key[1..]));
        folder.write(name, &old);
    }
    let merged = folder.run("merge part1 part0 --out old");
    assert!(merged.stdout.starts_with("undecided: it solved under one in 20"), "{}{}", merged.stdout, merged.stderr);
}
