//! A piece of a trace, as a difference shows it.

use std::fmt::{self, Display};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::trace::{Action, Ending, Notation, Price};

/// The start, a phase, a step, new prices or the end of a trace, in the conventions of the first trace and with
/// shifts undone. It displays as in the text form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub(super) line: u64,
    pub(super) action: Action,
    pub(super) notation: Notation,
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
        f.write_str(&self.action.text(self.notation))
    }
}

impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("event", self.action.name())?;
        let exact = |price: &Price| Notation::Fractions.price(price);
        match &self.action {
            Action::Start(header) => map.serialize_entry("n", &header.n)?,
            Action::Phase { epsilon, keep } => {
                map.serialize_entry("epsilon", epsilon)?;
                if *keep {
                    map.serialize_entry("keep", keep)?;
                }
            }
            Action::Bid(step) => {
                map.serialize_entry("person", &step.person)?;
                map.serialize_entry("object", &step.object)?;
                map.serialize_entry("evicted", &step.evicted)?;
                map.serialize_entry("price", &exact(&step.price))?;
            }
            Action::Reverse(bid) => {
                map.serialize_entry("person", &bid.person)?;
                map.serialize_entry("object", &bid.object)?;
                map.serialize_entry("left", &bid.left)?;
                map.serialize_entry("price", &exact(&bid.price))?;
            }
            Action::Prices(values) => map.serialize_entry("values", &values.iter().map(exact).collect::<Vec<_>>())?,
            Action::End(Ending::Matched(cost)) => map.serialize_entry("cost", cost)?,
            Action::End(Ending::Infeasible) => map.serialize_entry("status", "infeasible")?,
            Action::Opening { .. } | Action::Shift(_) | Action::Round => {}
        }
        map.end()
    }
}
