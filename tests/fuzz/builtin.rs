//! Campaigns on the built-in solvers, and the flags that every campaign has.

use std::collections::BTreeSet;

use crate::harness::Folder;

#[test]
fn the_report_is_the_same_for_any_thread_count_and_counts_what_was_exercised() {
    let folder = Folder::new();
    let [one, many] = [1, 5]
        .map(|threads| folder.run(&format!("fuzz --seed 3 --cases 150 --max-size 8 --verbose --threads {threads}")));
    assert_eq!((one.code, &one.stdout), (0, &many.stdout));
    for part in
        ["empty ", "fractional ", "evictions ", "ties ", "lone edges ", "brute-force ", "150 in all: 150 passed"]
    {
        assert!(one.stdout.contains(part), "{part}: {}", one.stdout);
    }
    assert!(!folder.path("findings").exists());
}

#[test]
fn a_case_replays_alone() {
    let folder = Folder::new();
    let steps = |flags: &str| {
        folder.run(&format!("fuzz --json --complete {flags}")).json()["exercised"]["lockstep"]["steps"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(steps("--cases 3"), steps("--case 0") + steps("--case 1") + steps("--case 2"));
    let pinned = ["", "--alpha 2", "--alpha 9", "--order lifo", "--order fifo", "--maximize"];
    assert_eq!(BTreeSet::from(pinned.map(|pin| steps(&format!("--cases 30 --max-size 6 {pin}")))).len(), pinned.len());
}

#[test]
fn a_timed_run_names_the_command_that_repeats_it() {
    let folder = Folder::new();
    let timed = folder.run("fuzz --time 100ms --max-size 4");
    let command = timed.stdout.lines().find_map(|line| line.strip_prefix("  command     lapcheck ")).unwrap();
    assert_eq!(folder.run(command).stdout, timed.stdout);
}

#[test]
fn an_undecided_case_is_never_a_pass() {
    let ran = Folder::new()
        .run("fuzz --json --cases 2 --complete --min-size 2 --alpha 1.00000000000000000000000000000000001");
    assert_eq!((ran.code, &ran.json()["undecided"], &ran.json()["passed"]), (3, &2.into(), &0.into()));
    assert_eq!(Folder::new().run("fuzz --cases 0").code, 3);
}

#[test]
fn bad_usage_names_its_cause() {
    let folder = Folder::new();
    folder.write("file", "");
    for (flags, cause) in [
        ("--min-size 5 --max-size 4", "the least size, 5, is above"),
        ("--min-weight 2^9 --max-weight -2^3", "512, is above the greatest, -8"),
        ("--time 1e99", "is no time"),
        ("--timeout 0", "is no time"),
        ("--solver true --tolerance -1", "negative"),
        ("--solver true --alpha 2", "cannot be used with"),
        ("--shard 1/2", "--out"),
        ("--shard 1/2 --out a --time 1", "cannot be used with"),
        ("--python nothing", "is not module:function"),
        ("--python a:b --interpreter ./absent", "cannot start ./absent"),
        ("--peer nobody", "scipy-sparse"),
        ("--peer lap --maximize", "the peers minimise"),
        ("--peer lapmod --max-weight -1", "the least weight, 0"),
        ("--out file/below", "file/below"),
        ("absent.csv", "absent.csv"),
    ] {
        let ran = folder.run(&format!("fuzz {flags}"));
        assert!(ran.code == 2 && ran.stderr.contains(cause), "{flags}: {}", ran.stderr);
    }
}
