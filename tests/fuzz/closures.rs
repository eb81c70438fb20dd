//! The Rust API, which is also the quickest way to plant a fault.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Duration;

use lapcheck::fuzz::{Campaign, Finding, Kind, Precision, Reply, Report, assert_correct};
use lapcheck::generate::Domain;
use lapcheck::{Answer, Decimal, Instance, Options, solve, solve_with};

fn campaign(change: impl FnOnce(&mut Campaign)) -> Campaign {
    let mut campaign = Campaign::default();
    (campaign.cases, campaign.domain.max_size) = (200, 12);
    change(&mut campaign);
    campaign
}

pub fn right(instance: &Instance) -> Answer {
    solve(instance).unwrap().into()
}

fn greedy(instance: &Instance) -> Answer {
    let mut free: Vec<usize> = (0..instance.cols()).collect();
    Answer::assignment((0..instance.rows()).map(|row| {
        let best = (0..free.len()).min_by_key(|&at| instance.weight(row, free[at]))?;
        Some(free.remove(best))
    }))
}

/// Exact, but on other weights.
pub fn distorted(instance: &Instance, change: impl Fn(Decimal) -> Decimal) -> Answer {
    let edges = instance.edges().map(|(row, col, weight)| (row, col, change(weight)));
    let solution = solve(&Instance::sparse(instance.rows(), instance.cols(), edges).unwrap()).unwrap();
    solution.assignment.map_or(Answer::infeasible(), Answer::assignment)
}

#[expect(clippy::cast_possible_truncation, reason = "rounding is the planted fault")]
pub fn in_f32(instance: &Instance) -> Answer {
    distorted(instance, |weight| f64::from(weight.to_f64() as f32).try_into().unwrap())
}

fn kinds(report: &Report) -> Vec<Kind> {
    report.findings().map(Finding::kind).collect()
}

#[test]
fn a_right_solver_holds_in_either_sense() {
    for maximize in [false, true] {
        let report = campaign(|campaign| campaign.maximize = maximize).run(right).unwrap();
        assert!(report.holds() && kinds(&report).is_empty(), "{report}");
    }
}

#[test]
fn a_greedy_solver_is_caught_and_shrunk_to_at_most_3x3_from_any_seed() {
    for seed in 0..10 {
        let settings = campaign(|campaign| {
            (campaign.seed, campaign.cases, campaign.domain.complete, campaign.domain.square) = (seed, 20, true, true);
        });
        let report = settings.run(greedy).unwrap();
        assert_eq!(kinds(&report), [Kind::Suboptimal]);
        let shrunk = report.findings().next().unwrap().instance();
        assert!(shrunk.rows() <= 3 && shrunk.edges().all(|edge| edge.2.to_i64().unwrap().abs() < 10), "{shrunk:?}");
        assert!(!report.holds() && !settings.run_on([shrunk.clone()], greedy).unwrap().holds());
        assert!(settings.run_on([shrunk.clone()], right).unwrap().holds());
    }
}

#[test]
fn the_one_call_panics_with_the_shrunk_case_and_its_proof() {
    let mut domain = Domain::default();
    (domain.complete, domain.square, domain.max_size) = (true, true, 3);
    let message = std::panic::catch_unwind(|| assert_correct(&domain, greedy)).unwrap_err();
    crate::snapshot("panic", message.downcast_ref::<String>().unwrap());
}

#[test]
fn the_one_call_prints_a_finding_before_the_campaign_ends() {
    const NAME: &str = "closures::the_one_call_prints_a_finding_before_the_campaign_ends";
    if std::env::var_os("AS_CHILD").is_some() {
        static CALLS: AtomicU32 = AtomicU32::new(0);
        assert_correct(&Domain::default().sizes(2..=2).complete(), |instance| {
            if CALLS.fetch_add(1, Ordering::SeqCst) == 1_000 {
                std::process::exit(9);
            }
            greedy(instance)
        });
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let output = child.args(["--exact", NAME]).env("AS_CHILD", "1").output().unwrap();
    let printed = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(9) && printed.starts_with("lapcheck: shrinking case "), "{printed}");
    assert!(printed.contains("lapcheck: suboptimal: ") && printed.contains("2x2, minimise"), "{printed}");
}

#[test]
fn the_builder_of_a_domain_sets_what_it_names() {
    let mut fields = Domain::default();
    (fields.min_size, fields.max_size, fields.min_weight, fields.max_weight) = (2, 9, (-3).into(), 7.into());
    let built = Domain::default().sizes(2..=9).weights(-3..=7);
    assert_eq!(built, fields);
    let steps = [Domain::square, Domain::complete, Domain::feasible, Domain::nonzero, Domain::fractional];
    for (at, step) in steps.into_iter().enumerate() {
        let Domain { square, complete, feasible, nonzero, fractional, .. } = step(built.clone());
        assert_eq!([square, complete, feasible, nonzero, fractional], std::array::from_fn(|other| other == at));
    }
}

#[test]
fn a_narrowing_cast_is_found() {
    #[expect(clippy::cast_possible_truncation, reason = "it is the planted fault")]
    let narrow = |instance: &Instance| distorted(instance, |weight| (weight.to_i64().unwrap() as i32).into());
    assert_eq!(kinds(&campaign(|_| {}).run(narrow).unwrap()), [Kind::Suboptimal]);
}

