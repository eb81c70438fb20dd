//! What happens while a campaign or a survey runs.

use std::path::Path;

use indicatif::ProgressBar;

use crate::error::Result;
use crate::fuzz::plan::Watcher;
use crate::fuzz::{Finding, store};

/// Shows the progress, and saves each finding as it is made.
pub(super) struct Live<'a> {
    pub(super) bar: ProgressBar,
    pub(super) out: &'a Path,
}

impl Watcher for Live<'_> {
    fn began(&self, rung: &str) {
        self.bar.set_message(rung.to_owned());
    }

    fn entered(&self) {
        self.bar.inc(1);
    }

    fn found(&self, finding: &Finding) -> Result<()> {
        self.bar.set_message(format!("found {}", finding.name));
        store::save_finding(self.out, finding)
    }
}
