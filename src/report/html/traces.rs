//! The page that steps through traces. It holds a window of each, so its size is bounded.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Display;

use serde::Serialize;
use serde_json::json;

use super::clip;
use crate::number::{Rational, sum};
use crate::trace::{Action, Item, Notation, Price};

/// The entries that a window keeps, and how many of them may follow the fault.
const CAPACITY: usize = 1200;
const AFTER_FOCUS: u64 = 200;
/// Up to this many objects the page shows them all; past it, those that the window's steps touch.
/// An event that moves every price is shown for this many.
const SHOW_ALL: usize = 100;

/// A price as text, and for the plot.
#[derive(Clone, Debug, Serialize)]
struct Shown {
    price: String,
    level: Option<f64>,
}

impl Shown {
    fn of(price: &Price, notation: Notation) -> Self {
        Self { price: clip(&notation.price(price), 40), level: price.finite().map(Rational::to_f64) }
    }
}

/// An object's state.
#[derive(Clone, Debug, Serialize)]
struct Held {
    object: usize,
    person: Option<usize>,
    #[serde(flatten)]
    shown: Shown,
}

#[derive(Clone, Debug, Default, Serialize)]
struct Row {
    line: Option<u64>,
    text: String,
    opens_phase: bool,
    /// Every pair parts.
    empties: bool,
    step: Option<Held>,
    /// The object that a reverse bid leaves free.
    #[serde(skip_serializing_if = "Option::is_none")]
    freed: Option<usize>,
    /// The first objects' prices, if all have moved. The others' are then not shown until their next bid.
    #[serde(skip_serializing_if = "Option::is_none")]
    prices: Option<Vec<Shown>>,
}

/// The latest entries of one trace, and the state that the earlier ones left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    name: String,
    objects: usize,
    first_object: usize,
    rows: VecDeque<Row>,
    seen: u64,
    /// The entry to open at, counted from 0 at `start`. Set it once it is known.
    pub(crate) focus: Option<u64>,
    /// The first objects' prices after the last row, for a shift to add to.
    latest: Vec<Price>,
    /// Text for the start of the next row.
    mentioned: String,
    /// The state before the first row: the pairs, the last move of all prices, and the bids since.
    holders: BTreeMap<usize, usize>,
    all_prices: Option<Vec<Shown>>,
    prices: BTreeMap<usize, Shown>,
}

impl Window {
    pub(crate) fn new(name: &str) -> Self {
        Self { name: clip(name, 200), latest: vec![Price::Finite(0.into()); SHOW_ALL], ..Self::default() }
    }

    /// A rectangle that is run directly has more objects than its trace's `n`.
    pub(crate) fn with_objects(self, objects: usize) -> Self {
        Self { objects, ..self }
    }

    /// The entries taken so far.
    pub(crate) fn seen(&self) -> u64 {
        self.seen
    }

    pub(crate) fn is_full(&self) -> bool {
        self.focus.is_some_and(|focus| self.seen > focus + AFTER_FOCUS)
    }

    /// Opens at the entry that holds this line, or else at the last one judged.
    pub(crate) fn focus_on(&mut self, line: Option<u64>) {
        let later = self.rows.iter().rev().position(|row| row.line <= line);
        self.focus =
            later.map(|later| self.seen - 1 - later as u64).or(self.focus).or(Some(self.seen.saturating_sub(1)));
    }

    /// Takes an item of the paper's machines.
    pub(crate) fn add<V: Display>(&mut self, item: &Item<V>, level: impl Fn(&V) -> f64) {
        let mut row = Row::default();
        match item {
            _ if self.is_full() => return,
            Item::Opening { .. } => return,
            Item::Start { n, .. } => self.objects = *n,
            Item::Phase { .. } => (row.opens_phase, row.empties) = (true, true),
            Item::Step(step) => {
                let shown = Shown { price: clip(&step.price.to_string(), 40), level: Some(level(&step.price)) };
                row.step = Some(Held { object: step.object, person: Some(step.person), shown });
            }
            Item::End { .. } => {}
        }
        self.push(row, &item.to_string());
    }

