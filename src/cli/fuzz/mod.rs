//! `lapcheck fuzz`, and the merging of its shards.

mod args;
mod live;
mod signals;
pub(super) mod survey;
pub(super) mod target;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::Serialize;

pub(super) use self::args::Args;
use self::live::Live;
use self::signals::INTERRUPT;
use super::console::{Exit, note, print, print_verdict, progress};
use super::input;
use crate::error::Result;
use crate::files::write_text;
use crate::format::Taken;
use crate::fuzz::cases::{Given, Pins, Source};
use crate::fuzz::guarded::Guarded;
use crate::fuzz::outside::Program;
use crate::fuzz::page::{Exhibit, page};
use crate::fuzz::plan::{Plan, Span};
use crate::fuzz::store::{self, Settings, ShardFile, Stamp};
use crate::fuzz::verdict::Target;
use crate::fuzz::{Precision, Report};
use crate::generate::Domain;
use crate::report::text::qualified;
use crate::shard::Shard;

pub(super) fn run(args: &Args) -> Result<Exit> {
    let program = args.target.program(args.input.maximize)?;
    let source = source(args, program.is_some())?;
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
    let timeout = args.target.timeout(if program.is_some() { 2 } else { 30 });

    signals::catch();
    let start = Instant::now();
    let (target, solver) = match program {
        Some(program) => start_outside(args, program, &source)?,
        None => (Box::new(Guarded::builtin(&INTERRUPT)) as Box<dyn Target>, None),
    };
    let mut settings =
        Settings { stamp: Stamp::default(), seed: args.seed, arguments: args.campaign_flags(cases), solver };
    args.shard.map_or(Ok(()), |shard| ShardFile { out, settings: &settings, shard, cases }.begin())?;

    let watcher = Live { bar: progress(Some(span.len()).filter(|_| args.time.is_none())), out };
    let threads = args.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let (target, flags) = (&*target, &args.replay_flags());
    let run =
        Plan { target, source: &source, span, threads, timeout, flags, interrupt: &INTERRUPT, watcher: &watcher }.run();
    watcher.bar.finish_and_clear();

    let report = Report::of(&run);
    if args.time.is_some() {
        settings.arguments = args.campaign_flags(report.cases);
    }
    let summary = Summary { settings: &settings, shard: args.shard, report: &report, verbose: args.verbose };
    let given = if let Source::Given { instances, .. } = &source { &instances[..] } else { &[] };
    summary.print(out, args.json, Some(start.elapsed()), given)?;
    if let Some(shard) = args.shard {
        ShardFile { out, settings: &settings, shard, cases }.end(&run)?;
    } else if args.out.is_some() || report.findings().next().is_some() {
        summary.save(out)?;
    }
    if let Some(path) = &args.html {
        summary.write_page(path, out)?;
    }
    match run.error {
        // The faults that were found stand, whatever ended the run.
        Some(error) if report.fails() => note(format_args!("error: {error}")),
        Some(error) => return Err(error),
        None => {}
    }
    Ok(summary.exit())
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

pub(super) fn source(args: &Args, is_outside: bool) -> Result<Source> {
    let (bounds, maximize) = (args.bounds(), args.input.maximize);
    let order = args.order.map(|order| order.with_seed(args.seed));
    let pins = Pins { alpha: args.alpha.clone(), order, partial: args.partial, ..args.target.pins(maximize) };
    let pins = Pins { maximize: pins.maximize.filter(|_| maximize || is_outside), ..pins };
    if args.files.is_empty() && is_outside {
        return Source::within(args.seed, bounds.over(&Domain::default()), pins);
    } else if args.files.is_empty() {
        return Source::unbounded(args.seed, &bounds, pins);
    }
    input::stdin_once(args.files.iter().map(PathBuf::as_path))?;
    let load = |path: &PathBuf| {
        let earlier = if path.is_dir() { store::earlier_calls(path)? } else { Vec::new() };
        let path = if path.is_dir() { path.join("instance.json") } else { path.clone() };
        let (name, (instance, read)) = (input::name(&path), args.input.load_taken(&path)?);
        if pins.maximize == Some(false) && instance.maximizes() {
            note(format_args!("note: {name} maximises, so the solver gets its weights negated; see --maximize"));
        }
        Ok(Given { name, instance, earlier, read: Some(read) })
    };
    Ok(Source::Given { instances: args.files.iter().map(load).collect::<Result<_>>()?, bounds, pins })
}

fn start_outside(args: &Args, program: Program, source: &Source) -> Result<(Box<dyn Target>, Option<String>)> {
    let (rules, bounds) = (args.target.rules(), args.bounds());
    let is_huge =
        [&bounds.min_weight, &bounds.max_weight].into_iter().flatten().any(|weight| weight.to_f64().abs() > 1e14);
    if bounds.fractional || is_huge || rules.precision == Precision::F32 {
        note(format_args!("note: {}", rules.statement()));
    }
    args.target.start(program, &bounds, source.pins(), &INTERRUPT)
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
