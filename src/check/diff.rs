//! The first step at which two traces differ.

use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::io::Read;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::reader::TraceReader;
use crate::error::Result;
use crate::number::Rational;
use crate::trace::{Item, Step, Violation};

/// How many agreeing entries a difference shows before itself, unless told otherwise.
pub(crate) const CONTEXT: usize = 3;

/// The verdict on two traces.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The phases that began alike.
    pub phases: u64,
    /// The steps that agree.
    pub steps: u64,
    /// Where the traces part.
    pub difference: Option<Difference>,
}

impl Comparison {
    /// Whether both traces are complete, and equivalent.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.difference.is_none()
    }
}

/// The first place at which two traces disagree, or at which one is broken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// A sentence on what differs. Its wording may change.
    pub message: String,
    /// The last entries on which they agree, from the first trace.
    pub before: Vec<Entry>,
    /// What the first trace has here; `None` if it is broken.
    pub left: Option<Entry>,
    /// What the second trace has here; `None` if it is broken.
    pub right: Option<Entry>,
}

/// The start, a phase, a step or the end of a trace. It displays as in the text form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    line: u64,
    item: Item<Rational>,
}

impl Entry {
    /// The line on which it begins, from 1.
    #[must_use]
    pub fn line(&self) -> u64 {
        self.line
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.item.fmt(f)
    }
}

impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("event", self.item.name())?;
        match &self.item {
            Item::Start { n, .. } => map.serialize_entry("n", n)?,
            Item::Phase { epsilon } => map.serialize_entry("epsilon", epsilon)?,
            Item::Opening { .. } => {}
            Item::Step(step) => {
                map.serialize_entry("person", &step.person)?;
                map.serialize_entry("object", &step.object)?;
                map.serialize_entry("evicted", &step.evicted)?;
                map.serialize_entry("price", &step.price)?;
            }
            Item::End { cost } => map.serialize_entry("cost", cost)?,
        }
        map.end()
    }
}

/// Compares two traces in format 1, each given with a name for messages, in constant memory.
///
/// They are equivalent when both are complete and agree on n, on each epsilon, on each step's
/// person, object, evicted person and new price, and on the cost.
///
/// ```
/// use lapcheck::{Algorithm, Instance, Options, TraceStyle, diff, write_trace};
///
/// let instance = Instance::dense([[2, 7], [3, 9]])?;
/// let (mut bids, mut pushes) = (Vec::new(), Vec::new());
/// write_trace(&instance, Algorithm::Auction, &Options::default(), TraceStyle::JsonLines, &mut bids)?;
/// write_trace(&instance, Algorithm::GoldbergKennedy, &Options::default(), TraceStyle::JsonLines, &mut pushes)?;
/// assert!(diff(("auction", &bids[..]), ("push-relabel", &pushes[..]))?.holds());
/// # Ok::<(), lapcheck::Error>(())
/// ```
///
/// # Errors
/// If a line is no event or cannot be read. An unfinished trace is a difference, not an error.
pub fn diff(left: (&str, impl Read), right: (&str, impl Read)) -> Result<Comparison> {
    let mut traces = [TraceReader::new(left.0, left.1)?, TraceReader::new(right.0, right.1)?];
    diff_watched(&mut traces, CONTEXT, &mut |_, _, _| {})
}

/// [`diff`] that shows each item to `watch`, after the number of its trace and its line.
pub(crate) fn diff_watched(
    traces: &mut [TraceReader; 2],
    context: usize,
    watch: &mut dyn FnMut(usize, u64, &Item<Rational>),
) -> Result<Comparison> {
    let names = [traces[0].name, traces[1].name];
    let (mut phases, mut steps, mut before) = (0, 0, VecDeque::new());
    loop {
        let mut next = |side: usize| -> Result<Result<Option<Entry>, Violation>> {
            loop {
                match traces[side].next() {
                    Ok(Some((_, Item::Opening { .. }))) => {}
                    Ok(Some((line, item))) => {
                        watch(side, line, &item);
                        return Ok(Ok(Some(Entry { line, item })));
                    }
                    Ok(None) => return Ok(Ok(None)),
                    Err(stop) => return stop.verdict().map(Err),
                }
            }
        };
        let (left, right) = (next(0)?, next(1)?);
        let message = match (&left, &right) {
            (Err(violation), _) => Some(format!("{}, {violation}", names[0])),
            (_, Err(violation)) => Some(format!("{}, {violation}", names[1])),
            (Ok(Some(left)), Ok(Some(right))) => disagreement(&left.item, &right.item, names, Rational::clone),
            // A trace runs out only after its `end`, and the other's `end` agreed with it.
            _ => return Ok(Comparison { phases, steps, difference: None }),
        };
        let (left, right) = (left.unwrap_or_default(), right.unwrap_or_default());
        if let Some(message) = message {
            let difference = Difference { message, before: before.into(), left, right };
            return Ok(Comparison { phases, steps, difference: Some(difference) });
        }
        match left.as_ref().map(|entry| &entry.item) {
            Some(Item::Phase { .. }) => phases += 1,
            Some(Item::Step(_)) => steps += 1,
            _ => {}
        }
        before.extend(left);
        if before.len() > context {
            before.pop_front();
        }
    }
}

/// A sentence on the first thing in which two items are not equivalent.
pub(crate) fn disagreement<V: PartialEq, D: Display>(
    left: &Item<V>,
    right: &Item<V>,
    names: [&str; 2],
    show: impl Fn(&V) -> D,
) -> Option<String> {
    let sides =
        |what: &str, a: &dyn Display, b: &dyn Display| format!("{what} {a} in {}, but {b} in {}", names[0], names[1]);
    match (left, right) {
        (Item::Start { n: a, .. }, Item::Start { n: b, .. }) => (a != b).then(|| sides("n is", a, b)),
        (Item::Phase { epsilon: a }, Item::Phase { epsilon: b }) => {
            (a != b).then(|| sides("epsilon is", &show(a), &show(b)))
        }
        (Item::End { cost: a }, Item::End { cost: b }) => (a != b).then(|| sides("the cost is", &show(a), &show(b))),
        (Item::Step(a), Item::Step(b)) => {
            let evicted = |step: &Step<V>| step.evicted.map_or("nobody".into(), |person| format!("person {person}"));
            if a.person != b.person {
                Some(sides("the bidder is person", &a.person, &b.person))
            } else if a.object != b.object {
                Some(sides(&format!("person {} takes object", a.person), &a.object, &b.object))
            } else if a.evicted != b.evicted {
                Some(sides(&format!("person {} evicts", a.person), &evicted(a), &evicted(b)))
            } else {
                (a.price != b.price)
                    .then(|| sides(&format!("object {} gets the price", a.object), &show(&a.price), &show(&b.price)))
            }
        }
        _ => Some(sides("next comes", &format_args!("`{}`", left.name()), &format_args!("`{}`", right.name()))),
    }
}
