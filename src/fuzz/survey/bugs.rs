//! From the failures of all rungs to one finding for each bug.

use std::time::Duration;

use super::ladder::{Draw, PLAIN, STAND_INS, Step, TIES};
use super::miss::Miss;
use super::pattern::{self, Trait, Traits};
use super::tally::Climb;
use crate::error::Result;
use crate::fuzz::finding::Finding;
use crate::fuzz::investigate::{Harness, Sighting};
use crate::fuzz::style::{Dtype, Layout, Style};
use crate::fuzz::verdict::{Kind, Session};
use crate::instance::Instance;
use crate::solver::solve;

/// Failures of different classes are never taken for one bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Wrong,
    Broken,
    Silent,
}

impl Class {
    pub(super) const ALL: [Self; 3] = [Self::Wrong, Self::Broken, Self::Silent];

    pub(super) fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::PrecisionLimit => None,
            Kind::Hang => Some(Self::Silent),
            Kind::Crash | Kind::Error | Kind::MalformedReply => Some(Self::Broken),
            _ => Some(Self::Wrong),
        }
    }
}

pub(super) struct Bug {
    pub(super) finding: Finding,
    /// What it needs.
    pub(super) traits: Traits,
    as_if: Option<&'static str>,
    /// What it does shows without those traits too.
    is_general: bool,
    /// Where it was found.
    rung: &'static str,
}

impl Bug {
    pub(super) fn pattern(&self) -> String {
        let needs = match self.rung {
            STAND_INS if self.traits.contains(&Trait::Large) => "only with a huge stand-in for a missing edge".into(),
            _ if !self.traits.is_empty() => pattern::phrase(&self.traits, self.finding.instance()),
            TIES => "only with ties or near ties".into(),
            _ => "even on tiny complete squares of small integers".into(),
        };
        match self.as_if {
            Some(as_if) if self.is_general => as_if.into(),
            Some(as_if) => format!("{needs}, {as_if}"),
            None => needs,
        }
    }

    fn is_of(&self, kind: Kind) -> bool {
        self.finding.is_fault() && Class::of(self.finding.kind) == Class::of(kind)
    }

    fn is_needed_by(&self, traits: &Traits) -> bool {
        !self.traits.is_empty() && self.traits.is_subset(traits)
    }

    /// Whether it accounts for a failure that has not been shrunk. Above a first rung that fails, no
    /// change can be blamed.
    fn explains(&self, step: &Step, Miss { case, failure, .. }: &Miss) -> bool {
        let (kind, is_mix) = (failure.signature.kind, matches!(step.draw, Draw::Fuzz(_)));
        if failure.signature.is_stall() {
            return self.is_of(kind) && self.traits.contains(&Trait::Later);
        }
        let is_alike = self.finding.kind == kind && (!is_mix || self.rung == step.name);
        let is_first = self.rung == PLAIN && self.traits.is_empty();
        self.is_of(kind) && (is_first || is_alike && self.is_needed_by(&pattern::traits(&case.instance)))
    }

    /// Takes in a new bug, if that is this one again.
    fn absorbs(&mut self, new: &Self) -> bool {
        if !new.finding.is_fault() || !self.is_of(new.finding.kind) {
            return false;
        }
        let turned = |one: &Trait| if *one == Trait::Tall { Trait::Wide } else { *one };
        let is_turned = new.traits.iter().map(turned).eq(self.traits.iter().copied());
        if is_turned && self.finding.signature() == new.finding.signature() {
            self.traits.extend(&new.traits);
            return true;
        }
        let is_same = self.traits == new.traits || self.is_needed_by(&new.traits);
        let does_the_same = self.as_if.is_some() && self.as_if == new.as_if;
        self.is_general |= does_the_same && !is_same;
        is_same || does_the_same
    }
}

/// Rounding is no excuse on that rung only while the optimum avoids the stand-in.
fn avoids_stand_ins(instance: &Instance) -> bool {
    solve(instance).ok().and_then(|best| best.cost).is_some_and(|cost| cost.to_f64().abs() < 1e5)
}

