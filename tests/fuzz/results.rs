//! What a Python function returns, as the shim carries it. A script in `sh` stands in for the interpreter.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::harness::{Folder, Ran};

const DIAGONAL: &str = "[[1, 9], [9, 1]]";
const SWAP: &str = "[[9, 1, 9], [1, 9, 9], [9, 9, 1]]";

/// The function replies with `fields`, but for a matrix of four rows, where it returns `larger`.
fn run(instance: &str, fields: &str, larger: &str, flags: &str) -> Ran {
    run_in(&Folder::new(), instance, fields, larger, flags)
}

/// Leaves the file `asked` if the function gets the larger matrix.
fn run_in(folder: &Folder, instance: &str, fields: &str, larger: &str, flags: &str) -> Ran {
    folder.write("instance.json", instance);
    folder.solver(&format!(r#"if [ $rows = 4 ]; then : > asked; say '"returned": {larger}'; else say '{fields}'; fi"#));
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
        // As x and y these would be wrong.
        (DIAGONAL, r#"["list", ["list", 1, 0], ["list", 1, 0]]"#, lists, 0),
        // This can be no mask, so the doubt stays.
        ("[[9, 9, 1], [1, 9, 9]]", r#"["array", ["list", 0, 1], ["list", 2, 0]]"#, mask, 3),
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

#[test]
fn a_larger_result_is_asked_for_only_where_it_could_change_the_verdict() {
    for (returned, code, is_asked) in [
        (r#"["tuple", ["array", 0, 1], ["array", 0, 1]]"#, 0, false),
        (r#"["list", ["tuple", 0, 0], ["tuple", 1, 1]]"#, 0, false),
        (r#"["list", ["tuple", 0, 1], ["tuple", 1, 0]]"#, 1, false),
        (r#"["list", ["tuple", 0, 1], ["tuple", 0, 1]]"#, 1, true),
        (r#"["list", ["list", 0, 0], ["list", 1, 1]]"#, 0, true),
    ] {
        let folder = Folder::new();
        let ran = run_in(&folder, DIAGONAL, &format!(r#""returned": {returned}"#), "0", "");
        assert_eq!((ran.code, folder.path("asked").exists()), (code, is_asked), "{returned}");
    }
}

#[test]
fn a_finding_hints_at_another_reading_only_if_the_two_lists_have_one() {
    let (as_triple, as_lap) = ("hint: this was read as (cost, x, y)", "hint: pass --returns x-y");
    for (items, hint) in [
        (r#"27, ["array", 2, 1, 0], ["array", 1, 0, 2]"#, Some(as_triple)),
        (r#"19, ["array", 0, 1, 2], ["array", 0, 1, 2]"#, None),
        (r#"3, ["array", 1, 0, 2], ["array", 1, 0, -1]"#, None),
        (r#"["array", 2, 1, 0], ["array", 2, 1, 0]"#, Some(as_lap)),
        (r#"["array", 0, 1, 2], ["array", 0, 1, 2]"#, None),
        (r#"["array", 0, 1, 2], ["array", 2, 1, 0]"#, None),
    ] {
        let Ran { code, stdout, .. } = run(SWAP, &format!(r#""returned": ["tuple", {items}]"#), "0", "");
        assert!(code == 1 && hint.map_or(!stdout.contains("hint"), |hint| stdout.contains(hint)), "{items}: {stdout}");
    }
}

#[test]
fn a_loss_within_the_rounding_gets_no_hint() {
    let returned = r#""returned": ["tuple", ["array", 1, 0, 2], ["array", 1, 0, 2]]"#;
    let ran = run("[[1.0000000000000002, 1, 9], [1, 1, 9], [9, 9, 1]]", returned, "0", "--precision f32");
    assert!(ran.stdout.contains("precision_limit") && !ran.stdout.contains("hint"), "{}{}", ran.stdout, ran.stderr);
}

#[test]
fn an_undecided_result_names_what_would_make_it_wrong() {
    for (returned, doubt) in [
        (r#"["dict", "assignment", ["list", 1, 0, 2], "objective", 3, "total_cost", 99]"#, "if `total_cost` is its"),
        (r#"["list", ["tuple", 0, 1, 1], ["tuple", 1, 0, 1], ["tuple", 2, 2, 7]]"#, "if its third column is"),
    ] {
        let ran = run(SWAP, &format!(r#""returned": {returned}"#), "0", "");
        assert!(ran.code == 3 && ran.stdout.contains(doubt), "{}", ran.stdout);
    }
}

#[test]
fn the_form_of_a_larger_result_says_nothing_of_one_with_other_types() {
    let larger = r#"["tuple", ["array", 0, 1, 2, 3], ["array", 0, 1, 2, 3]]"#;
    let repeated = r#"["list", ["tuple", 0, 1], ["tuple", 0, 1]]"#;
    assert_eq!(verdict(DIAGONAL, repeated, larger, ""), (1, "invalid_matching: used twice".into()));
}
