//! A child that cannot block lapcheck, exhaust its memory or outlive it.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::fuzz::verdict::Interrupt;

/// The longest reply. The trace of a 40x40 instance takes a few megabytes.
pub(super) const LONGEST_LINE: usize = 64 << 20;
/// How much of standard error is kept.
const TAIL: usize = 2_000;
const GRACE: Duration = Duration::from_millis(500);

/// How a wait for a reply ended.
pub(super) enum Heard {
    Line(Vec<u8>),
    TooLong,
    Exit(ExitStatus),
    Silence,
    Interrupted,
}

/// Which part of the output is the reply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Line,
    /// The next line that is not blank.
    FilledLine,
    /// The input is closed after the request, and the reply is all that it writes before it ends.
    Whole,
}

/// How long to wait for a reply.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// For the solver to begin reading the request. The other clock starts then.
    pub(super) to_read: Duration,
    pub(super) to_reply: Duration,
}

/// Leads the solver's process group, and kills the group once its standard input closes. The system
/// closes it however lapcheck ends, by `SIGKILL` too.
struct Guard(Child);

impl Drop for Guard {
    fn drop(&mut self) {
        // The solver may have signalled its own group, guard included.
        if let Ok(group) = i32::try_from(self.0.id()) {
            // SAFETY: no memory is passed. The guard is not yet reaped, so the id is still our group's.
            unsafe { libc::killpg(group, libc::SIGKILL) };
        }
        let _ = self.0.wait();
    }
}

struct Solver(Child);

impl Drop for Solver {
    fn drop(&mut self) {
        // This reaches a solver that has left the group. The guard then ends the rest.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub(super) struct Process {
    child: Solver,
    guard: Guard,
    input: Option<PipeWriter>,
    /// The child's end of `input`, which shows whether it has been read.
    unread: PipeReader,
    /// Standard output and standard error, until each closes.
    outputs: [Option<PipeReader>; 2],
    /// Standard output that is not yet a line, and how much of it has been searched for an end.
    heard: Vec<u8>,
    searched: usize,
    tail: Vec<u8>,
    /// When it began to read the latest request.
    pub(super) read_at: Option<Instant>,
}

impl Process {
    pub(super) fn spawn(mut command: Command) -> io::Result<Self> {
        let mut guard = Command::new("/bin/sh");
        guard.args(["-c", "read _; kill -KILL 0"]).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let guard = Guard(guard.process_group(0).spawn()?);
        let ((unread, input), (stdout, their_stdout), (stderr, their_stderr)) = (io::pipe()?, io::pipe()?, io::pipe()?);
        // SAFETY: the descriptor is open, and F_SETFL takes an integer.
        if unsafe { libc::fcntl(input.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) } < 0 {
            return Err(io::Error::last_os_error());
        }
        command.stdin(unread.try_clone()?).stdout(their_stdout).stderr(their_stderr);
        let child = Solver(command.process_group(guard.0.id().cast_signed()).spawn()?);
        let (outputs, heard, tail) = ([Some(stdout), Some(stderr)], Vec::new(), Vec::new());
        Ok(Self { child, guard, input: Some(input), unread, outputs, heard, searched: 0, tail, read_at: None })
    }

    /// Sends a request, and waits for the reply.
    pub(super) fn exchange(
        &mut self,
        request: &[u8],
        framing: Framing,
        patience: Patience,
        interrupt: &Interrupt,
    ) -> io::Result<Heard> {
        let (start, mut sent, mut exit) = (Instant::now(), 0, None::<ExitStatus>);
        let last = framing == Framing::Whole;
        self.read_at = None;
        self.tail.clear();
        loop {
            if let Some(input) = self.input.as_mut().filter(|_| sent < request.len()) {
                match input.write(&request[sent..]) {
                    Ok(written) => sent += written,
                    Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                    Err(error) => return Err(error),
                }
            }
            if last && sent == request.len() {
                self.input = None;
            }
            // The time is read first, so that a reply is never missed because lapcheck itself was held up.
            let late = match self.read_at {
                Some(read_at) => read_at.elapsed() > patience.to_reply,
                None => start.elapsed() > patience.to_read,
            };
            let heard_more = self.listen(sent < request.len(), exit.is_none())?;
            let began_now = self.read_at.is_none() && self.unread_bytes()? < sent;
            if began_now {
                self.read_at = Some(Instant::now());
            }
            if !last && let Some(line) = self.line(framing) {
                return Ok(Heard::Line(line));
            }
            match exit {
                _ if self.heard.len() > LONGEST_LINE => return Ok(Heard::TooLong),
                _ if interrupt.is_raised() => return Ok(Heard::Interrupted),
                // What it wrote before it ended still counts.
                Some(status) if !heard_more || late => {
                    let has_replied = status.success() && self.read_at.is_some() && (last || !self.heard.is_empty());
                    self.searched = 0;
                    return Ok(if has_replied {
                        Heard::Line(std::mem::take(&mut self.heard))
                    } else {
                        Heard::Exit(status)
                    });
                }
                Some(_) => {}
                None => exit = self.child.0.try_wait()?,
            }
            if late && !began_now && exit.is_none() {
                return Ok(Heard::Silence);
            }
        }
    }

