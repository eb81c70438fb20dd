//! Surveys of solvers with one planted bug each, and of solvers that must not pass.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use lapcheck::fuzz::{Campaign, Kind, Reply, Standing, Survey, SurveyReport};
use lapcheck::{Answer, Decimal, Instance, solve};

use crate::closures::{distorted, in_f32, right};
use crate::harness::Folder;

fn brief(change: impl FnOnce(&mut Survey)) -> Survey {
    let mut survey = Survey::default();
    (survey.cases, survey.max_size) = (12, 8);
    change(&mut survey);
    survey
}

fn named(report: &SurveyReport, verdict: Standing) -> Vec<&str> {
    report.rungs().iter().filter(|rung| rung.verdict() == verdict).map(lapcheck::fuzz::Rung::name).collect()
}

/// The one finding's pattern, and the rungs that fail.
#[track_caller]
fn only_bug(report: &SurveyReport) -> (String, Vec<&str>) {
    let json = serde_json::to_value(report).unwrap();
    assert!(report.findings().count() == 1 && !report.holds(), "{report}");
    (json["findings"][0]["pattern"].as_str().unwrap().into(), named(report, Standing::Fails))
}

fn has_negative(instance: &Instance) -> bool {
    instance.edges().any(|(_, _, weight)| weight < 0.into())
}

/// The dearest matching.
fn wrong(instance: &Instance) -> Answer {
    distorted(instance, |weight| -weight)
}

#[test]
fn a_right_solver_holds_on_every_rung_in_either_sense() {
    for maximize in [false, true] {
        let report = brief(|survey| (survey.maximize, survey.max_size) = (maximize, 12)).run(right).unwrap();
        assert!(report.holds() && report.to_string().starts_with("holds: 26 rungs, 26 held\n"), "{report}");
        assert_eq!(serde_json::to_value(&report).unwrap()["every_rung_holds"], true);
        let domain = report.domain().unwrap();
        assert!(domain.fractional && !domain.square && !domain.complete && !domain.feasible && !domain.nonzero);
        assert_eq!((domain.min_size, domain.max_size, &domain.min_weight), (0, 12, &(-1_i64 << 40).into()));
    }
}

#[test]
fn a_bug_on_negative_weights_fails_that_rung_alone_and_the_rest_is_a_domain_that_holds() {
    let solver = |instance: &Instance| distorted(instance, |weight| weight.clone().max(-weight));
    let report = brief(|_| {}).run(solver).unwrap();
    assert_eq!(only_bug(&report), ("only with negative weights, as if signs were dropped".into(), vec!["negatives"]));
    let mut campaign = Campaign::default();
    (campaign.domain, campaign.cases) = (report.domain().unwrap().clone(), 100);
    assert!(campaign.domain.min_weight == 0.into() && campaign.run(solver).unwrap().holds());
}

#[test]
fn a_cast_is_named_and_is_one_finding_on_all_the_rungs_that_show_it() {
    let report = brief(|survey| survey.cases = 40).run(in_f32_where_it_fits).unwrap();
    let (pattern, rungs) = only_bug(&report);
    assert!(pattern.ends_with("as if cast to f32") && rungs.contains(&"40-bit-integers"), "{report}");

    #[expect(clippy::cast_possible_truncation, reason = "it is the planted fault")]
    let truncating = |instance: &Instance| {
        let fits = instance.edges().all(|edge| edge.2.to_f64().abs() < 1e18);
        let truncated = || distorted(instance, |weight| (weight.to_f64() as i64).into());
        if fits { truncated().into() } else { Reply::unsupported("too large") }
    };
    let report = brief(|survey| survey.cases = 40).run(truncating).unwrap();
    let (pattern, rungs) = only_bug(&report);
    assert_eq!(pattern, "only with fractions, as if truncated to integers");
    assert!(rungs.starts_with(&["fractions", "distances", "overlaps", "tiny-floats"]), "{report}");
    assert!(!report.domain().unwrap().fractional && report.to_string().contains("worst loss"));
}

