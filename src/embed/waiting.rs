//! Waiting for work on another thread, while the caller looks out for a reason to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::halt;

const TICK: Duration = Duration::from_millis(20);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The result of `work`, or `None` as soon as `is_unwanted` says so. The work then ends by itself.
pub fn abandonable<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    is_unwanted: &mut dyn FnMut() -> bool,
) -> Result<Option<T>> {
    let (abandoned, (outbox, inbox)) = (Arc::new(AtomicBool::new(false)), channel());
    let watched = Arc::clone(&abandoned);
    let run = move || {
        halt::watch(watched);
        drop(outbox.send(work()));
    };
    thread::Builder::new().stack_size(STACK_BYTES).spawn(run).map_err(|error| Error::io("a thread", error))?;
    loop {
        match inbox.recv_timeout(TICK) {
            Ok(result) => return Ok(Some(result)),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Undecided("lapcheck itself failed; standard error says where".into()));
            }
            Err(RecvTimeoutError::Timeout) if is_unwanted() => {
                abandoned.store(true, Ordering::Relaxed);
                return Ok(None);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_abandoned_ends_and_other_work_gives_its_result() {
        let (alive, ended) = channel::<()>();
        let endless = move || {
            let _alive = alive;
            loop {
                halt::check();
            }
        };
        assert!(abandonable::<()>(endless, &mut || true).unwrap().is_none());
        assert_eq!(ended.recv_timeout(Duration::from_secs(60)), Err(RecvTimeoutError::Disconnected));
        assert_eq!(abandonable(|| 7, &mut || false).unwrap(), Some(7));
    }
}
