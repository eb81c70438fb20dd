//! What a trace in either format can say: its lines, and the whole actions that they make up.

use super::steps::StepLines;
use super::{Event, Price, Step};
use crate::number::Rational;

/// The `start` event: how to read the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) format: usize,
    pub(crate) algorithm: String,
    pub(crate) n: usize,
    pub(crate) rising: bool,
    /// Positive. Prices and epsilon are this many times the instance's units.
    pub(crate) scale: Rational,
    pub(crate) first_person: usize,
    pub(crate) first_object: usize,
    /// The persons are the instance's columns.
    pub(crate) transposed: bool,
    /// It spells out that they are the rows.
    pub(crate) says_rows: bool,
}

impl Header {
    /// With the paper's conventions.
    pub(crate) fn new(format: usize, algorithm: String, n: usize) -> Self {
        let scale = 1.into();
        Self {
            format,
            algorithm,
            n,
            rising: false,
            scale,
            first_person: 0,
            first_object: 0,
            transposed: false,
            says_rows: false,
        }
    }

    /// Which side the persons are, if that is known without the instance.
    pub(crate) fn persons(&self) -> Option<&'static str> {
        if self.transposed { Some("columns") } else { (self.says_rows || self.format == 1).then_some("rows") }
    }

    /// Every person must be matched, so in a direct run the smaller side bids.
    pub(crate) fn columns_bid(&self, rows: usize, cols: usize) -> bool {
        self.transposed || (self.format > 1 && self.n == cols && cols < rows)
    }

    /// Each row's column, from a run's `(person, object)` pairs counted from 0. Padding and mirrors are left out.
    pub(crate) fn share(
        &self,
        (rows, cols): (usize, usize),
        pairs: impl Iterator<Item = (usize, usize)>,
    ) -> Vec<Option<usize>> {
        let mut matching = vec![None; rows];
        for (person, object) in pairs {
            let (row, col) = if self.columns_bid(rows, cols) { (object, person) } else { (person, object) };
            if row < rows && col < cols {
                matching[row] = Some(col);
            }
        }
        matching
    }
}

/// What the `end` event claims.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The matching is best, and has this total if one is given.
    Matched(Option<Rational>),
    Infeasible,
}

/// One line of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Start(Box<Header>),
    Phase {
        epsilon: Rational,
        keep: bool,
    },
    /// An event of a step, or a person's opening price.
    Step(Event<Price>),
    ReverseBid {
        person: usize,
        object: usize,
    },
    Prices(Vec<Price>),
    Shift(Rational),
    Round,
    End(Ending),
}

impl From<Event<Rational>> for Line {
    fn from(event: Event<Rational>) -> Self {
        match event {
            Event::Start { algorithm, n } => Self::Start(Box::new(Header::new(1, algorithm, n))),
            Event::Phase { epsilon } => Self::Phase { epsilon, keep: false },
            Event::End { cost } => Self::End(Ending::Matched(Some(cost))),
            other => Self::Step(other.map(Price::Finite)),
        }
    }
}

/// A free object takes a person.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reverse {
    pub(crate) person: usize,
    pub(crate) object: usize,
    /// The object that the person leaves.
    pub(crate) left: Option<usize>,
    pub(crate) price: Price,
    pub(crate) lines: StepLines,
}

/// A complete piece of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Start(Box<Header>),
    Phase { epsilon: Rational, keep: bool },
    Opening { person: usize, value: Price },
    Bid(Step<Price>),
    Reverse(Reverse),
    Prices(Vec<Price>),
    Shift(Rational),
    Round,
    End(Ending),
}

/// Something in an action that depends on the trace's conventions.
pub(crate) enum Part<'a> {
    Person(&'a mut usize),
    Object(&'a mut usize),
    Price(&'a mut Rational),
    Epsilon(&'a mut Rational),
}

impl Action {
    /// The name of its first event.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Start(_) => "start",
            Self::Phase { .. } => "phase",
            Self::Opening { .. } => "person_price",
            Self::Bid(step) => step.kind.name(),
            Self::Reverse(_) => "reverse_bid",
            Self::Prices(_) => "prices",
            Self::Shift(_) => "shift",
            Self::Round => "round",
            Self::End(_) => "end",
        }
    }

    pub(crate) fn for_each_part(&mut self, visit: &mut dyn FnMut(Part)) {
        fn price(price: &mut Price) -> Option<Part<'_>> {
            if let Price::Finite(value) = price { Some(Part::Price(value)) } else { None }
        }
        match self {
            Self::Phase { epsilon, .. } => visit(Part::Epsilon(epsilon)),
            Self::Opening { person, value } => price(value).into_iter().chain([Part::Person(person)]).for_each(visit),
            Self::Bid(step) => {
                let parts = [
                    Some(Part::Person(&mut step.person)),
                    Some(Part::Object(&mut step.object)),
                    step.runner_up.as_mut().map(Part::Object),
                    step.evicted.as_mut().map(Part::Person),
                    price(&mut step.price),
                    step.person_price.as_mut().and_then(price),
                ];
                parts.into_iter().flatten().for_each(visit);
            }
            Self::Reverse(bid) => {
                let (person, object) = (Part::Person(&mut bid.person), Part::Object(&mut bid.object));
                let parts = [Some(person), Some(object), bid.left.as_mut().map(Part::Object), price(&mut bid.price)];
                parts.into_iter().flatten().for_each(visit);
            }
            Self::Prices(values) => values.iter_mut().filter_map(price).for_each(visit),
            Self::Start(_) | Self::Shift(_) | Self::Round | Self::End(_) => {}
        }
    }
}
