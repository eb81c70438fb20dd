//! The one way in which a reader stops. Whoever knows the place adds it, and the file's name comes last.

use super::options::Question;
use crate::error::{Error, Place};

/// A line and a column, from 1. One that is not known is 0.
pub(super) type At = (u64, u64);
pub(super) type Result<T, E = Fault> = std::result::Result<T, E>;

#[derive(Default)]
pub(super) struct Fault {
    pub(super) at: At,
    pub(super) cause: String,
    /// What a flag would have to say for the reader to go on.
    pub(super) question: Option<Box<Question>>,
    /// An error that is not about the content, to be handed on as it is.
    foreign: Option<Box<Error>>,
}

impl Fault {
    #[cold]
    pub(super) fn new(at: At, cause: impl Into<String>) -> Self {
        Self { at, cause: cause.into(), ..Self::default() }
    }

    /// A stop at something that has two meanings.
    pub(super) fn doubt(at: At, what: &str, flag: &'static str, answers: [&str; 2]) -> Self {
        let fault = Self::new(at, format!("{what}; say which with {flag} {}", answers.join(" or ")));
        Self { question: Some(Box::new(Question::new(flag, &answers))), ..fault }
    }

    pub(super) fn named(self, file: &str) -> Error {
        match self.foreign.map(|error| *error) {
            Some(Error::Io { source, .. }) => Error::io(file, source),
            Some(error) => error,
            None => Error::input(place(file, self.at), self.cause),
        }
    }
}

pub(super) fn place(file: &str, at: At) -> Place {
    match at {
        (0, _) => Place::file(file),
        (line, 0) => Place::line(file, line),
        (line, column) => Place::column(file, line, column),
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::new((0, 0), cause)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { cause: error.to_string(), foreign: Some(Box::new(error)), ..Self::default() }
    }
}

pub(super) trait Locate {
    /// Gives a fault its place, unless it has one.
    fn at(self, place: impl FnOnce() -> At) -> Self;
}

impl<T> Locate for Result<T> {
    #[inline]
    fn at(self, place: impl FnOnce() -> At) -> Self {
        self.map_err(|fault| if fault.at.0 == 0 { Fault { at: place(), ..fault } } else { fault })
    }
}

/// Returns a fault, from a place if that is known and then the arguments of `format!`.
macro_rules! fail {
    ($cause:literal $($values:tt)*) => { $crate::format::fault::fail!((0, 0), $cause $($values)*) };
    ($at:expr, $($cause:tt)+) => { return Err($crate::format::fault::Fault::new($at, format!($($cause)+))) };
}

/// Fails as [`fail`] does, unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($fault:tt)+) => {
        if !$holds {
            $crate::format::fault::fail!($($fault)+);
        }
    };
}

pub(super) use {ensure, fail};