fn in_f32_where_it_fits(instance: &Instance) -> Reply {
    let fits = instance.edges().all(|edge| edge.2 == 0.into() || (1e-30..1e30).contains(&edge.2.to_f64().abs()));
    if fits { in_f32(instance).into() } else { Reply::unsupported("out of range") }
}

#[test]
fn two_bugs_are_two_findings_and_one_on_both_kinds_of_rectangle_is_one() {
    let solver = |instance: &Instance| {
        if instance.rows() == instance.cols() {
            distorted(instance, |weight| weight.clone().max(-weight))
        } else {
            wrong(instance)
        }
    };
    let report = brief(|_| {}).run(solver).unwrap();
    assert_eq!((report.findings().count(), named(&report, Standing::Fails)), (2, vec!["negatives", "wide", "tall"]));
    assert!(report.to_string().contains("only on rectangles"), "{report}");
}

#[test]
fn a_bug_that_needs_two_changes_shows_in_a_mix() {
    let solver = |instance: &Instance| {
        if instance.rows() < instance.cols() && has_negative(instance) { wrong(instance) } else { right(instance) }
    };
    let report = brief(|_| {}).run(solver).unwrap();
    let (pattern, rungs) = only_bug(&report);
    assert!(pattern.starts_with("only with negative weights and with more columns than rows"), "{pattern}");
    assert!(rungs == ["mixed-shapes"] && report.domain().unwrap().square, "{report}");
}

#[test]
fn a_bug_on_the_first_rung_is_one_finding_and_no_domain_holds() {
    let report = brief(|_| {}).run(wrong).unwrap();
    assert_eq!(only_bug(&report).0, "even on tiny complete squares of small integers, as if it had the opposite goal");
    assert!(report.domain().is_none());
}

#[test]
fn a_bug_past_64_rows_is_found_and_its_matrix_is_not_printed() {
    let solver = |instance: &Instance| if instance.rows() > 64 { Answer::assignment([0]) } else { right(instance) };
    let report = brief(|survey| (survey.cases, survey.max_size) = (2, 66)).run(solver).unwrap();
    assert_eq!(only_bug(&report), ("only on larger instances".into(), vec!["sides-past-64"]));
    assert_eq!((report.findings().next().unwrap().instance().rows(), report.domain().unwrap().max_size), (65, 64));
    assert!(report.to_string().lines().count() < 60, "{report}");
}

#[test]
fn a_huge_stand_in_excuses_no_loss() {
    // Adding the largest weight to all others loses them in a float.
    let absorbing = |instance: &Instance| {
        let largest = instance.edges().map(|(_, _, weight)| weight.to_f64()).fold(0.0, f64::max);
        let shifted = |weight: Decimal| (weight.to_f64() - largest).try_into().unwrap();
        if largest > 1e17 { distorted(instance, shifted) } else { right(instance) }
    };
    let report = brief(|survey| survey.cases = 30).run(absorbing).unwrap();
    assert_eq!(only_bug(&report), ("only with a huge stand-in for a missing edge".into(), vec!["stand-ins"]));
    assert!(solve(report.findings().next().unwrap().instance()).unwrap().cost < Some(1000.into()));
}

#[test]
fn an_error_is_a_refusal_only_if_some_rung_gets_nothing_else() {
    let limited = |instance: &Instance| match instance.edges().map(|edge| edge.2).max() {
        Some(most) if most > 1_000_000.into() => Err("weights are too large"),
        _ if instance.edge_count() < instance.rows() * instance.cols() => Err("no gaps, please"),
        _ => Ok(right(instance)),
    };
    let report = brief(|survey| survey.cases = 30).run(limited).unwrap();
    assert!(
        report.holds() && named(&report, Standing::Refuses).starts_with(&["missing-edges", "infeasible"]),
        "{report}"
    );
    let domain = report.domain().unwrap();
    assert!(domain.complete && (10_001..=1_000_000).contains(&domain.max_weight.to_i64().unwrap()), "{report}");

    let moody = |instance: &Instance| if instance.rows() == 3 { Err("not three") } else { Ok(right(instance)) };
    let report = brief(|_| {}).run(moody).unwrap();
    assert_eq!((only_bug(&report).1[0], report.findings().next().unwrap().kind()), ("plain", Kind::Error));
}

