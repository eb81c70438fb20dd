//! A saved finding runs again under the conditions in which it was found.

use std::fs;

use serde_json::json;

use crate::harness::Folder;

/// Giving row i column i loses 1, which `f64` cannot tell at this size.
const NEAR_TIE: &str =
    r#"{"costs": [[1152921504606846977, 1152921504606846976], [1152921504606846976, 1152921504606846976]]}"#;

fn save(folder: &Folder, name: &str, instance: &str, flags: &str) {
    fs::create_dir_all(folder.path(name)).unwrap();
    folder.write(&format!("{name}/instance.json"), instance);
    folder.write(&format!("{name}/finding.json"), &json!({"format": 1, "flags": shlex::split(flags)}).to_string());
}

fn diagonal() -> Folder {
    let folder = Folder::new();
    folder.solver("identity");
    folder
}

/// The conditions that the note names.
fn taken(stderr: &str) -> &str {
    stderr.lines().find_map(|line| line.split_once("finding.json: ")).map_or("", |(_, flags)| flags)
}

#[test]
fn a_finding_keeps_its_cost_limit_by_either_name_unless_another_is_given() {
    let folder = diagonal();
    let found = folder.fuzz("--cost-limit 5 --square --complete --max-size 1 --cases 30 --json").json();
    let name = format!("findings/{}", found["findings"][0]["name"].as_str().unwrap());
    for path in [name.clone(), format!("{name}/instance.json")] {
        let again = folder.fuzz(&format!("{path} --json"));
        assert_eq!((again.code, taken(&again.stderr)), (1, "--cost-limit 5"));
        assert_eq!(again.json()["findings"][0]["cost_limit"], "5");
    }
    let own = folder.fuzz(&format!("{name} --cost-limit 100 --json"));
    assert_eq!((taken(&own.stderr), &own.json()["passed"]), ("", &json!(1)));
}

#[test]
fn the_precision_that_a_dtype_or_a_peer_implied_still_judges() {
    let folder = diagonal();
    for (flags, failed) in [("--python m:f --dtype int64", 1), ("--peer ortools", 1), ("--peer scipy", 0)] {
        save(&folder, "old", NEAR_TIE, flags);
        let ran = folder.fuzz("old --json");
        assert_eq!(ran.json()["failed"], failed, "{flags}");
        assert_eq!(taken(&ran.stderr), if failed == 1 { "--precision exact" } else { "" });
    }
    save(&folder, "old", NEAR_TIE, "--peer ortools");
    assert_eq!(folder.fuzz("old --precision f64 --json").json()["failed"], 0);
}

