//! The alternatives of a union, and which one of another document each most resembles.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use indexmap::IndexMap;

use super::values::canonical;
use crate::document::NodeId;
use crate::error::Result;
use crate::openapi::{Budget, Schema, Shape};

/// What a schema without a `type` allows, apart from `null`.
const ANY_TYPE: [&str; 5] = ["object", "array", "string", "number", "boolean"];

const OUTLINE_DEPTH: usize = 2;

/// The outlines worked out in one document, by a shape's structure and their depth.
pub(super) type Outlines = HashMap<(Vec<NodeId>, usize), u64>;

/// One alternative of a schema, with what pairing it up needs worked out once.
pub(super) struct Alternative<'a> {
    pub shape: Shape<'a>,
    pub types: Vec<&'a str>,
    pub values: Option<BTreeSet<String>>,
    /// Each property, with its value where it can have only one, as a union's tag does.
    pub tags: IndexMap<&'a str, Option<String>>,
    /// Equal for alternatives that are alike for a few levels; it tells `string[]` from `integer[]`.
    pub outline: u64,
    pub position: usize,
}

impl Alternative<'_> {
    pub fn admits(&self, json_type: &str) -> bool {
        self.types.contains(&json_type)
            || json_type == "integer" && self.types.contains(&"number")
            || self.shape.types().is_none()
    }

    /// How alike two objects are, by shared and then by other properties; none when they are
    /// plainly different alternatives.
    pub fn likeness(&self, other: &Self) -> Option<(usize, Reverse<usize>)> {
        let mut shared = 0;
        for (name, tag) in &self.tags {
            match (tag, other.tags.get(name)) {
                (Some(tag), Some(Some(other))) if tag != other => return None,
                (_, other) => shared += usize::from(other.is_some()),
            }
        }
        let is_related = shared > 0 || self.tags.is_empty() || other.tags.is_empty();
        is_related.then_some((shared, Reverse(other.tags.len() - shared)))
    }

    pub fn describe(&self) -> String {
        match self.tags.iter().find_map(|(name, tag)| Some((name, tag.as_ref()?))) {
            Some((name, tag)) => format!("whose `{name}` is {tag}"),
            None => {
                format!("with `{}`", self.tags.keys().copied().collect::<Vec<_>>().join("`, `"))
            }
        }
    }
}

pub(super) fn alternatives<'a>(
    schema: Schema<'a>,
    outlines: &mut Outlines,
    budget: &Budget,
) -> Result<Vec<Alternative<'a>>> {
    let depth = if schema.shapes.len() > 1 { OUTLINE_DEPTH } else { 0 };
    let mut alternatives = Vec::new();
    for (position, shape) in schema.shapes.into_iter().enumerate() {
        let mut tags = IndexMap::new();
        for (name, nodes) in shape.properties() {
            let values = match &Schema::of(&nodes, budget)?.shapes[..] {
                [only] => allowed_values(only, budget)?,
                _ => None,
            };
            tags.insert(
                name,
                values.filter(|values| values.len() == 1).and_then(|mut values| values.pop_first()),
            );
        }
        let types = shape.types().unwrap_or_else(|| ANY_TYPE.to_vec());
        let outline = outline(&shape, depth, outlines, budget)?;
        alternatives.push(Alternative {
            values: allowed_values(&shape, budget)?,
            types,
            tags,
            outline,
            position,
            shape,
        });
    }
    Ok(alternatives)
}

/// The values other than `null` that every `enum` and `const` of the shape allows.
fn allowed_values(shape: &Shape<'_>, budget: &Budget) -> Result<Option<BTreeSet<String>>> {
    let mut allowed: Option<BTreeSet<String>> = None;
    for values in shape.enumerations() {
        let values = values
            .into_iter()
            .filter(|value| !value.is_null())
            .map(|value| canonical(value, budget));
        let values: BTreeSet<String> = values.collect::<Result<_>>()?;
        allowed = Some(allowed.map_or_else(|| values.clone(), |allowed| &allowed & &values));
    }
    Ok(allowed)
}

fn outline(shape: &Shape<'_>, depth: usize, known: &mut Outlines, budget: &Budget) -> Result<u64> {
    let key = (shape.structure(), depth);
    if let Some(&outline) = known.get(&key) {
        return Ok(outline);
    }
    let mut children = BTreeSet::new();
    if let Some(depth) = depth.checked_sub(1) {
        let unnamed = ["items", "additionalProperties"]
            .map(|keyword| (keyword, shape.all(keyword).collect()));
        for (name, nodes) in shape.properties().into_iter().chain(unnamed) {
            for child in Schema::of(&nodes, budget)?.shapes {
                children.insert((name, outline(&child, depth, known, budget)?));
            }
        }
    }
    let required: BTreeSet<_> = shape.required().into_iter().collect();
    let mut hasher = DefaultHasher::new();
    (shape.types(), allowed_values(shape, budget)?, required, children).hash(&mut hasher);
    known.insert(key, hasher.finish());
    Ok(hasher.finish())
}
