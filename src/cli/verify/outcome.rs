//! The verdict on one instance, in either arithmetic.

use std::path::Path;

use serde::Serialize;

use super::{Args, Arithmetic};
use crate::cli::console::Exit;
use crate::error::{Error, Result};
use crate::files::write_text;
use crate::format::Taken;
use crate::instance::{Instance, hopcroft_karp};
use crate::number::Rational;
use crate::report::html::traces::{Window, page};
use crate::report::{text, traces};
use crate::solver::{Algorithm, Options, literal};
use crate::trace::{Assembler, Item};
use crate::verify::float::{self, FloatComparison};
use crate::verify::{Verification, Watcher, verify_watched};

#[derive(Serialize)]
pub(super) struct VerifiedInstance {
    file: String,
    /// `None` for an instance of the built-in suite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) read: Option<Taken>,
    #[serde(skip)]
    instance: Instance,
    #[serde(flatten)]
    pub(super) report: VerifyReport,
}

#[derive(Serialize)]
#[serde(tag = "arithmetic")]
pub(super) enum VerifyReport {
    #[serde(rename = "exact")]
    Exact(Verification),
    #[serde(rename = "f64")]
    Float(FloatComparison),
}

impl VerifiedInstance {
    pub(super) fn new(file: String, instance: Instance, args: &Args, watcher: Watcher) -> Result<Self> {
        let (instance, options) = (args.limit.on(instance), &args.run.options());
        // Feasibility does not depend on the arithmetic.
        let plain = (args.arithmetic == Arithmetic::F64).then(|| instance.plain());
        let report = if let Some(plain) = plain.filter(|plain| hopcroft_karp::hall_violator(plain.graph()).is_none()) {
            VerifyReport::Float(float::compare(&plain, options, &mut |_, _| {})?)
        } else {
            VerifyReport::Exact(verify_watched(&instance, options, watcher)?)
        };
        Ok(Self { file, read: None, instance, report })
    }

    pub(super) fn exit(&self) -> Exit {
        match &self.report {
            VerifyReport::Exact(report) => Exit::of(report.holds()),
            VerifyReport::Float(report) => report.holds().map_or(Exit::Undecided, Exit::of),
        }
    }

    pub(super) fn text(&self) -> String {
        let verdict = match &self.report {
            VerifyReport::Exact(report) => traces::verification(&self.file, &self.instance, report),
            VerifyReport::Float(report) => traces::float_comparison(&self.file, report),
        };
        self.read.as_ref().map(|read| text::qualified(&verdict, &format!("read as {read}"))).unwrap_or(verdict)
    }

    /// No trace was stored, so both runs are made again, now that it is known where to look.
    pub(super) fn write_page(&self, path: &Path, options: &Options) -> Result<()> {
        let algorithms = [Algorithm::Auction, Algorithm::GoldbergKennedy];
        let plain = self.instance.plain();
        let mut windows = algorithms.map(|algorithm| Window::new(algorithm.name()));
        match &self.report {
            VerifyReport::Exact(report) if report.tally.phases == 0 => {}
            VerifyReport::Exact(report) => {
                for (window, algorithm) in windows.iter_mut().zip(algorithms) {
                    window.focus = report.violation.as_ref().map(|_| report.tally.phases + report.tally.steps + 1);
                    Self::replay(&plain, algorithm, options, window)?;
                }
            }
            VerifyReport::Float(report) => {
                let first = report.prices.as_ref().or(report.bids.as_ref());
                for (window, algorithm) in windows.iter_mut().zip(algorithms) {
                    window.focus = first.map(|parting| parting.phase + parting.step);
                    let start = Item::Start { algorithm: algorithm.to_string(), n: plain.balanced().rows() };
                    window.add(&start, f64::clone);
                }
                float::compare(&plain, options, &mut |side, item| windows[side].add(item, f64::clone))?;
            }
        }
        write_text(path, &page("lapcheck verify", &self.text(), self.exit() == Exit::Holds, &windows))
    }

    fn replay(plain: &Instance, algorithm: Algorithm, options: &Options, window: &mut Window) -> Result<()> {
        let mut assembler = Assembler::default();
        let ended = literal::trace(plain, algorithm, options, &mut |event| match assembler.feed(0, event) {
            Ok(item) if !window.is_full() => {
                if let Some(item) = item {
                    window.add(&item, Rational::to_f64);
                }
                Ok(())
            }
            _ => Err(Error::Undecided("the page needs no more".into())),
        });
        if let Err(Error::Undecided(_)) = ended { Ok(()) } else { ended }
    }
}
