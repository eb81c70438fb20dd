//! The exact edge of each excuse, and what a finding keeps of the reply.

use lapcheck::fuzz::{Campaign, Finding, Kind, Precision, Report};
use lapcheck::{Answer, Decimal, Instance, solve};

use crate::harness::Folder;

const EXCUSED: [Kind; 1] = [Kind::PrecisionLimit];

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

/// A 4x4 of zeros, but for what the identity loses and one weight that it avoids. So 4nW is 16 W, and 4 n^2 W is 64 W.
fn square(loss: &str, largest: &str) -> Instance {
    let mut rows = vec![vec![Decimal::default(); 4]; 4];
    (rows[0][0], rows[3][0]) = (number(loss), number(largest));
    Instance::dense(rows).unwrap()
}

fn identity() -> Answer {
    Answer::assignment(0..4)
}

/// A solver in f32 gives that answer, and is right on all that the instance shrinks to.
fn judged(instance: Instance, answer: Answer) -> Report {
    let mut campaign = Campaign::default();
    (campaign.precision, campaign.cost_limit) = (Precision::F32, instance.cost_limit().cloned());
    let rows = instance.to_rows();
    let solver =
        move |asked: &Instance| if asked.to_rows() == rows { answer.clone() } else { solve(asked).unwrap().into() };
    campaign.run_on([instance], solver).unwrap()
}

fn kinds(instance: Instance, answer: Answer) -> Vec<Kind> {
    judged(instance, answer).findings().map(Finding::kind).collect()
}

#[test]
fn integers_are_exact_until_4nw_reaches_the_significand() {
    assert_eq!(kinds(square("1", "1048575"), identity()), [Kind::Suboptimal]);
    assert_eq!(kinds(square("1", "1048576"), identity()), EXCUSED);
}

#[test]
fn rounding_excuses_a_loss_up_to_its_bound_and_no_further() {
    for (largest, excused, seen) in [("1048576", "4", "5"), ("131072", "0.5", "0.6"), ("0", "8.9e-44", "9e-44")] {
        assert_eq!(kinds(square(excused, largest), identity()), EXCUSED, "{largest}");
        assert_eq!(kinds(square(seen, largest), identity()), [Kind::Suboptimal], "{largest}");
    }
}

#[test]
fn a_limit_with_a_fraction_does_not_change_the_bound() {
    let gated = |loss| square(loss, "1048576").with_cost_limit(Some(number("10.5")));
    assert_eq!([kinds(gated("4"), identity()), kinds(gated("5"), identity())], [EXCUSED, [Kind::Suboptimal]]);
}

#[test]
fn a_stated_total_has_the_same_bound_on_either_side() {
    let stating = |cost| kinds(square("-100", "1048576"), identity().with_cost(number(cost)));
    assert!(stating("-104").is_empty() && stating("-96").is_empty());
    assert_eq!([stating("-105"), stating("-95")], [[Kind::WrongCost]; 2]);
}

#[test]
fn overflow_is_an_excuse_only_once_4nw_reaches_it() {
    assert_eq!(kinds(square("0", "2.12e37"), Answer::infeasible()), [Kind::WronglyInfeasible]);
    assert_eq!(kinds(square("0", "2.13e37"), Answer::infeasible()), EXCUSED);
}

#[test]
fn a_false_certificate_fails_a_right_matching() {
    let diagonal = |weight: i32| Instance::dense([[weight, 9], [9, weight]]).unwrap();
    let with_other_prices = Answer::from(solve(&diagonal(5)).unwrap()).with_cost(2);
    assert_eq!(kinds(diagonal(1), with_other_prices), [Kind::BadCertificate]);
}

#[test]
fn a_finding_keeps_the_reply_and_says_what_would_explain_it() {
    let short = Answer::assignment([None, Some(1), Some(2), Some(3)]).with_cost(0);
    let text = judged(square("1", "1"), short).to_string();
    assert!(
        text.contains("[(1, 1), (2, 2), (3, 3)], reported cost 0") && text.contains("give the --cost-limit"),
        "{text}"
    );

    let gated = Instance::dense([[1, 4], [4, 9]]).unwrap().with_cost_limit(Some(3.into()));
    let text = judged(gated, Answer::pairs([])).to_string();
    assert!(text.contains("dropping the dear pairs afterwards"), "{text}");
}

#[test]
fn a_run_in_which_rounding_can_excuse_states_the_bound() {
    let folder = Folder::new();
    folder.solver("identity");
    let ran = folder.fuzz("--precision f32 --cases 1 --max-size 1 --complete");
    assert!(ran.stderr.contains("may be off by 4 n^2 W / 2^24"), "{}", ran.stderr);
}

#[test]
fn a_fault_is_listed_before_a_precision_limit_that_came_first() {
    let mut campaign = Campaign::default();
    campaign.precision = Precision::F32;
    let solver = |one: &Instance| Answer::assignment(0..one.rows());
    let report = campaign.run_on([square("4", "1048576"), square("5", "1")], solver).unwrap();
    assert_eq!(report.findings().map(Finding::kind).collect::<Vec<_>>(), [Kind::Suboptimal, Kind::PrecisionLimit]);
}

#[test]
fn a_huge_limit_counts_for_1024_times_the_largest_weight() {
    let gated = |loss| kinds(square(loss, "1").with_cost_limit(Some(number("1e9"))), identity());
    assert_eq!([gated("0.0039"), gated("0.004")], [EXCUSED, [Kind::Suboptimal]]);
}

#[test]
fn beside_small_weights_a_huge_limit_counts_for_1024_and_beside_large_ones_for_more() {
    for (largest, excused, seen) in [("0.01", "0.0039", "0.004"), ("100", "0.39", "0.4")] {
        let gated = |loss| kinds(square(loss, largest).with_cost_limit(Some(number("1e9"))), identity());
        assert_eq!([gated(excused), gated(seen)], [EXCUSED, [Kind::Suboptimal]], "{largest}");
    }
}

/// A script in `sh` stands in for the interpreter.
#[cfg(unix)]
#[test]
fn a_function_is_judged_on_the_floats_that_it_was_handed() {
    let folder = Folder::new();
    folder.solver(r#"say '"returned": ["list", 0, 1]'"#);
    folder.write("python", &format!("#!/bin/sh\n{}", folder.read("solver")));
    std::fs::set_permissions(folder.path("python"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    let passed = |costs: &str, flags: &str| {
        folder.write("costs.json", costs);
        let command = "fuzz costs.json --python a:b --interpreter ./python --json --min-size 2 --timeout 60";
        folder.run(&format!("{command} {flags}")).json()["passed"] == 1
    };
    // As doubles the first diagonal is dearer by 2^-55, and the second ties. As decimals it is the other way round.
    let (tie, near) = ("[[0.1, 0.3], [0, 0.2]]", "[[0.10000000000000000001, 0.1], [0, 0]]");
    assert_eq!(
        [passed(tie, "--precision exact"), passed(near, "--precision exact"), passed(tie, "")],
        [false, true, true]
    );
}
