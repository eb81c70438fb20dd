//! What a run on one instance is doing, once it has taken long enough for anyone to wonder.

use std::cell::{Cell, OnceCell};
use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console::note;
use crate::report::text::harmless;

/// On a terminal, one line that clears itself. In a log, a line every few seconds.
pub(super) struct Stages {
    started: Instant,
    /// Nothing is shown before so much time has passed.
    due: Cell<Duration>,
    line: OnceCell<ProgressBar>,
}

impl Stages {
    pub(super) fn new() -> Self {
        let due = Duration::from_millis(if stderr().is_terminal() { 300 } else { 2_000 });
        Self { started: Instant::now(), due: due.into(), line: OnceCell::new() }
    }

    pub(super) fn show(&self, stage: &str) {
        let elapsed = self.started.elapsed();
        if elapsed < self.due.get() {
            return;
        }
        if !stderr().is_terminal() {
            self.due.set(elapsed + Duration::from_secs(5));
            return note(format_args!("note: {stage}, after {} s", elapsed.as_secs()));
        }
        let line = self.line.get_or_init(|| {
            let style = ProgressStyle::with_template("{elapsed} {wide_msg}").expect("the template is well formed");
            let line = ProgressBar::no_length().with_style(style).with_elapsed(elapsed);
            line.enable_steady_tick(Duration::from_millis(500));
            line
        });
        line.set_message(harmless(&stage));
    }
}
