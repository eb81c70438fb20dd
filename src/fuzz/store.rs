//! What a campaign leaves on disk, and the joining of shards.

use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::engine::{Evidence, Run};
use super::finding::{Finding, Stored, command, fingerprint};
use super::scoreboard::CaseOutcome;
use crate::error::{Error, Place, Result};
use crate::files::{write_text, write_whole};
use crate::format::{self, Format};
use crate::generate;
use crate::instance::Instance;
use crate::report::text::harmless;
use crate::shard::Shard;

/// The version of the findings, summaries and shards on disk.
const FORMAT: u32 = 1;
/// In the folder of a finding: the calls before it, one instance a line.
const EARLIER: &str = "earlier.jsonl";
const SHARD_PREFIX: &str = "fuzz-shard-";

/// What a stored result must be read with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    format: u32,
    generator: u32,
    lapcheck: String,
}

impl Default for Stamp {
    fn default() -> Self {
        Self { format: FORMAT, generator: generate::VERSION, lapcheck: env!("CARGO_PKG_VERSION").into() }
    }
}

/// All that decides a campaign's result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Settings {
    #[serde(flatten)]
    pub(crate) stamp: Stamp,
    pub(crate) seed: u64,
    /// The arguments of `fuzz` that run it again, on one machine.
    pub(crate) arguments: Vec<String>,
    /// What the solver calls itself.
    pub(crate) solver: Option<String>,
}

impl Settings {
    pub(crate) fn command(&self) -> String {
        command(&self.arguments)
    }
}

pub(crate) fn create(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|source| Error::io(folder.display(), source))
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a result has string keys and a writable instance") + "\n"
}

/// Saves a finding in its own folder. One that is there already stays as it is, edits included.
pub(crate) fn save_finding(out: &Path, finding: &Finding) -> Result<()> {
    #[derive(Serialize)]
    struct Saved<'a> {
        #[serde(flatten)]
        stamp: Stamp,
        #[serde(flatten)]
        finding: &'a Finding,
    }
    let folder = out.join(&finding.name);
    create(&folder)?;
    let absent = |name| Some(folder.join(name)).filter(|path| !path.exists());
    if let Some(path) = absent("instance.json") {
        write_whole(&path, |output| format::write(finding.instance(), Format::Json, output))?;
    }
    let texts = [
        ("report.txt", Some(harmless(&finding.report(out)) + "\n")),
        (EARLIER, Some(finding.earlier.iter().map(json).collect()).filter(|calls: &String| !calls.is_empty())),
        ("finding.json", Some(json(&Saved { stamp: Stamp::default(), finding }))),
        ("reproduce.py", finding.program().map(|program| program + "\n")),
    ];
    texts
        .into_iter()
        .filter_map(|(name, text)| absent(name).zip(text))
        .try_for_each(|(path, text)| write_text(&path, &text))
}

/// The calls that the finding saved in `folder` needs first.
pub(crate) fn earlier_calls(folder: &Path) -> Result<Vec<Instance>> {
    let path = folder.join(EARLIER);
    if !path.exists() {
        return Ok(Vec::new());
    }
    let text = fs::read_to_string(&path).map_err(|source| Error::io(path.display(), source))?;
    let calls = (1..).zip(text.lines()).map(|(line, json)| {
        let call = serde_json::from_str(json).map(|Stored(instance)| instance);
        call.map_err(|error| Error::input(Place::line(path.display(), line), format!("this is no instance: {error}")))
    });
    calls.collect()
}

/// Writes `out/name`. A different file of that name is kept beside it, as `name.FINGERPRINT`.
pub(crate) fn save(out: &Path, name: &str, value: &impl Serialize) -> Result<()> {
    create(out)?;
    let (path, text) = (out.join(name), json(value));
    if let Ok(old) = fs::read(&path)
        && old != text.as_bytes()
    {
        let aside = out.join(format!("{name}.{}", fingerprint(&String::from_utf8_lossy(&old))));
        fs::rename(&path, aside).map_err(|source| Error::io(path.display(), source))?;
    }
    write_text(&path, &text)
}

#[derive(Serialize, Deserialize)]
struct Part {
    settings: Settings,
    shard: Shard,
    /// Of the whole campaign.
    cases: u64,
    evidence: Evidence,
}

/// The file of one shard.
pub(crate) struct ShardFile<'a> {
    pub(crate) out: &'a Path,
    pub(crate) settings: &'a Settings,
    pub(crate) shard: Shard,
    pub(crate) cases: u64,
}

impl ShardFile<'_> {
    fn name(&self) -> String {
        format!("{SHARD_PREFIX}{}.json", self.shard.to_string().replace('/', "-of-"))
    }

    fn part(&self, evidence: Evidence) -> Part {
        Part { settings: self.settings.clone(), shard: self.shard, cases: self.cases, evidence }
    }

    /// Leaves word that the shard has begun, so that one which is killed is known as unfinished. The
    /// record of an earlier run goes aside: the solver may have changed since.
    pub(crate) fn begin(&self) -> Result<()> {
        save(self.out, &self.name(), &self.part(Evidence::default()))
    }

    pub(crate) fn end(&self, run: &Run) -> Result<()> {
        write_text(&self.out.join(self.name()), &json(&self.part(run.evidence.clone())))
    }
}

