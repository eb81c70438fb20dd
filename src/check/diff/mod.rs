//! The first step at which two traces differ.

mod entry;

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::Read;

use serde::Serialize;

pub use self::entry::Entry;

use super::reader::dialect::Dialect;
use super::reader::{Stop, TraceReader};
use crate::error::{Error, Result};
use crate::number::{Rational, distance, product, quotient};
use crate::trace::{Action, Ending, Item, Notation, Price, Step, Violation};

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

/// One line: how far the traces agree, and what differs there.
impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let extent = crate::words::extent(self.phases, self.steps);
        match &self.difference {
            Some(difference) => write!(f, "different after {extent}: {}", difference.message),
            None => write!(f, "equivalent: {extent}"),
        }
    }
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

/// Compares two traces, each given with a name for messages, in memory that does not grow with them.
///
/// They are equivalent when both are complete and agree on n, on each epsilon, on each step's
/// person, object, evicted person and new price, and on the end. Their conventions may differ: sign,
/// scale, numbering and shifts are undone first.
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
    diff_within(left, right, &Rational::default())
}

/// [`diff()`] that lets each value differ by `tolerance`, in the instance's units.
///
/// ```
/// let run = |price| {
///     let (mut trace, mut json) = (lapcheck::Recorder::new(1, 1), Vec::new());
///     trace.phase(0.3).bid(0, 0).price(0, price).write_json(&mut json).map(|()| json)
/// };
/// let (a, b) = (run(-0.3)?, run(-0.1 - 0.2)?);
/// assert!(!lapcheck::diff(("a", &a[..]), ("b", &b[..]))?.holds());
/// assert!(lapcheck::diff_within(("a", &a[..]), ("b", &b[..]), &"1e-12".parse()?)?.holds());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`diff()`], and if the tolerance is negative.
pub fn diff_within(left: (&str, impl Read), right: (&str, impl Read), tolerance: &Rational) -> Result<Comparison> {
    let [left, right] = [TraceReader::new(left.0, left.1, 1)?, TraceReader::new(right.0, right.1, 1)?];
    Differ::new([left, right]).compare(tolerance, CONTEXT, &mut |_, _, _, _| {})
}

/// Is shown each action in the first trace's conventions, after the number of its trace and its line.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(usize, u64, &Action, Notation);

/// Two traces, read in the conventions of the first.
pub(crate) struct Differ<'a> {
    traces: [TraceReader<'a>; 2],
    dialects: [Option<Dialect>; 2],
}

