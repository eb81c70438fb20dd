//! Listens to a machine, and keeps only the last whole item.

use crate::trace::{Assembler, Event, Item, Rule, Sink, Violation};

/// A sink that checks the grammar of the events as they come.
#[derive(Clone, Debug)]
pub(crate) struct Tap<N> {
    name: &'static str,
    assembler: Assembler<N>,
    heard: Result<Option<Item<N>>, Violation>,
}

impl<N: Clone> Tap<N> {
    pub(crate) fn new(name: &'static str, n: usize) -> Self {
        let mut tap = Self { name, assembler: Assembler::default(), heard: Ok(None) };
        tap.emit(Event::Start { algorithm: String::new(), n });
        Self { heard: Ok(None), ..tap }
    }

    /// The one phase or step since the last call, or `None` if there was none.
    #[inline]
    pub(crate) fn take(&mut self) -> Result<Option<Item<N>>, Violation> {
        std::mem::replace(&mut self.heard, Ok(None))
    }

    #[cold]
    fn fail(&mut self, rule: Rule, message: &str) {
        self.heard = Err(Violation::new(rule, format!("in {}, {message}", self.name)));
    }
}

impl<N: Clone> Sink<N> for Tap<N> {
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "the kind of event is a constant at each call")]
    fn emit(&mut self, event: Event<&N>) {
        match (self.assembler.feed(0, event.map(N::clone)), &mut self.heard) {
            (Ok(None | Some(Item::Opening { .. })), _) | (_, Err(_)) => {}
            (Ok(item), Ok(heard @ None)) => *heard = item,
            (Ok(_), _) => self.fail(Rule::EventOrder, "one call took two steps"),
            (Err(violation), _) => self.fail(violation.rule, &violation.message),
        }
    }
}
