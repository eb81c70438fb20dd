//! The rules of the auction, applied to someone else's steps. No solver is used.

use super::ledger::Ledger;
use super::{Audit, AuditOptions};
use crate::check::matching::cost_of;
use crate::check::reader::Stop;
use crate::check::witness;
use crate::error::{Error, Result};
use crate::instance::{Instance, invert, pairs};
use crate::number::{Int, Rational, gcd};
use crate::trace::{Item, Move, Rule, Step, Violation};

macro_rules! broke {
    ($line:expr, $rule:ident, $($message:tt)+) => {
        return Err(Violation::at($line, Rule::$rule, format!($($message)+)).into())
    };
}

pub(super) struct Replay<'a> {
    instance: &'a Instance,
    /// The square instance that the trace describes.
    square: &'a Instance,
    options: &'a AuditOptions,
    ledger: Ledger<'a>,
    epsilon: Option<Rational>,
    holder: Vec<Option<usize>>,
    is_matched: Vec<bool>,
    is_opened: Vec<bool>,
    pub(super) report: Audit,
}

impl<'a> Replay<'a> {
    pub(super) fn new(instance: &'a Instance, square: &'a Instance, options: &'a AuditOptions) -> Result<Self> {
        let tolerance = options.tolerance.clone().unwrap_or_default();
        if tolerance < Rational::default() {
            return Err(Error::invalid(format!("the tolerance must not be negative, but is {tolerance}")));
        }
        let n = square.rows();
        Ok(Self {
            instance,
            square,
            options,
            ledger: Ledger::new(square, &tolerance)?,
            epsilon: None,
            holder: vec![None; n],
            is_matched: vec![false; n],
            is_opened: vec![false; n],
            report: Audit { phases: 0, steps: 0, cost: None, violation: None },
        })
    }

    /// Judges the next item of a well-formed trace, whose indices are therefore below its `n`.
    pub(super) fn take(&mut self, line: u64, item: &Item<Rational>) -> Result<(), Stop> {
        match item {
            Item::Start { n, .. } if *n == self.square.rows() => Ok(()),
            Item::Start { n, .. } => {
                let (rows, cols, size) = (self.instance.rows(), self.instance.cols(), self.square.rows());
                let doubled = if rows == cols { "" } else { ", once doubled," };
                broke!(line, Size, "the trace has n = {n}, but the {rows}x{cols} instance{doubled} has n = {size}")
            }
            Item::Phase { epsilon } => self.phase(line, epsilon),
            Item::Opening { person, value } => self.opening(line, *person, value),
            Item::Step(step) => self.step(step),
            Item::End { cost } => self.end(line, cost),
        }
    }

    fn require_perfect(&self, line: u64) -> Result<(), Stop> {
        match self.is_matched.iter().position(|matched| !matched) {
            Some(person) => broke!(line, PerfectPhase, "the phase ends while person {person} has no object"),
            None => Ok(()),
        }
    }

    fn phase(&mut self, line: u64, epsilon: &Rational) -> Result<(), Stop> {
        if let Some(before) = &self.epsilon {
            self.require_perfect(line)?;
            if epsilon >= before {
                broke!(line, Schedule, "epsilon must fall, but goes from {before} to {epsilon}");
            }
        }
        if !epsilon.is_positive() {
            broke!(line, Schedule, "epsilon must be positive, but is {epsilon}");
        }
        self.ledger.admit(epsilon)?;
        self.ledger.epsilon = self.ledger.count(epsilon);
        self.epsilon = Some(epsilon.clone());
        self.holder.fill(None);
        self.is_matched.fill(false);
        self.is_opened.fill(false);
        self.report.phases += 1;
        Ok(())
    }

