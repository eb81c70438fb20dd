//! Is this trace, from any program, a legal and complete run on this instance, and is its end right?
//!
//! `rules` judges the steps and `ending` the end. `replay` joins them to one trace's conventions.

mod aftermath;
mod breach;
mod ending;
mod hints;
mod ledger;
mod persons;
mod replay;
mod round;
mod rules;
mod table;
mod wording;

use std::fmt;

use serde::Serialize;

use self::replay::Replay;
use self::table::Table;
use super::certificate::Certified;
use super::reader::TraceReader;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::number::{Decimal, Rational};
use crate::setters::setters;
use crate::trace::{Action, Notation, Rule, Violation};
use crate::words::extent;

/// How much an audit allows. The default demands the paper's price update, exactly, and an optimum.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AuditOptions {
    /// Accept any price step that keeps epsilon-CS.
    pub relaxed: bool,
    /// Let each value be off by this much, in the instance's units. The final matching is judged exactly.
    pub tolerance: Option<Rational>,
    /// Let a legal run end this far from the optimum.
    pub gap: Option<Rational>,
    /// Let a legal run end this fraction of the optimum's magnitude from it. With both gaps, the larger holds.
    pub relative_gap: Option<Rational>,
    /// Read on past a refusal, to judge the end and to find hints. Set it for input that neither blocks nor is endless.
    pub read_to_end: bool,
}

setters!(AuditOptions {
    relaxed: bool, tolerance: impl Into<Rational> => Some, gap: impl Into<Rational> => Some,
    relative_gap: impl Into<Rational> => Some, read_to_end: bool,
});

impl AuditOptions {
    fn allows_gap(&self) -> bool {
        self.gap.is_some() || self.relative_gap.is_some()
    }
}

/// The verdict on a trace. It has two findings: [`legal`](Self::legal) and [`optimal`](Self::optimal).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The phases that began legally.
    pub phases: u64,
    /// The legal steps.
    pub steps: u64,
    /// The exact cost of the final matching, if the audit holds or only the gap is too wide.
    pub cost: Option<Decimal>,
    /// The first rule broken.
    pub violation: Option<Violation>,
    /// Whether the trace is complete and every step of it is legal.
    pub legal: bool,
    /// Whether it ends on an optimal matching, or rightly says that none exists; `None` if its end was not reached.
    pub optimal: Option<bool>,
    /// The instance's optimum, if the end was reached.
    pub optimum: Option<Decimal>,
    /// How far the final matching is from that.
    pub gap: Option<Decimal>,
    /// After a refusal, the other conventions and modes under which the trace is legal. Their wording may change.
    pub hints: Vec<String>,
    /// What weakens the verdict. Its wording may change.
    pub notes: Vec<String>,
    /// The final matching and its cost, if it is a full one, legal or not.
    #[serde(skip)]
    pub(crate) matching: Vec<Option<usize>>,
    #[serde(skip)]
    pub(crate) reached: Option<Decimal>,
    /// Where the run ends on no full matching, what is to be said of that.
    #[serde(skip)]
    pub(crate) reason: String,
}

/// One line: the verdict, with the rule that was broken or the cost that was reached.
impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (extent, cost) = (extent(self.phases, self.steps), self.cost.as_ref());
        match &self.violation {
            Some(violation) => write!(f, "fails after {extent}: {violation}"),
            None => write!(f, "holds: {extent}, {}", cost.map_or("infeasible".into(), |cost| format!("cost {cost}"))),
        }
    }
}

impl Audit {
    /// Whether the trace is legal and complete, and its end is optimal or within the allowed gap.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.violation.is_none()
    }

    fn blank() -> Self {
        Self {
            phases: 0,
            steps: 0,
            cost: None,
            violation: None,
            legal: false,
            optimal: None,
            optimum: None,
            gap: None,
            hints: Vec::new(),
            notes: Vec::new(),
            matching: Vec::new(),
            reached: None,
            reason: String::new(),
        }
    }
}

/// Solves an instance, for the judge to hold the end of a run against. It is not trusted: it must hand over a proof.
pub(crate) type Oracle = fn(&Instance) -> Result<Certified<'_>>;

/// Is shown each action as it is written, with its line and whether the verdict is already in.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(u64, &Action, Notation, bool);

