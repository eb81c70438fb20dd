//! The choices that the paper leaves open: who goes next, and which of two tied objects wins.

use std::collections::VecDeque;
use std::fmt;

use crate::random::Random;

/// Who bids next. In each phase the persons start in a queue, by index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// An evicted person joins the back.
    #[default]
    Fifo,
    /// An evicted person goes next.
    Lifo,
    /// Any waiting person, drawn with this seed.
    Random(u64),
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fifo => f.pad("fifo"),
            Self::Lifo => f.pad("lifo"),
            Self::Random(seed) => f.pad(&format!("random, seed {seed}")),
        }
    }
}

/// The persons who wait for an object.
#[derive(Clone, Debug)]
pub(crate) struct Queue {
    waiting: VecDeque<usize>,
    evicted_go_first: bool,
    random: Option<Random>,
}

impl Queue {
    pub(crate) fn new(order: Order) -> Self {
        let random = if let Order::Random(seed) = order { Some(Random::new(seed, 0)) } else { None };
        Self { waiting: VecDeque::new(), evicted_go_first: order == Order::Lifo, random }
    }

    pub(crate) fn refill(&mut self, persons: impl Iterator<Item = usize>) {
        self.waiting.clear();
        self.waiting.extend(persons);
    }

    pub(crate) fn add(&mut self, evicted: usize) {
        if self.evicted_go_first {
            self.waiting.push_front(evicted);
        } else {
            self.waiting.push_back(evicted);
        }
    }

    pub(crate) fn take(&mut self) -> Option<usize> {
        match &mut self.random {
            Some(random) if !self.waiting.is_empty() => self.waiting.swap_remove_back(random.index(self.waiting.len())),
            _ => self.waiting.pop_front(),
        }
    }
}

/// How to rank objects of equal reduced cost. It is a parameter so that a proof can try each way.
pub(crate) trait Ties: Copy {
    /// Whether `object` goes before the tied objects of lower index.
    fn favours(self, object: usize) -> bool;
}

/// lapcheck's convention: the lowest index wins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LowestIndex;

impl Ties for LowestIndex {
    #[inline]
    fn favours(self, _: usize) -> bool {
        false
    }
}
