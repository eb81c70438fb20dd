//! A solver in a process of its own, one to a worker.

#[cfg(unix)]
mod process;
mod protocol;
pub(crate) mod python;
#[cfg(unix)]
mod readings;
#[cfg(unix)]
mod session;
pub(crate) mod text;

use std::time::Duration;

use self::python::Function;
use self::text::Protocol;
use super::judge::Rules;
use super::verdict::Interrupt;
#[cfg(unix)]
pub(crate) use session::start;

pub(crate) enum Program {
    /// A line for `sh`.
    Shell(String),
    Python(Function),
}

pub(crate) struct Outside {
    pub(crate) program: Program,
    pub(crate) protocol: Protocol,
    /// Each instance goes to a new process, whose input is then closed and whose whole output is the reply.
    pub(crate) once: bool,
    pub(crate) rules: Rules,
    /// How long a new process may take over its first request.
    pub(crate) startup: Duration,
    pub(crate) interrupt: &'static Interrupt,
}

/// Ending a solver with all its children rests on process groups.
#[cfg(not(unix))]
pub(crate) fn start(
    _: Outside,
    _: &crate::instance::Instance,
) -> crate::error::Result<(Box<dyn super::verdict::Target>, Option<String>)> {
    Err(crate::error::Error::invalid("outside solvers need a Unix system; on Windows, use WSL"))
}
