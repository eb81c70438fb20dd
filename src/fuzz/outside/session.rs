//! Starting a solver, asking it, and starting it again.

use std::io::{self, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, Once, OnceLock};
use std::time::Duration;

use super::process::{Framing, Heard, LONGEST_LINE, Patience, Process};
use super::protocol::{Content, Received};
use super::readings::{self, Outline, is_fault};
use super::text::{self, Protocol};
use super::{Outside, Program, protocol};
use crate::error::{Error, Result};
use crate::format::answer::{AnswerReading, Context, Origin, Wanted};
use crate::fuzz::history::{History, lock};
use crate::fuzz::judge::{Reply, ReplyBody, Rules};
use crate::fuzz::style::Style;
use crate::fuzz::verdict::{Failure, Kind, Session, Target, Verdict, clipped};
use crate::instance::Instance;
use crate::solver::Options;

/// The most cells in a request, which always holds the whole matrix.
const MOST_CELLS: usize = 36_000_000;

/// Starts the solver once, on an instance whose answer is not judged, to learn how long a start
/// takes. Returns it with the name that it gives itself.
pub(crate) fn start(outside: Outside, greeting: &Instance) -> Result<(Box<dyn Target>, Option<String>)> {
    let is_python = matches!(outside.program, Program::Python(_));
    // The shim reads as soon as the imports are done, so until then it is known to be starting.
    let patience = Patience { to_read: outside.startup * if is_python { 6 } else { 1 }, to_reply: outside.startup };
    let mut running = outside.spawn()?;
    running.history.record(greeting);
    let heard = running.ask(&outside, greeting, Style::default(), patience)?;
    let read_at = running.process.read_at;
    let mut started = Started {
        to_read: Some(patience.to_read),
        warm_up: Duration::ZERO,
        mute: false,
        takes_cost_limit: false,
        spare: Mutex::new(None),
        usual_outline: OnceLock::new(),
        certificate_note: Once::new(),
        outside,
    };
    let mut name = None;
    match heard {
        Heard::Exit(status) if read_at.is_none() => return Err(running.failed_to_start(status)),
        Heard::Silence if read_at.is_none() && is_python => {
            let waited = patience.to_read;
            return Err(Error::invalid(format!(
                "Python was still importing after {waited:?}; raise --startup-timeout"
            )));
        }
        Heard::Silence => (started.mute, started.to_read) = (true, read_at.and(started.to_read)),
        Heard::Line(line) => {
            started.warm_up = read_at.map_or(Duration::ZERO, |read_at| read_at.elapsed() * 2);
            (name, started.takes_cost_limit) = protocol::introduction(&line);
            started.spare = Mutex::new(
                (!started.outside.once && running.read(&started.outside, greeting, &line).is_ok()).then_some(running),
            );
        }
        _ => {}
    }
    Ok((Box::new(started), name))
}

struct Started {
    outside: Outside,
    /// How long a new process may take to begin reading; `None` once that has proved in vain.
    to_read: Option<Duration>,
    /// How much longer its first reply may take, as when it compiles on its first call.
    warm_up: Duration,
    /// The very first request got no reply.
    mute: bool,
    takes_cost_limit: bool,
    spare: Mutex<Option<Running>>,
    /// Whether its function returns pairs, two lists or a mask, once that has been asked.
    usual_outline: OnceLock<Option<Outline>>,
    certificate_note: Once,
}

impl Started {
    /// Learns the form of the function's results from a matrix of one weight, at a side where pairs, two lists and a
    /// mask all differ. Each call has a process of its own, so that no case gets a longer history.
    fn ask_for_outline(&self, instance: &Instance, style: Style) -> Option<Outline> {
        let best = instance.weights().iter().min().unwrap_or(1.into());
        // Under a limit, only a weight within it is worth a pair.
        let within = instance.cost_limit().map(|_| instance.scaled_limit().ceiling() - 1);
        let (outside, weight) = (&self.outside, instance.value(within.into_iter().fold(best, Ord::min)));
        [4, 3, 1].into_iter().find_map(|side| {
            let probe = Instance::dense(vec![vec![weight.clone(); side]; side]).ok()?.posed_like(instance);
            let (mut running, to_read) = (outside.spawn().ok()?, self.to_read?);
            let heard = running.ask(outside, &probe, style, Patience { to_read, to_reply: outside.startup });
            let Heard::Line(line) = heard.ok()? else { return None };
            let Content::Answer(readings, _) = running.read(outside, &probe, &line).ok()?.content else { return None };
            Outline::of_full(&readings, side)
        })
    }
}

struct Running {
    process: Process,
    requests: u64,
    history: History,
}