    /// Takes an action of a trace.
    pub(crate) fn show(&mut self, line: u64, action: &Action, notation: Notation) {
        let mut row = Row { line: Some(line), ..Row::default() };
        match action {
            _ if self.is_full() => return,
            Action::Opening { .. } => return,
            Action::Start(header) => {
                (self.objects, self.first_object) = (self.objects.max(header.n), header.first_object);
            }
            Action::Phase { keep, .. } => (row.opens_phase, row.empties) = (true, !keep),
            Action::Bid(step) => row.step = Some(self.sell(step.person, step.object, &step.price, notation)),
            Action::Reverse(bid) => {
                (row.step, row.freed) = (Some(self.sell(bid.person, bid.object, &bid.price, notation)), bid.left);
            }
            Action::Prices(values) => self.latest.iter_mut().zip(values).for_each(|(old, new)| old.clone_from(new)),
            Action::Shift(by) => {
                for price in self.latest.iter_mut().take(self.objects) {
                    *price = price.finite().map_or(Price::Infinite, |price| Price::Finite(sum(price, by)));
                }
            }
            Action::Round | Action::End(_) => {}
        }
        if matches!(action, Action::Prices(_) | Action::Shift(_)) {
            row.prices = Some(self.latest.iter().take(self.objects).map(|price| Shown::of(price, notation)).collect());
        }
        self.push(row, &action.text(notation));
    }

    /// Names an action at the start of the next row, and changes nothing for it.
    pub(crate) fn mention(&mut self, action: &Action, notation: Notation) {
        self.mentioned = clip(&format!("{}{}; ", self.mentioned, action.text(notation)), 60);
    }

    fn sell(&mut self, person: usize, object: usize, price: &Price, notation: Notation) -> Held {
        if let Some(latest) = object.checked_sub(self.first_object).and_then(|rank| self.latest.get_mut(rank)) {
            latest.clone_from(price);
        }
        Held { object, person: Some(person), shown: Shown::of(price, notation) }
    }

    fn push(&mut self, row: Row, text: &str) {
        self.rows.push_back(Row { text: std::mem::take(&mut self.mentioned) + &clip(text, 160), ..row });
        self.seen += 1;
        if self.rows.len() > CAPACITY
            && let Some(row) = self.rows.pop_front()
        {
            if row.empties {
                self.holders.clear();
            }
            if row.prices.is_some() {
                (self.all_prices, self.prices) = (row.prices, BTreeMap::new());
            }
            row.freed.and_then(|object| self.holders.remove(&object));
            if let Some(Held { object, person, shown }) = row.step {
                self.holders.extend(person.map(|person| (object, person)));
                self.prices.insert(object, shown);
            }
        }
    }

    /// `first` is the page's number for the first object.
    fn state_before(&self, object: usize, first: usize) -> Held {
        let unbid = match &self.all_prices {
            None => Shown { price: "0".into(), level: Some(0.0) },
            Some(all) => {
                all.get(object.wrapping_sub(first)).cloned().unwrap_or(Shown { price: "?".into(), level: None })
            }
        };
        Held {
            object,
            person: self.holders.get(&object).copied(),
            shown: self.prices.get(&object).cloned().unwrap_or(unbid),
        }
    }
}

/// The page for one trace or two. With none it holds the verdict alone.
pub(crate) fn page(title: &str, verdict: &str, holds: bool, windows: &[Window]) -> String {
    if windows.iter().all(|window| window.rows.is_empty()) {
        return super::page(title, verdict, holds, "");
    }
    let (n, first) = (windows.iter().map(|window| window.objects).max().unwrap_or(0), windows[0].first_object);
    let touched = windows.iter().flat_map(|window| &window.rows).filter_map(|row| Some(row.step.as_ref()?.object));
    let mut objects: Vec<usize> =
        (first..first.saturating_add(n)).take(if n <= SHOW_ALL { n } else { 0 }).chain(touched).collect();
    objects.sort_unstable();
    objects.dedup();
    let sides = windows.iter().map(|window| {
        let before: Vec<Held> = objects.iter().map(|&object| window.state_before(object, first)).collect();
        json!({"name": window.name, "first": window.seen - window.rows.len() as u64, "before": before, "rows": window.rows})
    });
    let data = json!({"n": n.max(objects.len()), "firstObject": first, "focus": windows[0].focus, "sides": sides.collect::<Vec<_>>()});
    // Without `<`, nothing in the data can close its element.
    let data = data.to_string().replace('<', "\\u003c");
    let body = format!(
        "{}<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{}</script>",
        include_str!("traces.html"),
        include_str!("traces.js")
    );
    super::page(title, verdict, holds, &body)
}
