//! Wrong variants of the two algorithms, to show that the checks and the proofs can fail.

mod catalogue;
mod locality;
mod trial;
mod variant;

use std::fmt::Write;

use self::catalogue::{Fault, Host, PLANTED, Planted};
use self::trial::{ALPHA, Faulty, SMALL, Solo, first};
use super::exhaustive::search::scaling;
use super::record::{ProofVerdict, Record};
use super::{ProofPlan, store};
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::shard::Shard;

#[test]
fn with_no_fault_the_variants_write_the_real_traces_and_pass_every_check() {
    let sound = Faulty::default();
    for instance in &*SMALL {
        let scaling = scaling(instance, &ALPHA.into()).unwrap();
        let problem = scaling.problem();
        let [bids, pushes] = sound.solos(instance);
        assert_eq!(bids.events, Solo::run(instance, &scaling, Auction::new(&problem)).events);
        assert_eq!(pushes.events, Solo::run(instance, &scaling, GoldbergKennedy::new(&problem)).events);
        assert!(bids.is_right && pushes.is_right && !bids.differs_from(&pushes), "{instance:?}");
        assert_eq!([bids.audit(instance), pushes.audit(instance), sound.exhaustive(instance)], [None; 3]);
        assert_eq!(sound.lockstep(instance), None);
    }
    assert_eq!(sound.symbolic(), None);
    assert!(!sound.parts_from_model());
}

#[test]
fn each_fault_first_trips_the_lockstep_check_that_is_meant_for_it() {
    let surprises = PLANTED.iter().filter_map(|planted| {
        let found = first(|instance| Faulty::from(planted).lockstep(instance)).map(|(_, violation)| violation);
        let is_expected = match (&found, planted.lockstep) {
            (Some(violation), Some((rule, words))) => violation.rule == rule && violation.message.contains(words),
            (found, due) => found.is_none() && due.is_none(),
        };
        (!is_expected).then(|| format!("{planted:?} gave {found:?}"))
    });
    assert_eq!(surprises.collect::<Vec<_>>(), [""; 0]);
}

/// A fault's row in the table. Every fault must stop the symbolic proof or its tests of the wiring,
/// and every one that a small run shows must stop the exhaustive proof too.
fn row(planted: &Planted) -> String {
    let faulty = Faulty::from(planted);
    let (mut is_right, mut differs, mut audit) = (true, None, None);
    for (at, instance) in SMALL.iter().enumerate() {
        let solos = faulty.solos(instance);
        is_right &= solos.iter().all(|solo| solo.is_right);
        differs = differs.or_else(|| solos[0].differs_from(&solos[1]).then(|| (at, "yes".to_owned())));
        audit = audit.or_else(|| solos.iter().find_map(|solo| solo.audit(instance)).map(|rule| (at, rule.to_string())));
    }
    let lockstep = first(|instance| Some(faulty.lockstep(instance)?.rule.to_string()));
    let exhaustive = first(|instance| Some(faulty.exhaustive(instance)?.to_string()));
    assert!(exhaustive.is_some() || (is_right && differs.is_none() && lockstep.is_none()), "{planted:?}");
    let symbolic = match faulty.symbolic() {
        Some((degree, found)) => {
            format!("{} ({degree})", found.failure.and_then(|failure| failure.rule).unwrap_or("refused".into()))
        }
        None => format!("{} (wiring)", faulty.wiring().unwrap_or_else(|| panic!("{planted:?} passes `prove`"))),
    };
    let model = if faulty.parts_from_model() { "yes" } else { "-" };

    let checks = [differs, audit, lockstep, exhaustive];
    let smallest = checks.iter().flatten().map(|&(at, _)| at).min().map_or("-".into(), |at| {
        let shown = format!("{:?}", SMALL[at]);
        format!("`{}`", shown[shown.find('[').unwrap()..].replace(',', ""))
    });
    let host = match planted.host {
        Host::Auction => "auction",
        Host::Flow => "GK",
        Host::Both => "both",
    };
    let mut row = format!("| {} | {host} | {} |", planted.name, if is_right { "optimal" } else { "wrong" });
    for check in checks {
        write!(row, " {} |", check.map_or("-".into(), |(_, said)| said)).unwrap();
    }
    format!("{row} {symbolic} | {model} | {smallest} |")
}

const LEGEND: &str = "\
Each fault runs with alpha = 2 on every feasible square up to 2x2 with cells missing (_), 0, 1 or 2, on [0 1] [_ 3],
and on one 3x3 of 0s and 1s from each class, by size, then edges, then total weight. The ports count in the integers of
the real run, so a fault in the schedule can round epsilon to 0.

