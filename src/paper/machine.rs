//! The two literal algorithms as state machines, and the loop that drives one.

use super::order::{LowestIndex, Order, Queue, Ties};
use crate::trace::Sink;

/// An epsilon-scaling algorithm that can be run one step at a time.
pub(crate) trait Machine<N> {
    /// One turn of the outer loop: lowers epsilon and starts a phase, or returns `false` at the end.
    fn next_phase(&mut self, sink: &mut impl Sink<N>) -> bool;
    /// Whether the phase's loop condition has failed.
    fn phase_is_over(&self) -> bool;
    /// Whether `person` may take the next step.
    fn is_waiting(&self, person: usize) -> bool;
    /// One bid or `double_push` by a waiting person. Returns who has to wait as a result.
    fn step(&mut self, person: usize, ties: impl Ties, sink: &mut impl Sink<N>) -> Option<usize>;

    fn epsilon(&self) -> &N;
    /// The price of each object.
    fn prices(&self) -> &[N];
    /// The person of each object.
    fn holders(&self) -> &[Option<usize>];
}

/// A machine that also keeps a flow and prices on the persons.
pub(crate) trait FlowMachine<N>: Machine<N> {
    /// The flow on each arc.
    fn flow(&self) -> &[u8];
    fn person_excess(&self, person: usize) -> i32;
    fn object_excess(&self, object: usize) -> i32;
    fn person_price(&self, person: usize) -> &N;
}

/// What one call of [`Run::advance`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Advance {
    Phase,
    Step,
    Done,
}

/// A machine with the policy that picks its next person.
#[derive(Clone, Debug)]
pub(crate) struct Run<M> {
    pub(crate) machine: M,
    pub(crate) steps: u64,
    queue: Queue,
    in_phase: bool,
}

impl<M> Run<M> {
    pub(crate) fn new(machine: M, order: Order) -> Self {
        Self { machine, steps: 0, queue: Queue::new(order), in_phase: false }
    }

    #[inline]
    pub(crate) fn advance<N>(&mut self, sink: &mut impl Sink<N>) -> Advance
    where
        M: Machine<N>,
    {
        let machine = &mut self.machine;
        if self.in_phase && !machine.phase_is_over() {
            let person = self.queue.take().expect("a phase that is not over has a waiting person");
            if let Some(evicted) = machine.step(person, LowestIndex, sink) {
                self.queue.add(evicted);
            }
            self.steps += 1;
            return Advance::Step;
        }
        self.in_phase = machine.next_phase(sink);
        self.queue.refill((0..machine.holders().len()).filter(|&person| machine.is_waiting(person)));
        if self.in_phase { Advance::Phase } else { Advance::Done }
    }
}
