//! JSON text to nodes. serde_json checks the syntax but reports no positions, so one more pass over
//! the checked text builds the nodes.

use serde::de::IgnoredAny;

use super::text::syntax_hint;
use super::{Document, MAX_DEPTH, Member, NodeId, Position, Value};
use crate::error::{Error, Result};

pub(super) fn parse(document: &mut Document, file: usize, text: &str) -> Result<NodeId> {
    serde_json::from_str::<IgnoredAny>(text).map_err(|error| {
        let position = Position { file, line: error.line(), column: error.column().max(1) };
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let hint = syntax_hint(text, error.line());
        Error::new(document.locate(position), format!("invalid JSON: {cause}{hint}"))
    })?;
    Reader { document, unread: text, position: Position { file, line: 1, column: 1 } }.node(0)
}

/// Reads text that is known to be JSON.
struct Reader<'d, 't> {
    document: &'d mut Document,
    /// The text from `position` on.
    unread: &'t str,
    position: Position,
}

impl<'t> Reader<'_, 't> {
    fn node(&mut self, depth: usize) -> Result<NodeId> {
        let first = self.peek();
        let position = self.position;
        if depth > MAX_DEPTH {
            return Err(self.document.too_deep(position));
        }
        let value = match first {
            Some(b'[') => Value::List(self.children(depth)?),
            Some(b'{') => {
                let children = self.children(depth)?;
                let pairs = children.as_chunks().0.iter();
                Value::Object(
                    self.document.members(pairs.map(|&[key, value]| Member { key, value }))?,
                )
            }
            Some(b'"') => Value::String(self.string()),
            _ => match self
                .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
            {
                "null" => Value::Null,
                "true" => Value::Bool(true),
                "false" => Value::Bool(false),
                number => Value::Number(number.to_owned()),
            },
        };
        Ok(self.document.push(value, position))
    }

    /// A list's items, or an object's keys and values in turn.
    fn children(&mut self, depth: usize) -> Result<Vec<NodeId>> {
        let mut children = Vec::new();
        self.take(1);
        while !matches!(self.peek(), Some(b']' | b'}') | None) {
            children.push(self.node(depth + 1)?);
        }
        self.take(1);
        Ok(children)
    }

    fn string(&mut self) -> String {
        let mut is_escaped = true;
        let is_end = |byte| {
            let is_end = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_end
        };
        let quoted = self.take(self.unread.bytes().position(is_end).map_or(0, |end| end + 1));
        // Half a surrogate pair, left where a script cut a description short, stays as written.
        serde_json::from_str(quoted).unwrap_or_else(|_| quoted.trim_matches('"').to_owned())
    }

    /// The first byte of the next value or closing bracket.
    fn peek(&mut self) -> Option<u8> {
        self.take_while(|byte| byte.is_ascii_whitespace() || matches!(byte, b',' | b':'));
        self.unread.bytes().next()
    }

    fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'t str {
        self.take(self.unread.bytes().take_while(|&byte| is_wanted(byte)).count())
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (taken, unread) = self.unread.split_at(length);
        let Position { line, column, .. } = &mut self.position;
        for letter in taken.chars() {
            (*line, *column) = if letter == '\n' { (*line + 1, 1) } else { (*line, *column + 1) };
        }
        self.unread = unread;
        taken
    }
}
