//! Compares two schemas: everything that the writer may send, the reader must accept.
//!
//! Nested schemas wait in a queue, so neither recursive nor very deep ones use the call stack.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use indexmap::IndexMap;

use super::alternatives::{Alternative, alternatives};
use super::constraints::tightenings;
use super::{Comparison, Flow, Kind, REMOTE_CHANGE};
use crate::document::Node;
use crate::error::Result;
use crate::openapi::{Schema, Shape};

/// The old and the new schemas of one value.
struct Pair<'a> {
    /// The way from the top of the body or parameter: `data[].amount`.
    field: String,
    /// Where to point in the new document when no keyword is to blame.
    at: Node<'a>,
    old: Vec<Node<'a>>,
    new: Vec<Node<'a>>,
}

struct Walk<'c, 'a> {
    comparison: &'c mut Comparison,
    flow: Flow,
    subject: &'c str,
    queue: VecDeque<Pair<'a>>,
}

impl Comparison {
    pub(super) fn schemas<'a>(
        &mut self,
        flow: Flow,
        subject: &str,
        at: Node<'a>,
        old: Option<Node<'a>>,
        new: Option<Node<'a>>,
    ) -> Result<()> {
        let first =
            Pair { field: String::new(), at, old: Vec::from_iter(old), new: Vec::from_iter(new) };
        let mut walk = Walk { comparison: self, flow, subject, queue: VecDeque::from([first]) };
        while let Some(pair) = walk.queue.pop_front() {
            walk.compare(&pair)?;
        }
        Ok(())
    }

    /// Whether a parameter's style matters: it does not for a single string or number.
    pub(super) fn is_structured(&self, schema: Option<Node<'_>>) -> Result<bool> {
        let schema = Schema::of(schema.as_slice(), &self.budget)?;
        Ok(schema.is("array") || schema.is("object"))
    }
}