- In: the algorithm with the fault; GK is Goldberg-Kennedy.
- Answer: optimal if both still end with an optimum on all those instances, so that no check of answers sees it.
- diff: yes where the two traces differ or one never finishes.
- audit, Lockstep, Exhaustive: the first rule broken, or - if every instance passes.
- Symbolic: the rule, or a refused comparison, with the least degree up to 4 that shows it, or else the wiring's test.
- Model: yes where the trace of one of seven square fixtures differs from the Coq model's.
- Smallest: the first instance on which diff, audit, lockstep or the exhaustive proof fires.

| Fault | In | Answer | diff | audit | Lockstep | Exhaustive | Symbolic | Model | Smallest |
|---|---|---|---|---|---|---|---|---|---|";

#[test]
fn every_fault_is_caught_as_the_table_says() {
    let rows: Vec<String> = PLANTED.iter().map(row).collect();
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!("prove__faults", format!("{LEGEND}\n{}", rows.join("\n"))));
}

fn run(fault: Fault, plan: &ProofPlan, shard: Shard) -> Record {
    Faulty::from(PLANTED.iter().rfind(|planted| planted.fault == fault).unwrap()).job(plan, shard).run().unwrap()
}

#[test]
fn a_failed_proof_names_its_first_case() {
    let failure = |plan| {
        let record = run(Fault::GammaSign, &plan, Shard::WHOLE);
        assert_eq!(record.verdict(), ProofVerdict::Fails);
        record.findings.failure.map(|failure| format!("{}: {}", failure.case, failure.message)).unwrap()
    };
    let exhaustive = failure(ProofPlan { degree: 0, doubled: 0, ..ProofPlan::small() });
    assert!(exhaustive.starts_with("[[null,0],[0,0]] with alpha = 2, on the steps u1->v1 "), "{exhaustive}");
    assert!(exhaustive.ends_with("but must fall"), "{exhaustive}");
    assert_eq!(
        failure(ProofPlan { size: 0, ..ProofPlan::small() }),
        "the reduced costs v1 = v2, in a step for a free object: object 1 gets the price \
         -w(v1) + w(v2) + 2*p(v1) - p(v2) - epsilon in the auction, but w(v1) - w(v2) + p(v2) - epsilon in the paper"
    );
}

#[test]
fn a_fault_that_only_a_larger_instance_shows_fails_the_proof() {
    for (fault, case) in [
        (Fault::EvictsFourEdges, "a complete graph of 4 persons"),
        (Fault::CompleteGraph, "a complete graph of 4 persons"),
        (Fault::ScansSixEdges, "a complete graph of 8 persons"),
        (Fault::WideNumbers, "a graph of 8 persons that lacks one edge, with its weights times 2^40"),
        (Fault::LargeIndex, "260 persons in blocks of 4"),
    ] {
        let record = run(fault, &ProofPlan { size: 0, degree: 1, wiring: 260, ..ProofPlan::small() }, Shard::WHOLE);
        assert_eq!(record.verdict(), ProofVerdict::Fails);
        assert!(record.findings.failure.as_ref().unwrap().case.starts_with(case), "{:?}", record.findings);
    }
}

#[test]
fn the_induction_proves_the_step_on_two_edges_whatever_the_degree_asked_for() {
    let record =
        run(Fault::GammaSign, &ProofPlan { size: 0, degree: 1, wiring: 0, ..ProofPlan::small() }, Shard::WHOLE);
    assert_eq!((record.orderings(), record.verdict()), (1, ProofVerdict::Fails));
}

#[test]
fn a_refused_comparison_leaves_the_proof_undecided() {
    for fault in [Fault::CapsGamma, Fault::LooksBack] {
        let record = run(fault, &ProofPlan { size: 0, wiring: 0, ..ProofPlan::small() }, Shard::WHOLE);
        assert_eq!(record.verdict(), ProofVerdict::Undecided);
        assert!(record.findings.undecided.unwrap().message.contains("the ordering does not decide"));
    }
}

#[test]
fn merged_shards_of_a_failed_proof_equal_the_unsharded_run() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), ProofPlan::small());
    let dirs = [3, 1, 2].map(|index| {
        let dir = folder.path().join(index.to_string());
        store::save(&dir, &run(Fault::ForgetsEviction, &plan, format!("{index}/3").parse().unwrap())).unwrap();
        dir
    });
    let (merged, whole) = (store::merge(&dirs).unwrap(), run(Fault::ForgetsEviction, &plan, Shard::WHOLE));
    assert_eq!(merged.verdict(), ProofVerdict::Fails);
    assert_eq!(Record { seconds: whole.seconds, ..merged }, whole);
}
