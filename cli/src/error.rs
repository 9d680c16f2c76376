//! Why a command could not do its work, and where.

use std::fmt;

use serde::Serialize;

/// A place in a file. Lines and columns count from 1, and columns in characters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", Printable(&self.file), self.line, self.column)
    }
}

/// Input that cannot be read or judged, as opposed to a finding about it.
#[derive(Debug)]
pub(crate) struct Error(String);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(place: impl fmt::Display, message: impl fmt::Display) -> Self {
        Self(format!("{place}: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.0).fmt(formatter)
    }
}

/// Text from a document with its control characters escaped, so that it cannot forge a line of
/// output or drive the terminal.
pub(crate) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| {
            if letter.is_control() {
                letter.escape_default().fmt(formatter)
            } else {
                letter.fmt(formatter)
            }
        })
    }
}
