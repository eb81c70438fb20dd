//! The grammar of format 1: events in, whole steps out, in constant memory.
//!
//! ```text
//! trace = start (phase person_price* step*)* end
//! step  = bid [unmatch] match price
//!       | double_push [unmatch] match price
//!       | double_push person_price push [push unmatch | unmatch push] match price
//! ```

#![expect(clippy::inline_always, reason = "a machine emits constant kinds of event, so inlining folds every match")]

use super::{Direction, Event, Move, Rule, Violation};

/// One bid or `double_push` with the events that follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step<V> {
    pub(crate) kind: Move,
    pub(crate) person: usize,
    pub(crate) object: usize,
    pub(crate) runner_up: Option<usize>,
    pub(crate) evicted: Option<usize>,
    pub(crate) price: V,
    /// Present exactly when the step has Goldberg-Kennedy's own events.
    pub(crate) person_price: Option<V>,
    pub(crate) lines: StepLines,
}

impl<V> Step<V> {
    pub(crate) fn map<'a, W>(&'a self, convert: impl Fn(&'a V) -> W) -> Step<W> {
        let &Self { kind, person, object, runner_up, evicted, lines, .. } = self;
        let (price, person_price) = (convert(&self.price), self.person_price.as_ref().map(convert));
        Step { kind, person, object, runner_up, evicted, price, person_price, lines }
    }
}

/// Where a step's events stand in the trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StepLines {
    pub(crate) first: u64,
    pub(crate) person_price: u64,
    /// The `unmatch`, or the `match` that stands where it would.
    pub(crate) eviction: u64,
    pub(crate) price: u64,
}

/// A complete piece of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Item<V> {
    Start {
        algorithm: String,
        n: usize,
    },
    Phase {
        epsilon: V,
    },
    /// A person's price as `refine` sets it before the first step.
    Opening {
        person: usize,
        value: V,
    },
    Step(Step<V>),
    End {
        cost: V,
    },
}

