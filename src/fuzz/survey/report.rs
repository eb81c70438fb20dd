//! What a survey found.

use std::fmt::{self, Write};

use serde::Serialize;

use super::bugs::Bug;
use crate::fuzz::finding::Finding;
use crate::fuzz::scope::Scope;
use crate::fuzz::verdict::compact;
use crate::generate::Domain;
use crate::number::Decimal;
use crate::words::{count, grouped};

/// The verdict on one rung.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It solved a real share of the rung, and got none of it wrong.
    Holds,
    /// It has a fault here.
    Fails,
    /// It gives a clear error, or says "unsupported". That is no fault.
    Refuses,
    /// It was too slow, or too little could be judged.
    Undecided,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// A finding, with what its failures have in common.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Diagnosis {
    /// From 1, in the order of the report.
    number: usize,
    pattern: String,
    fault: bool,
    #[serde(flatten)]
    pub(crate) finding: Finding,
}

impl Diagnosis {
    pub(crate) fn heading(&self) -> String {
        format!("finding {}, {}", self.number, self.pattern)
    }
}

/// One class of instance, and how the solver did on it. It displays as what follows its verdict in a report.
#[derive(Clone, Debug, Serialize)]
pub struct Rung {
    pub(super) name: &'static str,
    pub(super) about: String,
    pub(super) verdict: Standing,
    /// Why it refuses or is undecided, or what qualifies a pass.
    pub(super) remark: String,
    pub(super) cases: u64,
    /// The feasible, non-trivial cases that it got right.
    pub(super) solved: u64,
    pub(super) failed: u64,
    pub(super) refused: u64,
    /// Among the faults if it fails, and else among the losses that rounding explains.
    pub(super) worst_loss: Option<Decimal>,
    pub(super) findings: Vec<Diagnosis>,
    /// The findings as positions among the survey's bugs, until the report is made.
    #[serde(skip)]
    pub(super) bugs: Vec<usize>,
    /// The largest weight that got an answer.
    #[serde(skip)]
    pub(super) heaviest: i64,
}

/// The last mix that held.
#[derive(Clone, Debug)]
pub(super) struct Widest {
    pub(super) domain: Domain,
    pub(super) scope: Scope,
    /// The arguments of `fuzz` that run the same cases.
    pub(super) arguments: Vec<String>,
}

impl Rung {
    /// Whether it holds with no case refused.
    pub(super) fn is_whole(&self) -> bool {
        self.verdict == Standing::Holds && self.refused == 0
    }

    /// Such as `negatives` or `sides-past-64`.
    #[must_use]
    pub fn name(&self) -> &str {
        self.name
    }

    /// How the solver did.
    #[must_use]
    pub fn verdict(&self) -> Standing {
        self.verdict
    }

    /// The smallest counterexample of each bug that shows here. Rungs that show one bug share its finding.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().map(|one| &one.finding)
    }
}

/// Three digits of an amount, unless it is short.
fn rough(amount: &Decimal) -> String {
    Some(compact(&amount.to_string()))
        .filter(|text| text.len() <= 10)
        .unwrap_or_else(|| format!("{:.2e}", amount.to_f64()))
}

impl fmt::Display for Rung {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut parts, cases) = (Vec::new(), count(self.cases, "case"));
        match self.verdict {
            Standing::Holds => parts.push(cases),
            Standing::Fails => parts.push(format!("{} of {cases}", grouped(self.failed))),
            Standing::Refuses | Standing::Undecided => {}
        }
        let label = if self.verdict == Standing::Fails { "worst loss" } else { "rounding lost up to" };
        parts.extend(self.worst_loss.iter().map(|loss| format!("{label} {}", rough(loss))));
        parts.extend(Some(self.remark.clone()).filter(|remark| !remark.is_empty()));
        parts.extend(self.findings.iter().map(|Diagnosis { number, pattern, finding, .. }| {
            let (rows, cols) = (finding.instance().rows(), finding.instance().cols());
            format!("finding {number} ({} at {rows}x{cols}), {pattern}", finding.kind)
        }));
        f.write_str(&parts.join("; "))
    }
}

/// The result of a [`Survey`](super::Survey). It displays as its verdict, its findings and a line for each rung.
#[derive(Clone, Debug, Serialize)]
pub struct SurveyReport {
    finished: bool,
    /// It ran to its end, and no rung fails, is refused or is undecided.
    pub(super) every_rung_holds: bool,
    pub(super) rungs: Vec<Rung>,
    pub(crate) findings: Vec<Diagnosis>,
    /// A Python function changed the matrix that it was handed.
    overwrites_input: bool,
    domain: Option<Domain>,
    #[serde(skip)]
    scope: Option<Scope>,
    /// The arguments of `fuzz` for that domain; none if no domain held.
    pub(crate) arguments: Vec<String>,
}

