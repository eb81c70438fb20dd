//! The events of trace format 1.

/// How a step begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Bid,
    DoublePush,
}

impl Move {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bid => "bid",
            Self::DoublePush => "double_push",
        }
    }
}

/// Which way a unit of flow goes along an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Back,
}

/// One line of a trace, with values of type `V`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Event<V> {
    Start { algorithm: String, n: usize },
    Phase { epsilon: V },
    Move { kind: Move, person: usize, object: usize, runner_up: Option<usize> },
    Unmatch { person: usize, object: usize },
    Match { person: usize, object: usize },
    Price { object: usize, value: V },
    PersonPrice { person: usize, value: V },
    Push { person: usize, object: usize, direction: Direction },
    End { cost: V },
}

impl<V> Event<V> {
    /// The value of the `event` field.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Start { .. } => "start",
            Self::Phase { .. } => "phase",
            Self::Move { kind, .. } => kind.name(),
            Self::Unmatch { .. } => "unmatch",
            Self::Match { .. } => "match",
            Self::Price { .. } => "price",
            Self::PersonPrice { .. } => "person_price",
            Self::Push { .. } => "push",
            Self::End { .. } => "end",
        }
    }

    #[inline]
    pub(crate) fn map<W>(self, convert: impl FnOnce(V) -> W) -> Event<W> {
        match self {
            Self::Start { algorithm, n } => Event::Start { algorithm, n },
            Self::Phase { epsilon } => Event::Phase { epsilon: convert(epsilon) },
            Self::Move { kind, person, object, runner_up } => Event::Move { kind, person, object, runner_up },
            Self::Unmatch { person, object } => Event::Unmatch { person, object },
            Self::Match { person, object } => Event::Match { person, object },
            Self::Price { object, value } => Event::Price { object, value: convert(value) },
            Self::PersonPrice { person, value } => Event::PersonPrice { person, value: convert(value) },
            Self::Push { person, object, direction } => Event::Push { person, object, direction },
            Self::End { cost } => Event::End { cost: convert(cost) },
        }
    }
}

/// Where an algorithm's events go. Values are lent, so an event costs nothing unless it is kept.
pub(crate) trait Sink<N> {
    fn emit(&mut self, event: Event<&N>);
}

/// Tracing off: every call compiles to nothing.
pub(crate) struct Silent;

impl<N> Sink<N> for Silent {
    #[inline]
    fn emit(&mut self, _: Event<&N>) {}
}

impl<N: Clone> Sink<N> for Vec<Event<N>> {
    #[inline]
    fn emit(&mut self, event: Event<&N>) {
        self.push(event.map(N::clone));
    }
}
