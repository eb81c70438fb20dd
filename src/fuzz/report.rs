//! What a campaign found.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use serde::Serialize;

use super::engine::Run;
use super::finding::Finding;
use super::scoreboard::{Exercised, Group, Outcome};
use super::verdict::Kind;

/// The result of a campaign. It displays as its findings, followed by the counts.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    /// Whether it ran to its end.
    finished: bool,
    /// The sum of the six counts that follow.
    pub(crate) cases: u64,
    passed: u64,
    failed: u64,
    precision_limited: u64,
    unsupported: u64,
    undecided: u64,
    skipped: u64,
    /// The passed cases whose reply held a trace.
    audited: u64,
    first_unsupported: Option<String>,
    first_undecided: Option<String>,
    /// The last case that was fed of each group that was closed.
    stopped_feeding: BTreeMap<Group, u64>,
    exercised: Exercised,
    pub(crate) findings: Vec<Counted>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Counted {
    #[serde(flatten)]
    pub(crate) finding: Finding,
    fault: bool,
    /// The cases that failed in this way.
    cases: u64,
}

impl Report {
    pub(crate) fn of(Run { scoreboard, evidence, .. }: &Run) -> Self {
        let mut failures: Vec<_> = scoreboard.failures().collect();
        failures.sort_by_key(|(signature, entry)| (signature.kind == Kind::PrecisionLimit, entry.first));
        let counted = failures.into_iter().filter_map(|(signature, entry)| {
            // A shard that met very many causes has not shrunk them all.
            let akin = || evidence.findings.values().find(|finding| finding.kind == signature.kind);
            let finding = evidence.findings.get(&entry.first).or_else(akin)?.clone();
            Some(Counted { fault: finding.is_fault(), finding, cases: entry.count })
        });
        let findings: Vec<Counted> = counted.collect();
        let excused = |kind| findings.iter().filter(move |one| !one.fault && one.finding.kind == kind);
        let [precision_limited, slow] =
            [Kind::PrecisionLimit, Kind::Hang].map(|kind| excused(kind).map(|one| one.cases).sum::<u64>());
        let remark = |outcome| evidence.remarks.get(&scoreboard.entries.get(&outcome)?.first).cloned();
        Self {
            finished: evidence.finished,
            cases: scoreboard.entries.values().map(|entry| entry.count).sum(),
            passed: scoreboard.count(&Outcome::Passed) + scoreboard.count(&Outcome::Audited),
            failed: scoreboard.failures().map(|(_, entry)| entry.count).sum::<u64>() - precision_limited - slow,
            precision_limited,
            unsupported: scoreboard.count(&Outcome::Unsupported),
            undecided: scoreboard.count(&Outcome::Undecided) + slow,
            skipped: scoreboard.count(&Outcome::Skipped),
            audited: scoreboard.count(&Outcome::Audited),
            first_unsupported: remark(Outcome::Unsupported),
            first_undecided: remark(Outcome::Undecided),
            stopped_feeding: scoreboard.closed.clone(),
            exercised: evidence.exercised.clone(),
            findings,
        }
    }

    /// Whether the campaign ran to its end, judged something, left nothing undecided and found no fault.
    #[must_use]
    pub fn holds(&self) -> bool {
        !self.fails() && self.doubt().is_none()
    }

    /// One finding for each kind and cause of failure.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().map(|counted| &counted.finding)
    }

    pub(crate) fn fails(&self) -> bool {
        self.failed > 0
    }

    /// Why the absence of faults proves nothing.
    fn doubt(&self) -> Option<&'static str> {
        let doubts = [
            (!self.finished, "the run ended early"),
            (self.undecided > 0, "some cases have no verdict"),
            (self.passed + self.precision_limited == 0, "nothing was judged"),
        ];
        doubts.into_iter().find_map(|(holds, doubt)| holds.then_some(doubt))
    }

    /// The counts, then the verdict.
    pub(crate) fn summary(&self) -> String {
        let mut text = String::new();
        let mut line = |label: &str, content: String| {
            if !content.is_empty() {
                let _ = writeln!(text, "  {label:<12}{}", wrapped(&content));
            }
        };
        let Exercised { infeasible, families, lockstep, solvers } = &self.exercised;
        let counts = |counts: &BTreeMap<String, u64>| {
            let each = counts.iter().map(|(name, count)| format!("{} {count}", name.replace('_', " ")));
            each.collect::<Vec<_>>().join(", ")
        };
        line("families", counts(families));
        line("infeasible", infeasible.to_string());
        line("lockstep", counts(lockstep));
        line("certified", counts(solvers));
        line("unsupported", self.first_unsupported.as_ref().map_or(String::new(), |why| format!("first, {why}")));
        line("undecided", self.first_undecided.as_ref().map_or(String::new(), |why| format!("first, {why}")));
        let closed = self.stopped_feeding.iter().map(|(group, last)| format!("{} after case {last}", group.name()));
        line("not fed", closed.collect::<Vec<_>>().join(", "));
        for Counted { finding, cases, .. } in &self.findings {
            line("finding", format!("{}: {cases} of the cases", finding.title()));
        }

        let audited = if self.audited > 0 { format!(" ({} with a legal trace)", self.audited) } else { String::new() };
        let _ = write!(text, "  {:<12}{} in all: {} passed{audited}", "cases", self.cases, self.passed);
        let others = [
            (self.failed, "failed"),
            (self.precision_limited, "at a precision limit"),
            (self.unsupported, "unsupported"),
            (self.undecided, "undecided"),
            (self.skipped, "not fed"),
        ];
        for (count, what) in others.into_iter().filter(|&(count, _)| count > 0) {
            let _ = write!(text, ", {count} {what}");
        }
        text + &match self.doubt() {
            _ if self.fails() && !self.finished => "\nfails; the run ended early".into(),
            _ if self.fails() => "\nfails".into(),
            Some(doubt) => format!("\nundecided: {doubt}"),
            None => "\nholds".into(),
        }
    }
}

/// Breaks a long list after its commas.
fn wrapped(list: &str) -> String {
    let (mut text, mut width) = (String::new(), 0);
    for item in list.split_inclusive(", ") {
        if width > 0 && width + item.len() > 90 {
            (text, width) = (format!("{}\n{:14}", text.trim_end(), ""), 0);
        }
        text += item;
        width += item.len();
    }
    text
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings().try_for_each(|finding| write!(f, "{finding}\n\n"))?;
        f.write_str(&self.summary())
    }
}