impl Outside {
    fn spawn(&self) -> Result<Running> {
        let command = match &self.program {
            Program::Shell(line) => {
                let mut shell = Command::new("/bin/sh");
                shell.args(["-c", line]);
                shell
            }
            Program::Python(function) => function.command(),
        };
        let name = format!("cannot start {}", command.get_program().display());
        let process = Process::spawn(command).map_err(|source| Error::io(name, source))?;
        Ok(Running { process, requests: 0, history: History::default() })
    }
}

impl Running {
    fn ask(&mut self, outside: &Outside, instance: &Instance, style: Style, patience: Patience) -> Result<Heard> {
        self.requests += 1;
        let mut more = String::from(if outside.rules.partial { r#""partial": true, "# } else { "" });
        if let Program::Python(function) = &outside.program {
            more += &function.fields(style);
        }
        let request = match outside.protocol {
            Protocol::Json => protocol::request(self.requests, instance, &more),
            plain => text::request(plain, instance),
        };
        let framing = match outside.protocol {
            _ if outside.once => Framing::Whole,
            Protocol::Json => Framing::FilledLine,
            _ => Framing::Line,
        };
        let heard = self.process.exchange(request.as_bytes(), framing, patience, outside.interrupt);
        heard.map_err(|source| Error::io("the pipes to the solver", source))
    }

    fn read(&self, outside: &Outside, instance: &Instance, line: &[u8]) -> Result<Received, Failure> {
        let context = match &outside.program {
            Program::Shell(_) => Context::new(instance, Wanted::default(), Origin::Program),
            Program::Python(it) => Context::new(instance, Wanted::form(it.returns.map(Into::into)), Origin::Function),
        };
        match outside.protocol {
            Protocol::Json => protocol::reply(line, self.requests, context),
            plain => Ok(Received { content: text::reply(plain, line, context)?, overwrote: false }),
        }
    }

    fn last_words(&self) -> String {
        match self.process.last_words() {
            words if words.is_empty() => words,
            words => format!("; its last words:\n{words}"),
        }
    }

    fn failed_to_start(&self, status: ExitStatus) -> Error {
        Error::invalid(format!(
            "the solver ended with {} before it read a request{}",
            ending(status),
            self.last_words()
        ))
    }
}

fn untestable(message: &str) -> Error {
    Error::invalid(format!("the solver could not be tested: {}", clipped(message, 1000)))
}

/// A program that is written in Python has no status for a failed import, and can only pass on Python's own words.
fn stop_at_failed_import(words: &str) -> Result<()> {
    let is_import = ["ImportError", "ModuleNotFoundError"].iter().any(|name| words.starts_with(name));
    if is_import { Err(untestable(words)) } else { Ok(()) }
}

/// `exit status 1` or `SIGSEGV`. A shell reports its command's signal as 128 more.
fn ending(status: ExitStatus) -> String {
    let names = [
        (libc::SIGABRT, "SIGABRT"),
        (libc::SIGBUS, "SIGBUS"),
        (libc::SIGFPE, "SIGFPE"),
        (libc::SIGILL, "SIGILL"),
        (libc::SIGKILL, "SIGKILL"),
        (libc::SIGSEGV, "SIGSEGV"),
        (libc::SIGTERM, "SIGTERM"),
    ];
    let signal = status.signal().or(status.code().map(|code| code - 128));
    match (names.iter().find(|(number, _)| Some(*number) == signal), status.code()) {
        (Some((_, name)), _) => (*name).into(),
        (None, Some(code)) => format!("exit status {code}"),
        (None, None) => format!("signal {}", signal.unwrap_or_default()),
    }
}

impl Target for Started {
    fn session(&self) -> Box<dyn Session + '_> {
        Box::new(Worker { target: self, running: lock(&self.spare).take(), style: Style::default(), overwrote: false })
    }

    fn leaks_hangs(&self) -> bool {
        false
    }

    fn takes_cost_limit(&self) -> bool {
        self.takes_cost_limit
    }

    fn as_sent(&self, instance: &Instance, style: Style) -> Option<Instance> {
        let Program::Python(function) = &self.outside.program else { return None };
        style.dtype.unwrap_or(function.dtype).rounded(instance)
    }

    fn script(&self, earlier: &[Instance], instance: &Instance, style: Style) -> Option<String> {
        match &self.outside.program {
            Program::Shell(_) => None,
            Program::Python(function) => Some(function.script(earlier, instance, style, self.takes_cost_limit)),
        }
    }
}

struct Worker<'a> {
    target: &'a Started,
    running: Option<Running>,
    style: Style,
    overwrote: bool,
}