impl<'a> Differ<'a> {
    pub(crate) fn new(traces: [TraceReader<'a>; 2]) -> Self {
        Self { traces, dialects: [None, None] }
    }

    /// One trace's next entry. Opening prices, shifts and the marks of rounds are none.
    pub(crate) fn next(&mut self, side: usize, watch: Watch) -> Result<Option<Entry>, Stop> {
        while let Some((line, mut action)) = self.traces[side].next()? {
            let (trace, dialect) = (&self.traces[side], &mut self.dialects[side]);
            if let Action::Start(header) = &action {
                *dialect = Some(Dialect::new((**header).clone(), None, trace.factor));
            } else if let Some(normalised) = dialect.as_mut().map_or(Ok(None), |own| own.normalise(line, &action))? {
                action = normalised;
            }
            if let Some(first) = &self.dialects[0] {
                first.express(line, &mut action)?;
            }
            watch(side, line, &action, trace.notation());
            if !matches!(action, Action::Opening { .. } | Action::Shift(_) | Action::Round) {
                return Ok(Some(Entry { line, action, notation: trace.notation() }));
            }
        }
        Ok(None)
    }

    pub(crate) fn compare(&mut self, tolerance: &Rational, context: usize, watch: Watch) -> Result<Comparison> {
        if *tolerance < Rational::default() {
            return Err(Error::invalid(format!("the tolerance must not be negative, but is {tolerance}")));
        }
        let names = [self.traces[0].name, self.traces[1].name];
        let (mut phases, mut steps, mut before) = (0, 0, VecDeque::new());
        let (mut scaled, mut scale, mut n) = (tolerance.clone(), Rational::from(1), 0);
        loop {
            let mut next = |side| -> Result<Result<Option<Entry>, Violation>> {
                self.next(side, watch).map(Ok).or_else(|stop| stop.verdict().map(Err))
            };
            let (left, right) = (next(0)?, next(1)?);
            let message = match (&left, &right) {
                (Err(violation), _) => Some(format!("{}, {violation}", names[0])),
                (_, Err(violation)) => Some(format!("{}, {violation}", names[1])),
                (Ok(Some(left)), Ok(Some(right))) if matches!(left.action, Action::End(_)) => {
                    let idle = || format!("neither trace takes a step, although n is {n}");
                    explained([left, right], names, tolerance, &1.into()).or((steps == 0 && n > 0).then(idle))
                }
                (Ok(Some(left)), Ok(Some(right))) => explained([left, right], names, &scaled, &scale),
                // A trace runs out only after its `end`, and the other's `end` agreed with it.
                _ => return Ok(Comparison { phases, steps, difference: None }),
            };
            let (left, right) = (left.unwrap_or_default(), right.unwrap_or_default());
            if let Some(message) = message {
                self.traces.iter().for_each(|trace| trace.judged.set(true));
                let difference = Difference { message, before: before.into(), left, right };
                return Ok(Comparison { phases, steps, difference: Some(difference) });
            }
            match left.as_ref().map(|entry| &entry.action) {
                Some(Action::Start(header)) => {
                    (scaled, scale, n) = (product(tolerance, &header.scale), header.scale.clone(), header.n);
                }
                Some(Action::Phase { .. }) => phases += 1,
                Some(Action::Bid(_) | Action::Reverse(_)) => steps += 1,
                _ => {}
            }
            before.extend(left);
            if before.len() > context {
                before.pop_front();
            }
        }
    }
}

/// A value that equals those within its tolerance. `None` is infinite.
struct Near<'a> {
    value: Option<&'a Rational>,
    tolerance: &'a Rational,
    notation: Notation,
}

impl PartialEq for Near<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value || self.value.zip(other.value).is_some_and(|(a, b)| distance(a, b) <= *self.tolerance)
    }
}

impl Display for Near<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.value.map_or("inf".into(), |value| self.notation.show(value)))
    }
}

/// The values of an action that are compared. `None` is infinite.
fn values(action: &Action) -> Vec<Option<&Rational>> {
    match action {
        Action::Phase { epsilon, .. } => vec![Some(epsilon)],
        Action::Bid(step) => vec![step.price.finite()],
        Action::Reverse(bid) => vec![bid.price.finite()],
        Action::Prices(prices) => prices.iter().map(Price::finite).collect(),
        Action::End(Ending::Matched(cost)) => vec![cost.as_ref()],
        _ => Vec::new(),
    }
}

/// [`parting`], with the distance if floats differ by so little that they may read alike. The values and `tolerance`
/// are `scale` times the instance's units.
fn explained(entries: [&Entry; 2], names: [&str; 2], tolerance: &Rational, scale: &Rational) -> Option<String> {
    let message = parting(entries, names, tolerance)?;
    let [left, right] = entries.map(|entry| values(&entry.action));
    let mut pairs = left.into_iter().zip(right).filter_map(|(a, b)| Some((distance(a?, b?), a?)));
    let has_floats = entries.iter().any(|entry| entry.notation == Notation::Floats);
    let rounding = pairs.find(|(apart, _)| apart > tolerance).filter(|(apart, value)| {
        // The message must be about these values, and not about something that comes before them.
        has_floats
            && apart.to_f64() < 1e-4 * value.to_f64().abs()
            && parting(entries, names, apart).as_ref() != Some(&message)
    });
    Some(match rounding {
        Some((apart, _)) => {
            format!("{message} ({:.1e} apart; --tolerance allows for rounding)", quotient(&apart, scale).to_f64())
        }
        None => message,
    })
}

