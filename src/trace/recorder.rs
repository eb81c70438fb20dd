//! Lets a Rust program record its own auction.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use super::{Action, Ending, Event, Grammar, Header, Line, Move, Notation, Price, TraceValue};
use crate::number::Rational;

/// So many bids in a row that each leave their object's price as it was are a loop, not a run.
const MOST_IDLE_BIDS: usize = 1000;

/// Records an auction as a trace in format 2, in the program's own numbers. It follows the matching, so evictions need
/// no call, and the trace ends where the calls do.
///
/// Return it from a closure under test ([`assert_legal`](crate::assert_legal)), write it out for
/// [`audit`](crate::audit()), or display it: one line a step, fit for a snapshot.
///
/// ```
/// use lapcheck::{AuditOptions, Instance, Recorder, audit};
///
/// let mut trace = Recorder::new(2, 2).rising().scale(3);
/// trace.phase(1);
/// trace.bid(0, 0).price(0, 4);
/// trace.bid(1, 0).price(0, 7);
/// trace.bid(0, 1).price(1, 5);
/// assert!(trace.to_string().contains("bid u1 -> v0 evicts u0  p(v0) = 7"));
///
/// let mut json = Vec::new();
/// trace.write_json(&mut json)?;
/// assert!(audit(&Instance::dense([[0, 1], [0, 2]])?, "mine", &json[..], &AuditOptions::default())?.holds());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// A call panics if the run cannot be a trace: on NaN, on an infinity that is no price, on a thousand bids in a row that
/// change no price, and past its [limit](Self::limit). An endless auction then fails its test and fills no memory.
#[derive(Clone, Debug)]
pub struct Recorder {
    shape: (usize, usize),
    header: Header,
    body: Vec<Line>,
    ending: Ending,
    notation: Notation,
    /// Each object's person and each person's object, in the program's own numbering.
    holder: BTreeMap<usize, usize>,
    held: BTreeMap<usize, usize>,
    /// The last that `price` gave each object.
    prices: BTreeMap<usize, Price>,
    idle_bids: usize,
    limit: usize,
}

/// How the program runs. Call these first.
impl Recorder {
    /// For an instance of this shape. Prices start at 0 and fall, indices start at 0, and the persons are the rows, or
    /// the columns if there are fewer of those.
    #[must_use]
    pub fn new(rows: usize, cols: usize) -> Self {
        Self {
            shape: (rows, cols),
            header: Header::new(2, "auction".into(), rows.min(cols)),
            body: Vec::new(),
            ending: Ending::Matched(None),
            notation: Notation::default(),
            holder: BTreeMap::new(),
            held: BTreeMap::new(),
            prices: BTreeMap::new(),
            idle_bids: 0,
            limit: 4_000_000,
        }
    }

    /// Names the algorithm in the trace.
    #[must_use]
    pub fn named(mut self, algorithm: &str) -> Self {
        self.header.algorithm = algorithm.into();
        self
    }

    /// A bid raises its object's price.
    #[must_use]
    pub fn rising(mut self) -> Self {
        self.header.rising = true;
        self
    }

    /// Prices and epsilon are `factor` times the instance's units.
    ///
    /// # Panics
    /// Unless it is positive.
    #[must_use]
    #[track_caller]
    pub fn scale(mut self, factor: impl Into<TraceValue>) -> Self {
        self.header.scale = self.finite("the scale", factor.into());
        assert!(self.header.scale.is_positive(), "the scale must be positive, not {}", self.header.scale);
        self
    }

    /// The program's numbers for its first person and its first object.
    #[must_use]
    pub fn numbered_from(mut self, person: usize, object: usize) -> Self {
        (self.header.first_person, self.header.first_object) = (person, object);
        self
    }

    /// A rectangle is made square with constant rows or columns. The persons are the rows.
    #[must_use]
    pub fn padded(mut self) -> Self {
        self.header.n = self.shape.0.max(self.shape.1);
        self
    }

    /// A rectangle is doubled, as for the paper's algorithms. The persons are the rows.
    #[must_use]
    pub fn doubled(mut self) -> Self {
        let (rows, cols) = self.shape;
        self.header.n = if rows == cols { rows } else { rows.saturating_add(cols) };
        self
    }

    /// The persons are the columns.
    #[must_use]
    pub fn transposed(mut self) -> Self {
        self.header.transposed = true;
        self
    }

    /// The most events, of which a bid takes three or four. Four million by default.
    #[must_use]
    pub fn limit(mut self, events: usize) -> Self {
        self.limit = events;
        self
    }
}

/// What the program does.
impl Recorder {
    /// A phase begins, with no pair matched.
    #[track_caller]
    pub fn phase(&mut self, epsilon: impl Into<TraceValue>) -> &mut Self {
        let epsilon = self.finite("epsilon", epsilon.into());
        self.holder.clear();
        self.held.clear();
        self.add(Line::Phase { epsilon, keep: false })
    }

    /// A phase begins, and the matching stays.
    #[track_caller]
    pub fn phase_keeping(&mut self, epsilon: impl Into<TraceValue>) -> &mut Self {
        let epsilon = self.finite("epsilon", epsilon.into());
        self.add(Line::Phase { epsilon, keep: true })
    }

    /// A free person takes an object, from its holder if it has one. [`Self::price`] comes next.
    #[track_caller]
    pub fn bid(&mut self, person: usize, object: usize) -> &mut Self {
        self.add(Line::Step(Event::Move { kind: Move::Bid, person, object, runner_up: None }));
        let parting = self.holder.get(&object).map(|&loser| (loser, object));
        self.pair(person, object, parting)
    }

