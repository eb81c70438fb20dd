//! All that a step may see.
//!
//! Each algorithm's `steps` file is generic over the names of persons and edges, which it can
//! copy and hand back, but neither read nor compare. It gets no graph, no size and no count. So
//! it cannot tell one instance from another except by the numbers below, and a few symbolic cases
//! stand for every size and degree. Whatever is added here needs new cases in `prove`.

/// One of the bidder's edges, as a search meets it. They come by rising object.
pub(crate) struct Edge<'a, N, E> {
    pub(crate) name: E,
    pub(crate) weight: &'a N,
    /// Of its object.
    pub(crate) price: &'a N,
    /// Whether it goes before the earlier edges that it ties with.
    pub(crate) is_favoured: bool,
}

/// An edge with its reduced cost.
#[derive(Clone)]
pub(crate) struct Costed<N, E> {
    pub(crate) name: E,
    pub(crate) cost: N,
}

/// All that a search remembers from one edge to the next: the first and the second so far.
pub(crate) type Places<N, E> = [Option<Costed<N, E>>; 2];

/// The object v that the bidder u has chosen, in the auction.
pub(crate) trait Lot<N> {
    type Person: Copy;

    fn price(&self) -> &N;
    fn set_price(&mut self, price: N);
    fn holder(&self) -> Option<Self::Person>;
    /// Removes the pair of `person` and v from M.
    fn remove(&mut self, person: Self::Person);
    /// Appends uv to M.
    fn append(&mut self);
}

/// The arc uv that the active person u has chosen, in Goldberg-Kennedy.
pub(crate) trait ChosenArc<N> {
    type Person: Copy;

    fn weight(&self) -> &N;
    /// p(u).
    fn tail_price(&self) -> &N;
    fn set_tail_price(&mut self, price: N);
    /// p(v).
    fn set_head_price(&mut self, price: N);
    /// e(v).
    fn head_excess(&self) -> i32;
    /// M(v).
    fn mate(&self) -> Option<Self::Person>;
    /// M(v) = u.
    fn set_mate(&mut self);
    /// Sends one unit of flow from u to v.
    fn push(&mut self);
    /// Sends one unit of flow from v to `person`.
    fn push_back(&mut self, person: Self::Person);
}

/// Shows a search each edge in turn.
#[inline(always)]
#[expect(clippy::inline_always, reason = "out of line, what is kept goes through memory")]
pub(crate) fn fold<K, E>(mut kept: K, mut edges: impl Iterator<Item = E>, one_more: impl Fn(&mut K, E)) -> K {
    // With two edges ahead of the loop, the compiler knows that no place in it is empty.
    let Some(first) = edges.next() else { return kept };
    one_more(&mut kept, first);
    let Some(second) = edges.next() else { return kept };
    one_more(&mut kept, second);
    for edge in edges {
        one_more(&mut kept, edge);
    }
    kept
}
