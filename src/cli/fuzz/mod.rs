//! `lapcheck fuzz`, and the merging of its shards.

mod args;
mod conditions;
mod live;
mod signals;
pub(super) mod survey;
mod target;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::Serialize;

pub(super) use self::args::Args;
use self::live::Live;
use self::signals::INTERRUPT;
use super::console::{Exit, note, print, print_verdict, progress};
use super::input;
use crate::error::{Error, Result};
use crate::files::write_text;
use crate::format::Taken;
use crate::fuzz::cases::{Given, Source};
use crate::fuzz::outside::Outside;
use crate::fuzz::page::{Exhibit, page};
use crate::fuzz::plan::{CampaignPlan, Span};
use crate::fuzz::setup::{Setup, StartedSolver};
use crate::fuzz::store::{self, Settings, ShardFile, Stamp};
use crate::fuzz::{Precision, Report};
use crate::report::text::qualified;
use crate::shard::Shard;

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (seed, setup) = (args.seed.unwrap_or(0), args.setup(&INTERRUPT)?);
    let (source, setups) = if args.files.is_empty() { (setup.source(seed)?, vec![setup]) } else { given(args)? };
    let cases = args.cases.unwrap_or(if args.time.is_some() { u64::MAX } else { 5_000 });
    let span = match (args.case, args.shard) {
        _ if !args.files.is_empty() => Span::First(args.files.len() as u64, None),
        (Some(index), _) => Span::One(index),
        (None, Some(shard)) => Span::Part(cases, shard),
        (None, None) => Span::First(cases, args.time),
    };
    let out = args.out.as_deref().unwrap_or(Path::new("findings"));
    if args.out.is_some() {
        store::create(out)?;
    }

    signals::catch();
    let start = Instant::now();
    let solvers = setups.into_iter().inspect(note_precision).map(Setup::start).collect::<Result<Vec<_>>>()?;
    let (arguments, solver) = (args.campaign_flags(cases), solvers[0].name.clone());
    let mut settings = Settings { stamp: Stamp::default(), seed, arguments, solver };
    args.shard.map_or(Ok(()), |shard| ShardFile { out, settings: &settings, shard, cases }.begin())?;

    let watcher = Live { bar: progress(Some(span.len()).filter(|_| args.time.is_none())), out };
    let threads = args.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let harnesses = &solvers.iter().map(StartedSolver::harness).collect::<Vec<_>>();
    let run = CampaignPlan { harnesses, source: &source, span, threads, watcher: &watcher }.run();
    watcher.bar.finish_and_clear();

    let report = Report::of(&run);
    if args.time.is_some() {
        settings.arguments = args.campaign_flags(report.cases);
    }
    let summary = Summary { settings: &settings, shard: args.shard, report: &report, verbose: args.verbose };
    let given = if let Source::Given(instances) = &source { &instances[..] } else { &[] };
    summary.print(out, args.json, Some(start.elapsed()), given)?;
    if let Some(shard) = args.shard {
        ShardFile { out, settings: &settings, shard, cases }.end(&run)?;
    } else if args.out.is_some() || report.findings().next().is_some() {
        summary.save(out)?;
    }
    if let Some(path) = &args.html {
        summary.write_page(path, out)?;
    }
    unless_faulty(run.error, report.fails()).map(|()| summary.exit())
}

/// The error that ended a run, unless faults were found: those stand, whatever ended it.
fn unless_faulty(error: Option<Error>, fails: bool) -> Result<()> {
    error.map_or(Ok(()), |error| {
        if fails {
            note(format_args!("error: {error}"));
            Ok(())
        } else {
            Err(error)
        }
    })
}

/// Whether a folder holds a shard of a fuzz campaign, finished or not.
pub(super) fn is_shard(dir: &Path) -> bool {
    store::shard_files(dir).is_ok_and(|files| !files.is_empty())
}

/// Joins shards into what the unsharded run prints and saves.
pub(super) fn merge(dirs: &[PathBuf], out: &Path, json: bool) -> Result<Exit> {
    let (settings, run) = store::merge(dirs)?;
    let report = Report::of(&run);
    report.findings().try_for_each(|finding| store::save_finding(out, finding))?;
    let summary = Summary { settings: &settings, shard: None, report: &report, verbose: false };
    summary.save(out)?;
    summary.print(out, json, None, &[]).map(|()| summary.exit())
}

