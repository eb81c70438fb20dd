//! What Algorithm 3 computes, from no more than `local` shows it.

#![expect(clippy::inline_always, reason = "each search is the body of an inner loop")]

use crate::number::{Number, Scalable};
use crate::paper::local::{ChosenArc, Costed, Edge, Places};

/// Lines 7 and 8: the epsilon of the next `refine`, if there is one.
pub(crate) fn next_epsilon<N: Scalable>(epsilon: &N, n: &N, one: &N, alpha: &(N, N)) -> Option<N> {
    if n.times(epsilon) < *one {
        return None;
    }
    let (numerator, denominator) = alpha;
    Some(denominator.times(&epsilon.over(numerator)))
}

#[inline(always)]
fn partial_reduced_cost<N: Number, E>(arc: Edge<N, E>) -> Costed<N, E> {
    Costed { name: arc.name, cost: arc.weight.minus(arc.price) }
}

/// One more arc in `refine`'s search for the least partial reduced cost.
#[inline(always)]
pub(crate) fn keep_least<N: Number, E>(least: &mut Option<N>, arc: Edge<N, E>) {
    let cost = partial_reduced_cost(arc).cost;
    if least.as_ref().is_none_or(|least| cost < *least) {
        *least = Some(cost);
    }
}

/// The second line of `refine`, on the result of that search: p(u).
pub(crate) fn opening_price<N: Number>(least: Option<N>) -> N {
    least.expect("in a feasible instance every person has an arc").negated()
}

/// One more arc in the search for the two smallest: an insertion sort that keeps two places.
#[inline(always)]
pub(crate) fn sort_in<N: Number, E>(places: &mut Places<N, E>, arc: Edge<N, E>) {
    let (wins_ties, arc) = (arc.is_favoured, partial_reduced_cost(arc));
    let stays_behind = |place: &Option<Costed<N, E>>| {
        place.as_ref().is_some_and(|held| if wins_ties { arc.cost > held.cost } else { arc.cost >= held.cost })
    };
    if stays_behind(&places[1]) {
        return;
    }
    let moves_up = !stays_behind(&places[0]);
    places[1] = Some(arc);
    if moves_up {
        places.swap(0, 1);
    }
}

/// The procedure `double_push`, on the result of that search. Returns who got flow back.
#[inline]
pub(crate) fn double_push<N: Number, E: Copy, A: ChosenArc<N>>(
    places: &Places<N, E>,
    epsilon: &N,
    choose: impl FnOnce(E, E) -> A,
) -> Option<A::Person> {
    let smallest = places[0].as_ref().expect("an active person has a residual arc");
    // A lone arc fills both places.
    let uz = places[1].as_ref().unwrap_or(smallest);
    let mut uv = choose(smallest.name, uz.name);

    uv.set_tail_price(uz.cost.negated());
    uv.push();
    let mut receiver = None;
    if uv.head_excess() > 0 {
        let mate = uv.mate().expect("an object with excess had a match");
        uv.push_back(mate);
        receiver = Some(mate);
    }
    uv.set_mate();
    uv.set_head_price(uv.tail_price().plus(uv.weight()).minus(epsilon));
    receiver
}
