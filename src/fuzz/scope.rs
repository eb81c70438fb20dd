//! What a pass speaks for, and what it does not.

use serde::{Deserialize, Serialize};

use super::cases::Source;
use super::verdict::compact;
use crate::generate::Domain;
use crate::number::{Decimal, Int, bits, magnitude};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Scope {
    /// Empty in what release 0.1.0 stored.
    pub(super) domain: String,
    pub(super) left_out: Vec<String>,
    /// The solver was held to the best among the largest matchings.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) partial: bool,
}

impl Scope {
    pub(super) fn of(source: &Source) -> Self {
        let (scope, pins) = (Self::of_instances(source), source.pins());
        Self { partial: pins.partial, ..pins.cost_limit.iter().fold(scope, Self::under) }
    }

    pub(super) fn under(mut self, limit: &Decimal) -> Self {
        self.domain = self.domain.replace(", infeasible instances", "") + ", under the cost limit " + &weight(limit);
        self.left_out.push("other limits".into());
        self
    }

    fn of_instances(source: &Source) -> Self {
        let Source::Seeded { domains, pins, .. } = source else {
            let (domain, left_out) = ("the given instances".into(), vec!["every other instance".into()]);
            return Self { domain, left_out, partial: false };
        };
        let widest = domains.iter().map(|(_, domain)| domain.clone()).reduce(|one, other| Domain {
            min_size: one.min_size.min(other.min_size),
            max_size: one.max_size.max(other.max_size),
            min_weight: one.min_weight.clone().min(other.min_weight),
            max_weight: one.max_weight.clone().max(other.max_weight),
            fractional: one.fractional || other.fractional,
            ..one
        });
        let mut scope = Self::within(&widest.unwrap_or_default());
        if domains.len() > 1 {
            scope.left_out.push("the largest sides together with the largest weights".into());
        }
        scope.left_out.extend(pins.maximize.map(|maximize| if maximize { "minimising" } else { "maximising" }.into()));
        scope
    }

    pub(super) fn within(domain: &Domain) -> Self {
        let Domain { min_size, max_size, min_weight, max_weight, .. } = domain;
        let (least, most, zero) = (weight(min_weight), weight(max_weight), Decimal::default());
        let numbers = if domain.fractional { "weights with fractions" } else { "integer weights" };
        let mut held = vec![format!("sides {min_size} to {max_size}"), format!("{numbers} from {least} to {most}")];
        let mut left_out = vec![format!("sides above {max_size}")];
        left_out.extend(match min_size {
            0 => None,
            1 => Some("empty instances".into()),
            _ => Some(format!("sides below {min_size}")),
        });
        let traits = [
            (!domain.square, "rectangles"),
            (!domain.complete, "missing edges"),
            (!domain.complete && !domain.feasible, "infeasible instances"),
        ];
        for (is_held, name) in traits {
            if is_held { &mut held } else { &mut left_out }.push(name.into());
        }
        let absent = [
            (!domain.fractional, "fractions"),
            (*min_weight >= zero, "negative weights"),
            (domain.nonzero || *min_weight > zero || *max_weight < zero, "zeros"),
            (true, "larger weights"),
        ];
        left_out.extend(absent.into_iter().filter(|one| one.0).map(|one| one.1.into()));
        Self { domain: held.join(", "), left_out, partial: false }
    }
}

/// A bound as the flags take it, with a large power of two as such.
pub(crate) fn weight(bound: &Decimal) -> String {
    let size = magnitude(&bound.units_at(bound.places()));
    let exponent = bits(&size).saturating_sub(1);
    if bound.places() == 0 && exponent > 10 && size == Int::ONE << exponent {
        format!("{}2^{exponent}", if *bound < Decimal::default() { "-" } else { "" })
    } else {
        compact(&bound.to_string())
    }
}
