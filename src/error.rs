//! The one error type. An error is never a verdict: it means that nothing could be judged.

use std::fmt;

/// Why lapcheck could not judge.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file does not say what its format requires.
    #[non_exhaustive]
    Input {
        /// Where the fault is.
        place: Place,
        /// What is wrong there.
        cause: String,
    },
    /// An argument is out of range, or the work asked for is past a stated limit.
    Invalid(String),
    /// A budget ran out before there was a verdict.
    Undecided(String),
    /// Reading or writing failed.
    #[non_exhaustive]
    Io {
        /// The file or stream.
        name: String,
        /// What the system said.
        source: std::io::Error,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input { place, cause } => write!(f, "{place}: {cause}"),
            Self::Invalid(cause) => f.write_str(cause),
            Self::Undecided(cause) => write!(f, "undecided: {cause}"),
            Self::Io { name, source } => write!(f, "{name}: {source}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Io { source, .. } = self { Some(source) } else { None }
    }
}

/// The result of anything that can fail to judge.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(place: Place, cause: impl Into<String>) -> Self {
        Self::Input { place, cause: cause.into() }
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::Invalid(cause.into())
    }

    pub(crate) fn io(name: impl fmt::Display, source: std::io::Error) -> Self {
        Self::Io { name: name.to_string(), source }
    }
}

/// A position in a file, shown as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name as the user gave it.
    pub file: String,
    /// The line, from 1, where the fault has one.
    pub line: Option<u64>,
    /// The column, from 1, where the fault has one.
    pub column: Option<u64>,
}

impl Place {
    pub(crate) fn file(file: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line: None, column: None }
    }

    pub(crate) fn line(file: impl fmt::Display, line: u64) -> Self {
        Self { line: Some(line), ..Self::file(file) }
    }

    pub(crate) fn column(file: impl fmt::Display, line: u64, column: u64) -> Self {
        Self { column: Some(column), ..Self::line(file, line) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        [self.line, self.column].into_iter().flatten().try_for_each(|at| write!(f, ":{at}"))
    }
}

/// Text from a user, quoted for a message: short, and with no control characters.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::from("`");
    for c in text.chars().take(LONGEST) {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown + if text.chars().nth(LONGEST).is_some() { "...`" } else { "`" }
}