    fn opening(&mut self, line: u64, person: usize, price: &Rational) -> Result<(), Stop> {
        if std::mem::replace(&mut self.is_opened[person], true) {
            broke!(line, EventOrder, "person {person} gets a second opening price");
        }
        self.ledger.admit(price)?;
        let ledger = &self.ledger;
        let Some(least) = ledger.least_cost(person, None) else {
            broke!(line, PersonPrice, "person {person} has no edge, so the instance is infeasible");
        };
        let (given, due) = (ledger.count(price), -least);
        if ledger.above(&due, &given) || (!self.options.relaxed && ledger.above(&given, &due)) {
            let due = ledger.value(due);
            broke!(line, PersonPrice, "person {person} opens at {price}, but minus their least reduced cost is {due}");
        }
        Ok(())
    }

    fn step(&mut self, step: &Step<Rational>) -> Result<(), Stop> {
        let (person, object, line) = (step.person, step.object, step.lines.first);
        if self.is_matched[person] {
            broke!(line, FreeBidder, "person {person} bids while holding an object");
        }
        for value in step.person_price.iter().chain([&step.price]) {
            self.ledger.admit(value)?;
        }
        let (own, rival) = self.choice(step)?;
        if step.evicted != self.holder[object] {
            let name = |person: Option<usize>| person.map_or("nobody".into(), |person| format!("person {person}"));
            let (holder, evicted) = (name(self.holder[object]), name(step.evicted));
            broke!(step.lines.eviction, Eviction, "{holder} holds object {object}, but {evicted} is unmatched from it");
        }
        let price = self.ledger.count(&step.price);
        if self.options.relaxed {
            self.relaxed_update(step, &own, rival.as_ref(), &price)?;
        } else {
            // A lone edge is its own runner-up.
            self.paper_update(step, &own, rival.as_ref().unwrap_or(&own), &price)?;
        }

        self.ledger.set_price(object, price);
        if let Some(evicted) = self.holder[object].replace(person) {
            self.is_matched[evicted] = false;
        }
        self.is_matched[person] = true;
        self.report.steps += 1;
        Ok(())
    }

    /// Checks the object and the runner-up. Returns the reduced cost of the object, and the least
    /// among the person's other edges.
    fn choice(&self, step: &Step<Rational>) -> Result<(Int, Option<Int>), Stop> {
        let (person, object, line, ledger) = (step.person, step.object, step.lines.first, &self.ledger);
        let Some(own) = ledger.reduced_cost(person, object) else {
            broke!(line, BestObject, "person {person} bids for object {object}, but has no edge to it");
        };
        let Some(rival) = ledger.least_cost(person, Some(object)) else {
            if let Some(named) = step.runner_up.filter(|&named| named != object) {
                broke!(line, RunnerUp, "the runner-up is object {named}, but person {person} has no edge to it");
            }
            return Ok((own, None));
        };
        if ledger.above(&own, &rival) {
            let (other, own, rival) =
                (ledger.object_at(person, &rival, object), ledger.value(own), ledger.value(rival));
            broke!(
                line,
                BestObject,
                "person {person} bids for object {object} at the reduced cost {own}, but object {other} costs {rival}"
            );
        }
        let is_second = |named| {
            named != object && ledger.reduced_cost(person, named).is_some_and(|cost| !ledger.above(&cost, &rival))
        };
        if let Some(named) = step.runner_up.filter(|&named| !is_second(named)) {
            let (other, rival) = (ledger.object_at(person, &rival, object), ledger.value(rival));
            broke!(
                line,
                RunnerUp,
                "the runner-up is object {named}, but the second best for person {person} is object {other}, at {rival}"
            );
        }
        Ok((own, Some(rival)))
    }

