//! Records on disk, and joining the records of shards.

use std::fs;
use std::path::{Path, PathBuf};

use super::record::{FORMAT, Findings, Record};
use crate::error::{Error, Place, Result};
use crate::files::write_text;
use crate::shard::Shard;

/// Where a folder keeps its record.
pub(crate) fn path(dir: &Path) -> PathBuf {
    dir.join("prove.json")
}

/// The file that says that a rerun has begun and not concluded. It may have met a fault.
fn rerun_mark(dir: &Path) -> PathBuf {
    dir.join("prove.rerun")
}

pub(crate) fn save(dir: &Path, record: &Record) -> Result<()> {
    fs::create_dir_all(dir).map_err(|source| Error::io(dir.display(), source))?;
    write_text(&path(dir), &(serde_json::to_string_pretty(record).expect("a record has string keys") + "\n"))
}

fn load(dir: &Path) -> Result<Record> {
    let path = path(dir);
    let bytes = fs::read(&path).map_err(|source| Error::io(path.display(), source))?;
    let bad = |cause: &dyn std::fmt::Display| {
        Error::input(Place::file(path.display()), format!("this is no usable record of `prove`: {cause}"))
    };
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(|error| bad(&error))?;
    if !(1..=FORMAT).any(|format| json["format"] == format) {
        return Err(bad(&format_args!("its format is {}, and this version reads 1 to {FORMAT}", json["format"])));
    }
    let record: Record = serde_json::from_value(json).map_err(|error| bad(&error))?;
    let plan = record.plan.clone().checked().map_err(|error| bad(&error))?;
    let has_its_rows = record.exhaustive.iter().map(|shape| (shape.rows, shape.cols)).eq(plan.shapes())
        && record.symbolic.iter().map(|row| row.degree).eq(1..=plan.degree);
    if plan == record.plan && has_its_rows { Ok(record) } else { Err(bad(&"its counts do not fit its plan")) }
}

/// What keeps two records from being parts of one proof.
fn mismatch(one: &Record, other: &Record) -> Option<&'static str> {
    let is_same_version = (one.format, &one.lapcheck) == (other.format, &other.lapcheck);
    if is_same_version { one.plan.difference(&other.plan) } else { Some("version of lapcheck") }
}

/// A folder that a run has taken.
#[derive(Debug)]
pub(crate) struct Claim<'a> {
    dir: &'a Path,
    /// Whether an earlier rerun had left the folder's record in doubt.
    was_in_doubt: bool,
}

/// Takes `dir` for a run that is about to begin, so that a run that dies is known for one: by an
/// unfinished record, or by a mark beside an earlier record of the same run. Any other is an error.
pub(crate) fn claim<'a>(dir: &'a Path, begun: &Record) -> Result<Claim<'a>> {
    let claim = Claim { dir, was_in_doubt: rerun_mark(dir).exists() };
    if !path(dir).exists() {
        return save(dir, &Record { finished: false, ..begun.clone() }).map(|()| claim);
    }
    let found = load(dir)?;
    if let Some(what) = mismatch(&found, begun).or((found.shard != begun.shard).then_some("--shard")) {
        return Err(Error::invalid(format!(
            "{} holds a proof with another {what}; choose another --out",
            dir.display()
        )));
    }
    write_text(&rerun_mark(dir), "A rerun has begun. Until one concludes, `lapcheck merge` refuses prove.json.\n")?;
    Ok(claim)
}

impl Claim<'_> {
    /// Saves a run's result. One that stopped early and found nothing leaves the folder as it was,
    /// unless that holds no result either.
    pub(crate) fn conclude(self, record: &Record) -> Result<()> {
        let says_something = |Record { finished, findings, .. }: &Record| {
            *finished || findings.failure.is_some() || findings.undecided.is_some()
        };
        let failed = |record: &Record| record.findings.failure.is_some();
        let is_worth_more = |old: Record| {
            !record.finished && !failed(record) && (failed(&old) || (says_something(&old) && !says_something(record)))
        };
        if !load(self.dir).is_ok_and(is_worth_more) {
            save(self.dir, record)?;
        } else if self.was_in_doubt {
            return Ok(());
        }
        let mark = rerun_mark(self.dir);
        if mark.exists() { fs::remove_file(&mark).map_err(|source| Error::io(mark.display(), source)) } else { Ok(()) }
    }
}

