//! Ends a long computation whose result is no longer wanted, as after Ctrl-C in Python.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// From now on, [`check`] ends this thread once the flag is set.
pub(crate) fn watch(flag: Arc<AtomicBool>) {
    ABANDONED.with(|slot| drop(slot.set(flag)));
}

/// Each loop that may run long calls this once a turn. It unwinds without a message.
#[inline]
pub(crate) fn check() {
    if ABANDONED.with(|slot| slot.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new(()));
    }
}