/// The named instances, and the solver once for each set of conditions among them.
fn given(args: &Args) -> Result<(Source, Vec<Setup>)> {
    input::stdin_once(args.files.iter().map(PathBuf::as_path))?;
    let (mut instances, mut setups) = (Vec::new(), Vec::<Setup>::new());
    for path in &args.files {
        let (is_folder, file) = (path.is_dir(), path.join("instance.json"));
        let path = if is_folder { &file } else { path };
        let (name, (instance, read)) = (input::name(path), args.input.load_taken(path)?);
        let finding =
            Some(path.with_file_name("finding.json")).filter(|it| path.ends_with("instance.json") && it.exists());
        let folder = path.parent().filter(|_| is_folder || finding.is_some());
        let mut earlier = folder.map_or(Ok(Vec::new()), store::earlier_calls)?;
        if !is_folder && !earlier.is_empty() {
            note(format_args!("note: {name} failed only after earlier calls; give its folder to make those first"));
            earlier.clear();
        }
        let setup = match &finding {
            Some(finding) => conditions::with_conditions_of(finding, &instance, args)?,
            None => args.setup(&INTERRUPT)?,
        };
        let (bounds, pins) = (setup.bounds.clone(), setup.pins.clone());
        if pins.maximize == Some(false) && instance.maximizes() {
            note(format_args!("note: {name} maximises, so the solver gets its weights negated; see --maximize"));
        }
        let harness = setups.iter().position(|known| known.flags == setup.flags).unwrap_or(setups.len());
        setups.extend((harness == setups.len()).then_some(setup));
        instances.push(Given { name, instance, earlier, bounds, pins, harness, read: Some(read) });
    }
    Ok((Source::Given(instances), setups))
}

/// Says how rounding is judged, where the weights could round.
fn note_precision(Setup { outside, bounds, .. }: &Setup) {
    let Some(Outside { rules, .. }) = outside else { return };
    let is_huge =
        [&bounds.min_weight, &bounds.max_weight].into_iter().flatten().any(|weight| weight.to_f64().abs() > 1e14);
    if bounds.fractional || is_huge || rules.precision == Precision::F32 {
        note(format_args!("note: {}", rules.statement()));
    }
}

#[derive(Serialize)]
struct Summary<'a> {
    #[serde(flatten)]
    settings: &'a Settings,
    #[serde(skip_serializing_if = "Option::is_none")]
    shard: Option<Shard>,
    #[serde(flatten)]
    report: &'a Report,
    #[serde(skip)]
    verbose: bool,
}

impl Summary<'_> {
    fn exit(&self) -> Exit {
        match self.report {
            report if report.fails() => Exit::Fails,
            report if report.holds() => Exit::Holds,
            _ => Exit::Undecided,
        }
    }

    fn counts(&self) -> String {
        let shard = self.shard.map_or(String::new(), |shard| format!(" --shard {shard}"));
        let solver = self.settings.solver.as_ref().map_or(String::new(), |name| format!("  {:<12}{name}\n", "solver"));
        format!("  {:<12}{}{shard}\n{solver}{}", "command", self.settings.command(), self.report.counts(self.verbose))
    }

    fn print(&self, out: &Path, json: bool, elapsed: Option<Duration>, given: &[Given]) -> Result<()> {
        #[derive(Serialize)]
        struct Printed<'a> {
            #[serde(flatten)]
            summary: &'a Summary<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            seconds: Option<f64>,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            read: Vec<&'a Taken>,
        }
        let seconds = elapsed.map(|elapsed| elapsed.as_secs_f64());
        if json {
            let read = given.iter().filter_map(|given| given.read.as_ref()).collect();
            return print_verdict(self.exit(), &Printed { summary: self, seconds, read });
        }
        if let Some(seconds) = seconds {
            #[expect(clippy::cast_precision_loss, reason = "a rate needs few digits")]
            note(format_args!("note: {seconds:.1} s, {:.0} cases a second", self.report.cases as f64 / seconds));
        }
        let read = given.iter().filter_map(|given| Some(format!("{} read as {}", given.name, given.read.as_ref()?)));
        let text = self.report.text(&|finding| finding.report(out), &self.counts());
        print(read.fold(text, |text, read| qualified(&text, &read)))
    }

    /// The file holds no timing, so equal runs write equal files.
    fn save(&self, out: &Path) -> Result<()> {
        #[derive(Serialize)]
        struct Saved<'a> {
            verdict: &'static str,
            #[serde(flatten)]
            summary: &'a Summary<'a>,
        }
        store::save(out, "summary.json", &Saved { verdict: self.exit().verdict(), summary: self })
    }

    fn write_page(&self, path: &Path, out: &Path) -> Result<()> {
        let texts: Vec<_> =
            self.report.findings().map(|finding| (finding, finding.title(), finding.report(out))).collect();
        let exhibits = texts.iter().map(|(finding, title, report)| Exhibit::of(finding, title, report));
        let summary = format!("{}\n{}", self.report.verdict(), self.counts());
        write_text(path, &page(&summary, self.report.holds(), &exhibits.collect::<Vec<_>>()))
    }
}
