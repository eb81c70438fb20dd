//! What a Python function returns, as the shim carries it. A script in `sh` stands in for the interpreter.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::harness::{Folder, Ran};

const DIAGONAL: &str = "[[1, 9], [9, 1]]";
const SWAP: &str = "[[9, 1, 9], [1, 9, 9], [9, 9, 1]]";

/// The function replies with `fields`, but for a matrix of four rows, where it returns `larger`.
fn run(instance: &str, fields: &str, larger: &str, flags: &str) -> Ran {
    let folder = Folder::new();
    folder.write("instance.json", instance);
    folder.solver(&format!(r#"if [ $rows = 4 ]; then say '"returned": {larger}'; else say '{fields}'; fi"#));
    folder.write("python", &format!("#!/bin/sh\n{}", folder.read("solver")));
    fs::set_permissions(folder.path("python"), fs::Permissions::from_mode(0o755)).unwrap();
    folder.run(&format!(
        "fuzz instance.json --python a:b --interpreter ./python --json --min-size 2 --timeout 60 {flags}"
    ))
}

fn verdict(instance: &str, returned: &str, larger: &str, flags: &str) -> (i32, String) {
    let ran = run(instance, &format!(r#""returned": {returned}"#), larger, flags);
    (ran.code, if ran.code == 2 { String::new() } else { ran.findings().join(", ") })
}

#[test]
fn a_result_is_judged_by_its_types_and_never_repaired() {
    for (returned, code, finding) in [
        (r#"["list", ["tuple", 0, 0], ["tuple", 1, 1]]"#, 0, ""),
        (r#"["list", ["tuple", 0, 1], ["tuple", 0, 1]]"#, 1, "invalid_matching: used twice"),
        (r#"["tuple", ["array", 0, 1], ["array", 0, 1]]"#, 0, ""),
        (r#"["tuple", ["array", 0, 0], ["array", 1, 1]]"#, 1, "invalid_matching: used twice"),
        (r#"["list", ["list", 0, 1], ["list", 0, 1]]"#, 3, ""),
        (r#"["tuple", 2, ["array", 0, 1], ["array", 0, -1]]"#, 1, "invalid_matching: x and y disagree"),
        (r#"["dict", 0, 0, 1, 1]"#, 0, ""),
        (r#"["dict", "assignment", ["list", 0, 1], "total_cost", 99]"#, 3, ""),
        (r#"["dict", "cost", 2]"#, 1, "malformed_reply: no assignment"),
        (r#"["sparse", 2, 2, 0, 0, 1, 1, 1, 1]"#, 0, ""),
        (r#"["list", 0, 0.5]"#, 1, "invalid_matching: not an index"),
        (r#""None""#, 1, "wrongly_infeasible"),
        (r#""done""#, 1, "malformed_reply: no assignment"),
    ] {
        assert_eq!(verdict(DIAGONAL, returned, returned, ""), (code, finding.into()), "{returned}");
    }
}

#[test]
fn a_larger_result_shows_what_a_2x2_one_is() {
    let lists = r#"["list", ["list", 0, 1, 2, 3], ["list", 0, 1, 2, 3]]"#;
    let pairs = r#"["list", ["list", 0, 0], ["list", 1, 1], ["list", 2, 2], ["list", 3, 3]]"#;
    let mask = r#"["array", ["list", 1, 0, 0, 0], ["list", 0, 1, 0, 0], ["list", 0, 0, 1, 0], ["list", 0, 0, 0, 1]]"#;
    let (twice, eye) = (r#"["list", ["list", 0, 1], ["list", 0, 1]]"#, r#"["array", ["list", 1, 0], ["list", 0, 1]]"#);
    for (instance, returned, larger, code) in [
        (DIAGONAL, twice, lists, 0),
        (DIAGONAL, twice, pairs, 1),
        (DIAGONAL, twice, r#"["list"]"#, 3),
        (DIAGONAL, r#"["list", ["tuple", 0, 1], ["tuple", 0, 1]]"#, lists, 1),
        (
            DIAGONAL,
            r#"["list", ["tuple", 0, 1], ["tuple", 0, 1]]"#,
            &lists.replace(r#"["list", 0"#, r#"["tuple", 0"#),
            0,
        ),
        (DIAGONAL, r#"["list", ["list", 0, 0], ["list", 1, 1]]"#, &lists.replace("list", "array"), 0),
        (DIAGONAL, eye, mask, 0),
        ("[[9, 1], [1, 9]]", eye, mask, 1),
        ("[[9, 1], [1, 9]]", eye, &pairs.replacen("list", "array", 1), 0),
    ] {
        assert_eq!(verdict(instance, returned, larger, "").0, code, "{returned} after {larger}");
    }
}

#[test]
fn two_lists_that_are_right_only_in_the_other_reading_need_the_flag() {
    let bare = r#"["tuple", ["array", 1, 0, 2], ["array", 1, 0, 2]]"#;
    let shuffled = r#"["tuple", 3, ["array", 2, 1, 0], ["array", 2, 0, 1]]"#;
    for (returned, codes) in [(bare, [2, 0, 1]), (shuffled, [3, 1, 0])] {
        let flags = ["", "--returns x-y", "--returns rows-cols"];
        assert_eq!(flags.map(|flags| verdict(SWAP, returned, "0", flags).0), codes, "{returned}");
    }
}

#[test]
fn a_function_that_cannot_be_called_is_no_finding() {
    let ran = run(DIAGONAL, r#""status": "untestable", "message": "bad --kwarg: shfit""#, "0", "");
    assert!(ran.code == 2 && ran.stderr.contains("could not be tested: bad --kwarg: shfit"), "{}", ran.stderr);
    assert_eq!(run(DIAGONAL, r#""status": "error", "message": "bad --kwarg""#, "0", "").code, 1);
}
