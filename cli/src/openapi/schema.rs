//! A JSON Schema with its `$ref`, `allOf`, `oneOf` and `anyOf` worked out, one level deep.
//!
//! Two spellings of one schema look the same from here: inline or referenced, `nullable: true` or
//! a `null` alternative.

use std::cell::Cell;
use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use crate::document::{Node, NodeId};
use crate::error::{Error, Result};

/// Steps that one run may take, and further ones for each node of its files. Combinators and aliases
/// can describe exponentially many cases in a few lines, and this turns such a document into an error.
const BASE_STEPS: usize = 10_000_000;
const STEPS_PER_NODE: usize = 200;

pub(crate) const JSON_TYPES: [&str; 7] =
    ["object", "array", "string", "integer", "number", "boolean", "null"];

/// Keywords that say what a value is made of, rather than bound or describe it.
const STRUCTURAL: [&str; 7] =
    ["type", "enum", "const", "properties", "required", "additionalProperties", "items"];

/// The most alternatives that one schema may have once nested unions are multiplied out.
const MAX_ALTERNATIVES: usize = 4096;

/// Keywords that say nothing about a value by themselves.
const NEUTRAL: &[&str] = &["$ref", "allOf", "anyOf", "oneOf", "description", "summary", "title"];

/// The steps that are left.
pub(crate) struct Budget(Cell<usize>);

impl Budget {
    pub fn new(nodes: usize) -> Self {
        Self(Cell::new(nodes.saturating_mul(STEPS_PER_NODE).saturating_add(BASE_STEPS)))
    }

    pub fn spend(&self, steps: usize, at: Node<'_>) -> Result<()> {
        self.0.set(self.0.get().checked_sub(steps).ok_or_else(|| too_complex(at))?);
        Ok(())
    }
}

fn too_complex(at: Node<'_>) -> Error {
    Error::new(
        at.location(),
        "too complex to check: schemas or aliases combine in too many ways here",
    )
}

pub(crate) struct Schema<'a> {
    /// The alternatives other than `null`.
    pub shapes: Vec<Shape<'a>>,
    pub is_nullable: bool,
}

/// One alternative: the schema objects that a value must satisfy together.
#[derive(Clone, Default)]
pub(crate) struct Shape<'a> {
    parts: Vec<Node<'a>>,
}

/// A shape whose references and unions are not all followed yet.
#[derive(Clone, Default)]
struct Partial<'a> {
    shape: Shape<'a>,
    pending: Vec<Node<'a>>,
    unions: Vec<Node<'a>>,
    seen: BTreeSet<NodeId>,
}

impl<'a> Schema<'a> {
    /// The schema of values that satisfy all of `nodes`. With none, that is any value.
    pub fn of(nodes: &[Node<'a>], budget: &Budget) -> Result<Self> {
        let mut schema = Self { shapes: Vec::new(), is_nullable: false };
        let mut partials = vec![Partial { pending: nodes.to_vec(), ..Partial::default() }];
        while let Some(mut partial) = partials.pop() {
            partial.follow(budget)?;
            if let Some(union) = partial.unions.pop() {
                for branch in union.items() {
                    budget.spend(partial.seen.len(), union)?;
                    if partials.len() + schema.shapes.len() >= MAX_ALTERNATIVES {
                        return Err(too_complex(union));
                    }
                    partials.push(Partial { pending: vec![branch], ..partial.clone() });
                }
            } else if !partial.shape.parts.iter().any(|part| part.boolean() == Some(false)) {
                schema.is_nullable |= partial.shape.admits_null();
                if partial.shape.types().is_none_or(|types| !types.is_empty()) {
                    schema.shapes.push(partial.shape);
                }
            }
        }
        schema.shapes.reverse();
        Ok(schema)
    }

    /// Whether every value but `null` has this type.
    pub fn is(&self, json_type: &str) -> bool {
        !self.shapes.is_empty()
            && self
                .shapes
                .iter()
                .all(|shape| shape.types().is_some_and(|types| types == [json_type]))
    }

    /// Equal for two schemas made of the same objects.
    pub fn identity(&self) -> (bool, Vec<Vec<NodeId>>) {
        let ids = |shape: &Shape<'_>| shape.parts.iter().map(|part| part.id()).collect();
        (self.is_nullable, self.shapes.iter().map(ids).collect())
    }
}

impl Partial<'_> {
    fn follow(&mut self, budget: &Budget) -> Result<()> {
        while let Some(node) = self.pending.pop() {
            budget.spend(1, node)?;
            if !self.seen.insert(node.id()) {
                continue;
            }
            let size =
                |(_, value): (_, Node<'_>)| 1 + value.members().count() + value.items().count();
            budget.spend(node.members().map(size).sum(), node)?;
            self.pending.extend(node.target().into_iter().chain(node.items_of("allOf")));
            self.unions
                .extend(["oneOf", "anyOf"].into_iter().filter_map(|keyword| node.get(keyword)));
            let is_unread = node.has("$ref") && node.target().is_none();
            if is_unread
                || !node.is_object()
                || node.members().any(|(keyword, _)| !NEUTRAL.contains(&keyword))
            {
                self.shape.parts.push(node);
            }
        }
        Ok(())
    }
}

impl<'a> Shape<'a> {
    pub fn parts(&self) -> impl Iterator<Item = Node<'a>> {
        self.parts.iter().copied()
    }