/// [`disagreement`] for entries of either format.
fn parting(entries: [&Entry; 2], names: [&str; 2], tolerance: &Rational) -> Option<String> {
    // Two values that differ must not read alike, so floats are shown only if neither trace has fractions.
    let notation = entries[0].notation.max(entries[1].notation);
    let near = |value| Near { value, tolerance, notation };
    match entries.map(|entry| &entry.action) {
        [Action::Bid(a), Action::Bid(b)] => {
            let [a, b] = [a, b].map(|step| Item::Step(step.map(|price| near(price.finite()))));
            disagreement(&a, &b, names, Near::to_string)
        }
        [Action::Start(a), Action::Start(b)] if a.n != b.n => Some(contrast("n is", [a.n, b.n], names)),
        [Action::Start(a), Action::Start(b)] => unequal("the persons are", [a.persons()?, b.persons()?], names),
        [Action::Phase { keep: a, .. }, Action::Phase { keep: b, .. }] if a != b => {
            Some(contrast("the matching is", [a, b].map(|&keep| if keep { "kept" } else { "emptied" }), names))
        }
        [Action::Phase { epsilon: a, .. }, Action::Phase { epsilon: b, .. }] => {
            unequal("epsilon is", [Some(a), Some(b)].map(near), names)
        }
        [Action::Reverse(a), Action::Reverse(b)] => {
            let same = (a.person, a.object, a.left) == (b.person, b.object, b.left)
                && near(a.price.finite()) == near(b.price.finite());
            (!same).then(|| {
                contrast("the step is", entries.map(|entry| format!("`{}`", entry.action.text(notation))), names)
            })
        }
        [Action::Prices(a), Action::Prices(b)] if a.len() != b.len() => {
            Some(contrast("the number of prices is", [a.len(), b.len()], names))
        }
        [Action::Prices(a), Action::Prices(b)] => {
            let mut pairs = a.iter().zip(b).map(|(a, b)| [a.finite(), b.finite()].map(near)).zip(1_u64..);
            pairs.find_map(|(pair, place)| unequal(format_args!("price number {place} is"), pair, names))
        }
        [Action::End(Ending::Matched(a)), Action::End(Ending::Matched(b))] => {
            unequal("the cost is", [a.as_ref()?, b.as_ref()?].map(|cost| near(Some(cost))), names)
        }
        [Action::End(a), Action::End(b)] => {
            let word = |ending: &Ending| if *ending == Ending::Infeasible { "infeasible" } else { "a matching" };
            unequal("the end is", [a, b].map(word), names)
        }
        actions => Some(contrast("next comes", actions.map(|action| format!("`{}`", action.name())), names)),
    }
}

/// `epsilon is 2 in ours, but 3 in theirs`.
pub(crate) fn contrast(what: impl Display, [a, b]: [impl Display; 2], names: [&str; 2]) -> String {
    format!("{what} {a} in {}, but {b} in {}", names[0], names[1])
}

/// The [`contrast`] of two values, unless they are equal.
fn unequal(what: impl Display, values: [impl Display + PartialEq; 2], names: [&str; 2]) -> Option<String> {
    (values[0] != values[1]).then(|| contrast(what, values, names))
}

/// A sentence on the first thing in which two phases or steps are not equivalent.
pub(crate) fn disagreement<V: PartialEq, D: Display>(
    left: &Item<V>,
    right: &Item<V>,
    names: [&str; 2],
    show: impl Fn(&V) -> D,
) -> Option<String> {
    match (left, right) {
        (Item::Phase { epsilon: a }, Item::Phase { epsilon: b }) => {
            (a != b).then(|| contrast("epsilon is", [a, b].map(show), names))
        }
        (Item::Step(a), Item::Step(b)) => {
            let evicted = |step: &Step<V>| step.evicted.map_or("nobody".into(), |person| format!("person {person}"));
            if a.person != b.person {
                Some(contrast("the bidder is person", [a.person, b.person], names))
            } else if a.object != b.object {
                Some(contrast(format!("person {} takes object", a.person), [a.object, b.object], names))
            } else if a.evicted != b.evicted {
                Some(contrast(format!("person {} evicts", a.person), [a, b].map(evicted), names))
            } else {
                (a.price != b.price).then(|| {
                    contrast(format!("object {} gets the price", a.object), [&a.price, &b.price].map(show), names)
                })
            }
        }
        _ => Some(contrast("next comes", [left, right].map(|item| format!("`{}`", item.name())), names)),
    }
}
