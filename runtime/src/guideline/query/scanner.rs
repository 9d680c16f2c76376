//! Reads a parameter that has a grammar, and says where it goes wrong.

use std::fmt;

#[derive(Debug)]
pub(super) struct Mistake {
    /// In characters of the decoded value, from 1.
    position: usize,
    message: String,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "At position {}: {}", self.position, self.message)
    }
}

/// A place in a text. Spaces between tokens mean nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, rest: text.trim_start() }
    }

    pub(super) fn rest(self) -> &'a str {
        self.rest
    }

    /// Moves past `length` bytes of [`Self::rest`], and returns them.
    pub(super) fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at_checked(length).unwrap_or((self.rest, ""));
        self.rest = rest.trim_start();
        taken
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str, expected: &str) -> Result<(), Mistake> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// A name, which ends at a space or at one of `delimiters`.
    pub(super) fn name(&mut self, delimiters: &str) -> Result<&'a str, Mistake> {
        let ends = |letter: char| letter.is_whitespace() || delimiters.contains(letter);
        match self.rest.find(ends).unwrap_or(self.rest.len()) {
            0 => Err(self.expected("a field name")),
            length => Ok(self.advance(length)),
        }
    }

    pub(super) fn end(self, expected: &str) -> Result<(), Mistake> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected(expected)) }
    }

    pub(super) fn expected(self, what: &str) -> Mistake {
        self.mistake(format!("Expected {what}."))
    }

    pub(super) fn mistake(self, message: impl Into<String>) -> Mistake {
        let position = self.text.chars().count() - self.rest.chars().count() + 1;
        Mistake { position, message: message.into() }
    }
}
