//! The text form of a trace: one line for each phase and each step.
//!
//! Lines carry no running number, so an extra step shows in a diff as one extra line.

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::{Action, Ending, Item, Notation, Step};

impl<V: Display> Display for Step<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} u{} -> v{}", self.kind.name(), self.person, self.object)?;
        match self.runner_up {
            Some(object) if object == self.object => f.write_str(" (lone edge)")?,
            Some(object) => write!(f, " (over v{object})")?,
            None => {}
        }
        if let Some(evicted) = self.evicted {
            write!(f, " evicts u{evicted}")?;
        }
        write!(f, "  p(v{}) = {}", self.object, self.price)?;
        self.person_price.iter().try_for_each(|price| write!(f, "  p(u{}) = {price}", self.person))
    }
}

impl<V: Display> Display for Item<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start { algorithm, n } => write!(f, "start {algorithm}, n = {n}"),
            Self::Phase { epsilon } => write!(f, "phase epsilon = {epsilon}"),
            Self::Opening { person, value } => write!(f, "p(u{person}) = {value}"),
            Self::Step(step) => step.fmt(f),
            Self::End { cost } => write!(f, "end cost = {cost}"),
        }
    }
}

impl<V: Display> Item<V> {
    /// Opening prices stay on their phase's line, so that both algorithms fill the same lines.
    pub(crate) fn write_text(&self, output: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Start { .. } => write!(output, "{self}"),
            Self::Phase { .. } => write!(output, "\n{self}"),
            Self::Opening { .. } => write!(output, "  {self}"),
            Self::Step(_) => write!(output, "\n  {self}"),
            Self::End { .. } => writeln!(output, "\n{self}"),
        }
    }
}

impl Action {
    pub(crate) fn text(&self, notation: Notation) -> String {
        match self {
            Self::Start(header) => {
                let conventions = [
                    (header.rising, ", rising prices".into()),
                    (header.scale != 1.into(), format!(", scale {}", notation.show(&header.scale))),
                    (header.first_person > 0, format!(", persons from {}", header.first_person)),
                    (header.first_object > 0, format!(", objects from {}", header.first_object)),
                    (header.transposed, ", persons are columns".into()),
                ];
                let text = format!("start {}, n = {}", header.algorithm, header.n);
                conventions.iter().filter(|(used, _)| *used).fold(text, |text, (_, words)| text + words)
            }
            Self::Phase { epsilon, keep } => {
                format!(
                    "phase epsilon = {}{}",
                    notation.show(epsilon),
                    if *keep { ", keeping the matching" } else { "" }
                )
            }
            Self::Opening { person, value } => format!("p(u{person}) = {}", notation.price(value)),
            Self::Bid(step) => step.map(|price| notation.price(price)).to_string(),
            Self::Reverse(bid) => {
                let leaves = bid.left.map_or(String::new(), |left| format!(" leaves v{left}"));
                format!(
                    "reverse_bid v{0} -> u{1}{leaves}  p(v{0}) = {2}",
                    bid.object,
                    bid.person,
                    notation.price(&bid.price)
                )
            }
            Self::Prices(values) => {
                format!("prices {}", values.iter().map(|price| notation.price(price)).collect::<Vec<_>>().join(", "))
            }
            Self::Shift(by) => format!("shift by {}", notation.show(by)),
            Self::Round => "round".into(),
            Self::End(Ending::Matched(Some(cost))) => format!("end cost = {}", notation.show(cost)),
            Self::End(Ending::Matched(None)) => "end".into(),
            Self::End(Ending::Infeasible) => "end infeasible".into(),
        }
    }
}
