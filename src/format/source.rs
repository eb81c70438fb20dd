//! The bytes of an input, with any gzip taken off.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

use super::fault::{Result, fail};
use super::limits::{Limits, UNPACKED};
use crate::error::Error;

const GZIP: &[u8] = b"\x1f\x8b";
/// Enough for any signature, and to tell UTF-16 that has no byte-order mark.
const PEEK: usize = 64;

/// Signatures of files that people try, and what to do instead.
const UNREAD: &[(&[u8], &str)] = &[
    (GZIP, "this is gzip inside gzip inside gzip; unpack it first"),
    (b"\xd0\xcf\x11\xe0", "this is an .xls or a password-protected workbook; save it as .xlsx or CSV"),
    (b"\xfd7zXZ\0", "this is xz; unpack it first, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "this is zstd; unpack it first, or use gzip"),
    (b"BZh91AY", "this is bzip2; unpack it first, or use gzip"),
    (b"MATLAB 5.0 MAT", "this is a MAT-file; save the matrix with writematrix"),
    (b"MATLAB 7.3 MAT", "this is a MAT-file; save the matrix with writematrix"),
    (b"PAR1\x15", "this is Parquet; save the table as CSV"),
];

/// A stream whose first bytes are known.
pub(super) struct Source<'a> {
    pub(super) start: Vec<u8>,
    /// Every byte, `start` included.
    bytes: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    /// Without `limits`, gzip may unpack to any size.
    pub(super) fn open(input: impl Read + 'a, limits: Option<Limits>) -> Result<Self> {
        let mut source = Self::plain(input).peek()?;
        // Twice, because a browser may compress a download that is compressed already.
        for _ in 0..2 {
            if source.start.starts_with(GZIP) {
                let member = Some(GzDecoder::new(BufReader::with_capacity(1 << 15, source.bytes)));
                source = Self::plain(Gzip { member, size: 0, limits }).peek()?;
            }
        }
        match UNREAD.iter().find(|(signature, _)| source.start.starts_with(signature)) {
            Some((_, advice)) => fail!("{advice}"),
            None => Ok(source),
        }
    }

    /// Bytes that are taken as they are.
    pub(super) fn plain(bytes: impl Read + 'a) -> Self {
        Self { start: Vec::new(), bytes: Box::new(bytes) }
    }

    fn peek(mut self) -> Result<Self> {
        let mut start = Vec::new();
        self.append(PEEK, &mut start)?;
        Ok(Self { bytes: Box::new(Cursor::new(start.clone()).chain(self.bytes)), start })
    }

    /// Appends up to `count` bytes; fewer means that the input has ended.
    pub(super) fn append(&mut self, count: usize, buffer: &mut Vec<u8>) -> Result<usize> {
        self.bytes.by_ref().take(count as u64).read_to_end(buffer).map_err(|error| Error::io("", error).into())
    }

    /// All that is left, for a reader that holds it whole.
    pub(super) fn remainder(&mut self, limits: Limits) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while self.append(1 << 20, &mut bytes)? > 0 {
            limits.check(UNPACKED, bytes.len())?;
        }
        Ok(bytes)
    }
}

struct Gzip<R> {
    /// `None` after the last.
    member: Option<GzDecoder<BufReader<R>>>,
    size: u64,
    limits: Option<Limits>,
}

impl<R: Read> Gzip<R> {
    /// Goes on from one member to the next, over the zeros with which tapes and some tools pad.
    fn inflate(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            let more = !rest.fill_buf()?.is_empty();
            self.member = self.member.take().filter(|_| more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self
            .inflate(buffer)
            .map_err(|error| io::Error::new(error.kind(), format!("the gzip data is damaged or cut short: {error}")))?;
        self.size += count as u64;
        if let Some(limits) = self.limits {
            limits.check(UNPACKED, self.size).map_err(|fault| io::Error::other(fault.cause))?;
        }
        Ok(count)
    }
}