#[test]
fn each_of_several_findings_has_its_own_conditions() {
    let folder = diagonal();
    let instance = r#"{"costs": [[7, 6], [6, 6]]}"#;
    save(&folder, "tolerant", instance, "--solver old --tolerance 1");
    save(&folder, "strict", instance, "--solver old");
    save(&folder, "greatest", instance, "--solver 'sh solver' --maximize");
    folder.write("greatest/instance.json", r#"{"maximize": true, "costs": [[7, 6], [6, 6]]}"#);
    for threads in [1, 3] {
        let report = folder.fuzz(&format!("tolerant strict greatest --threads {threads} --json")).json();
        assert_eq!((&report["cases"], &report["failed"]), (&json!(3), &json!(1)));
        assert!(report["findings"][0]["origin"].as_str().unwrap().starts_with("strict"));
    }
}

#[test]
fn only_conditions_that_suit_the_solver_are_taken() {
    let (folder, instance) = (diagonal(), r#"{"costs": [[1, 6], [6, 1]]}"#);
    save(&folder, "builtin", instance, "--timeout 9 --alpha 3 --order random --seed 7");
    assert_eq!(taken(&folder.run("fuzz builtin --alpha 2").stderr), "--timeout 9 --order random --seed 7");
    assert_eq!(taken(&folder.fuzz("builtin").stderr), "");
    save(&folder, "python", instance, "--python m:f --layout slice --returns x-y --timeout 9 --relaxed --partial");
    assert_eq!(taken(&folder.run("fuzz python").stderr), "--partial");
    assert_eq!(taken(&folder.fuzz("python --cost-limit 4").stderr), "--relaxed --timeout 9");
    save(&folder, "told", instance, "--python m:f --limit-keyword gate --kwarg gate=4 --dtype uint8 --layout slice");
    let ran = folder.run("fuzz told --python m:g --interpreter ./absent");
    assert_eq!(taken(&ran.stderr), "--dtype uint8 --layout slice --limit-keyword gate --cost-limit 4");
}

#[test]
fn another_solver_is_not_held_to_what_the_first_one_promised() {
    let (folder, instance) = (diagonal(), r#"{"maximize": true, "costs": [[6, 1], [1, 6]]}"#);
    fs::create_dir(folder.path("a")).unwrap();
    folder.write("a/m.py", "");
    for (stored, given, due) in [
        ("--solver 'sh solver' --maximize --partial", "--solver 'sh solver'", "--maximize --partial"),
        ("--solver other --maximize --partial", "--solver 'sh solver'", ""),
        ("--python a.m:f --maximize", "--python ./a/m.py:f", "--maximize"),
        ("--python m:f --maximize --partial", "--python m:g --kwarg maximize=true", "--maximize"),
        ("--python m:f --kwarg up=True --maximize", "--python m:f", ""),
        (
            "--python m:f --kwarg up=True --kwarg cost_limit=2 --maximize",
            "--python m:f --kwarg up=True",
            "--maximize --cost-limit 2",
        ),
        (
            "--solver other --cost-limit 2",
            "--solver 'sh solver' --protocol text --timeout 0.1 --startup-timeout 0.1",
            "",
        ),
    ] {
        save(&folder, "old", instance, stored);
        let interpreter = if given.starts_with("--python") { "--interpreter ./absent" } else { "" };
        assert_eq!(taken(&folder.run(&format!("fuzz old {given} {interpreter}")).stderr), due, "{stored}");
    }
}

#[cfg(unix)]
#[test]
fn a_function_that_cannot_be_told_another_solvers_limit_is_not_judged() {
    let folder = Folder::new();
    folder.solver(r#"say '"returned": ["list", 0]'"#);
    folder.write("python", &format!("#!/bin/sh\n{}", folder.read("solver")));
    fs::set_permissions(folder.path("python"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    save(&folder, "old", "[[7]]", "--python m:f --cost-limit 5");
    let code = |function| folder.run(&format!("fuzz old --python {function} --interpreter ./python")).code;
    assert_eq!([code("m:f"), code("m:g")], [1, 3]);
}

#[test]
fn the_instance_alone_is_run_without_the_earlier_calls_and_says_so() {
    let folder = Folder::new();
    folder.solver(r#"if [ $rows = 3 ]; then spoilt=1; fi; if [ "$spoilt" ]; then identity; else right; fi"#);
    save(&folder, "old", "[[6, 1], [1, 6]]", "--solver 'sh solver'");
    folder.write("old/earlier.jsonl", "[[1, 9, 9], [9, 1, 9], [9, 9, 1]]\n");
    let [whole, alone] = ["old", "old/instance.json"].map(|path| folder.fuzz(path));
    assert_eq!((whole.code, alone.code), (1, 0));
    assert!(alone.stderr.contains("only after earlier calls"), "{}", alone.stderr);
}

#[test]
fn the_limit_is_negated_with_the_weights_for_a_solver_that_minimises() {
    let folder = diagonal();
    save(&folder, "old", r#"{"maximize": true, "costs": [[3]]}"#, "--cost-limit 5 --alpha 5 --order fifo");
    let ran = folder.fuzz("old");
    assert_eq!((ran.code, taken(&ran.stderr)), (1, "--cost-limit -5"));
}

#[test]
fn a_stored_solver_is_never_run() {
    let folder = diagonal();
    save(&folder, "old", r#"{"costs": [[1, 6], [6, 1]]}"#, "--solver 'touch ran' --once");
    assert_eq!((folder.run("fuzz old").code, folder.fuzz("old").code), (0, 0));
    assert!(!folder.path("ran").exists());
}

#[test]
fn a_damaged_or_newer_finding_is_refused() {
    let folder = diagonal();
    save(&folder, "old", NEAR_TIE, "");
    for (text, cause) in [
        (r#"{"format": 1, "fla"#, "this finding is damaged: EOF"),
        (r#"{"format": 1}"#, "this finding is damaged: missing field `flags`"),
        (r#"{"format": 1, "flags": ["--cost-limit", "x"]}"#, "this finding is damaged: invalid value 'x'"),
        (r#"{"format": 1, "flags": ["--help"]}"#, "this finding is damaged: unexpected argument"),
        (r#"{"format": 2}"#, "this finding has format 2; this lapcheck reads format 1"),
    ] {
        folder.write("old/finding.json", text);
        let ran = folder.fuzz("old");
        assert!(ran.code == 2 && ran.stderr.contains(&format!("old/finding.json: {cause}")), "{}", ran.stderr);
    }
}

#[test]
fn two_solvers_are_refused_but_other_flags_may_be_repeated() {
    let folder = diagonal();
    let solvers = ["--solver true", "--python m:f", "--peer scipy"];
    for command in ["fuzz", "survey"] {
        for (first, second) in solvers.iter().flat_map(|first| solvers.map(|second| (*first, second))) {
            let ran = folder.run(&format!("{command} {first} {second}"));
            let cause = if first == second { "a run tests one solver" } else { "cannot be used with" };
            assert!(ran.code == 2 && ran.stderr.contains(cause), "{}", ran.stderr);
        }
    }
    assert_eq!(folder.fuzz("--cases 9 --timeout 5 --cases 3 --timeout 6 --max-size 1 --json").json()["cases"], 3);
}
