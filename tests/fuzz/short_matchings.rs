//! Solvers under a cost limit, and those that promise the best among the largest matchings.

use lapcheck::fuzz::{Campaign, Kind, Reply, Report, Standing, Survey};
use lapcheck::{Algorithm, Answer, Decimal, Instance, Options, Status, solve, solve_with};

use crate::harness::Folder;

fn right(instance: &Instance) -> Answer {
    let mut options = Options::default();
    options.partial = true;
    solve_with(instance, Algorithm::Hungarian, &options).unwrap().into()
}

/// Solves with no limit, and then drops the pairs past it.
fn dropping(instance: &Instance) -> Answer {
    let mut options = Options::default();
    options.partial = true;
    let full = solve_with(&instance.clone().with_cost_limit(None), Algorithm::Hungarian, &options).unwrap();
    let pairs = full.assignment.unwrap().into_iter().enumerate().filter_map(|(row, col)| Some((row, col?)));
    Answer::pairs(pairs.filter(|&(row, col)| {
        instance.cost_limit().is_none_or(|limit| instance.weight(row, col).as_ref() <= Some(limit))
    }))
}

fn campaign(limit: Option<i32>) -> Campaign {
    let mut campaign = Campaign::default();
    campaign.domain = campaign.domain.sizes(1..=6).weights(0..=100);
    (campaign.cases, campaign.cost_limit, campaign.partial) = (200, limit.map(Into::into), limit.is_none());
    campaign
}

fn kinds(report: &Report) -> Vec<Kind> {
    assert!(!report.holds(), "{report}");
    report.findings().map(lapcheck::fuzz::Finding::kind).collect()
}

#[test]
fn a_gated_solver_holds_and_one_that_drops_pairs_afterwards_is_shrunk() {
    assert!(campaign(Some(50)).run(right).unwrap().holds());
    let report = campaign(Some(50)).run(dropping).unwrap();
    assert_eq!(kinds(&report), [Kind::Suboptimal]);
    let instance = report.findings().next().unwrap().instance();
    assert_eq!((instance.rows(), instance.cols(), instance.cost_limit()), (2, 2, Some(&50.into())));
    assert!(report.to_string().contains("dropping the dear pairs afterwards"), "{report}");
}

#[test]
fn under_a_limit_neither_an_empty_matching_nor_an_error_nor_infeasible_passes() {
    let gated = campaign(Some(50));
    assert_eq!(kinds(&gated.run(|_| Answer::pairs([])).unwrap()), [Kind::Suboptimal]);
    let where_infeasible = |reply: fn() -> Reply| {
        let is_infeasible = |one: &Instance| solve(&one.clone().with_cost_limit(None)).unwrap().cost.is_none();
        kinds(&gated.run(move |one| if is_infeasible(one) { reply() } else { right(one).into() }).unwrap())
    };
    assert_eq!(where_infeasible(|| Answer::infeasible().into()), [Kind::WronglyInfeasible]);
    assert_eq!(where_infeasible(|| Err("no").into()), [Kind::Error]);
}

#[test]
fn a_domain_on_which_the_promise_is_never_tested_is_refused() {
    assert!(campaign(Some(0)).run(right).unwrap_err().to_string().contains("within the cost limit"));
    let mut partial = campaign(None);
    partial.domain.complete = true;
    assert!(partial.run(right).unwrap_err().to_string().contains("complete or feasible"));
}

#[test]
fn a_partial_matching_must_be_largest_and_cheapest() {
    let partial = campaign(None);
    assert!(partial.run(right).unwrap().holds());
    let where_infeasible = |reply: fn(&Instance) -> Reply| {
        let is_infeasible = |one: &Instance| solve(one).unwrap().status == Status::Infeasible;
        kinds(&partial.run(move |one| if is_infeasible(one) { reply(one) } else { right(one).into() }).unwrap())
    };
    let dearest = |one: &Instance| {
        let mut options = Options::default();
        options.partial = true;
        let worst = solve_with(&one.clone().maximize(true), Algorithm::Hungarian, &options).unwrap();
        Answer::assignment(worst.assignment.unwrap()).into()
    };
    assert_eq!(where_infeasible(dearest), [Kind::Suboptimal]);
    assert_eq!(where_infeasible(|_| Answer::pairs([]).into()), [Kind::InvalidMatching]);
    assert_eq!(where_infeasible(|_| Answer::infeasible().into()), [Kind::InvalidMatching]);
    assert_eq!(where_infeasible(|_| Err("infeasible").into()), [Kind::Error]);
    assert_eq!(where_infeasible(|_| Reply::unsupported("no")), []);
}