    /// Equal wherever one schema is used, whatever describes it or makes it nullable there.
    pub fn structure(&self) -> Vec<NodeId> {
        let is_structural = |part: &Node<'_>| STRUCTURAL.iter().any(|keyword| part.has(keyword));
        self.parts().filter(is_structural).map(Node::id).collect()
    }

    /// Every value given for a keyword.
    pub fn all(&self, keyword: &str) -> impl Iterator<Item = Node<'a>> {
        self.parts().filter_map(move |part| part.get(keyword))
    }

    pub fn is_true(&self, keyword: &str) -> bool {
        self.parts().any(|part| part.is_true(keyword))
    }

    /// The `$ref`s that could not be followed, and so leave part of the shape unknown.
    pub fn unread(&self) -> BTreeSet<&'a str> {
        self.parts()
            .filter(|part| part.target().is_none())
            .filter_map(|part| part.get_text("$ref"))
            .collect()
    }

    /// The types other than `null`; none when any type will do.
    pub fn types(&self) -> Option<Vec<&'a str>> {
        let intersect = |left: Vec<&'a str>, right: Vec<&'a str>| {
            let admits = |types: &[&str], name| {
                types.contains(&name) || name == "integer" && types.contains(&"number")
            };
            let both = |&name: &&'a str| admits(&left, name) && admits(&right, name);
            left.iter()
                .chain(&right)
                .copied()
                .filter(both)
                .collect::<IndexSet<_>>()
                .into_iter()
                .collect()
        };
        let mut types =
            self.all("type").map(type_names).reduce(intersect).or_else(|| self.implied_types())?;
        types.retain(|&name| name != "null");
        Some(types)
    }

    /// Authors often leave `type` out where other keywords make it plain.
    fn implied_types(&self) -> Option<Vec<&'a str>> {
        if let Some(values) = self.enumerations().next() {
            return Some(
                values
                    .into_iter()
                    .map(Node::json_type)
                    .collect::<IndexSet<_>>()
                    .into_iter()
                    .collect(),
            );
        }
        let implied = [("properties", "object"), ("items", "array")];
        implied.into_iter().find_map(|(keyword, name)| self.all(keyword).next().map(|_| vec![name]))
    }

    /// Each list of allowed values, from `enum` or `const`.
    pub fn enumerations(&self) -> impl Iterator<Item = Vec<Node<'a>>> {
        self.all("const")
            .map(|value| vec![value])
            .chain(self.all("enum").map(|values| values.items().collect()))
    }

    /// Each property with the schemas that apply to it.
    pub fn properties(&self) -> IndexMap<&'a str, Vec<Node<'a>>> {
        let mut properties: IndexMap<_, Vec<_>> = IndexMap::new();
        for (name, schema) in self.parts().flat_map(|part| part.members_of("properties")) {
            properties.entry(name).or_default().push(schema);
        }
        properties
    }

    pub fn required(&self) -> IndexSet<&'a str> {
        self.all("required").flat_map(Node::items).filter_map(Node::text).collect()
    }

    fn admits_null(&self) -> bool {
        let is_implied = self.all("type").next().is_none()
            && self.enumerations().next().is_none()
            && self.implied_types().is_some();
        self.is_true("nullable")
            || !is_implied
                && self.all("type").all(|types| type_names(types).contains(&"null"))
                && self.enumerations().all(|values| values.iter().any(|value| value.is_null()))
    }
}

/// A name that JSON Schema lacks, such as `file`, counts as a type of its own.
fn type_names(node: Node<'_>) -> Vec<&str> {
    // YAML reads an unquoted `null` as no value rather than as the type's name.
    let names = node.items().take(JSON_TYPES.len()).chain([node]);
    let names = names.filter_map(|name| name.text().or(name.is_null().then_some("null")));
    names.collect::<BTreeSet<_>>().into_iter().collect()
}
