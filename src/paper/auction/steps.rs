//! What Algorithms 1 and 2 compute, from no more than `local` shows them.

use crate::number::{Number, Scalable};
use crate::paper::local::{Costed, Edge, Lot, Places};

/// Algorithm 2, lines 7 and 8: the epsilon of the next phase, if there is one. Alpha is a/b.
pub(crate) fn next_epsilon<N: Scalable>(epsilon: &N, n: &N, one: &N, (a, b): &(N, N)) -> Option<N> {
    (epsilon.times(n) >= *one).then(|| epsilon.over(a).times(b))
}

/// One more edge in the search for the smallest and the second smallest reduced cost.
#[inline(always)]
#[expect(clippy::inline_always, reason = "it is the body of the inner loop")]
pub(crate) fn consider<N: Number, E>([best, second]: &mut Places<N, E>, edge: Edge<N, E>) {
    let offer = Costed { name: edge.name, cost: edge.weight.minus(edge.price) };
    let beats = |place: &Option<Costed<N, E>>| {
        place.as_ref().is_none_or(|old| offer.cost < old.cost || (edge.is_favoured && offer.cost == old.cost))
    };
    if beats(second) {
        if beats(best) {
            *second = best.take();
            *best = Some(offer);
        } else {
            *second = Some(offer);
        }
    }
}

/// The procedure `bid`, on the result of the search. Returns the evicted person.
#[inline]
pub(crate) fn bid<N: Number, E: Copy, V: Lot<N>>(
    [best, second]: &Places<N, E>,
    epsilon: &N,
    choose: impl FnOnce(E, E) -> V,
) -> Option<V::Person> {
    let uv = best.as_ref().expect("in a feasible instance every person has an edge");
    // A lone edge is its own runner-up.
    let uz = second.as_ref().unwrap_or(uv);
    let mut v = choose(uv.name, uz.name);

    let evicted = v.holder();
    if let Some(loser) = evicted {
        v.remove(loser);
    }
    v.append();
    let gamma = uz.cost.minus(&uv.cost);
    v.set_price(v.price().minus(&gamma).minus(epsilon));
    evicted
}
