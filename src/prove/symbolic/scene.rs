//! Plays a short script on one machine over symbols, and compares what machines are left with.

use std::fmt::{Debug, Display};

use super::number::{Form, Symbol, turning};
use crate::check::diff::{contrast, disagreement};
use crate::paper::machine::FlowMachine;
use crate::paper::problem::Problem;
use crate::prove::subject::{Favoured, Key, Subject};
use crate::trace::{Item, Rule, Violation, require};
use crate::verify::lockstep::tap::Tap;

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Makes every price a bare unknown, whatever it was.
    Forget,
    NextPhase,
    Step(usize, Favoured),
}

pub(crate) struct Scene<'a> {
    pub(crate) problem: &'a Problem<'a, Symbol>,
    pub(super) object_prices: &'a [Symbol],
    pub(super) person_prices: &'a [Symbol],
    pub(super) script: &'a [Action],
}

/// A machine's name, and what it showed after the last action with the key of its whole state.
pub(crate) struct Watched {
    pub(super) name: &'static str,
    pub(super) view: View,
    pub(super) key: Key,
}

/// What the last action said and returned, and the state after it.
#[derive(Clone, Debug, Default)]
pub(super) struct View {
    pub(super) said: Option<Item<Form>>,
    pub(super) began_phase: bool,
    pub(super) freed: Option<usize>,
    pub(super) epsilon: Form,
    pub(super) prices: Vec<Form>,
    pub(super) holders: Vec<Option<usize>>,
    pub(super) waiting: Vec<bool>,
    pub(super) is_over: bool,
    pub(super) network: Option<NetworkView>,
}

#[derive(Clone, Debug)]
pub(super) struct NetworkView {
    pub(super) flow: Vec<u8>,
    /// Of the person and of the object with each index.
    pub(super) excesses: Vec<(i32, i32)>,
    pub(super) person_prices: Vec<Form>,
}

impl Scene<'_> {
    pub(in crate::prove) fn watch_flow(
        &self,
        name: &'static str,
        machine: &mut (impl Subject<Symbol> + FlowMachine<Symbol>),
    ) -> Result<Watched, Violation> {
        let mut watched = self.watch(name, machine)?;
        let indices = 0..watched.view.holders.len();
        watched.view.network = Some(NetworkView {
            flow: machine.flow().to_vec(),
            excesses: indices.clone().map(|at| (machine.person_excess(at), machine.object_excess(at))).collect(),
            person_prices: indices.map(|u| machine.person_price(u).form.clone()).collect(),
        });
        Ok(watched)
    }

    pub(in crate::prove) fn watch(
        &self,
        name: &'static str,
        machine: &mut impl Subject<Symbol>,
    ) -> Result<Watched, Violation> {
        let n = self.problem.graph.rows();
        let (mut tap, mut said, mut returned) = (Tap::new(name, n), None, (false, None));
        for action in self.script {
            match *action {
                Action::Forget => machine.assume(self.object_prices, self.person_prices),
                Action::NextPhase => {
                    returned = (turning(&machine.epsilon().clone(), || machine.next_phase(&mut tap)), None);
                }
                Action::Step(person, ties) => returned = (false, machine.step(person, ties, &mut tap)),
            }
            said = tap.take()?;
        }
        let view = View {
            said: said.map(|item| item.map(|value| value.form)),
            began_phase: returned.0,
            freed: returned.1,
            epsilon: machine.epsilon().form.clone(),
            prices: forms(machine.prices()),
            holders: machine.holders().to_vec(),
            waiting: (0..n).map(|person| machine.is_waiting(person)).collect(),
            is_over: machine.phase_is_over(),
            network: None,
        };
        let mut key = Key::default();
        key.set(machine);
        Ok(Watched { name, view, key })
    }
}

pub(super) fn forms(symbols: &[Symbol]) -> Vec<Form> {
    symbols.iter().map(|symbol| symbol.form.clone()).collect()
}

impl View {
    /// Requires two views to be identical, form by form. The rule names the first part that is not.
    pub(super) fn require_same(&self, other: &Self, names: [&str; 2]) -> Result<(), Violation> {
        let same = Same(names);
        same.value(Rule::FinalEpsilon, "whether a phase begins", &self.began_phase, &other.began_phase)?;
        same.value(Rule::EventOrder, "whether the events are whole", &self.said.is_some(), &other.said.is_some())?;
        if let (Some(left), Some(right)) = (&self.said, &other.said) {
            let mut rule = Rule::Schedule;
            if let (Item::Step(a), Item::Step(b)) = (left, right) {
                same.value(Rule::FreeBidder, "the bidder", &a.person, &b.person)?;
                same.value(Rule::BestObject, "the object", &a.object, &b.object)?;
                same.value(Rule::RunnerUp, "the runner-up", &a.runner_up, &b.runner_up)?;
                same.value(Rule::Eviction, "the evicted person", &a.evicted, &b.evicted)?;
                if let (Some(a), Some(b)) = (&a.person_price, &b.person_price) {
                    same.form(Rule::PersonPrice, "the bidder's reported price", a, b)?;
                }
                rule = Rule::PriceUpdate;
            }
            if let Some(message) = disagreement(left, right, names, Form::clone) {
                return Err(Violation::new(rule, message));
            }
        }
        same.value(Rule::Eviction, "the person who must bid again", &self.freed, &other.freed)?;
        same.form(Rule::Schedule, "epsilon", &self.epsilon, &other.epsilon)?;
        same.forms(Rule::PriceUpdate, "object", &self.prices, &other.prices)?;
        same.value(Rule::FlowMatching, "the matching", &self.holders, &other.holders)?;
        same.value(Rule::FlowMatching, "who waits", &self.waiting, &other.waiting)?;
        same.value(Rule::PerfectPhase, "whether the phase is over", &self.is_over, &other.is_over)?;
        let (Some(left), Some(right)) = (&self.network, &other.network) else { return Ok(()) };
        same.value(Rule::FlowMatching, "the flow", &left.flow, &right.flow)?;
        same.value(Rule::FlowMatching, "the list of excesses", &left.excesses, &right.excesses)?;
        same.forms(Rule::PersonPrice, "person", &left.person_prices, &right.person_prices)
    }
}

/// Comparisons between two named sides.
struct Same<'a>([&'a str; 2]);

impl Same<'_> {
    fn value<T: PartialEq + Debug>(&self, rule: Rule, what: &str, left: &T, right: &T) -> Result<(), Violation> {
        require(left == right, rule, || contrast(what, [format!("{left:?}"), format!("{right:?}")], self.0))
    }

    fn form(&self, rule: Rule, what: impl Display, left: &Form, right: &Form) -> Result<(), Violation> {
        require(left == right, rule, || contrast(what, [left, right], self.0))
    }

    fn forms(&self, rule: Rule, noun: &str, left: &[Form], right: &[Form]) -> Result<(), Violation> {
        let mut pairs = left.iter().zip(right).enumerate();
        pairs.try_for_each(|(at, (a, b))| self.form(rule, format_args!("the price of {noun} {at}"), a, b))
    }
}
