//! The calls that one solver has served, for faults that need more than one.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::instance::Instance;

/// Past either limit the record starts afresh, so that a long campaign takes bounded memory.
const MOST_CALLS: usize = 20_000;
const MOST_EDGES: usize = 4_000_000;

/// The first `len` calls of a list that only grows, so a copy costs nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    calls: Arc<Mutex<Vec<Instance>>>,
    len: usize,
    edges: usize,
}

impl History {
    /// Notes a call, and returns those before it.
    pub(super) fn record(&mut self, instance: &Instance) -> Self {
        let before = self.clone();
        if self.len == MOST_CALLS || self.edges > MOST_EDGES {
            *self = Self::default();
        }
        lock(&self.calls).push(instance.clone());
        (self.len, self.edges) = (self.len + 1, self.edges + instance.edge_count());
        before
    }

    pub(super) fn instances(&self) -> Vec<Instance> {
        lock(&self.calls)[..self.len].to_vec()
    }
}

/// A worker's panic ends the campaign when its scope closes, so the others need not add theirs.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
