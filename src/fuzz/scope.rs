//! What a pass speaks for, and what it does not.

use serde::{Deserialize, Serialize};

use super::cases::{Pins, Source};
use crate::generate::{Domain, bound};
use crate::number::Decimal;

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
        let (scope, pins): (_, Vec<&Pins>) = match source {
            Source::Seeded { domains, pins, .. } => (Self::of_domains(domains, pins), vec![pins]),
            Source::Given(instances) => {
                let (domain, left_out) = ("the given instances".into(), vec!["every other instance".into()]);
                (Self { domain, left_out, partial: false }, instances.iter().map(|given| &given.pins).collect())
            }
        };
        // Saved findings may differ in their conditions, and only those that all share are stated.
        let shared = pins.first().filter(|first| {
            pins.iter().all(|one| (&one.cost_limit, one.partial) == (&first.cost_limit, first.partial))
        });
        let Some(pins) = shared else { return scope };
        Self { partial: pins.partial, ..pins.cost_limit.iter().fold(scope, Self::under) }
    }

    pub(super) fn under(mut self, limit: &Decimal) -> Self {
        self.domain = self.domain.replace(", infeasible instances", "") + ", under the cost limit " + &bound(limit);
        self.left_out.push("other limits".into());
        self
    }

    fn of_domains(domains: &[(u64, Domain)], pins: &Pins) -> Self {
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
        let zero = Decimal::default();
        let mut left_out = vec![format!("sides above {max_size}")];
        left_out.extend(match min_size {
            0 => None,
            1 => Some("empty instances".into()),
            _ => Some(format!("sides below {min_size}")),
        });
        let absent = [
            (domain.square, "rectangles"),
            (domain.complete, "missing edges"),
            (domain.complete || domain.feasible, "infeasible instances"),
            (!domain.fractional, "fractions"),
            (*min_weight >= zero, "negative weights"),
            (domain.nonzero || *min_weight > zero || *max_weight < zero, "zeros"),
            (true, "larger weights"),
        ];
        left_out.extend(absent.into_iter().filter(|one| one.0).map(|one| one.1.into()));
        Self { domain: Domain { nonzero: false, ..domain.clone() }.to_string(), left_out, partial: false }
    }
}
