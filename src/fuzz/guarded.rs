//! Runs Rust code on a thread of its own, so that a panic or an endless loop becomes a verdict.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Arc, Once};
use std::thread;
use std::time::{Duration, Instant};

use super::history::History;
use super::judge::{Precision, Reply, Rules};
use super::style::Style;
use super::verdict::{Failure, Interrupt, Kind, Session, Target, Verdict, clipped};
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::solver::Options;

/// More than a main thread has, so that a recursive solver fares no worse here than there.
const STACK_BYTES: usize = 16 << 20;

thread_local! {
    /// `Some` on a guarded thread: where it last panicked.
    static PANICKED_AT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Nothing interrupts a test.
pub(super) static NEVER: Interrupt = Interrupt::new();

pub(super) type Solver = Box<dyn Fn(&Instance) -> Reply + Send + Sync>;
type Check = dyn Fn(&Instance, &Options, Style) -> Verdict + Send + Sync;

pub(crate) struct Guarded {
    check: Arc<Check>,
    interrupt: &'static Interrupt,
    is_builtin: bool,
}

impl Guarded {
    /// lapcheck's own solvers.
    #[cfg(feature = "cli")]
    pub(crate) fn builtin(interrupt: &'static Interrupt) -> Self {
        Self {
            is_builtin: true,
            ..Self::new(|instance, options, _| super::builtin::check(instance, options), interrupt)
        }
    }

    pub(super) fn closure(solver: Solver, precision: Precision) -> Self {
        let check = move |instance: &Instance, options: &Options, style: Style| {
            let precision = style.precision.unwrap_or(precision);
            Rules { precision, partial: options.partial, ..Rules::default() }.judge(instance, solver(instance))
        };
        Self::new(check, &NEVER)
    }

    fn new(
        check: impl Fn(&Instance, &Options, Style) -> Verdict + Send + Sync + 'static,
        interrupt: &'static Interrupt,
    ) -> Self {
        // Shrinking a panic repeats it hundreds of times. Other threads keep the hook that they had.
        static QUIET: Once = Once::new();
        QUIET.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                let place = panic.location().map(|at| format!("{}:{}", at.file(), at.line())).unwrap_or_default();
                let noted = PANICKED_AT.try_with(|slot| slot.borrow_mut().as_mut().map(|slot| *slot = place));
                if noted.ok().flatten().is_none() {
                    usual(panic);
                }
            }));
        });
        Self { check: Arc::new(check), interrupt, is_builtin: false }
    }

    fn spawn(&self) -> Result<Line> {
        let ((requests, inbox), (outbox, verdicts)) = (channel::<(Instance, Options, Style)>(), channel());
        let check = Arc::clone(&self.check);
        let serve = move || {
            while let Some((instance, options, style)) = soon(&inbox).or_else(|| inbox.recv().ok()) {
                PANICKED_AT.set(Some(String::new()));
                let verdict = panic::catch_unwind(AssertUnwindSafe(|| check(&instance, &options, style)));
                let verdict = verdict.unwrap_or_else(|payload| {
                    let text = payload.downcast_ref::<String>().map(String::as_str);
                    let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
                    let cause = PANICKED_AT.take().filter(|place| !place.is_empty());
                    let cause = cause.map_or("panic".into(), |place| format!("panic at {place}"));
                    Verdict::Wrong(Failure::new(Kind::Crash, cause, format!("it panicked: {}", clipped(text, 1000))))
                });
                if outbox.send(verdict).is_err() {
                    return;
                }
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(serve).map_err(|error| Error::io("a thread", error))?;
        Ok(Line { requests, verdicts, history: History::default() })
    }
}

/// A message that comes within moments. Most cases take less time than waking a sleeping thread.
fn soon<T>(inbox: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match inbox.try_recv() {
            Err(TryRecvError::Empty) if start.elapsed() < Duration::from_micros(200) => thread::yield_now(),
            outcome => return outcome.ok(),
        }
    }
}

impl Target for Guarded {
    fn session(&self) -> Box<dyn Session + '_> {
        Box::new(Worker { target: self, line: None, style: Style::default() })
    }

    fn leaks_hangs(&self) -> bool {
        true
    }

    fn takes_options(&self) -> bool {
        self.is_builtin
    }
}

struct Line {
    requests: Sender<(Instance, Options, Style)>,
    verdicts: Receiver<Verdict>,
    history: History,
}

struct Worker<'a> {
    target: &'a Guarded,
    line: Option<Line>,
    style: Style,
}

impl Session for Worker<'_> {
    fn examine(&mut self, instance: &Instance, options: &Options, timeout: Duration) -> Result<Verdict> {
        let lost = || Error::Undecided("the solver's thread ended without a verdict".into());
        let mut line = self.line.take().map_or_else(|| self.target.spawn(), Ok)?;
        // The built-in solvers keep nothing from one call to the next.
        let earlier = if self.target.is_builtin { History::default() } else { line.history.record(instance) };
        line.requests.send((instance.clone(), options.clone(), self.style)).map_err(|_| lost())?;
        let sent = Instant::now();
        loop {
            match soon(&line.verdicts).map_or_else(|| line.verdicts.recv_timeout(Interrupt::TICK), Ok) {
                Ok(verdict) => {
                    self.line = Some(line);
                    return Ok(verdict.after(earlier));
                }
                Err(RecvTimeoutError::Disconnected) => return Err(lost()),
                Err(_) if self.target.interrupt.is_raised() => return Ok(Verdict::interrupted()),
                Err(_) if sent.elapsed() > timeout => return Ok(Verdict::Wrong(Failure::hang()).after(earlier)),
                Err(_) => {}
            }
        }
    }

    fn forget(&mut self) {
        self.line = None;
    }

    fn restyle(&mut self, style: Style) {
        self.style = style;
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::fuzz::Report;
    use crate::fuzz::cases::{Bounds, Pins, Source};
    use crate::fuzz::investigate::{Harness, Timeout};
    use crate::fuzz::plan::{CampaignPlan, Span};
    use crate::paper::order::Order;

    #[test]
    fn a_panic_in_a_built_in_solver_is_a_finding_that_replays_under_its_options() {
        let planted = |instance: &Instance, options: &Options, _| {
            assert!(instance.full_size() < 2 || !matches!(options.order, Order::Random(_)), "planted");
            crate::fuzz::builtin::check(instance, options)
        };
        let target = &Guarded { is_builtin: true, ..Guarded::new(planted, &NEVER) };
        let pins = Pins { alpha: Some(3.into()), ..Pins::default() };
        let source = &Source::unbounded(7, &Bounds { max_size: Some(5), ..Bounds::default() }, pins).unwrap();
        let harnesses = &[Harness::new(target, Timeout::Fixed(Duration::MAX), &[], &NEVER)];
        let plan = CampaignPlan { harnesses, source, span: Span::First(30, None), threads: 2, watcher: &() };
        let report = Report::of(&plan.run());
        let [finding] = report.findings().collect::<Vec<_>>()[..] else { panic!("{report}") };
        assert_eq!((finding.kind(), finding.instance().full_size(), report.holds()), (Kind::Crash, 2, false));
        assert!(finding.replay(Path::new("out")).ends_with("instance.json --alpha 3 --order random --seed 7"));
    }
}
