//! Opens a trace. One that comes from a running program may stall or never end, and must not hold up a verdict.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use crate::check::reader::{Judged, TraceReader};
use crate::cli::input;
use crate::error::{Error, Result};

/// How long a pipe is waited for once the verdict is in, all waits together.
const PATIENCE: Duration = Duration::from_secs(1);
/// How much of it is read from then on.
const MOST_BYTES: usize = 64 << 20;

pub(super) fn open_trace<'a>(name: &'a str, path: &Path, factor: u32) -> Result<TraceReader<'a>> {
    let source: Box<dyn Read + Send> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else if path.is_file() {
        return TraceReader::new(name, input::open(path)?.1, factor);
    } else {
        Box::new(File::open(path).map_err(|source| Error::io(path.display(), source))?)
    };
    let judged = Judged::default();
    let pipe = Pipe::new(source, judged.clone()).map_err(|source| Error::io(name, source))?;
    Ok(TraceReader::new(name, pipe, factor)?.telling(judged))
}

/// Input that another thread reads, so that a wait for it can be given up.
struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    judged: Judged,
    waited: Duration,
    taken: usize,
}

impl Pipe {
    fn new(mut source: Box<dyn Read + Send>, judged: Judged) -> io::Result<Self> {
        let (sender, chunks) = sync_channel(4);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                let read = source.read(&mut buffer);
                if matches!(read, Ok(0)) || sender.send(read.map(|length| buffer[..length].to_vec())).is_err() {
                    return;
                }
            }
        })?;
        Ok(Self { chunks, chunk: Cursor::default(), judged, waited: Duration::ZERO, taken: 0 })
    }

    /// Empty at the end of the input.
    fn next_chunk(&mut self) -> io::Result<Vec<u8>> {
        if !self.judged.get() {
            return self.chunks.recv().unwrap_or(Ok(Vec::new()));
        }
        if self.taken > MOST_BYTES {
            return Err(io::Error::other("it goes on for over 64 MiB past the fault; save it to a file"));
        }
        let start = Instant::now();
        let chunk = match self.chunks.recv_timeout(PATIENCE.saturating_sub(self.waited)) {
            Ok(chunk) => chunk?,
            Err(RecvTimeoutError::Disconnected) => Vec::new(),
            Err(RecvTimeoutError::Timeout) => {
                return Err(io::Error::other("the rest did not come within a second; save it to a file"));
            }
        };
        (self.waited, self.taken) = (self.waited + start.elapsed(), self.taken + chunk.len());
        Ok(chunk)
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            self.chunk = Cursor::new(self.next_chunk()?);
        }
        self.chunk.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_pipe_is_given_up_only_once_the_verdict_is_in() {
        let judged = Judged::default();
        let mut pipe = Pipe::new(Box::new(io::repeat(b'\n')), judged.clone()).unwrap();
        let much = 2 * MOST_BYTES as u64;
        assert_eq!(io::copy(&mut (&mut pipe).take(much), &mut io::sink()).unwrap(), much);
        judged.set(true);
        assert!(io::copy(&mut pipe.take(much), &mut io::sink()).is_err());
    }
}