#[test]
fn rounding_is_a_fault_only_beyond_the_stated_precision() {
    let run =
        |precision| campaign(|campaign| (campaign.precision, campaign.cases) = (precision, 400)).run(in_f32).unwrap();
    let (stated, unstated) = (run(Precision::F32), run(Precision::F64));
    assert_eq!((kinds(&stated), stated.holds()), (vec![Kind::PrecisionLimit], true));
    assert_eq!((kinds(&unstated), unstated.holds()), (vec![Kind::Suboptimal], false));
}

#[test]
fn a_loss_that_rounding_cannot_explain_is_a_fault_on_any_weights() {
    let kind = |loss: i64, precision| {
        let base = 1_i64 << 60;
        let instance = Instance::dense([[base + loss, base], [base, base]]).unwrap();
        let settings = campaign(|campaign| campaign.precision = precision);
        kinds(&settings.run_on([instance], |instance| Answer::assignment(0..instance.rows())).unwrap())
    };
    // 4 n^2 W / 2^53 is 2048 here.
    assert_eq!(kind(2048, Precision::F64), [Kind::PrecisionLimit]);
    assert_eq!(kind(2049, Precision::F64), [Kind::Suboptimal]);
    assert_eq!(kind(1, Precision::Exact), [Kind::Suboptimal]);
}

#[test]
fn a_total_summed_in_floats_passes_on_fractions() {
    let summed = |instance: &Instance| {
        let columns = solve(instance).unwrap().assignment.ok_or("infeasible")?;
        let weights = columns.iter().enumerate().filter_map(|(row, col)| instance.weight(row, (*col)?));
        let total: f64 = weights.map(|weight| weight.to_f64()).sum();
        Ok::<_, &str>(Answer::assignment(columns).with_cost(Decimal::try_from(total).unwrap()))
    };
    let run = |precision| {
        campaign(|campaign| (campaign.domain.fractional, campaign.precision) = (true, precision)).run(summed).unwrap()
    };
    assert!(run(Precision::F64).holds());
    assert_eq!(kinds(&run(Precision::Exact)), [Kind::WrongCost]);
}

#[test]
fn a_largest_matching_signals_infeasibility() {
    let partial = |instance: &Instance| {
        let mut options = Options::default();
        options.partial = true;
        Answer::assignment(solve_with(instance, lapcheck::Algorithm::Hungarian, &options).unwrap().assignment.unwrap())
    };
    assert!(campaign(|_| {}).run(partial).unwrap().holds());
}

#[test]
fn a_panic_is_one_finding_that_names_its_place() {
    let fragile = |instance: &Instance| {
        assert!(instance.rows() < 3, "{} rows", instance.rows());
        right(instance)
    };
    let report = campaign(|_| {}).run(fragile).unwrap();
    assert_eq!(kinds(&report), [Kind::Crash]);
    let text = report.to_string();
    assert!(text.contains("closures.rs:") && text.contains("it panicked: 3 rows"), "{text}");
}

#[test]
fn an_endless_call_is_a_hang_and_ends_the_campaign() {
    let stuck = |instance: &Instance| {
        while instance.rows() > 0 {
            std::thread::park();
        }
        right(instance)
    };
    let report = campaign(|campaign| campaign.timeout = Duration::from_millis(30)).run(stuck).unwrap();
    assert_eq!((kinds(&report), report.holds()), (vec![Kind::Hang], false));
    assert!(report.to_string().contains("1 in all"), "{report}");
}

#[test]
fn a_failure_that_does_not_come_back_says_so() {
    static FIRST: AtomicBool = AtomicBool::new(true);
    let once =
        |instance: &Instance| if FIRST.swap(false, Ordering::SeqCst) { Err("cold") } else { Ok(right(instance)) };
    let report = campaign(|campaign| campaign.domain.feasible = true).run(once).unwrap();
    assert!(!report.holds() && report.to_string().contains("did not reproduce"), "{report}");
}

#[test]
fn messages_that_vary_make_a_few_findings_and_not_hundreds() {
    let numbered = |instance: &Instance| Err::<Answer, _>(format!("bad size {}", instance.rows()));
    assert_eq!(kinds(&campaign(|_| {}).run(numbered).unwrap()), [Kind::Error]);
    let worded = |instance: &Instance| Err::<Answer, _>("a".repeat(instance.edge_count()));
    assert_eq!(kinds(&campaign(|_| {}).run(worded).unwrap()).len(), 7);
}

#[test]
fn nothing_judged_is_no_pass() {
    assert!(!campaign(|_| {}).run(|_| Reply::unsupported("never")).unwrap().holds());
    assert!(!campaign(|campaign| campaign.cases = 0).run(right).unwrap().holds());
    assert!(campaign(|campaign| campaign.domain.min_size = 13).run(right).is_err());
}

#[test]
fn the_instance_of_a_finding_fails_again_under_its_own_cost_limit() {
    let diagonal = |instance: &Instance| Answer::assignment(0..instance.rows());
    let campaign = Campaign::default().cases(30).domain(Domain::default().sizes(1..=1).weights(0..=9).complete());
    let report = campaign.cost_limit(5).run(diagonal).unwrap();
    let instance = report.findings().next().unwrap().instance();
    let limit_of_failure = |campaign: Campaign, instance: Instance| {
        let report = campaign.run_on([instance], diagonal).unwrap();
        report.findings().next().map(|finding| finding.instance().cost_limit().unwrap().to_string())
    };
    assert_eq!(limit_of_failure(Campaign::default(), instance.clone()).unwrap(), "5");
    assert_eq!(limit_of_failure(Campaign::default().maximize(true), instance.clone()).unwrap(), "-5");
    assert_eq!(limit_of_failure(Campaign::default().cost_limit(100), instance.clone()), None);
}
