//! `results.jsonl`: a header line, and then one line for each finished instance.
//!
//! Lines are only appended, and a line counts once its newline is written. So a run that is killed
//! leaves at most a torn last line, which the next run cuts off and measures again.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{ExperimentPlan, Record, Results, Task};
use crate::error::{Error, Place, Result};
use crate::generate;
use crate::shard::Shard;

pub(crate) const JOURNAL: &str = "results.jsonl";
const FORMAT: u32 = 1;
/// How every header starts.
const OPENING: &[u8] = br#"{"experiment":"#;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Header {
    /// The version of this format.
    pub(super) experiment: u32,
    pub(crate) lapcheck: String,
    pub(super) generator: u32,
    pub(crate) shard: Shard,
    pub(crate) plan: ExperimentPlan,
}

impl Header {
    pub(super) fn new(plan: ExperimentPlan, shard: Shard) -> Self {
        let lapcheck = env!("CARGO_PKG_VERSION").into();
        Self { experiment: FORMAT, lapcheck, generator: generate::VERSION, shard, plan }
    }

    /// The first thing but the shard in which this header differs from the other.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let settings = |header: &Self| {
            let plan = json!(header.plan);
            let flags = plan.as_object().into_iter().flatten();
            let mut all: Vec<_> =
                flags.map(|(key, value)| (format!("--{}", key.replace('_', "-")), plain(value))).collect();
            all.push(("lapcheck version".into(), header.lapcheck.clone()));
            all.push(("generator version".into(), header.generator.to_string()));
            all
        };
        let differing = settings(self).into_iter().zip(settings(other)).find(|(ours, theirs)| ours != theirs);
        differing.map(|((name, ours), (_, theirs))| format!("it has {name} {ours}, not {theirs}"))
    }
}

/// A value as the command line writes it.
fn plain(value: &Value) -> String {
    match value {
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
        Value::String(text) => text.clone(),
        Value::Null => "unset".into(),
        other => other.to_string(),
    }
}

/// A journal that is open for appending, and locked against other runs.
pub(super) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Starts a journal, or resumes one that has the same header.
    pub(super) fn open(folder: &Path, header: Header) -> Result<(Self, Results)> {
        fs::create_dir_all(folder).map_err(|source| Error::io(folder.display(), source))?;
        let path = folder.join(JOURNAL);
        let failed = |source| Error::io(path.display(), source);
        let mut file = File::options().read(true).append(true).create(true).open(&path).map_err(failed)?;
        // Some cluster file systems have no locks. There the check for repeated lines must do.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::invalid(format!("another run is writing to {}", folder.display())));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;

        let found = parse(&path, &bytes)?;
        if let Some(Results { header: old, .. }) = &found {
            let shard =
                (old.shard != header.shard).then(|| format!("it has --shard {}, not {}", old.shard, header.shard));
            if let Some(difference) = old.difference(&header).or(shard) {
                let folder = folder.display();
                return Err(Error::invalid(format!("{folder} holds another experiment: {difference}")));
            }
        }
        file.set_len(whole_lines(&bytes).len() as u64).map_err(failed)?;
        let mut journal = Self { file, path };
        if found.is_none() {
            journal.append(&header)?;
        }
        Ok((journal, found.unwrap_or(Results { header, records: Vec::new() })))
    }

    pub(super) fn append(&mut self, line: &impl Serialize) -> Result<()> {
        let line = serde_json::to_string(line).expect("a line has string keys") + "\n";
        self.file.write_all(line.as_bytes()).map_err(|source| Error::io(self.path.display(), source))
    }
}

/// What a folder holds so far. A run may be writing to it.
pub(crate) fn read(folder: &Path) -> Result<Results> {
    let path = folder.join(JOURNAL);
    let bytes = fs::read(&path).map_err(|source| Error::io(path.display(), source))?;
    parse(&path, &bytes)?.ok_or_else(|| Error::input(Place::file(path.display()), "the run has not started"))
}

fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memrchr(b'\n', bytes).map_or(0, |last| last + 1)]
}

/// `None` if not even the header is whole.
fn parse(path: &Path, bytes: &[u8]) -> Result<Option<Results>> {
    let refuse = |line: u64, cause: String| Error::input(Place::line(path.display(), line), cause);
    if !(bytes.starts_with(OPENING) || OPENING.starts_with(bytes)) {
        return Err(refuse(1, "these are not the results of an experiment".into()));
    }
    let mut lines = whole_lines(bytes).split_inclusive(|&byte| byte == b'\n');
    let Some(first) = lines.next() else { return Ok(None) };
    let damaged = |line: u64, error: serde_json::Error| refuse(line, format!("the line is damaged: {error}"));
    let first: Value = serde_json::from_slice(first).map_err(|error| damaged(1, error))?;
    if first["experiment"] != FORMAT {
        return Err(refuse(1, format!("this is format {}, and only format {FORMAT} is known", first["experiment"])));
    }
    let header = Header::deserialize(first).map_err(|error| damaged(1, error))?;
    header.plan.validate().map_err(|error| refuse(1, error.to_string()))?;

    let mut awaited: BTreeSet<Task> = header.plan.tasks(header.shard).into_iter().collect();
    let mut records = Vec::new();
    for (line, text) in (2..).zip(lines) {
        let record: Record = serde_json::from_slice(text).map_err(|error| damaged(line, error))?;
        if !awaited.remove(&record.task) {
            let Task { cell, instance } = record.task;
            return Err(refuse(line, format!("instance {instance} of {cell} is repeated, or not part of this run")));
        }
        let solvers = if record.draw.is_some() { header.plan.solvers.as_slice() } else { &[] };
        if !record.solves.iter().map(|solve| &solve.solver).eq(solvers) {
            return Err(refuse(line, "the solvers are not those of the header".into()));
        }
        records.push(record);
    }
    records.sort_by_key(|record| record.task);
    Ok(Some(Results { header, records }))
}
