//! The page that steps through traces. It holds a window of each, so its size is bounded.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Display;

use serde::Serialize;
use serde_json::json;

use super::clip;
use crate::trace::Item;

/// The entries that a window keeps, and how many of them may follow the fault.
const CAPACITY: usize = 1200;
const AFTER_FOCUS: u64 = 200;
/// Up to this n the page shows every object; past it, those that the window's steps touch.
const SHOW_ALL: usize = 100;

/// An object's state.
#[derive(Clone, Debug, Serialize)]
struct Held {
    object: usize,
    person: Option<usize>,
    price: String,
    /// For the plot.
    level: f64,
}

#[derive(Clone, Debug, Serialize)]
struct Row {
    line: Option<u64>,
    text: String,
    opens_phase: bool,
    step: Option<Held>,
}

/// The latest entries of one trace, and the state that the earlier ones left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    name: String,
    n: usize,
    rows: VecDeque<Row>,
    seen: u64,
    /// The entry to open at, counted from 0 at `start`. Set it once it is known.
    pub(crate) focus: Option<u64>,
    earlier: BTreeMap<usize, (u64, Held)>,
    earlier_phases: u64,
}

impl Window {
    pub(crate) fn new(name: &str) -> Self {
        Self { name: clip(name, 200), ..Self::default() }
    }

    /// The entries taken so far.
    pub(crate) fn seen(&self) -> u64 {
        self.seen
    }

    pub(crate) fn is_full(&self) -> bool {
        self.focus.is_some_and(|focus| self.seen > focus + AFTER_FOCUS)
    }

    pub(crate) fn add<V: Display>(&mut self, line: Option<u64>, item: &Item<V>, level: impl Fn(&V) -> f64) {
        let step = match item {
            _ if self.is_full() => return,
            Item::Opening { .. } => return,
            Item::Start { n, .. } => {
                self.n = *n;
                None
            }
            Item::Step(step) => {
                let (price, level) = (clip(&step.price.to_string(), 40), level(&step.price));
                Some(Held { object: step.object, person: Some(step.person), price, level })
            }
            Item::Phase { .. } | Item::End { .. } => None,
        };
        let opens_phase = matches!(item, Item::Phase { .. });
        self.rows.push_back(Row { line, text: clip(&item.to_string(), 160), opens_phase, step });
        self.seen += 1;
        if self.rows.len() > CAPACITY
            && let Some(row) = self.rows.pop_front()
        {
            self.earlier_phases += u64::from(row.opens_phase);
            self.earlier.extend(row.step.map(|held| (held.object, (self.earlier_phases, held))));
        }
    }

    fn state_before(&self, object: usize) -> Held {
        match self.earlier.get(&object) {
            Some((phase, held)) => {
                Held { person: held.person.filter(|_| *phase == self.earlier_phases), ..held.clone() }
            }
            None => Held { object, person: None, price: "0".into(), level: 0.0 },
        }
    }
}

/// The page for one trace or two. With none it holds the verdict alone.
pub(crate) fn page(title: &str, verdict: &str, holds: bool, windows: &[Window]) -> String {
    if windows.iter().all(|window| window.rows.is_empty()) {
        return super::page(title, verdict, holds, "");
    }
    let n = windows.iter().map(|window| window.n).max().unwrap_or(0);
    let touched = windows.iter().flat_map(|window| &window.rows).filter_map(|row| Some(row.step.as_ref()?.object));
    let mut objects: Vec<usize> = if n <= SHOW_ALL { (0..n).collect() } else { touched.collect() };
    objects.sort_unstable();
    objects.dedup();
    let sides = windows.iter().map(|window| {
        let before: Vec<Held> = objects.iter().map(|&object| window.state_before(object)).collect();
        json!({"name": window.name, "first": window.seen - window.rows.len() as u64, "before": before, "rows": window.rows})
    });
    let data = json!({"n": n, "focus": windows[0].focus, "sides": sides.collect::<Vec<_>>()});
    // Without `<`, nothing in the data can close its element.
    let data = data.to_string().replace('<', "\\u003c");
    let body = format!(
        "{}<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{}</script>",
        include_str!("traces.html"),
        include_str!("traces.js")
    );
    super::page(title, verdict, holds, &body)
}