    /// Takes what has arrived, after one tick at most, and says whether anything had.
    fn listen(&mut self, writing: bool, wait: bool) -> io::Result<bool> {
        let watch = |fd: Option<RawFd>, events| libc::pollfd { fd: fd.unwrap_or(-1), events, revents: 0 };
        let [stdout, stderr] =
            self.outputs.each_ref().map(|pipe| watch(pipe.as_ref().map(AsRawFd::as_raw_fd), libc::POLLIN));
        let mut watched =
            [stdout, stderr, watch(self.input.as_ref().filter(|_| writing).map(AsRawFd::as_raw_fd), libc::POLLOUT)];
        // With both outputs closed it is about to end, and nothing would wake the poll.
        let is_open = self.outputs.iter().any(Option::is_some);
        let tick = if wait && is_open { Interrupt::TICK.subsec_millis().cast_signed() } else { wait.into() };
        // SAFETY: the array holds the three entries that are stated.
        if unsafe { libc::poll(watched.as_mut_ptr(), 3, tick) } < 0 {
            let error = io::Error::last_os_error();
            return if error.kind() == ErrorKind::Interrupted { Ok(true) } else { Err(error) };
        }
        let mut chunk = [0; 1 << 14];
        for ((pipe, kept), watched) in self.outputs.iter_mut().zip([&mut self.heard, &mut self.tail]).zip(watched) {
            if let Some(reader) = pipe.as_mut().filter(|_| watched.revents != 0) {
                match reader.read(&mut chunk)? {
                    0 => *pipe = None,
                    length => kept.extend_from_slice(&chunk[..length]),
                }
            }
        }
        self.tail.drain(..self.tail.len().saturating_sub(TAIL));
        Ok(watched[..2].iter().any(|watched| watched.revents != 0))
    }

    fn unread_bytes(&self) -> io::Result<usize> {
        let mut bytes: libc::c_int = 0;
        // SAFETY: the descriptor is open, and FIONREAD writes one `c_int`.
        if unsafe { libc::ioctl(self.unread.as_raw_fd(), libc::FIONREAD, &raw mut bytes) } < 0 {
            return Err(io::Error::last_os_error());
        }
        Ok(usize::try_from(bytes).unwrap_or(0))
    }

    fn line(&mut self, framing: Framing) -> Option<Vec<u8>> {
        if framing == Framing::FilledLine {
            let blank = self.heard.len() - self.heard.trim_ascii_start().len();
            self.heard.drain(..blank);
        }
        let end = memchr::memchr(b'\n', &self.heard[self.searched..]).map(|offset| self.searched + offset);
        self.searched = if end.is_some() { 0 } else { self.heard.len() };
        Some(self.heard.drain(..=end?).collect())
    }

    /// Closes its standard input, and gives it a moment to write its logs or coverage and leave.
    pub(super) fn retire(self) {
        let Self { mut child, guard, input, outputs, .. } = self;
        let start = Instant::now();
        drop(input);
        while matches!(child.0.try_wait(), Ok(None)) && start.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(1));
        }
        drop((child, guard, outputs));
    }

    /// The last lines on standard error since the latest request.
    pub(super) fn last_words(&self) -> String {
        let text = String::from_utf8_lossy(&self.tail);
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        lines[lines.len().saturating_sub(8)..].join("\n")
    }
}
