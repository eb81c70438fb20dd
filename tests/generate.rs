//! The fuzzer's cases, and the `generate` command.

use std::collections::BTreeMap;
use std::fmt::Write;

use lapcheck::generate::{Case, Domain, VERSION, case};
use lapcheck::{Decimal, Instance, Status, solve};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn domain(change: impl FnOnce(&mut Domain)) -> Domain {
    let mut domain = Domain::default();
    change(&mut domain);
    domain
}

fn between(min: &str, max: &str) -> Domain {
    domain(|domain| (domain.min_weight, domain.max_weight) = (number(min), number(max)))
}

fn cases(domain: &Domain, count: u64) -> Vec<Case> {
    (0..count).map(|index| case(1, index, domain).unwrap()).collect()
}

fn weights(case: &Case) -> impl Iterator<Item = Decimal> {
    case.instance.edges().map(|(_, _, weight)| weight)
}

fn domains() -> impl Strategy<Value = Domain> {
    let weight = || {
        let exponent = prop_oneof![4 => Just(0), 2 => -3..4, 1 => -25..60];
        (-12..=12, exponent).prop_map(|(digits, exponent)| number(&format!("{digits}e{exponent}")))
    };
    (0..5_usize, 0..7_usize, weight(), weight(), any::<[bool; 5]>()).prop_map(|(least, more, a, b, flags)| {
        domain(|domain| {
            (domain.min_size, domain.max_size) = (least, least + more);
            (domain.min_weight, domain.max_weight) = if a <= b { (a, b) } else { (b, a) };
            [domain.square, domain.complete, domain.feasible, domain.nonzero, domain.fractional] = flags;
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_case_lies_in_its_domain(domain in domains(), seed: u64) {
        prop_assume!(domain.validate().is_ok());
        for index in 0..30 {
            let drawn = case(seed, index, &domain).unwrap();
            prop_assert!(domain.contains(&drawn.instance), "{drawn:?}");
            let rebuilt = Instance::sparse(drawn.instance.rows(), drawn.instance.cols(), drawn.instance.edges());
            prop_assert_eq!(rebuilt.unwrap(), drawn.instance);
        }
    }
}

#[test]
fn each_restriction_of_a_domain_excludes_something() {
    let instance = Instance::with_missing([[Some(0), None, None], [Some(5), None, None]]).unwrap();
    assert!(Domain::default().contains(&instance));
    assert!(between("0", "5").contains(&instance.clone().maximize(true)));
    for narrower in [
        domain(|domain| domain.min_size = 3),
        domain(|domain| domain.max_size = 2),
        between("0.5", "5"),
        between("0", "4.5"),
        domain(|domain| domain.square = true),
        domain(|domain| domain.complete = true),
        domain(|domain| domain.feasible = true),
        domain(|domain| domain.nonzero = true),
    ] {
        assert!(!narrower.contains(&instance), "{narrower:?}");
    }
    let half = Instance::dense([[number("0.5")]]).unwrap();
    assert!(!Domain::default().contains(&half));
    assert!(domain(|domain| domain.fractional = true).contains(&half));
}

#[test]
fn an_empty_or_absurd_domain_is_refused_by_name() {
    let mut only_zero = between("-0.5", "0.5");
    only_zero.nonzero = true;
    for (domain, cause) in [
        (domain(|domain| domain.min_size = 41), "the least size, 41, is above the greatest, 40"),
        (between("2", "1"), "the least weight, 2, is above the greatest, 1"),
        (between("0.1", "0.9"), "no integer lies between 0.1 and 0.9"),
        (only_zero, "no nonzero integer lies between -0.5 and 0.5"),
        (between("0", "1e5000"), "more than 5000 digits"),
        (domain(|domain| domain.max_size = 100_000), "past the limit of 8 GiB"),
        (domain(|domain| domain.max_size = usize::MAX), "past the limit of 8 GiB"),
    ] {
        let error = case(1, 0, &domain).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn five_hundred_default_cases_mix_every_family_and_are_mostly_small_and_feasible() {
    let cases = cases(&Domain::default(), 500);
    let mut counts = BTreeMap::new();
    for family in cases.iter().flat_map(|case| &case.families) {
        *counts.entry(family).or_insert(0) += 1;
    }
    // 9 shapes, 15 models, 9 modifiers, tall and wide.
    assert_eq!(counts.len(), 35, "{counts:?}");
    assert!(counts.values().all(|&count| count >= 5), "{counts:?}");

    let count = |holds: &dyn Fn(&Instance) -> bool| cases.iter().filter(|case| holds(&case.instance)).count();
    assert!(count(&|one| one.rows().max(one.cols()) <= 8) > 300);
    assert!(count(&|one| one.rows() == 40) > 5);
    assert!((25..100).contains(&count(&|one| solve(one).unwrap().status == Status::Infeasible)));
}

#[test]
fn cases_reach_both_ends_of_the_weights_at_any_width() {
    for (min, max) in [("-1099511627776", "1099511627776"), ("-3", "1e308"), ("1e30", "2e30"), ("-1e20", "-7")] {
        let cases = cases(&between(min, max), 400);
        assert_eq!(cases.iter().flat_map(weights).min(), Some(number(min)));
        assert_eq!(cases.iter().flat_map(weights).max(), Some(number(max)));
    }
}

#[test]
fn a_large_domain_gives_large_cases() {
    let sizes = cases(&domain(|domain| domain.max_size = 300), 100).into_iter().map(|case| case.instance.rows());
    assert!(sizes.filter(|&rows| rows > 150).count() >= 4);
}

#[test]
fn empty_and_fractional_cases_come_only_when_asked_for() {
    let has = |domain: &Domain, family| cases(domain, 200).iter().any(|case| case.families.contains(&family));
    assert!(!has(&Domain::default(), "empty") && !has(&Domain::default(), "fractional"));
    assert!(has(&domain(|domain| domain.min_size = 0), "empty"));
    assert!(has(&domain(|domain| domain.fractional = true), "fractional"));
}

/// Whether a solver goes wrong that sees each pair's weight, or its absence, through `distort`.
fn misleads(instance: &Instance, distort: fn(Option<i64>) -> Option<i64>) -> bool {
    let seen =
        instance.to_rows().into_iter().map(|row| row.into_iter().map(|cell| distort(cell.and_then(|w| w.to_i64()))));
    let (truth, answer) = (solve(instance).unwrap(), solve(&Instance::with_missing(seen).unwrap()).unwrap());
    let cost = answer.assignment.and_then(|cols| {
        let pairs = cols.into_iter().enumerate().filter_map(|(row, col)| Some((row, col?)));
        pairs.map(|(row, col)| instance.weight(row, col)?.to_i64()).sum::<Option<i64>>()
    });
    cost != truth.cost.and_then(|cost| cost.to_i64())
}

#[test]
#[expect(clippy::cast_possible_truncation, clippy::cast_precision_loss, reason = "the faults under test")]
fn the_usual_faults_of_released_solvers_show_within_300_cases_of_any_seed() {
    let faults: [(&str, fn(_) -> _); 7] = [
        ("a million for infinity", |weight: Option<i64>| weight.or(Some(1_000_000))),
        ("the greatest weight and 1 for infinity", |weight| weight.or(Some((1 << 40) + 1))),
        ("a cast to i32", |weight| weight.map(|weight| (weight as i32).into())),
        ("a cast to f32", |weight| weight.map(|weight| weight as f32 as i64)),
        ("a coarse tolerance", |weight| weight.map(|weight| weight / 2)),
        ("zeros dropped", |weight| weight.filter(|&weight| weight != 0)),
        ("negative weights cut off", |weight| weight.map(|weight| weight.max(0))),
    ];
    for seed in 0..10 {
        let shows =
            |distort| (0..300).any(|index| misleads(&case(seed, index, &Domain::default()).unwrap().instance, distort));
        for (name, distort) in faults {
            assert!(shows(distort), "{name}, seed {seed}");
        }
        assert!(!shows(|weight| weight));
    }
}

/// Users store seeds. A change to this snapshot needs a new `VERSION`.
#[test]
fn cases_are_pinned_for_a_seed() {
    let mut text = format!("version {VERSION}\n");
    for Case { instance, families, .. } in cases(&domain(|domain| domain.max_size = 4), 12) {
        writeln!(text, "{}: {instance:?}", families.join(" ")).unwrap();
    }
    for (name, domain) in [
        ("default", Domain::default()),
        ("square, complete", domain(|domain| (domain.square, domain.complete) = (true, true))),
        ("feasible, nonzero", domain(|domain| (domain.feasible, domain.nonzero) = (true, true))),
        ("empty, fractional", domain(|domain| (domain.min_size, domain.fractional) = (0, true))),
        ("-5 to 1e40", between("-5", "1e40")),
    ] {
        // FNV-1a, since the standard library's hash may change.
        let bytes = cases(&domain, 1000).into_iter().flat_map(|case| format!("{case:?}").into_bytes());
        let hash =
            bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        writeln!(text, "1000 cases, {name}: {hash:016x}").unwrap();
    }
    insta::with_settings!({ snapshot_path => "../snapshots" }, { insta::assert_snapshot!("cases", text) });
}

#[cfg(feature = "cli")]
mod command {
    use std::process::{Command, Output};

    use lapcheck::Instance;
    use lapcheck::format::{Format, ReadOptions, read, read_file};

    fn generate(args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lapcheck"));
        command.arg("generate").args(args.split_whitespace());
        command
    }

    fn printed(args: &str) -> Instance {
        let Output { status, stdout, stderr } = generate(args).output().unwrap();
        assert!(status.success(), "{args}: {}", String::from_utf8_lossy(&stderr));
        read("output", stdout.as_slice(), &ReadOptions::default()).unwrap().instance
    }

    #[test]
    fn every_format_holds_the_same_instance_and_another_seed_gives_another() {
        let args = "--rows 6 --weights ties --with mixed-signs";
        let instance = printed(args);
        for format in Format::ALL.iter().filter(|&&format| format != Format::Xlsx) {
            assert_eq!(printed(&format!("{args} --format {format}")), instance, "{format}");
        }
        assert_eq!(printed(&format!("{args} --json")), instance);
        assert_ne!(printed(&format!("{args} --seed 2")), instance);
    }

    #[test]
    fn the_flags_reach_the_instance() {
        let shown = |args| format!("{:?}", printed(args));
        assert_eq!(shown("--rows 2 --cols 3 --weights machol-wien --maximize"), "max 2x3 [0, 0, 0] [0, 1, 2]");
        assert_eq!(
            shown("--rows 2 --graph band --degree 1 --min-weight -2.5 --max-weight -2.5"),
            "min 2x2 [-2.5, _] [_, -2.5]"
        );
        assert_eq!(shown("--rows 1 --cols 2 --weights low-or-high --low 0"), "min 1x2 [100000, 100000]");
        assert_eq!(printed("--rows 50 --graph dispersed-degree --density 0.2 --radius 0").edge_count(), 500);
        assert!(shown("--min-weight 0 --max-weight 1 --places 2").contains("0."));
    }

    #[test]
    fn the_ending_of_the_file_names_its_format_and_a_refusal_keeps_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("costs.asn");
        assert!(generate("--out").arg(&path).status().unwrap().success());
        assert!(std::fs::read_to_string(&path).unwrap().contains("p asn 20 100"));
        assert_eq!(generate("--cols 3 --format orlib-dense --out").arg(&path).output().unwrap().status.code(), Some(2));
        assert_eq!(read_file(&path, &ReadOptions::default()).unwrap().instance, printed(""));
    }

    #[test]
    fn bad_arguments_are_refused_by_name() {
        for (args, cause) in [
            ("--density 0.1", "--density does nothing for --graph complete"),
            ("--graph erdos-renyi --density NaN", "the density must lie between 0 and 1"),
            ("--weights big-m --low -1", "the share of low weights must lie between 0 and 1"),
            ("--graph sparse --degree 0", "the degree must be at least 1"),
            ("--min-weight 3 --max-weight 2", "the least weight, 3, is above the greatest, 2"),
            ("--min-weight 0.25 --places 1", "--places must be at least 2"),
            ("--places 4000000000", "and below 5000"),
            ("--with planted,barely-infeasible", "both barely-infeasible and planted"),
            ("--rows 0 --with barely-infeasible", "an empty side"),
            ("--rows 1000000", "past the limit of 8 GiB"),
            ("--rows 18446744073709551615 --cols 0", "past the limit of 8 GiB"),
            ("--out costs.doc", "give --format"),
        ] {
            let Output { status, stdout, stderr } = generate(args).output().unwrap();
            let stderr = String::from_utf8_lossy(&stderr);
            assert!(status.code() == Some(2) && stdout.is_empty() && stderr.contains(cause), "{args}: {stderr}");
        }
    }
}