impl Worker<'_> {
    fn judge(&mut self, instance: &Instance, Received { content, overwrote }: Received) -> Result<Verdict> {
        self.overwrote |= overwrote;
        let (target, style) = (self.target, self.style);
        let usual = &target.outside.rules;
        let rules = Rules { precision: style.precision.unwrap_or(usual.precision), ..usual.clone() };
        let sent = target.as_sent(instance, style);
        let judge = |reply| rules.judge_as_sent(instance, sent.as_ref(), reply);
        let mut verdict = match content {
            Content::Untestable(message) => return Err(untestable(&message)),
            Content::Faulty(failure) => Verdict::Wrong(failure),
            Content::Unsupported(why) => judge(Reply::unsupported(why)),
            Content::Error(message) => {
                stop_at_failed_import(&message)?;
                judge(Reply(ReplyBody::Error(message)))
            }
            Content::Answer(all, trace) => {
                if all[0].has_unknown_certificate {
                    let note =
                        "note: the solver's certificate was not understood, so its answers are judged without it";
                    target.certificate_note.call_once(|| _ = writeln!(io::stderr(), "{note}"));
                }
                let judge = |it: &AnswerReading| judge(Reply::traced(it.answer.clone(), trace.clone()));
                let outline = || *target.usual_outline.get_or_init(|| target.ask_for_outline(instance, style));
                readings::verdict(all, judge, outline)?
            }
        };
        if let Program::Python(function) = &target.outside.program
            && instance.cost_limit().is_some()
            && !(target.takes_cost_limit || function.is_told_limit())
            && is_fault(&verdict)
            && let Verdict::Wrong(failure) = &mut verdict
        {
            let advice = "so it was not told the limit; if it needs to be, see --limit-keyword";
            failure.witness.extend(["\nhint: it has no parameter ", &function.limit_keyword, ", ", advice]);
        }
        Ok(verdict)
    }
}

impl Session for Worker<'_> {
    fn examine(&mut self, instance: &Instance, _: &Options, timeout: Duration) -> Result<Verdict> {
        let Started { outside, to_read, warm_up, mute, .. } = self.target;
        if instance.rows().saturating_mul(instance.cols()) > MOST_CELLS {
            return Ok(Verdict::Undecided(format!("a request holds the whole matrix, of {MOST_CELLS} cells at most")));
        }
        if let Some(why) = outside.protocol.lacks(instance) {
            return Ok(Verdict::Unsupported(why.into()));
        }
        if let Program::Python(function) = &outside.program
            && function.must_be_told_limit
            && !self.target.takes_cost_limit
        {
            return Ok(Verdict::Unsupported(format!("it has no parameter {} for the limit", function.limit_keyword)));
        }
        let mut running = self.running.take().map_or_else(|| outside.spawn(), Ok)?;
        let is_new = running.requests == 0;
        let patience = if is_new {
            Patience { to_read: to_read.unwrap_or_default().max(timeout), to_reply: timeout + *warm_up }
        } else {
            Patience { to_read: timeout, to_reply: timeout }
        };
        let earlier = running.history.record(instance);
        let heard = running.ask(outside, instance, self.style, patience)?;
        let has_read = running.process.read_at.is_some();
        let failure = match heard {
            Heard::Interrupted => return Ok(Verdict::interrupted()),
            Heard::Line(line) => match running.read(outside, instance, &line) {
                Ok(received) => {
                    self.running = (!outside.once).then_some(running);
                    return Ok(self.judge(instance, received)?.after(earlier));
                }
                Err(failure) => failure,
            },
            Heard::TooLong => {
                Failure::new(Kind::MalformedReply, "too long", format!("its reply passes {} MiB", LONGEST_LINE >> 20))
            }
            Heard::Exit(status) if is_new && !has_read => return Err(running.failed_to_start(status)),
            // It answers once and leaves, which is slow but not wrong.
            Heard::Exit(status) if status.success() && !is_new => {
                return self.examine(instance, &Options::default(), timeout);
            }
            Heard::Exit(status) => {
                running.process.last_words().lines().last().map_or(Ok(()), stop_at_failed_import)?;
                let cause = ending(status);
                Failure::new(Kind::Crash, &cause, format!("it ended with {cause}{}", running.last_words()))
            }
            Heard::Silence => {
                let hint = match outside.program {
                    _ if to_read.is_none() => {
                        "; it has never read a request, so if it starts slowly, raise --startup-timeout"
                    }
                    Program::Shell(_) if *mute && !outside.once => {
                        "; nor did it to the first request: does it flush each line, or need --once?"
                    }
                    _ => "",
                };
                Failure { witness: Failure::hang().witness + hint, ..Failure::hang() }
            }
        };
        Ok(Verdict::Wrong(failure).after(earlier))
    }

    fn forget(&mut self) {
        if let Some(running) = self.running.take() {
            running.process.retire();
        }
    }

    fn restyle(&mut self, style: Style) {
        self.style = style;
    }

    fn has_overwritten(&self) -> bool {
        self.overwrote
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.forget();
    }
}