impl SurveyReport {
    pub(super) fn new(
        mut rungs: Vec<Rung>,
        bugs: &[Bug],
        widest: Option<Widest>,
        overwrites_input: bool,
        finished: bool,
    ) -> Self {
        let mut order: Vec<usize> = (0..bugs.len()).collect();
        order.sort_by_key(|&bug| bugs[bug].finding.bulk());
        let diagnosed = (1..).zip(&order).map(|(number, &bug)| {
            let (pattern, finding) = (bugs[bug].pattern(), bugs[bug].finding.clone());
            Diagnosis { number, pattern, fault: finding.is_fault(), finding }
        });
        let findings: Vec<Diagnosis> = diagnosed.collect();
        for rung in &mut rungs {
            let own = order.iter().zip(&findings).filter(|(bug, _)| rung.bugs.contains(bug));
            rung.findings = own.map(|(_, finding)| finding.clone()).collect();
        }
        let scope = widest.as_ref().map(|widest| widest.scope.clone());
        let (domain, arguments) = widest.map(|widest| (widest.domain, widest.arguments)).unzip();
        let every_rung_holds = finished && rungs.iter().all(|rung| rung.verdict == Standing::Holds);
        let arguments = arguments.unwrap_or_default();
        Self { finished, every_rung_holds, rungs, findings, overwrites_input, domain, scope, arguments }
    }

    /// Whether the survey ran to its end, some rung holds and none fails. The other [`rungs`](Self::rungs) may be
    /// refused or undecided.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.finished && !self.fails() && self.number(Standing::Holds) > 0
    }

    pub(crate) fn fails(&self) -> bool {
        self.number(Standing::Fails) > 0
    }

    /// From the plainest up.
    #[must_use]
    pub fn rungs(&self) -> &[Rung] {
        &self.rungs
    }

    /// One finding for each bug, the smallest first.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().map(|one| &one.finding)
    }

    /// The widest domain that held, for [`assert_correct`](crate::fuzz::assert_correct) or a longer campaign.
    #[must_use]
    pub fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    pub(super) fn number(&self, verdict: Standing) -> usize {
        self.rungs.iter().filter(|rung| rung.verdict == verdict).count()
    }

    pub(crate) fn verdict(&self) -> String {
        let word = if self.fails() {
            "fails"
        } else if self.every_rung_holds {
            "holds"
        } else if self.holds() {
            "holds only in part"
        } else {
            "undecided"
        };
        let all = [
            (Standing::Fails, "failed"),
            (Standing::Holds, "held"),
            (Standing::Refuses, "refused"),
            (Standing::Undecided, "undecided"),
        ];
        let numbers = all.map(|(verdict, name)| (self.number(verdict), name));
        let parts = numbers.iter().filter(|part| part.0 > 0).map(|(number, name)| format!(", {number} {name}"));
        let early = if self.finished { "" } else { "; the run ended early" };
        format!("{word}: {}{}{early}", count(self.rungs.len(), "rung"), parts.collect::<String>())
    }

    /// The rungs, and the widest domain that held.
    pub(crate) fn table(&self) -> String {
        let mut text = String::new();
        for rung in &self.rungs {
            let _ = writeln!(text, "  {:<17}{:<10}{rung}", rung.name, rung.verdict);
        }
        if self.overwrites_input {
            text += "\nIt overwrites the matrix that it is handed, which is no fault.\n";
        }
        text + &self.scope.as_ref().map_or(
            "\nNo domain of `fuzz` held.".into(),
            |Scope { domain, left_out, .. }| {
                format!("\nThe widest mix that held: {domain}.\nIt leaves out {}.", left_out.join(", "))
            },
        )
    }

    /// The verdict, each finding as `show` gives it, and the table.
    pub(crate) fn text(&self, show: &dyn Fn(&Finding) -> String) -> String {
        let mut text = self.verdict() + "\n\n";
        for one in &self.findings {
            let _ = write!(text, "{}\n{}\n\n", one.heading(), show(&one.finding));
        }
        text + &self.table()
    }
}

impl fmt::Display for SurveyReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&Finding::to_string))
    }
}