/// The record of the unsharded run, from those of all its shards.
pub(crate) fn merge(dirs: &[PathBuf]) -> Result<Record> {
    let parts = dirs.iter().map(|dir| Ok((dir.display().to_string(), load(dir)?))).collect::<Result<Vec<_>>>()?;
    for ((name, part), dir) in parts.iter().zip(dirs) {
        if let Some(what) = mismatch(part, &parts[0].1) {
            return Err(Error::invalid(format!("{name} was run with another {what} than {}", parts[0].0)));
        }
        let flaw = match (&part.findings.failure, part.finished) {
            (Some(failure), false) => format!("is unfinished, and fails on {}", failure.case),
            (None, false) => "is unfinished".into(),
            _ if rerun_mark(dir).exists() => "a rerun of it has not concluded".into(),
            _ => continue,
        };
        return Err(Error::invalid(format!("{name} is shard {}, but {flaw}; run it again", part.shard)));
    }
    Shard::check_complete(&parts.iter().map(|(name, part)| (name.clone(), part.shard)).collect::<Vec<_>>())?;

    let Record { format, plan, lapcheck, .. } = parts[0].1.clone();
    let mut whole = Record { format, finished: true, lapcheck, ..Record::new(plan, Shard::WHOLE) };
    for (_, part) in parts {
        whole.exhaustive.iter_mut().zip(&part.exhaustive).for_each(|(sum, shape)| sum.add(shape));
        whole.symbolic.iter_mut().zip(&part.symbolic).for_each(|(sum, degree)| sum.add(degree));
        whole.induction.add(&part.induction);
        whole.wiring.add(&part.wiring);
        whole.findings.add(part.findings);
        whole.seconds += part.seconds;
    }
    if whole.findings == Findings::default() && !whole.covers_plan() {
        return Err(Error::invalid("the shards' counts do not add up to their plan, so one of the records is damaged"));
    }
    Ok(whole)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::prove::record::{Finding, Induction, ProofVerdict, Wiring};
    use crate::prove::{Clock, ProofPlan, prove};

    fn run(plan: &ProofPlan, shard: &str, clock: Clock) -> Record {
        prove(plan, shard.parse().unwrap(), clock, &|_| {}).unwrap()
    }

    /// Merges records saved in the folders a, b, c and so on.
    fn merged(records: &[&Record]) -> Result<Record, String> {
        let folder = tempfile::tempdir().unwrap();
        let dirs: Vec<_> = ('a'..).take(records.len()).map(|name| folder.path().join(name.to_string())).collect();
        dirs.iter().zip(records).for_each(|(dir, record)| save(dir, record).unwrap());
        let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
        merge(&dirs).map_err(|error| error.to_string().replace(&prefix, ""))
    }

    #[test]
    fn merged_shards_equal_the_unsharded_run_and_none_is_the_proof_alone() {
        let run = |shard| run(&ProofPlan::small(), shard, Clock::default());
        let (shards, whole) = (["2/3", "3/3", "1/3"].map(run), run("1/1"));
        assert_eq!(shards.each_ref().map(Record::verdict), [ProofVerdict::ShardHolds; 3]);
        assert_eq!(whole.verdict(), ProofVerdict::Proved);
        assert_eq!(Record { seconds: whole.seconds, ..merged(&shards.each_ref()).unwrap() }, whole);
        assert_eq!(Record { shard: Shard::WHOLE, ..shards[0].clone() }.verdict(), ProofVerdict::Undecided);
    }

    #[test]
    fn a_shard_that_does_not_belong_is_refused_by_name() {
        let plan = ProofPlan { doubled: 0, ..ProofPlan::small() };
        let [one, two] = ["1/2", "2/2"].map(|shard| run(&plan, shard, Clock::default()));
        let with_second = |second: Record| merged(&[&one, &second]).unwrap_err();
        assert_eq!(merged(&[&one, &two, &one]).unwrap_err(), "shard 1/2 is repeated: a and c");
        assert_eq!(merged(&[]).unwrap_err(), "there is no shard to merge");
        for unfinished in [run(&plan, "2/2", Clock::after(Duration::ZERO)), Record::new(plan.clone(), two.shard)] {
            assert_eq!(with_second(unfinished), "b is shard 2/2, but is unfinished; run it again");
        }
        assert_eq!(
            with_second(run(&ProofPlan { alphas: vec![3.into()], ..plan }, "2/2", Clock::default())),
            "b was run with another --alpha than a"
        );
        assert_eq!(
            with_second(Record { lapcheck: "0.0.0".into(), ..two.clone() }),
            "b was run with another version of lapcheck than a"
        );
        assert!(
            with_second(Record { format: 3, ..two.clone() }).ends_with("format is 3, and this version reads 1 to 2")
        );
        assert!(with_second(Record { format: 1, ..two.clone() }).contains("another version"));
        assert!(with_second(Record { symbolic: Vec::new(), ..two.clone() }).ends_with("do not fit its plan"));
        assert!(with_second(Record { shard: two.shard, ..one.clone() }).contains("do not add up"));
    }

    #[test]
    fn a_record_without_its_whole_induction_or_wiring_proves_nothing() {
        let whole = run(&ProofPlan { size: 0, degree: 1, ..ProofPlan::small() }, "1/1", Clock::default());
        let (Induction { edges, results }, Wiring { runs, steps }) = (whole.induction, whole.wiring);
        assert_eq!(whole.verdict(), ProofVerdict::Proved);
        for short in [
            Record { induction: Induction { edges: edges - 1, results }, ..whole.clone() },
            Record { induction: Induction { edges, results: results - 1 }, ..whole.clone() },
            Record { wiring: Wiring { runs: runs - 1, steps }, ..whole.clone() },
        ] {
            assert_eq!(short.verdict(), ProofVerdict::Undecided);
        }
    }

    #[test]
    fn an_old_pass_does_not_outlive_a_rerun_that_died_or_failed() {
        let (folder, plan) = (tempfile::tempdir().unwrap(), ProofPlan { size: 0, degree: 1, ..ProofPlan::small() });
        let (dirs, begun) = ([folder.path().to_owned()], Record::new(plan.clone(), Shard::WHOLE));
        let (passed, late) = (run(&plan, "1/1", Clock::default()), run(&plan, "1/1", Clock::after(Duration::ZERO)));
        let after = |end: Option<&Record>| {
            let claim = claim(&dirs[0], &begun).unwrap();
            end.map(|record| claim.conclude(record)).transpose().unwrap();
            merge(&dirs).map(|record| record.verdict()).map_err(|error| error.to_string())
        };
        assert_eq!([after(Some(&passed)), after(Some(&late))], [Ok(ProofVerdict::Proved), Ok(ProofVerdict::Proved)]);
        // A later run that finds nothing in the time it has does not lift the doubt.
        for end in [None, Some(&late)] {
            assert!(after(end).unwrap_err().ends_with("a rerun of it has not concluded; run it again"));
        }
        assert_eq!(after(Some(&passed)), Ok(ProofVerdict::Proved));

        let found = Some(Finding { unit: 0, case: "[[0]]".into(), rule: None, message: String::new() });
        let (mut refused, mut failed) = (late.clone(), late.clone());
        (refused.findings.undecided, failed.findings.failure) = (found.clone(), found);
        assert!(after(Some(&refused)).unwrap_err().contains("is unfinished"));
        for end in [&failed, &late, &refused] {
            assert!(after(Some(end)).unwrap_err().contains("fails on [[0]]"));
        }
    }

    #[test]
    fn one_undecided_shard_leaves_the_merged_proof_undecided() {
        let plan = ProofPlan { max_states: 3, ..ProofPlan::small() };
        let [one, two] = ["1/2", "2/2"].map(|shard| run(&plan, shard, Clock::default()));
        assert_eq!(merged(&[&one, &two]).unwrap().verdict(), ProofVerdict::Undecided);
    }
}
