//! The step of the induction on a person's edges: one more edge keeps a search right.
//!
//! The invariant is that the places hold the first edges so far, in order, each with its reduced
//! cost. A search remembers nothing else and cannot read a name, so whatever came before, it meets
//! the next edge in one of the cases here. `one_more_edge_suffices` in `proofs/Theorems.v` is the
//! induction itself.

use super::number::{Form, Symbol, Unknown, guarded};
use super::orderings;
use super::stage::{describe, preference};
use crate::number::Number;
use crate::paper::auction::steps::consider;
use crate::paper::goldberg_kennedy::steps::{keep_least, sort_in};
use crate::paper::local::{Costed, Edge, Places};
use crate::prove::record::Stopped;
use crate::prove::subject::Favoured;
use crate::trace::{Rule, require};

type Search<K> = fn(&mut K, Edge<Symbol, usize>);

/// What each procedure does with one more edge.
#[derive(Clone, Copy)]
pub(super) struct Searches {
    bid: Search<Places<Symbol, usize>>,
    double_push: Search<Places<Symbol, usize>>,
    refine: Search<Option<Symbol>>,
}

impl Searches {
    /// Those of the two algorithms.
    pub(super) const REAL: Self = Self { bid: consider, double_push: sort_in, refine: keep_least };

    /// Each case, by its description, with how it went.
    pub(super) fn cases(self) -> Vec<(String, Result<(), Stopped>)> {
        let mut judged = Vec::new();
        for (name, search) in [("bid", self.bid), ("double_push", self.double_push)] {
            judged.extend(RankedEdges::all(2).map(|case| (case.title(name), case.keeps_two(search))));
        }
        judged.extend(RankedEdges::all(1).map(|case| (case.title("refine"), case.keeps_least(self.refine))));
        judged
    }
}

/// The edges v1 to vk with these ranks. The last is new, and the search holds the others.
struct RankedEdges {
    ranks: Vec<u8>,
    is_favoured: bool,
}

impl RankedEdges {
    fn all(places: usize) -> impl Iterator<Item = Self> {
        let orderings = (1..=places + 1).flat_map(orderings::all).filter(|ranks| ranks[..ranks.len() - 1].is_sorted());
        orderings.flat_map(|ranks| [false, true].map(|is_favoured| Self { ranks: ranks.clone(), is_favoured }))
    }

    fn title(&self, procedure: &str) -> String {
        let (new, favoured) = (self.ranks.len(), if self.is_favoured { "the favoured " } else { "" });
        format!("{}, as the search in {procedure} comes to {favoured}v{new}", describe(&self.ranks))
    }

    fn weight_and_price(&self, v: usize) -> (Symbol, Symbol) {
        (Symbol::new(Unknown::Weight(v), self.ranks[v - 1].into()), Symbol::new(Unknown::Price(v), 0))
    }

    fn costed(&self, name: usize) -> Costed<Symbol, usize> {
        let (weight, price) = self.weight_and_price(name);
        Costed { name, cost: weight.minus(&price) }
    }

    /// What the search holds in a place before the new edge.
    fn held(&self, place: usize) -> Option<Costed<Symbol, usize>> {
        (place + 1 < self.ranks.len()).then(|| self.costed(place + 1))
    }

    fn after<K>(&self, mut kept: K, search: Search<K>) -> Result<K, Stopped> {
        let (name, is_favoured) = (self.ranks.len(), self.is_favoured);
        let (weight, price) = &self.weight_and_price(name);
        guarded(|| search(&mut kept, Edge { name, weight, price, is_favoured })).map_err(Stopped::Undecided)?;
        Ok(kept)
    }

    fn keeps_two(&self, search: Search<Places<Symbol, usize>>) -> Result<(), Stopped> {
        let places = self.after([self.held(0), self.held(1)], search)?;
        let order = preference(&self.ranks, Favoured(u32::from(self.is_favoured) << self.ranks.len()));
        let plain = |edge: Costed<Symbol, usize>| (edge.name, edge.cost.form);
        let show = |edge: Option<(usize, Form)>| edge.map_or("nothing".into(), |(v, cost)| format!("v{v} at {cost}"));
        for (at, (place, rule)) in places.into_iter().zip([Rule::BestObject, Rule::RunnerUp]).enumerate() {
            let (found, due) = (place.map(plain), order.get(at).map(|&v| plain(self.costed(v))));
            require(found == due, rule, || format!("place {} holds {}, not {}", at + 1, show(found), show(due)))?;
        }
        Ok(())
    }

    /// Of two equal costs either will do.
    fn keeps_least(&self, search: Search<Option<Symbol>>) -> Result<(), Stopped> {
        let least = self.after(self.held(0).map(|edge| edge.cost), search)?.map(|cost| cost.form);
        let mut due = (1..=self.ranks.len()).filter(|v| self.ranks[v - 1] == 0);
        let is_least = due.any(|v| least == Some(self.costed(v).cost.form));
        let found = least.map_or("nothing".into(), |cost| cost.to_string());
        Ok(require(is_least, Rule::PersonPrice, || format!("it holds {found}, which is not the least cost"))?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOUND: Searches = Searches::REAL;

    fn first_stop(searches: Searches) -> Option<String> {
        searches.cases().into_iter().find_map(|(case, outcome)| match outcome.err()? {
            Stopped::Broken(violation) => Some(format!("{case}: {violation}")),
            other => Some(format!("{other:?}")),
        })
    }

    #[test]
    fn a_wrong_search_for_two_edges_is_stopped_in_either_algorithm() {
        let faults: [(Search<Places<Symbol, usize>>, &str); 5] = [
            (|places, edge| consider(places, Edge { is_favoured: true, ..edge }), "v1 = v2, as the search in"),
            (|places, edge| consider(places, Edge { is_favoured: false, ..edge }), "the favoured v2"),
            (|places, edge| consider(places, Edge { price: &Symbol::zero(), ..edge }), "holds v1 at w(v1), not"),
            // It forgets the runner-up, or stops once both places are full.
            (
                |places, edge| {
                    places[1] = None;
                    consider(places, edge);
                },
                "[runner-up]",
            ),
            (
                |places, edge| {
                    if places[1].is_none() {
                        consider(places, edge);
                    }
                },
                "v3",
            ),
        ];
        assert_eq!(first_stop(SOUND), None);
        for (search, words) in faults {
            for searches in [Searches { bid: search, ..SOUND }, Searches { double_push: search, ..SOUND }] {
                let said = first_stop(searches).unwrap();
                assert!(said.contains(words), "{said}");
            }
        }
    }

    #[test]
    fn a_wrong_search_for_the_least_cost_is_stopped() {
        let last: Search<Option<Symbol>> = |least, edge| *least = Some(edge.weight.minus(edge.price));
        assert!(first_stop(Searches { refine: last, ..SOUND }).unwrap().contains("v1 < v2, as the search in refine"));
    }

    #[test]
    fn a_search_that_looks_at_the_size_of_a_weight_is_refused() {
        let positive_only: Search<Places<Symbol, usize>> = |places, edge| {
            if *edge.weight >= Symbol::zero() {
                consider(places, edge);
            }
        };
        assert!(first_stop(Searches { bid: positive_only, ..SOUND }).unwrap().starts_with("Undecided"));
    }
}
