//! JSON text to nodes. serde_json reports no positions, but its raw values are slices of the text.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::text::syntax_hint;
use super::{Document, MAX_DEPTH, Member, NodeId, Position, Value};
use crate::error::{Error, Result};

pub(super) fn parse(document: &mut Document, file: usize, text: &str) -> Result<NodeId> {
    let root = serde_json::from_str(text).map_err(|error| {
        let position = Position { file, line: error.line(), column: error.column().max(1) };
        Error::new(document.locate(position), describe(&error) + syntax_hint(text, error.line()))
    })?;
    Reader { document, unread: text, position: Position { file, line: 1, column: 1 } }.node(root, 0)
}

struct Reader<'a> {
    document: &'a mut Document,
    /// The text from `position` on. Values are visited in order, so it only shrinks.
    unread: &'a str,
    position: Position,
}

impl Reader<'_> {
    fn node(&mut self, raw: &RawValue, depth: usize) -> Result<NodeId> {
        let text = raw.get();
        let position = self.advance_to(text);
        if depth > MAX_DEPTH {
            return Err(self.document.too_deep(position));
        }
        let invalid =
            |document: &Document, error| Error::new(document.locate(position), describe(&error));
        let value = match text.as_bytes().first() {
            Some(b'{') => {
                let pairs =
                    raw.deserialize_map(Pairs).map_err(|error| invalid(self.document, error))?;
                let mut members = Vec::with_capacity(pairs.len());
                for (key, value) in pairs {
                    members.push(Member {
                        key: self.node(key, depth + 1)?,
                        value: self.node(value, depth + 1)?,
                    });
                }
                Value::Object(self.document.members(members)?)
            }
            Some(b'[') => {
                let items: Vec<&RawValue> =
                    serde_json::from_str(text).map_err(|error| invalid(self.document, error))?;
                Value::List(
                    items
                        .into_iter()
                        .map(|item| self.node(item, depth + 1))
                        .collect::<Result<_>>()?,
                )
            }
            Some(b'"') => Value::String(
                serde_json::from_str(text).map_err(|error| invalid(self.document, error))?,
            ),
            Some(b't' | b'f') => Value::Bool(text == "true"),
            Some(b'n') => Value::Null,
            _ => Value::Number(text.to_owned()),
        };
        Ok(self.document.push(value, position))
    }

    fn advance_to(&mut self, slice: &str) -> Position {
        let (passed, unread) =
            self.unread.split_at(slice.as_ptr().addr() - self.unread.as_ptr().addr());
        for letter in passed.chars() {
            let Position { line, column, .. } = &mut self.position;
            (*line, *column) = if letter == '\n' { (*line + 1, 1) } else { (*line, *column + 1) };
        }
        self.unread = unread;
        self.position
    }
}

fn describe(error: &serde_json::Error) -> String {
    let message = error.to_string();
    format!(
        "invalid JSON: {}",
        message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause)
    )
}

/// An object's members in order, repeated keys included.
struct Pairs;

impl<'de> Visitor<'de> for Pairs {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(
        self,
        mut map: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
