//! Ctrl-C, `SIGTERM` and `SIGHUP` end a campaign with its report.

use std::time::{Duration, Instant};

use crate::cli::console::Exit;
use crate::fuzz::verdict::Interrupt;

pub(super) static INTERRUPT: Interrupt = Interrupt::new();

/// A later signal ends lapcheck at once, which leaves no child and loses no saved finding. So does
/// the first, if no handler can be set.
pub(super) fn catch() {
    let mut first = None;
    let handler = move || {
        INTERRUPT.raise();
        // `timeout` and its like send one signal twice.
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) {
            std::process::exit(Exit::Undecided as i32);
        }
    };
    let under_nohup = ignore_hangup();
    let _ = ctrlc::set_handler(handler);
    if under_nohup {
        ignore_hangup();
    }
}

/// Returns whether it was ignored already.
fn ignore_hangup() -> bool {
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code.
    return unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) } == libc::SIG_IGN;
    #[cfg(not(unix))]
    false
}