/// An audit, and how much it does beyond the verdict.
pub(crate) struct Auditor<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a AuditOptions,
    pub(crate) oracle: Oracle,
    /// In how many conventions a hint may differ from the trace. With 0, reading stops at a refusal.
    pub(crate) most_changes: usize,
}

impl Auditor<'_> {
    pub(crate) fn run(&self, trace: &mut TraceReader, watch: Watch) -> Result<Audit> {
        let AuditOptions { tolerance, gap, relative_gap, .. } = self.options;
        for (name, amount) in [("tolerance", tolerance), ("gap", gap), ("relative gap", relative_gap)] {
            if let Some(amount) = amount.as_ref().filter(|&amount| *amount < Rational::default()) {
                return Err(Error::invalid(format!("the {name} must not be negative, but is {amount}")));
            }
        }
        trace.head = (self.most_changes > 0).then(Vec::new);
        let (line, header) = match trace.next() {
            Ok(Some((line, Action::Start(header)))) => (line, *header),
            Ok(_) => unreachable!("the grammar begins with `start`"),
            Err(stop) => return Ok(Audit { violation: Some(stop.verdict()?), ..Audit::blank() }),
        };
        watch(line, &Action::Start(Box::new(header.clone())), trace.notation(), false);
        let table = match Table::new(self.instance, &header, line) {
            Ok(table) => table,
            Err(violation) => {
                return self.read_on(
                    Audit { violation: Some(violation), ..Audit::blank() },
                    trace,
                    &header,
                    None,
                    watch,
                );
            }
        };
        let mut replay = Replay::new(&table, header.clone(), self.options, trace.factor)?;
        loop {
            match trace.next() {
                Ok(Some((line, ref action))) => {
                    watch(line, action, trace.notation(), false);
                    if let Err(fault) = replay.take(line, action) {
                        // Beside binary floats even a trace of integers has float reduced costs.
                        let notation = self
                            .instance
                            .float_type()
                            .map_or(trace.notation(), |_| trace.notation().max(Notation::Floats));
                        let violation = Some(fault.verdict(&replay.dialect, notation)?);
                        let audit = self.conclude(&replay, violation, trace.notation())?;
                        trace.judged.set(true);
                        // A wrong cost is met before it is known that the trace stops at its `end`.
                        if audit.legal && !matches!(trace.next_line(), Ok(None)) {
                            let notes = [audit.notes, vec!["the trace does not stop at its `end`".into()]].concat();
                            return Ok(Audit { legal: false, notes, ..audit });
                        }
                        return self.read_on(audit, trace, &header, Some((replay, line, action)), watch);
                    }
                }
                Ok(None) => return self.conclude(&replay, None, trace.notation()),
                Err(stop) => {
                    let audit = Audit { violation: Some(stop.verdict()?), ..replay.report() };
                    let is_size = audit.violation.as_ref().is_some_and(|broken| broken.rule == Rule::Size);
                    return if is_size {
                        self.read_on(audit, trace, &header, None, &mut |_, _, _, _| {})
                    } else {
                        Ok(audit)
                    };
                }
            }
        }
    }

    /// The verdict on a replay that has ended, or has met `violation`.
    fn conclude(&self, replay: &Replay, violation: Option<Violation>, notation: Notation) -> Result<Audit> {
        let mut audit = replay.report();
        let Some((line, _)) = &replay.end else { return Ok(Audit { violation, ..audit }) };
        let wrong_end = self.judge_end(replay, &mut audit)?;

        let early = if self.options.allows_gap() { None } else { replay.final_epsilon(*line, notation) };
        if early.is_some() && wrong_end.is_none() && violation.is_none() {
            audit.hints.push("legal as format 2, which is judged by its end; write \"format\":2 in `start`".into());
        }
        // Here `violation` can only be a wrong cost. Format 1 names it last.
        let is_format_1 = replay.dialect.header.format == 1;
        let broken = if is_format_1 { early.or(wrong_end).or(violation) } else { violation.or(wrong_end) };
        (audit.legal, audit.violation) = (true, broken);
        let is_short = |broken: &Violation| broken.rule == Rule::Optimality && !is_format_1;
        audit.cost = audit.reached.clone().filter(|_| audit.violation.as_ref().is_none_or(is_short));
        Ok(audit)
    }
}
