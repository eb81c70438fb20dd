//! The grammar of both formats: lines in, whole actions out, in constant memory. Format 2 adds to
//! what the [`Assembler`] takes:
//!
//! ```text
//! step = ... | reverse_bid [unmatch] match price
//! ```
//!
//! Between steps may stand `prices`, `shift` and, within a phase, `round`. A `bid` or `reverse_bid`
//! may hold its person's `person_price`, which is dropped: each program measures it from its own zero.

use super::{Action, Assembler, Event, Item, Line, Move, Price, Reverse, Step, Violation};

#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    assembler: Assembler<Price>,
    is_format_2: bool,
    open: Extras,
}

/// What the assembler does not know of the step that it holds.
#[derive(Clone, Debug, Default)]
struct Extras {
    is_reverse: bool,
    left: Option<usize>,
    has_person_price: bool,
}

impl Grammar {
    /// Takes the line numbered `at`, and returns the action that it completes.
    #[inline]
    pub(crate) fn feed(&mut self, at: u64, line: Line) -> Result<Option<Action>, Violation> {
        let Line::Step(mut event) = line else { return self.between_steps(at, line) };
        if self.is_format_2 && self.absorbs(&mut event) {
            return Ok(None);
        }
        Ok(match self.assembler.feed(at, event)? {
            Some(Item::Step(step)) => Some(match std::mem::take(&mut self.open) {
                Extras { is_reverse: false, .. } => Action::Bid(step),
                Extras { left, .. } => {
                    let Step { person, object, price, lines, .. } = step;
                    Action::Reverse(Reverse { person, object, left, price, lines })
                }
            }),
            Some(Item::Opening { person, value }) => Some(Action::Opening { person, value }),
            _ => None,
        })
    }

    /// Checks that the trace, whose last line was `at`, has ended.
    pub(crate) fn finish(&self, at: u64) -> Result<(), Violation> {
        self.assembler.finish(at)
    }

    /// Whether an event of a format-2 step is dealt with. If not, it is left fit for the assembler.
    fn absorbs(&mut self, event: &mut Event<Price>) -> bool {
        let Some(step) = self.assembler.open_step() else { return false };
        match event {
            Event::PersonPrice { person, .. } if step.kind == Move::Bid && *person == step.person => {
                return !std::mem::replace(&mut self.open.has_person_price, true);
            }
            Event::Unmatch { person, object } if self.open.is_reverse => {
                self.open.left = Some(*object);
                // The assembler takes any person leaving the step's object, and no other object.
                *object = if *person == step.person { step.object } else { !step.object };
            }
            _ => {}
        }
        false
    }

    fn between_steps(&mut self, at: u64, line: Line) -> Result<Option<Action>, Violation> {
        // The assembler only checks the place of these events, so their values stay here.
        let (event, action) = match line {
            Line::Start(header) => (Event::Start { algorithm: String::new(), n: header.n }, Action::Start(header)),
            Line::Phase { epsilon, keep } => {
                (Event::Phase { epsilon: Price::Infinite }, Action::Phase { epsilon, keep })
            }
            Line::End(ending) => (Event::End { cost: Price::Infinite }, Action::End(ending)),
            Line::ReverseBid { person, object } => {
                let bid = Line::Step(Event::Move { kind: Move::Bid, person, object, runner_up: None });
                let rename = |broken: Violation| Violation {
                    message: broken.message.replacen("`bid`", "`reverse_bid`", 1),
                    ..broken
                };
                self.feed(at, bid).map_err(rename)?;
                self.open.is_reverse = true;
                return Ok(None);
            }
            Line::Prices(values) => return self.aside(at, Action::Prices(values)),
            Line::Shift(by) => return self.aside(at, Action::Shift(by)),
            Line::Round => return self.aside(at, Action::Round),
            Line::Step(_) => return self.feed(at, line),
        };
        self.assembler.feed(at, event)?;
        if let Action::Start(header) = &action
            && header.format > 1
        {
            self.is_format_2 = true;
            self.assembler.take_any_index();
        }
        Ok(Some(action))
    }

    fn aside(&self, at: u64, action: Action) -> Result<Option<Action>, Violation> {
        self.assembler.allow_between_steps(at, action.name(), action == Action::Round).map(|()| Some(action))
    }
}