#[test]
fn the_mixes_go_up_to_the_largest_weight_that_was_not_refused() {
    let solver = |one: &Instance| match one.edges().map(|edge| edge.2).max() {
        Some(most) if most > 1_000_000.into() => Reply::unsupported("too large"),
        Some(most) if most > 10_000.into() && one.rows() != one.cols() => wrong(one).into(),
        _ => right(one).into(),
    };
    let report = brief(|survey| survey.cases = 30).run(solver).unwrap();
    assert_eq!((only_bug(&report).1, &report.domain().unwrap().max_weight), (vec!["mixed-integers"], &10_000.into()));
}

#[test]
fn a_refused_rung_pardons_no_error_on_a_case_without_its_trait() {
    fn largest(instance: &Instance) -> Decimal {
        instance.edges().map(|edge| edge.2).max().unwrap_or_default()
    }
    type Test = fn(&Instance) -> bool;
    // What it refuses, where its bug lies, and a rung that shows the bug.
    let solvers: [(Test, Test, &str); 4] = [
        (|one| one.rows() != one.cols(), |_| true, "plain"),
        (|one| one.rows() > 8, |_| true, "plain"),
        (|one| largest(one) > (1_i64 << 40).into(), |_| true, "plain"),
        (|one| largest(one) > (1_i64 << 40).into(), |one| largest(one) > 99.into(), "thousands"),
    ];
    for (refuses, is_exposed, rung) in solvers {
        let solver = move |one: &Instance| {
            if refuses(one) || one.rows() == 3 && is_exposed(one) { Err("assertion failed") } else { Ok(right(one)) }
        };
        let report = brief(|survey| (survey.cases, survey.max_size) = (20, 10)).run(solver).unwrap();
        assert!(named(&report, Standing::Fails).contains(&rung) && !report.holds(), "{report}");
        assert!(!named(&report, Standing::Refuses).is_empty(), "{report}");
    }
}

#[test]
fn a_limit_that_falls_within_a_rung_is_a_refusal_there_too() {
    let limited = |one: &Instance| {
        let sum: f64 = one.edges().map(|edge| edge.2.to_f64().abs()).sum();
        if one.rows() != one.cols() || one.rows() > 5 || sum > 1e9 { Err("assertion failed") } else { Ok(right(one)) }
    };
    let report = brief(|survey| (survey.cases, survey.max_size) = (20, 10)).run(limited).unwrap();
    assert!(report.holds() && named(&report, Standing::Holds).contains(&"31-bit-integers"), "{report}");
}

#[test]
fn an_error_on_some_empty_shapes_is_a_refusal_and_a_crash_there_is_not() {
    let report = brief(|_| {}).run(|one: &Instance| if one.rows() == 0 { Err("no rows") } else { Ok(right(one)) });
    let report = report.unwrap();
    assert!(report.holds() && report.domain().unwrap().min_size == 1, "{report}");
    let report = brief(|_| {}).run(|one: &Instance| {
        assert!(one.rows() > 0);
        right(one)
    });
    assert_eq!(only_bug(&report.unwrap()).1, ["empty"]);
}

#[test]
fn a_stub_holds_on_no_rung() {
    let stub = |instance: &Instance| match solve(instance).unwrap() {
        solution if solution.assignment.is_none() || instance.rows().min(instance.cols()) < 2 => {
            Answer::from(solution).into()
        }
        _ => Reply::unsupported("later"),
    };
    for report in [
        brief(|_| {}).run(stub),
        brief(|_| {}).run(|_| Err::<Answer, _>("no")),
        brief(|survey| survey.cases = 0).run(right),
    ] {
        let report = report.unwrap();
        assert!(named(&report, Standing::Holds).is_empty() && report.to_string().starts_with("undecided"), "{report}");
    }
    assert!(brief(|survey| survey.max_size = 7).run(right).is_err());
}