impl<'a> Walk<'_, 'a> {
    fn compare(&mut self, pair: &Pair<'a>) -> Result<()> {
        let budget = &self.comparison.budget;
        budget.spend(1, pair.at)?;
        let (old, new) = (Schema::of(&pair.old, budget)?, Schema::of(&pair.new, budget)?);
        if !self.comparison.compared.insert((self.flow, old.identity(), new.identity())) {
            return Ok(());
        }
        let unread = |schema: &Schema<'a>| {
            schema.shapes.iter().flat_map(Shape::unread).collect::<BTreeSet<_>>()
        };
        if unread(&old) != unread(&new) {
            return self.report(Kind::TypeChanged, pair, pair.at, REMOTE_CHANGE);
        }
        let retyped = format!("changed type from {} to {}", type_names(&old), type_names(&new));
        let (writes_null, reads_null) =
            self.flow.writer_and_reader(old.is_nullable, new.is_nullable);
        let [in_old, in_new] = &mut self.comparison.outlines;
        let (old, new) = (alternatives(old, in_old, budget)?, alternatives(new, in_new, budget)?);
        let (written, read) = self.flow.writer_and_reader(old, new);
        let is_read =
            |json_type: &&str| read.iter().any(|alternative| alternative.admits(json_type));
        if !written.iter().flat_map(|alternative| &alternative.types).all(is_read) {
            return self.report(Kind::TypeChanged, pair, pair.at, &retyped);
        }
        if writes_null && !reads_null {
            self.refuse(Kind::TypeChanged, pair, "null")?;
        }
        let is_union = written.len() > 1 || read.len() > 1;
        for writer in &written {
            for json_type in &writer.types {
                let size = 1 + writer.tags.len() + writer.values.as_ref().map_or(0, BTreeSet::len);
                self.comparison.budget.spend(read.len() * size, pair.at)?;
                // An enum is checked by its values, all at once, whatever their types.
                let is_rival = |reader: &&Alternative<'_>| {
                    reader.admits(json_type) || writer.values.is_some() && reader.values.is_some()
                };
                let readers: Vec<_> = read.iter().filter(is_rival).collect();
                self.alternative(pair, json_type, writer, &readers, is_union)?;
                if writer.values.is_some() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Checks one of the writer's alternatives against the reader's alternatives of its type.
    fn alternative(
        &mut self,
        pair: &Pair<'a>,
        json_type: &str,
        writer: &Alternative<'a>,
        readers: &[&Alternative<'a>],
        is_union: bool,
    ) -> Result<()> {
        let is_listed = |value| {
            readers
                .iter()
                .any(|reader| reader.values.as_ref().is_some_and(|all| all.contains(value)))
        };
        let unlisted = writer
            .values
            .as_ref()
            .map(|values| values.iter().filter(|value| !is_listed(*value)).collect::<Vec<_>>());
        if unlisted.as_ref().is_some_and(Vec::is_empty) {
            return Ok(());
        }
        let mut candidates = Vec::new();
        for reader in readers.iter().filter(|reader| reader.values.is_none()) {
            let (old, new) = self.flow.writer_and_reader(&writer.shape, &reader.shape);
            let tightenings =
                tightenings(self.flow, json_type, (old, new), &self.comparison.budget)?;
            let rank = (
                writer.likeness(reader),
                writer.outline == reader.outline,
                Reverse(tightenings.len()),
                writer.position == reader.position,
            );
            candidates.push((rank, tightenings, old, new));
        }
        let Some(((likeness, ..), tightenings, old, new)) =
            candidates.into_iter().max_by_key(|(rank, ..)| *rank)
        else {
            let Some(unlisted) = unlisted else {
                return self.refuse(Kind::EnumChanged, pair, "values outside an enum");
            };
            return unlisted.iter().try_for_each(|value| {
                self.refuse(Kind::EnumChanged, pair, &format!("the value {value}"))
            });
        };
        if is_union && likeness.is_none() {
            return self.refuse(
                Kind::TypeChanged,
                pair,
                &format!("the alternative {}", writer.describe()),
            );
        }
        for tightening in tightenings {
            self.report(
                Kind::ConstraintChanged,
                pair,
                tightening.at.unwrap_or(pair.at),
                &tightening.description,
            )?;
        }
        match json_type {
            "object" => self.objects(pair, old, new),
            "array" => self.arrays(pair, old, new),
            _ => Ok(()),
        }
    }

    fn objects(&mut self, pair: &Pair<'a>, old: &Shape<'a>, new: &Shape<'a>) -> Result<()> {
        if !self.comparison.compared_objects.insert((self.flow, old.structure(), new.structure())) {
            return Ok(());
        }
        let (before, after) = (self.visible_properties(old)?, self.visible_properties(new)?);
        let child = |name: &str, at, old: &[Node<'a>], new: &[Node<'a>]| {
            let field = if pair.field.is_empty() {
                name.to_owned()
            } else {
                format!("{}.{name}", pair.field)
            };
            Pair { field, at, old: old.to_vec(), new: new.to_vec() }
        };
        for (name, old) in &before {
            match after.get(name) {
                Some(new) => self.enqueue(child(name, new[0], old, new))?,
                None => self.report(
                    Kind::FieldRemoved,
                    &child(name, old[0], &[], &[]),
                    old[0],
                    "was removed",
                )?,
            }
        }
        // A hidden or removed field may stay in `required` without obliging anyone.
        let required = |shape: &Shape<'a>, visible: &IndexMap<_, _>| {
            let (declared, mut required) = (shape.properties(), shape.required());
            required.retain(|name| visible.contains_key(name) || !declared.contains_key(name));
            required
        };
        let (written, read) =
            self.flow.writer_and_reader(required(old, &before), required(new, &after));
        for name in read.difference(&written) {
            let at = after.get(name).map_or(pair.at, |nodes| nodes[0]);
            let field = child(name, at, &[], &[]);
            match self.flow {
                Flow::Request => self.report(Kind::InputRequired, &field, at, "is now required")?,
                Flow::Response if before.contains_key(name) && !after.contains_key(name) => {}
                Flow::Response => {
                    self.report(Kind::OutputOptional, &field, at, "may now be absent")?
                }
            }
        }
        let [old, new] =
            [old, new].map(|shape| shape.all("additionalProperties").collect::<Vec<_>>());
        let is_closed = |nodes: &[Node<'_>]| nodes.iter().any(|node| node.boolean() == Some(false));
        match (is_closed(&old), is_closed(&new), self.flow) {
            // Clients are expected to ignore response fields that they do not know.
            (true, ..) => Ok(()),
            (false, true, Flow::Request) => {
                self.refuse(Kind::ConstraintChanged, pair, "unknown fields")
            }
            _ if old.is_empty() && (new.is_empty() || is_closed(&new)) => Ok(()),
            _ => self.enqueue(child("*", new.first().copied().unwrap_or(pair.at), &old, &new)),
        }
    }

    /// The properties that travel in this direction, each with at least one schema.
    fn visible_properties(&self, shape: &Shape<'a>) -> Result<IndexMap<&'a str, Vec<Node<'a>>>> {
        let hidden_by = if self.flow == Flow::Request { "readOnly" } else { "writeOnly" };
        let mut visible = IndexMap::new();
        for (name, nodes) in shape.properties() {
            let schema = Schema::of(&nodes, &self.comparison.budget)?;
            if !schema.shapes.iter().any(|shape| shape.is_true(hidden_by)) {
                visible.insert(name, nodes);
            }
        }
        Ok(visible)
    }

    fn arrays(&mut self, pair: &Pair<'a>, old: &Shape<'a>, new: &Shape<'a>) -> Result<()> {
        let leading =
            |shape: &Shape<'a>| shape.all("prefixItems").flat_map(Node::items).collect::<Vec<_>>();
        let (old_leading, new_leading) = (leading(old), leading(new));
        let positions = (0..old_leading.len().max(new_leading.len())).map(Some).chain([None]);
        for position in positions {
            let [old, new] = [(old, &old_leading), (new, &new_leading)].map(|(shape, leading)| {
                position
                    .and_then(|index| leading.get(index))
                    .map_or_else(|| shape.all("items").collect(), |&node| vec![node])
            });
            let field = format!(
                "{}[{}]",
                pair.field,
                position.map(|index| index.to_string()).unwrap_or_default()
            );
            self.enqueue(Pair { field, at: new.first().copied().unwrap_or(pair.at), old, new })?;
        }
        Ok(())
    }

    fn enqueue(&mut self, pair: Pair<'a>) -> Result<()> {
        self.comparison.budget.spend(1 + pair.field.len() / 8, pair.at)?;
        self.queue.push_back(pair);
        Ok(())
    }

    /// Reports something that the writer allows and the reader does not.
    fn refuse(&mut self, kind: Kind, pair: &Pair<'a>, what: &str) -> Result<()> {
        let verb = if self.flow == Flow::Request { "no longer accepts" } else { "may now hold" };
        self.report(kind, pair, pair.at, &format!("{verb} {what}"))
    }

    fn report(&mut self, kind: Kind, pair: &Pair<'a>, at: Node<'a>, predicate: &str) -> Result<()> {
        let message = match pair.field.as_str() {
            "" => format!("{} {predicate}", self.subject),
            field => format!("`{field}` in {} {predicate}", self.subject),
        };
        self.comparison.report(kind, at, message)
    }
}

fn type_names(schema: &Schema<'_>) -> String {
    let names = schema.shapes.iter().flat_map(|shape| shape.types().unwrap_or_else(|| vec!["any"]));
    let names: Vec<_> = names.collect::<BTreeSet<_>>().into_iter().collect();
    match (names.is_empty(), schema.is_nullable) {
        (true, true) => "null".to_owned(),
        (true, false) => "nothing".to_owned(),
        (false, _) => names.join(" or "),
    }
}