/// The shard files in a folder, by name.
pub(crate) fn shard_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|source| Error::io(folder.display(), source))?;
    let named = entries.flatten().filter(|entry| entry.file_name().to_string_lossy().starts_with(SHARD_PREFIX));
    let mut paths: Vec<PathBuf> = named.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    Ok(paths)
}

/// The part of a [`Stamp`] that says whether the rest of a file can be read.
#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// Reads a stored `what`, such as a shard, once `format` has found its format number in a first reading.
fn read_stored<Head: DeserializeOwned, T: DeserializeOwned>(
    path: &Path,
    what: &str,
    format: fn(Head) -> u32,
) -> Result<T> {
    let refuse = |cause: String| Error::input(Place::file(path.display()), format!("this {what} {cause}"));
    let damaged = |error| refuse(format!("is damaged: {error}"));
    let bytes = fs::read(path).map_err(|source| Error::io(path.display(), source))?;
    match format(serde_json::from_slice(&bytes).map_err(damaged)?) {
        FORMAT => serde_json::from_slice(&bytes).map_err(damaged),
        format => Err(refuse(format!("has format {format}; this lapcheck reads format {FORMAT}"))),
    }
}

/// The arguments of `fuzz` in a `finding.json`.
pub(crate) fn finding_flags(path: &Path) -> Result<Vec<String>> {
    #[derive(Deserialize)]
    struct Saved {
        flags: Vec<String>,
    }
    read_stored(path, "finding", |version: Version| version.format).map(|saved: Saved| saved.flags)
}

fn read_part(path: &Path) -> Result<Part> {
    #[derive(Deserialize)]
    struct Head {
        settings: Version,
    }
    let part: Part = read_stored(path, "shard", |head: Head| head.settings.format)?;
    // A name becomes a path.
    if part.evidence.findings.values().any(|finding| finding.name != finding.folder_name()) {
        return Err(Error::input(
            Place::file(path.display()),
            "this shard is damaged: a finding does not match its name",
        ));
    }
    Ok(part)
}

/// Every shard in the folders, if together they are one finished campaign.
fn read_parts(folders: &[PathBuf]) -> Result<Vec<(String, Part)>> {
    let mut parts = Vec::new();
    for folder in folders {
        let paths = shard_files(folder)?;
        if paths.is_empty() {
            return Err(Error::invalid(format!("{} holds no shard of a fuzz campaign", folder.display())));
        }
        for path in paths {
            parts.push((path.display().to_string(), read_part(&path)?));
        }
    }
    for (name, part) in &parts {
        let (first_name, first) = &parts[0];
        if (&part.settings, part.cases) != (&first.settings, first.cases) {
            let [this, that] = [part, first].map(|Part { settings, .. }| {
                let (Stamp { generator, lapcheck, .. }, command) = (&settings.stamp, settings.command());
                let solver = settings.solver.as_ref().map_or(String::new(), |solver| format!(", {solver}"));
                format!("`{command}` (lapcheck {lapcheck}, generator {generator}{solver})")
            });
            return Err(Error::invalid(format!(
                "{name} is from another campaign: it ran {this}, but {first_name} ran {that}"
            )));
        }
        if !part.evidence.finished {
            return Err(Error::invalid(format!("shard {} is unfinished: {name}; run it again", part.shard)));
        }
    }
    Shard::check_complete(&parts.iter().map(|(name, part)| (name.clone(), part.shard)).collect::<Vec<_>>())?;
    parts.sort_by_key(|(_, part)| part.shard.unit(0));
    Ok(parts)
}

/// The run that one machine would have made.
pub(crate) fn merge(folders: &[PathBuf]) -> Result<(Settings, Run)> {
    let parts = read_parts(folders)?;
    let damaged = |name: &str| Error::input(Place::file(name), "this shard is damaged: it lacks some of its cases");
    let mut run = Run::default();
    let mut journals = Vec::new();
    for (name, Part { shard, cases, evidence, .. }) in &parts {
        journals.push((name, evidence.journal.replay(shard.share(*cases)).ok_or_else(|| damaged(name))?));
        run.evidence.exercised.add(evidence.exercised.clone());
        run.evidence.findings.extend(evidence.findings.clone());
        run.evidence.remarks.extend(evidence.remarks.clone());
    }
    let first = &parts[0].1;
    for (index, turn) in (0..first.cases).zip((0..journals.len()).cycle()) {
        let (name, journal) = &mut journals[turn];
        let result = journal
            .next()
            .filter(|result| result.outcome != CaseOutcome::Skipped || !run.scoreboard.feeds(result.group));
        run.scoreboard.enter(index, result.ok_or_else(|| damaged(name))?.clone());
    }
    if first.evidence.scope.domain.is_empty() {
        // Release 0.1.0 did not count the non-trivial cases. The feasible ones come nearest.
        let passed = run.scoreboard.count(&CaseOutcome::Passed) + run.scoreboard.count(&CaseOutcome::Audited);
        let counts = &mut run.evidence.exercised;
        [counts.nontrivial, run.scoreboard.notes.solved] =
            [first.cases, passed].map(|cases| cases.saturating_sub(counts.infeasible));
    }
    (run.evidence.finished, run.evidence.scope) = (true, first.evidence.scope.clone());
    Ok((first.settings.clone(), run))
}
