//! What a campaign found.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use serde::Serialize;

use super::engine::Run;
use super::finding::Finding;
use super::scope::Scope;
use super::scoreboard::{CaseOutcome, Exercised, Group};
use super::verdict::Kind;
use crate::words::{count, grouped};

/// A pass needs one in so many of the non-trivial cases solved. A solver of complete squares with
/// positive weights alone gets about one in seven of the default domain.
pub(super) const LEAST_SHARE: u64 = 20;
/// Fewer failures than this may all fit the reading as row-of-column by chance.
const TELLING: u64 = 3;

/// The result of a campaign. It displays as its verdict, its findings and the counts.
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
    /// The feasible, non-trivial cases that it got right.
    solved: u64,
    /// The cases that got a reply only on their second try.
    timeouts: u64,
    first_unsupported: Option<String>,
    first_undecided: Option<String>,
    /// The last case that was fed of each group that was closed.
    stopped_feeding: BTreeMap<Group, u64>,
    exercised: Exercised,
    #[serde(flatten)]
    scope: Scope,
    /// Reading each reply as row-of-column explains every failure.
    right_if_transposed: bool,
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
        let stalls = scoreboard.failures().filter(|(signature, _)| signature.is_stall()).map(|(_, entry)| entry.count);
        let is_stall_confirmed = findings.iter().any(|one| one.fault && one.finding.signature().is_stall());
        // These passed on their second try. `doubt` weighs their timeouts.
        let retried = if is_stall_confirmed { 0 } else { stalls.sum() };
        let excused = |kind| findings.iter().filter(move |one| !one.fault && one.finding.kind == kind);
        let precision_limited: u64 = excused(Kind::PrecisionLimit).map(|one| one.cases).sum();
        let slow: u64 =
            excused(Kind::Hang).filter(|one| !one.finding.signature().is_stall()).map(|one| one.cases).sum();
        let passed = scoreboard.count(&CaseOutcome::Passed) + scoreboard.count(&CaseOutcome::Audited) + retried;
        let wrong: u64 = scoreboard.failures().map(|(_, entry)| entry.count).sum();
        let failed = wrong.saturating_sub(precision_limited + slow + retried);
        let remark = |outcome| evidence.remarks.get(&scoreboard.entries.get(&outcome)?.first).cloned();
        Self {
            finished: evidence.finished,
            cases: scoreboard.entries.values().map(|entry| entry.count).sum(),
            passed,
            failed,
            precision_limited,
            unsupported: scoreboard.count(&CaseOutcome::Unsupported),
            undecided: scoreboard.count(&CaseOutcome::Undecided) + slow,
            skipped: scoreboard.count(&CaseOutcome::Skipped),
            audited: scoreboard.count(&CaseOutcome::Audited),
            solved: scoreboard.notes.solved,
            timeouts: scoreboard.notes.timeouts,
            first_unsupported: remark(CaseOutcome::Unsupported),
            first_undecided: remark(CaseOutcome::Undecided),
            stopped_feeding: scoreboard.closed.clone(),
            exercised: evidence.exercised.clone(),
            scope: evidence.scope.clone(),
            right_if_transposed: scoreboard.notes.transposed == failed
                && failed >= if passed == 0 { 1 } else { TELLING },
            findings,
        }
    }

    /// Whether the campaign ran to its end, found no fault, left nothing undecided, and saw at least one
    /// in 20 of its feasible, non-trivial cases solved.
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
            (self.timeouts > 1, "timeouts recur, though each case got a reply on its second try"),
            (self.passed + self.precision_limited == 0, "nothing was judged"),
            (self.passed + self.solved == 0, "no case passed; each that was judged needed an excuse"),
            (
                self.solved.saturating_mul(LEAST_SHARE) < self.exercised.nontrivial,
                "it solved under one in 20 of the feasible, non-trivial cases; narrow the domain to what it takes",
            ),
        ];
        doubts.into_iter().find_map(|(holds, doubt)| holds.then_some(doubt))
    }

    pub(crate) fn verdict(&self) -> String {
        match self.doubt() {
            _ if self.fails() && !self.finished => "fails; the run ended early".into(),
            _ if self.fails() => "fails".into(),
            Some(doubt) => format!("undecided: {doubt}"),
            None => "holds".into(),
        }
    }

    /// The verdict, each finding as `show` gives it with the smallest first, and then the `counts`.
    pub(crate) fn text(&self, show: &dyn Fn(&Finding) -> String, counts: &str) -> String {
        let (verdict, mut findings) = (self.verdict(), self.findings().collect::<Vec<_>>());
        if findings.is_empty() {
            return format!("{verdict}\n{counts}");
        }
        findings.sort_by_key(|finding| finding.bulk());
        let hint = if self.right_if_transposed {
            ": every failed reply would be right if read as row-of-column, but lapcheck reads each row's column"
        } else {
            ""
        };
        // The verdict comes again, since findings can push it off the screen.
        let findings: Vec<String> = findings.into_iter().map(show).collect();
        format!("{verdict}{hint}\n\n{}\n\n{counts}\n{verdict}", findings.join("\n\n"))
    }

    /// What was run and how it went. `verbose` adds what the cases were made from.
    pub(crate) fn counts(&self, verbose: bool) -> String {
        let mut text = String::new();
        let mut line = |label: &str, content: String| {
            if !content.is_empty() {
                let _ = writeln!(text, "  {label:<12}{}", wrapped(&content));
            }
        };
        let Exercised { infeasible, nontrivial, .. } = self.exercised;
        let counts = |counts: &BTreeMap<String, u64>| {
            let each = counts.iter().map(|(name, count)| format!("{} {count}", name.replace('_', " ")));
            each.collect::<Vec<_>>().join(", ")
        };
        if !self.fails() {
            let refused = (self.unsupported > 0).then(|| count(self.unsupported, "unsupported case"));
            line("domain", self.scope.domain.clone());
            line("left out", self.scope.left_out.iter().cloned().chain(refused).collect::<Vec<_>>().join(", "));
            let [solved, all, infeasible] = [self.solved, nontrivial, infeasible].map(grouped);
            let counted = if self.scope.partial {
                "non-trivial cases with no full matching".into()
            } else {
                format!("feasible, non-trivial cases; {infeasible} others were infeasible")
            };
            line("solved", format!("{solved} of {all} {counted}"));
        }
        if verbose {
            line("families", counts(&self.exercised.families));
        }
        line("lockstep", counts(&self.exercised.lockstep));
        line("certified", counts(&self.exercised.solvers));
        if self.timeouts > 0 {
            line("timeouts", format!("{} got a reply only on a second try", count(self.timeouts, "case")));
        }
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
        text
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
        f.write_str(&self.text(&Finding::to_string, &self.counts(false)))
    }
}
