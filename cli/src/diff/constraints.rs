//! Compares the keywords that limit a value of a given type: bounds, patterns and formats.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::Flow;
use super::values::{Number, canonical};
use crate::document::Node;
use crate::error::Result;
use crate::openapi::{Budget, Shape};

/// Each bound, the type it applies to, and how a tighter one compares.
const BOUNDS: [(&str, &str, Ordering); 8] = [
    ("minimum", "number", Ordering::Greater),
    ("maximum", "number", Ordering::Less),
    ("minLength", "string", Ordering::Greater),
    ("maxLength", "string", Ordering::Less),
    ("minItems", "array", Ordering::Greater),
    ("maxItems", "array", Ordering::Less),
    ("minProperties", "object", Ordering::Greater),
    ("maxProperties", "object", Ordering::Less),
];

/// Keywords whose values cannot be ordered, so that any new value may refuse something.
const OPAQUE: [&str; 10] = [
    "pattern",
    "format",
    "multipleOf",
    "uniqueItems",
    "not",
    "if",
    "then",
    "else",
    "contains",
    "dependentRequired",
];

/// Pairs of formats of which the second holds every value of the first.
const WIDER_FORMATS: [(&str, &str); 2] = [("int32", "int64"), ("float", "double")];

/// A keyword by which the reader refuses values that the writer allows.
pub(super) struct Tightening<'a> {
    /// The keyword in the new document, unless it was removed.
    pub at: Option<Node<'a>>,
    pub description: String,
}

#[derive(Clone, Copy)]
struct Bound<'a> {
    node: Node<'a>,
    limit: Number,
    is_exclusive: bool,
}

pub(super) fn tightenings<'a>(
    flow: Flow,
    json_type: &str,
    (old, new): (&Shape<'a>, &Shape<'a>),
    budget: &Budget,
) -> Result<Vec<Tightening<'a>>> {
    let mut found = Vec::new();
    let mut report = |keyword, old: Option<String>, new: Option<String>, at| {
        let [old, new] = [old, new].map(|value| value.unwrap_or_else(|| "none".to_owned()));
        found.push(Tightening {
            at,
            description: format!("changed `{keyword}` from {old} to {new}"),
        });
    };
    let is_integer = json_type == "integer";
    for (keyword, applies_to, tighter) in BOUNDS {
        if applies_to != json_type && !(is_integer && applies_to == "number") {
            continue;
        }
        let [old, new] = [old, new].map(|shape| tightest(shape, keyword, tighter, is_integer));
        let (written, read) = flow.writer_and_reader(old, new);
        if read.is_some_and(|read| {
            written.is_none_or(|written| read.is_tighter_than(written, tighter))
        }) {
            report(
                keyword,
                old.map(Bound::describe),
                new.map(Bound::describe),
                new.map(|bound| bound.node),
            );
        }
    }
    let (writer, reader) = flow.writer_and_reader(old, new);
    for keyword in OPAQUE {
        let values =
            |shape: &Shape<'_>| shape.all(keyword).map(|node| canonical(node, budget)).collect();
        let written: Result<BTreeSet<String>> = values(writer);
        let written = written?;
        for read in reader.all(keyword) {
            let is_implied = writer.all(keyword).any(|written| implies(keyword, written, read));
            if read.boolean() != Some(false)
                && !is_implied
                && !written.contains(&canonical(read, budget)?)
            {
                let [old, new] = [old, new].map(|shape| shape.all(keyword).next());
                let describe =
                    |node: Option<Node<'_>>| node.map(|node| canonical(node, budget)).transpose();
                report(keyword, describe(old)?, describe(new)?, new);
            }
        }
    }
    Ok(found)
}

/// Whether every value that satisfies `written` also satisfies `read`.
fn implies(keyword: &str, written: Node<'_>, read: Node<'_>) -> bool {
    let (Some(written), Some(read)) = (written.text(), read.text()) else { return false };
    match (keyword, Number::parse(written), Number::parse(read)) {
        ("format", ..) => WIDER_FORMATS.contains(&(written, read)),
        ("multipleOf", Some(written), Some(read)) => (written.float / read.float).fract() == 0.0,
        _ => false,
    }
}

fn tightest<'a>(
    shape: &Shape<'a>,
    keyword: &str,
    tighter: Ordering,
    is_integer: bool,
) -> Option<Bound<'a>> {
    let exclusive = match keyword {
        "minimum" => Some("exclusiveMinimum"),
        "maximum" => Some("exclusiveMaximum"),
        _ => None,
    };
    let bound = |node: Option<Node<'a>>, is_exclusive: bool| {
        let node = node?;
        let limit = Number::parse(node.text()?)?;
        // For integers, `> 0` is `>= 1`.
        Some(match limit.offset(tighter as i128).filter(|_| is_exclusive && is_integer) {
            Some(limit) => Bound { node, limit, is_exclusive: false },
            None => Bound { node, limit, is_exclusive },
        })
    };
    // OpenAPI 3.0 has a flag beside the bound, and 3.1 a bound of its own.
    let bounds = shape.parts().flat_map(|part| {
        let flag_or_bound = exclusive.and_then(|keyword| part.get(keyword));
        [
            bound(part.get(keyword), flag_or_bound.and_then(Node::boolean) == Some(true)),
            bound(flag_or_bound, true),
        ]
    });
    let is_least_count = exclusive.is_none() && tighter == Ordering::Greater;
    bounds
        .flatten()
        .filter(|bound| !is_least_count || bound.limit.float > 0.0)
        .reduce(|best, next| if next.is_tighter_than(best, tighter) { next } else { best })
}

impl Bound<'_> {
    fn is_tighter_than(self, other: Self, tighter: Ordering) -> bool {
        match self.limit.compare(other.limit) {
            Ordering::Equal => self.is_exclusive && !other.is_exclusive,
            order => order == tighter,
        }
    }

    fn describe(self) -> String {
        format!("{}{}", self.limit, if self.is_exclusive { " (exclusive)" } else { "" })
    }
}
