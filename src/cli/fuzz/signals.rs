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
    let _ = ctrlc::set_handler(handler);
    #[cfg(unix)]
    // SAFETY: the handler calls only `raise`, which is safe in one.
    unsafe {
        extern "C" fn interrupt(_: libc::c_int) {
            // SAFETY: it has no precondition.
            unsafe { libc::raise(libc::SIGINT) };
        }
        let handler = interrupt as *const () as libc::sighandler_t;
        libc::signal(libc::SIGTERM, handler);
        // Under `nohup` a hangup is ignored already, and stays so.
        if libc::signal(libc::SIGHUP, libc::SIG_IGN) != libc::SIG_IGN {
            libc::signal(libc::SIGHUP, handler);
        }
    }
}