#[test]
fn a_survey_has_gated_rungs_only_for_a_solver_that_takes_a_limit() {
    let mut survey = Survey::default();
    (survey.cases, survey.max_size) = (8, 8);
    assert!(survey.run(dropping).unwrap().holds());
    (survey.cases, survey.takes_cost_limit) = (20, true);
    let report = survey.run(dropping).unwrap();
    let failed: Vec<_> = report.rungs().iter().filter(|rung| rung.verdict() == Standing::Fails).collect();
    assert!(!failed.is_empty() && failed.iter().all(|rung| rung.name().starts_with("cost-limit")), "{report}");
    assert!(report.findings().count() == 1 && report.to_string().contains("under a cost limit"), "{report}");
}

#[cfg(unix)]
#[test]
fn a_request_holds_the_limit_and_a_finding_replays_under_it() {
    let folder = Folder::new();
    folder.solver(
        r#"limit=${line#*cost_limit\": }; limit=${limit%%,*}
        answer=$(printf '%s' "$line" | "$LAPCHECK" solve - --json --cost-limit $((limit + SLIP)) 2>/dev/null)
        answer=${answer#?}; say "${answer%?}""#,
    );
    let run =
        |line: &str| folder.run(&line.replace("RIGHT", "'SLIP=0 sh solver'").replace("WRONG", "'SLIP=3 sh solver'"));
    let held = run("fuzz --solver RIGHT --cost-limit 5 --max-size 3 --cases 30");
    assert!(held.code == 0 && held.stdout.contains("from 0 to 10"), "{}", held.stdout);
    let failed = run("fuzz --solver WRONG --cost-limit 5 --max-size 3 --cases 30");
    let replay = failed.stdout.lines().find_map(|line| line.trim().strip_prefix("replay     lapcheck ")).unwrap();
    assert_eq!([failed.code, folder.run(replay).code, folder.run(&replay.replace("=3", "=0")).code], [1, 1, 0]);
    let rungs = run("survey --solver RIGHT --cost-limit 5 --cases 5 --json").json()["rungs"].take();
    assert!(rungs.as_array().unwrap().len() == 5 && rungs[4]["verdict"] == "holds", "{rungs}");
    assert_eq!(folder.run("fuzz --cost-limit 2.5 --cases 30 --max-size 6").code, 0);
}

#[test]
fn a_gate_that_is_slightly_off_is_found() {
    for slip in ["0.001", "-0.001", "0.00001"] {
        let mut campaign = campaign(Some(1));
        (campaign.domain, campaign.cases) = (campaign.domain.weights(0..=2).fractional(), 600);
        let off = &slip.parse::<Decimal>().unwrap() + &1.into();
        let report =
            campaign.run(move |one: &Instance| right(&one.clone().with_cost_limit(Some(off.clone())))).unwrap();
        assert_eq!(kinds(&report), [Kind::Suboptimal], "{slip}");
    }
}

#[test]
fn a_huge_limit_excuses_neither_a_loss_nor_an_error() {
    let diagonal = |one: &Instance| Answer::pairs((0..one.rows().min(one.cols())).map(|at| (at, at)));
    let fragile = |one: &Instance| if one.rows() > 4 { Err("too many rows") } else { Ok(right(one)) };
    for limit in ["1e18", "1.7e308"] {
        let mut campaign = campaign(Some(1));
        (campaign.domain, campaign.cost_limit) = (campaign.domain.complete(), limit.parse().ok());
        assert!(kinds(&campaign.run(diagonal).unwrap()).contains(&Kind::Suboptimal));
        assert_eq!(kinds(&campaign.run(fragile).unwrap()), [Kind::Error]);
    }
}
