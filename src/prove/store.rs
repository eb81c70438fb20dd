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

pub(crate) fn save(dir: &Path, record: &Record) -> Result<()> {
    fs::create_dir_all(dir).map_err(|source| Error::io(dir.display(), source))?;
    write_text(&path(dir), &format!("{:#}\n", serde_json::json!(record)))
}

fn load(dir: &Path) -> Result<Record> {
    let path = path(dir);
    let bytes = fs::read(&path).map_err(|source| Error::io(path.display(), source))?;
    let bad = |cause: &dyn std::fmt::Display| {
        Error::input(Place::file(path.display()), format!("this is no usable record of `prove`: {cause}"))
    };
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(|error| bad(&error))?;
    if json["format"] != FORMAT {
        return Err(bad(&format_args!("its format is {}, and this version reads {FORMAT}", json["format"])));
    }
    let record: Record = serde_json::from_value(json).map_err(|error| bad(&error))?;
    let plan = record.plan.clone().checked().map_err(|error| bad(&error))?;
    let has_its_rows = record.exhaustive.iter().map(|shape| (shape.rows, shape.cols)).eq(plan.shapes())
        && record.symbolic.iter().map(|row| row.degree).eq(1..=plan.degree);
    if plan == record.plan && has_its_rows { Ok(record) } else { Err(bad(&"its counts do not fit its plan")) }
}

/// What keeps two records from being parts of one proof.
fn mismatch(one: &Record, other: &Record) -> Option<&'static str> {
    one.plan.difference(&other.plan).or((one.lapcheck != other.lapcheck).then_some("version of lapcheck"))
}

/// Takes `dir` for a run that is about to begin. An unfinished record marks it, so that a killed run
/// is known for one. A record of the same run stays until the new one is ready; any other is an error.
pub(crate) fn claim(dir: &Path, begun: &Record) -> Result<()> {
    if !path(dir).exists() {
        return save(dir, begun);
    }
    let found = load(dir)?;
    match mismatch(&found, begun).or((found.shard != begun.shard).then_some("--shard")) {
        Some(what) => {
            Err(Error::invalid(format!("{} holds a proof with another {what}; choose another --out", dir.display())))
        }
        None => Ok(()),
    }
}

/// Saves a run's result in the folder that it claimed, unless that would trade a finished record
/// for an unfinished one that found nothing wrong.
pub(crate) fn conclude(dir: &Path, record: &Record) -> Result<()> {
    let adds_nothing = !record.finished && record.findings.failure.is_none();
    if adds_nothing && load(dir).is_ok_and(|found| found.finished) { Ok(()) } else { save(dir, record) }
}

/// The record of the unsharded run, from those of all its shards.
pub(crate) fn merge(dirs: &[PathBuf]) -> Result<Record> {
    let parts = dirs.iter().map(|dir| Ok((dir.display().to_string(), load(dir)?))).collect::<Result<Vec<_>>>()?;
    for (name, part) in &parts {
        if let Some(what) = mismatch(part, &parts[0].1) {
            return Err(Error::invalid(format!("{name} was run with another {what} than {}", parts[0].0)));
        }
        if !part.finished {
            return Err(Error::invalid(format!("{name} is shard {}, but is unfinished; run it again", part.shard)));
        }
    }
    Shard::check_complete(&parts.iter().map(|(name, part)| (name.clone(), part.shard)).collect::<Vec<_>>())?;

    let Record { plan, lapcheck, .. } = parts[0].1.clone();
    let mut whole = Record { finished: true, lapcheck, ..Record::new(plan, Shard::WHOLE) };
    for (_, part) in parts {
        whole.exhaustive.iter_mut().zip(&part.exhaustive).for_each(|(sum, shape)| sum.add(shape));
        whole.symbolic.iter_mut().zip(&part.symbolic).for_each(|(sum, degree)| sum.add(degree));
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
    use crate::prove::record::Verdict;
    use crate::prove::{Clock, Plan, prove};

    fn run(plan: &Plan, shard: &str, clock: Clock) -> Record {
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
        let run = |shard| run(&Plan::small(), shard, Clock::default());
        let (shards, whole) = (["2/3", "3/3", "1/3"].map(run), run("1/1"));
        assert_eq!(shards.each_ref().map(Record::verdict), [Verdict::ShardHolds; 3]);
        assert_eq!(whole.verdict(), Verdict::Proved);
        assert_eq!(Record { seconds: whole.seconds, ..merged(&shards.each_ref()).unwrap() }, whole);
        assert_eq!(Record { shard: Shard::WHOLE, ..shards[0].clone() }.verdict(), Verdict::Undecided);
    }

    #[test]
    fn a_shard_that_does_not_belong_is_refused_by_name() {
        let plan = Plan { doubled: 0, ..Plan::small() };
        let [one, two] = ["1/2", "2/2"].map(|shard| run(&plan, shard, Clock::default()));
        let with_second = |second: Record| merged(&[&one, &second]).unwrap_err();
        assert_eq!(merged(&[&one]).unwrap_err(), "shard 2/2 is missing");
        assert_eq!(merged(&[&one, &two, &one]).unwrap_err(), "shard 1/2 is repeated: a and c");
        assert_eq!(merged(&[]).unwrap_err(), "there is no shard to merge");
        for unfinished in [run(&plan, "2/2", Clock::after(Duration::ZERO)), Record::new(plan.clone(), two.shard)] {
            assert_eq!(with_second(unfinished), "b is shard 2/2, but is unfinished; run it again");
        }
        assert_eq!(
            with_second(run(&Plan { alphas: vec![3.into()], ..plan }, "2/2", Clock::default())),
            "b was run with another --alpha than a"
        );
        assert_eq!(
            with_second(Record { lapcheck: "0.0.0".into(), ..two.clone() }),
            "b was run with another version of lapcheck than a"
        );
        assert!(with_second(Record { format: 2, ..two.clone() }).ends_with("format is 2, and this version reads 1"));
        assert!(with_second(Record { symbolic: Vec::new(), ..two.clone() }).ends_with("do not fit its plan"));
        assert!(with_second(Record { shard: two.shard, ..one.clone() }).contains("do not add up"));
    }

    #[test]
    fn one_undecided_shard_leaves_the_merged_proof_undecided() {
        let plan = Plan { max_states: 3, ..Plan::small() };
        let [one, two] = ["1/2", "2/2"].map(|shard| run(&plan, shard, Clock::default()));
        assert_eq!(merged(&[&one, &two]).unwrap().verdict(), Verdict::Undecided);
    }
}