impl Climb<'_> {
    /// The position in `bugs` of the bug behind a failure. `misses` are all those of its rung.
    pub(super) fn blame(
        &self,
        session: &mut dyn Session,
        bugs: &mut Vec<Bug>,
        (step, misses): (&Step, &[Miss]),
        miss: &Miss,
    ) -> Result<usize> {
        let known: Vec<&str> = bugs.iter().filter_map(|bug| bug.as_if).collect();
        let as_if =
            pattern::as_if(misses, &known).filter(|_| Class::of(miss.failure.signature.kind) == Some(Class::Wrong));
        if let Some(known) = bugs.iter().position(|bug| bug.explains(step, miss)) {
            bugs[known].as_if = bugs[known].as_if.or(as_if.filter(|_| bugs[known].rung != PLAIN));
            return Ok(known);
        }
        session.restyle(step.style);
        let mut harness = Harness { style: step.style, ..self.harness };
        if step.name == STAND_INS {
            harness.admits = avoids_stand_ins;
        }
        let finding = harness.investigate(session, &miss.case, &self.origin(step, miss), miss.failure.clone());
        let new = Bug {
            traits: self.needs(session, step.style, &finding)?,
            finding,
            as_if,
            is_general: false,
            rung: step.name,
        };
        match bugs.iter_mut().position(|bug| bug.absorbs(&new)) {
            Some(known) => Ok(known),
            None => self.add(bugs, new),
        }
    }

    /// The bug of time that grows with the weights. It replays under a timeout that it is sure to pass.
    pub(super) fn blame_growth(&self, bugs: &mut Vec<Bug>, step: &Step, miss: &Miss, time: Duration) -> Result<usize> {
        let flags = [self.harness.flags, &["--timeout".into(), format!("{}ms", time.as_millis() / 8 + 1)]].concat();
        let (instance, failure) = (miss.case.instance.clone(), miss.failure.clone());
        let sighting = Sighting { earlier: Vec::new(), instance, failure, reproduced: Some(true) };
        let finding = Harness { flags: &flags, ..self.harness }.finding(&miss.case, &self.origin(step, miss), sighting);
        self.add(bugs, Bug { finding, traits: [Trait::Large].into(), as_if: None, is_general: false, rung: step.name })
    }

    fn add(&self, bugs: &mut Vec<Bug>, bug: Bug) -> Result<usize> {
        self.watcher.found(&bug.finding)?;
        bugs.push(bug);
        Ok(bugs.len() - 1)
    }

    fn origin(&self, step: &Step, miss: &Miss) -> String {
        format!("case {} of the rung {}, seed {}", miss.index, step.name, self.seed)
    }

    /// The traits of a finding, less those without which it still fails.
    fn needs(&self, session: &mut dyn Session, style: Style, finding: &Finding) -> Result<Traits> {
        if finding.reproduced != Some(true) || finding.earlier_calls().len() > 0 {
            return Ok([Trait::Later].into());
        }
        let mut instance = finding.instance().clone();
        let fails = |session: &mut dyn Session, instance: &Instance| {
            let called = self.call(session, &self.case(instance.clone()));
            called.map(|(verdict, _)| verdict.kind() == Some(finding.kind))
        };
        for gone in [Trait::Missing, Trait::Negative, Trait::Zero] {
            let held = pattern::traits(&instance);
            if let Some(plainer) = pattern::without(&instance, gone).filter(|_| held.contains(&gone))
                && pattern::traits(&plainer).is_subset(&held)
                && fails(session, &plainer)?
            {
                instance = plainer;
            }
        }
        if let Some(form) = style.dtype.map(Dtype::name).or(style.layout.map(Layout::name)) {
            session.restyle(Style { precision: style.precision, ..Style::default() });
            if !fails(session, &instance)? {
                // One careless cast shows in every narrow type.
                return Ok(
                    [Trait::Form(if style.dtype.and_then(Dtype::range).is_some() { "integer" } else { form })].into()
                );
            }
        }
        Ok(pattern::traits(&instance))
    }
}