    fn paper_update(&self, step: &Step<Rational>, own: &Int, second: &Int, price: &Int) -> Result<(), Stop> {
        let (person, object, ledger) = (step.person, step.object, &self.ledger);
        match &step.person_price {
            None if step.kind == Move::DoublePush => {
                broke!(
                    step.lines.first,
                    EventOrder,
                    "this `double_push` lacks its `person_price` and `push`; a relaxed audit does without them"
                );
            }
            Some(given) if ledger.differ(&ledger.count(given), &-second) => {
                let due = ledger.value(-second);
                broke!(
                    step.lines.person_price,
                    PersonPrice,
                    "person {person} gets the price {given}, but minus the runner-up's reduced cost is {due}"
                );
            }
            _ => {}
        }
        let gamma = second - own;
        let due = ledger.price(object) - &gamma - &ledger.epsilon;
        if ledger.differ(price, &due) {
            let [old, gamma, epsilon, due] =
                [ledger.price(object), &gamma, &ledger.epsilon, &due].map(|count| ledger.value(count.clone()));
            broke!(
                step.lines.price,
                PriceUpdate,
                "object {object} gets the price {}, but price - gamma - epsilon is {old} - {gamma} - {epsilon} = {due}",
                step.price
            );
        }
        Ok(())
    }

    fn relaxed_update(&self, step: &Step<Rational>, own: &Int, rival: Option<&Int>, price: &Int) -> Result<(), Stop> {
        let (person, object, ledger) = (step.person, step.object, &self.ledger);
        let rise = price - ledger.price(object);
        let slack = |person: usize, held: &Int, best: &Int| -> Result<(), Stop> {
            if ledger.above(&(held - best), &ledger.epsilon) {
                let (gap, epsilon) = (ledger.value(held - best), ledger.value(ledger.epsilon.clone()));
                broke!(
                    step.lines.price,
                    EpsilonCs,
                    "with object {object} at {}, person {person} is {gap} from their best edge, more than epsilon = {epsilon}",
                    step.price
                );
            }
            Ok(())
        };
        let held = own - &rise;
        rival.map_or(Ok(()), |rival| slack(person, &held, rival))?;
        // A falling price only makes the object worse for the others. A rising one may tempt them.
        if rise > Int::ZERO {
            for (theirs, other) in pairs(&self.holder).filter(|&(theirs, _)| theirs != object) {
                if let (Some(held), Some(offer)) =
                    (ledger.reduced_cost(other, theirs), ledger.reduced_cost(other, object))
                {
                    slack(other, &held, &(offer - &rise))?;
                }
            }
        }
        if let Some(given) = &step.person_price {
            let level = -ledger.count(given);
            if rival.is_some_and(|rival| ledger.above(&level, rival)) || ledger.above(&(held - level), &ledger.epsilon)
            {
                broke!(
                    step.lines.person_price,
                    EpsilonOptimality,
                    "the price {given} leaves an arc of person {person} short of epsilon-optimality"
                );
            }
        }
        Ok(())
    }

    fn end(&mut self, line: u64, reported: &Rational) -> Result<(), Stop> {
        let n = self.square.rows();
        self.require_perfect(line)?;
        if let Some(epsilon) = self.epsilon.as_ref().filter(|_| n > 0) {
            // Two matchings differ in cost by a multiple of the weights' grain, which is 1 for integers.
            let scale = self.instance.scale().int();
            let grain =
                self.instance.weights().iter().try_fold(scale.clone(), |grain, weight| {
                    Some(gcd(&grain, &weight)).filter(|grain| !grain.is_one())
                });
            let limit = Rational::new(grain.unwrap_or(Int::ONE), scale * n);
            if *epsilon >= limit {
                broke!(
                    line,
                    FinalEpsilon,
                    "the run stops at epsilon = {epsilon}, but only an epsilon below {limit} proves optimality"
                );
            }
        }
        let matching = self.instance.unbalance(&invert(&self.holder, n));
        if let Some(better) = self.options.tolerance.as_ref().and_then(|_| self.instance.better_matching(&matching)) {
            broke!(
                line,
                Optimality,
                "the final matching is not optimal: {}",
                witness::improvement(self.instance, &matching, &better)
            );
        }
        let cost = cost_of(self.instance, &matching);
        self.ledger.admit(reported)?;
        if self.ledger.differ(&self.ledger.count(reported), &self.ledger.count(&Rational::from(&cost))) {
            broke!(line, Cost, "the trace reports the cost {reported}, but its final matching costs {cost}");
        }
        self.report.cost = Some(cost);
        Ok(())
    }
}