    /// A free object takes a person, who leaves the object that they have. [`Self::price`] comes next.
    #[track_caller]
    pub fn reverse_bid(&mut self, person: usize, object: usize) -> &mut Self {
        self.add(Line::ReverseBid { person, object });
        let parting = self.held.get(&person).map(|&left| (person, left));
        self.pair(person, object, parting)
    }

    /// The object's new price, which ends a bid. It may be infinite.
    #[track_caller]
    pub fn price(&mut self, object: usize, value: impl Into<TraceValue>) -> &mut Self {
        let value = self.number("a price", value.into());
        self.set_price(object, value)
    }

    /// Every object's price at once: a warm start, or a refinement.
    #[track_caller]
    pub fn prices(&mut self, values: impl IntoIterator<Item = impl Into<TraceValue>>) -> &mut Self {
        let values = values.into_iter().map(|value| self.number("a price", value.into())).collect();
        self.add(Line::Prices(values))
    }

    /// Adds an amount to every price.
    #[track_caller]
    pub fn shift(&mut self, by: impl Into<TraceValue>) -> &mut Self {
        let by = self.finite("a shift", by.into());
        self.add(Line::Shift(by))
    }

    /// The bids up to the next round or phase are all computed from the prices as they are now.
    #[track_caller]
    pub fn round(&mut self) -> &mut Self {
        self.add(Line::Round)
    }

    /// The total that the program reports, in the instance's own units and sign.
    #[track_caller]
    pub fn cost(&mut self, total: impl Into<TraceValue>) -> &mut Self {
        self.ending = Ending::Matched(Some(self.finite("the cost", total.into())));
        self
    }

    /// The program gives up, and says that no full matching exists.
    pub fn infeasible(&mut self) -> &mut Self {
        self.ending = Ending::Infeasible;
        self
    }

    #[track_caller]
    fn number(&mut self, what: &str, value: TraceValue) -> Price {
        self.notation = self.notation.max(value.notation);
        let Some(price) = value.price else { panic!("{what} is NaN") };
        price
    }

    #[track_caller]
    fn finite(&mut self, what: &str, value: TraceValue) -> Rational {
        let Price::Finite(value) = self.number(what, value) else { panic!("{what} is infinite") };
        value
    }

    #[track_caller]
    fn pair(&mut self, person: usize, object: usize, parting: Option<(usize, usize)>) -> &mut Self {
        if let Some((person, object)) = parting {
            self.held.remove(&person);
            self.holder.remove(&object);
            self.add(Line::Step(Event::Unmatch { person, object }));
        }
        self.holder.insert(object, person);
        self.held.insert(person, object);
        self.add(Line::Step(Event::Match { person, object }))
    }

    #[track_caller]
    fn set_price(&mut self, object: usize, value: Price) -> &mut Self {
        let is_idle = self.prices.insert(object, value.clone()).is_some_and(|old| old == value);
        self.idle_bids = if is_idle { self.idle_bids + 1 } else { 0 };
        // A phase may rightly give each object the price that it had, once.
        assert!(
            self.idle_bids < MOST_IDLE_BIDS + self.prices.len(),
            "the auction goes round in a circle: {MOST_IDLE_BIDS} bids in a row changed no price, and object {object} \
             stays at {}; is epsilon left out, or lost to rounding?",
            self.notation.price(&value)
        );
        self.add(Line::Step(Event::Price { object, value }))
    }

    #[track_caller]
    fn add(&mut self, line: Line) -> &mut Self {
        assert!(
            self.body.len() < self.limit,
            "the auction has not ended after the recorder's limit of {} events",
            self.limit
        );
        self.body.push(line);
        self
    }
}

/// What was recorded.
impl Recorder {
    /// Each row's column, from 0, as the bids so far leave it; `None` after [`Self::infeasible`].
    #[must_use]
    pub fn assignment(&self) -> Option<Vec<Option<usize>>> {
        let Header { first_person, first_object, .. } = self.header;
        let from_zero =
            |(person, object): (&usize, &usize)| person.checked_sub(first_person).zip(object.checked_sub(first_object));
        let pairs = self.held.iter().filter_map(from_zero);
        (self.ending != Ending::Infeasible).then(|| self.header.share(self.shape, pairs))
    }

    /// Writes the trace as JSON Lines. A float is written with all its digits.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, output: impl Write) -> io::Result<()> {
        let mut output = io::BufWriter::new(output);
        self.lines().try_for_each(|line| line.write_json(self.notation, &mut output))?;
        output.flush()
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        let (start, end) = (Line::Start(Box::new(self.header.clone())), Line::End(self.ending.clone()));
        [start].into_iter().chain(self.body.iter().cloned()).chain([end])
    }

    pub(crate) fn into_lines(mut self) -> (Vec<Line>, Notation) {
        self.body.insert(0, Line::Start(Box::new(self.header)));
        self.body.push(Line::End(self.ending));
        (self.body, self.notation)
    }
}

/// One line for each phase and each step, as `lapcheck trace --text` writes them.
impl fmt::Display for Recorder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut grammar = Grammar::default();
        for (at, line) in (1..).zip(self.lines()) {
            match grammar.feed(at, line) {
                Ok(Some(action)) => {
                    let is_outer = matches!(action, Action::Start(_) | Action::Phase { .. } | Action::End(_));
                    writeln!(f, "{}{}", if is_outer { "" } else { "  " }, action.text(self.notation))?;
                }
                Ok(None) => {}
                Err(violation) => return writeln!(f, "{violation}"),
            }
        }
        Ok(())
    }
}