impl<V> Item<V> {
    /// The name of its first event.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Start { .. } => "start",
            Self::Phase { .. } => "phase",
            Self::Opening { .. } => "person_price",
            Self::Step(step) => step.kind.name(),
            Self::End { .. } => "end",
        }
    }

    pub(crate) fn map<W>(self, convert: impl Fn(V) -> W) -> Item<W>
    where
        V: Clone,
    {
        match self {
            Self::Start { algorithm, n } => Item::Start { algorithm, n },
            Self::Phase { epsilon } => Item::Phase { epsilon: convert(epsilon) },
            Self::Opening { person, value } => Item::Opening { person, value: convert(value) },
            Self::Step(step) => Item::Step(step.map(|value| convert(value.clone()))),
            Self::End { cost } => Item::End { cost: convert(cost) },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Unstarted,
    Started,
    /// After a `phase` event and this many person prices.
    Opening(usize),
    Stepping,
    Ended,
}

/// A step that has not reached its `price` yet.
#[derive(Clone, Debug)]
struct Open<V> {
    step: Step<()>,
    person_price: Option<V>,
    pushed: bool,
    pushed_back: Option<usize>,
    matched: bool,
}

/// Checks the order of events and joins them into [`Item`]s.
#[derive(Clone, Debug)]
pub(crate) struct Assembler<V> {
    stage: Stage,
    n: usize,
    /// Whether indices must lie below `n`.
    is_bounded: bool,
    /// Whether phases open with person prices. A program writes them in every phase or in none.
    has_openings: Option<bool>,
    open: Option<Open<V>>,
}

impl<V> Default for Assembler<V> {
    fn default() -> Self {
        Self { stage: Stage::Unstarted, n: 0, is_bounded: false, has_openings: None, open: None }
    }
}

impl<V> Assembler<V> {
    /// Takes the event on `line`, and returns the item that it completes.
    #[inline(always)]
    pub(crate) fn feed(&mut self, line: u64, event: Event<V>) -> Result<Option<Item<V>>, Violation> {
        let name = event.name();
        if let Some(index) = highest_index(&event).filter(|&index| self.is_bounded && index >= self.n) {
            return Err(Violation::at(
                line,
                Rule::Size,
                format!("`{name}` names the index {index}, but n is {}", self.n),
            ));
        }
        let outcome = match &mut self.open {
            Some(open) => open.extend(line, event).map(|price| price.and_then(|price| self.close(price))),
            None => self.begin(line, event),
        };
        outcome.map_err(|due| misplaced(line, name, &due))
    }

    /// After `start`: leaves the range of indices to the caller.
    pub(super) fn take_any_index(&mut self) {
        self.is_bounded = false;
    }

    #[inline]
    pub(super) fn open_step(&self) -> Option<&Step<()>> {
        self.open.as_ref().map(|open| &open.step)
    }

    /// Checks the place of an event that is no part of a step.
    pub(super) fn allow_between_steps(&self, line: u64, name: &str, needs_phase: bool) -> Result<(), Violation> {
        let due = match (&self.open, self.stage) {
            (Some(open), _) => open.due(),
            (_, Stage::Unstarted) => "`start`".into(),
            (_, Stage::Started) if needs_phase => "`phase`".into(),
            (_, Stage::Ended) => "the end of the file".into(),
            _ => return Ok(()),
        };
        Err(misplaced(line, name, &due))
    }

    /// Checks that the trace, whose last line was `line`, has ended.
    pub(crate) fn finish(&self, line: u64) -> Result<(), Violation> {
        let message = match (&self.open, self.stage) {
            (_, Stage::Ended) => return Ok(()),
            (_, Stage::Unstarted) => "the trace is empty".into(),
            (Some(open), _) => format!("the trace is cut short where {} is due", open.due()),
            (None, _) => "the trace is cut short: it has no `end` event".into(),
        };
        Err(Violation::at(line.max(1), Rule::Complete, message))
    }

    /// An event between steps. The error says what was due.
    #[inline(always)]
    fn begin(&mut self, line: u64, event: Event<V>) -> Result<Option<Item<V>>, String> {
        if let Stage::Opening(count) = self.stage {
            let wanted =
                if *self.has_openings.get_or_insert(matches!(event, Event::PersonPrice { .. })) { self.n } else { 0 };
            if count < wanted {
                let Event::PersonPrice { person, value } = event else {
                    return Err(format!("the phase's opening `person_price` number {} of {wanted}", count + 1));
                };
                self.stage = Stage::Opening(count + 1);
                return Ok(Some(Item::Opening { person, value }));
            }
            self.stage = Stage::Stepping;
        }
        let (stage, item) = match (self.stage, event) {
            (Stage::Unstarted, Event::Start { algorithm, n }) => {
                (self.n, self.is_bounded) = (n, true);
                (Stage::Started, Item::Start { algorithm, n })
            }
            (Stage::Started | Stage::Stepping, Event::Phase { epsilon }) => {
                (Stage::Opening(0), Item::Phase { epsilon })
            }
            (Stage::Started | Stage::Stepping, Event::End { cost }) => (Stage::Ended, Item::End { cost }),
            (Stage::Stepping, Event::Move { kind, person, object, runner_up }) => {
                let lines = StepLines { first: line, ..StepLines::default() };
                let step =
                    Step { kind, person, object, runner_up, evicted: None, price: (), person_price: None, lines };
                self.open = Some(Open { step, person_price: None, pushed: false, pushed_back: None, matched: false });
                return Ok(None);
            }
            (Stage::Unstarted, _) => return Err("`start`".into()),
            (Stage::Started, _) => return Err("`phase`".into()),
            (Stage::Ended, _) => return Err("the end of the file".into()),
            _ => return Err("a new step, `phase` or `end`".into()),
        };
        self.stage = stage;
        Ok(Some(item))
    }

    #[inline(always)]
    fn close(&mut self, price: V) -> Option<Item<V>> {
        let Open { step, person_price, .. } = self.open.take()?;
        let Step { kind, person, object, runner_up, evicted, lines, .. } = step;
        Some(Item::Step(Step { kind, person, object, runner_up, evicted, price, person_price, lines }))
    }
}

impl<V> Open<V> {
    /// Adds an event to the step, and returns the price if that ends it. The error says what was due.
    #[inline(always)]
    fn extend(&mut self, line: u64, event: Event<V>) -> Result<Option<V>, String> {
        let step = &mut self.step;
        let (own, has_flow) = ((step.person, step.object), self.person_price.is_some());
        let untouched = !has_flow && step.evicted.is_none() && !self.matched;
        let may_evict = |object| object == own.1 && self.pushed == has_flow && !self.matched;
        match event {
            Event::PersonPrice { person, value } if step.kind == Move::DoublePush && untouched && person == own.0 => {
                (self.person_price, step.lines.person_price) = (Some(value), line);
            }
            Event::Push { person, object, direction: Direction::Forward }
                if has_flow && !self.pushed && (person, object) == own =>
            {
                self.pushed = true;
            }
            Event::Push { person, object, direction: Direction::Back }
                if has_flow
                    && may_evict(object)
                    && self.pushed_back.is_none()
                    && step.evicted.is_none_or(|e| e == person) =>
            {
                self.pushed_back = Some(person);
            }
            Event::Unmatch { person, object }
                if may_evict(object) && step.evicted.is_none() && self.pushed_back.is_none_or(|e| e == person) =>
            {
                (step.evicted, step.lines.eviction) = (Some(person), line);
            }
            Event::Match { person, object }
                if may_evict(object) && person == own.0 && (!has_flow || self.pushed_back == step.evicted) =>
            {
                self.matched = true;
                if step.evicted.is_none() {
                    step.lines.eviction = line;
                }
            }
            Event::Price { object, value } if self.matched && object == own.1 => {
                step.lines.price = line;
                return Ok(Some(value));
            }
            _ => return Err(self.due()),
        }
        Ok(None)
    }

    #[cold]
    fn due(&self) -> String {
        let Step { person, object, evicted, .. } = &self.step;
        match (self.person_price.is_some(), self.pushed_back, evicted) {
            _ if self.matched => format!("the `price` of object {object}"),
            (true, _, _) if !self.pushed => format!("the forward `push` from person {person} to object {object}"),
            (true, None, Some(loser)) => format!("the back `push` from object {object} to person {loser}"),
            (true, Some(loser), None) => format!("the `unmatch` of person {loser} from object {object}"),
            _ => format!("the `match` of person {person} to object {object}"),
        }
    }
}

#[cold]
fn misplaced(line: u64, name: &str, due: &str) -> Violation {
    Violation::at(line, Rule::EventOrder, format!("this `{name}` stands where {due} is due"))
}

#[inline(always)]
fn highest_index<V>(event: &Event<V>) -> Option<usize> {
    match *event {
        Event::Start { .. } | Event::Phase { .. } | Event::End { .. } => None,
        Event::Move { person, object, runner_up, .. } => runner_up.max(Some(person.max(object))),
        Event::Unmatch { person, object } | Event::Match { person, object } | Event::Push { person, object, .. } => {
            Some(person.max(object))
        }
        Event::Price { object: index, .. } | Event::PersonPrice { person: index, .. } => Some(index),
    }
}