#[test]
fn a_hang_and_a_crash_each_cost_one_rung() {
    let solver = |instance: &Instance| {
        assert!(!has_negative(instance));
        while solve(instance).unwrap().assignment.is_none() {
            std::thread::park();
        }
        right(instance)
    };
    let report = brief(|survey| survey.timeout = Duration::from_millis(250)).run(solver).unwrap();
    assert_eq!(named(&report, Standing::Fails), ["negatives", "infeasible"], "{report}");
    assert!(report.findings().all(|finding| finding.instance().rows() <= 3) && report.domain().unwrap().feasible);
}

#[test]
fn a_hang_on_every_two_hundredth_call_is_one_finding_with_the_calls_before_it() {
    thread_local!(static CALLS: Cell<u32> = const { Cell::new(1) });
    let solver = |instance: &Instance| {
        if CALLS.replace(CALLS.get() + 1) == 200 {
            std::thread::sleep(Duration::from_secs(600));
        }
        right(instance)
    };
    let report = brief(|survey| (survey.cases, survey.timeout) = (6, Duration::from_millis(250))).run(solver).unwrap();
    assert_eq!(only_bug(&report).0, "only on some calls");
    assert_eq!(report.findings().next().unwrap().earlier_calls().len(), 199);
}

#[test]
fn time_that_grows_with_the_weights_is_a_fault_and_time_that_grows_with_the_size_is_none() {
    let bidding = |instance: &Instance| {
        let weights = || instance.edges().filter_map(|edge| edge.2.to_i64());
        // The instances of the timed rung, and few others.
        if weights().filter(|weight| (10_001..10_100).contains(weight)).count() > 3 {
            std::thread::sleep(Duration::from_millis(250));
        }
        right(instance)
    };
    let report = brief(|_| {}).run(bidding).unwrap();
    assert!(only_bug(&report).1 == ["time"] && report.to_string().contains("time grows with the weights"), "{report}");

    let steep = |instance: &Instance| {
        let millis = if instance.rows() > 16 { 400 } else { 10 * u64::from(instance.rows() >= 8) };
        std::thread::sleep(Duration::from_millis(millis));
        right(instance)
    };
    let survey = brief(|survey| (survey.max_size, survey.timeout) = (300, Duration::from_millis(300)));
    let report = survey.run(steep).unwrap();
    assert_eq!(named(&report, Standing::Undecided), ["sides-to-64", "sides-past-64", "sides-past-256"], "{report}");
    assert!(report.holds() && report.to_string().starts_with("holds only in part: "), "{report}");
}

#[test]
fn growth_that_ends_in_a_timeout_is_seen_though_the_solver_is_slow_to_start() {
    thread_local!(static IS_WARM: Cell<bool> = const { Cell::new(false) });
    let bidding = |instance: &Instance| {
        let weights = || instance.edges().filter_map(|edge| edge.2.to_i64());
        let is_war = |gap: i64| weights().filter(|weight| (gap + 1..gap + 100).contains(weight)).count() > 3;
        let waits = [(!IS_WARM.replace(true), 150), (is_war(1_000), 100), (is_war(10_000), 600_000)];
        std::thread::sleep(Duration::from_millis(waits.iter().filter(|wait| wait.0).map(|wait| wait.1).sum()));
        right(instance)
    };
    let report = brief(|survey| (survey.cases, survey.timeout) = (2, Duration::from_millis(500))).run(bidding).unwrap();
    assert!(report.findings().next().unwrap().to_string().contains("time grows with the weights"), "{report}");
}

#[test]
fn a_timeout_on_a_large_instance_is_no_hang_where_its_like_took_long_though_its_parts_are_quick() {
    // The rung of sides from 9 to 32 has parts of 16 at most.
    let seen = Mutex::new(BTreeSet::new());
    let uneven = move |instance: &Instance| {
        if instance.rows() > 16 {
            let is_hard = seen.lock().unwrap().first().is_some_and(|&side| side <= instance.rows());
            seen.lock().unwrap().insert(instance.rows());
            std::thread::sleep(Duration::from_millis(if is_hard { 600_000 } else { 40 }));
        }
        right(instance)
    };
    let survey = brief(|survey| (survey.cases, survey.max_size, survey.timeout) = (40, 32, Duration::from_millis(500)));
    let report = survey.run(uneven).unwrap();
    assert!(report.findings().count() == 0 && named(&report, Standing::Undecided) == ["sides-to-64"], "{report}");
}

#[test]
fn the_command_reports_in_every_form_and_ends_with_a_campaign_that_holds() {
    let folder = Folder::new();
    folder.solver(r#"case $line in *[[\ ]-*) identity;; *null* | *.* | *00000*) say '"status": "unsupported", "message": "<no>"';; *) right;; esac"#);
    let ran = folder
        .run("survey --solver 'sh solver' --cases 3 --max-size 8 --timeout 60 --html page.html --junit junit.xml");
    assert!(ran.code == 1 && ran.stdout.starts_with("fails: "), "{}{}", ran.stdout, ran.stderr);
    let again = |line: &str| folder.run(line.split_once("lapcheck ").unwrap().1).code;
    assert_eq!(again(ran.stdout.lines().last().unwrap()), 0);
    assert_eq!(again(ran.stdout.lines().find(|line| line.starts_with("  replay")).unwrap()), 1);

    let json: serde_json::Value = serde_json::from_str(&folder.read("findings/survey.json")).unwrap();
    let rung = |name: &str| json["rungs"].as_array().unwrap().iter().find(|rung| rung["name"] == name).unwrap();
    assert_eq!(
        [&json["verdict"], &rung("plain")["verdict"], &rung("fractions")["verdict"]],
        ["fails", "holds", "refuses"]
    );
    assert_eq!([&rung("negatives")["findings"][0]["kind"], &json["arguments"][0]], ["suboptimal", "--solver"]);
    let (page, junit) = (folder.read("page.html"), folder.read("junit.xml"));
    assert!(page.contains(r#"<tr class="fault"><td>negatives"#) && page.contains("&lt;no&gt;"));
    assert!(junit.contains(r#"failures="1""#) && junit.contains(r#"name="negatives"><failure"#), "{junit}");
}

#[test]
fn the_command_is_undecided_on_a_stub_and_needs_a_solver() {
    let folder = Folder::new();
    folder.solver(r#"say '"status": "error"'"#);
    let ran = folder.run("survey --solver 'sh solver' --cases 2 --max-size 8 --json --junit junit.xml");
    assert_eq!(
        (ran.code, &ran.json()["verdict"], &ran.json()["arguments"]),
        (3, &"undecided".into(), &serde_json::json!([]))
    );
    assert!(folder.read("junit.xml").contains(r#"errors="1""#) && !folder.path("findings").exists());
    assert!(folder.run("survey").stderr.contains("name the solver"));
}

#[test]
fn a_survey_that_holds_on_few_rungs_says_so_in_every_form() {
    let folder = Folder::new();
    folder.solver(
        r#"case $line in *[0-9][0-9][0-9][],]* | *null* | *.*) say '"status": "unsupported"';; *) right;; esac"#,
    );
    let ran = folder.run("survey --solver 'sh solver' --cases 2 --max-size 8 --timeout 60 --out out --junit junit.xml");
    let first = ran.stdout.lines().next().unwrap();
    assert!(ran.code == 0 && first.starts_with("holds only in part: ") && first.contains(" refused"), "{first}");
    let json: serde_json::Value = serde_json::from_str(&folder.read("out/survey.json")).unwrap();
    assert_eq!((&json["verdict"], &json["every_rung_holds"]), (&"holds".into(), &false.into()));
    assert!(folder.read("junit.xml").contains(&format!(r#"<testsuite name="lapcheck survey ({first})""#)));
}
