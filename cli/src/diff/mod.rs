//! Finds the changes between two documents that break a client written against the older one.

mod alternatives;
mod constraints;
mod messages;
mod operations;
mod schemas;
mod values;

use std::collections::HashSet;
use std::fmt;

use serde::Serialize;

use crate::document::{Document, Node, NodeId, Unresolved};
use crate::error::{Error, Location, Printable, Result};
use crate::openapi::Budget;
use alternatives::Outlines;

const REMOTE_CHANGE: &str = "changed a remote `$ref`, which is not fetched";

#[derive(Serialize)]
pub(crate) struct Change {
    pub kind: Kind,
    /// `GET /v1/orders`, or the path alone when all of it is gone.
    pub operation: String,
    pub message: String,
    /// In the old document for what was removed, and otherwise in the new one.
    #[serde(flatten)]
    pub location: Location,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    PathRemoved,
    OperationRemoved,
    OperationIdChanged,
    SecurityTightened,
    ParameterRemoved,
    SerializationChanged,
    BodyRemoved,
    MediaTypeRemoved,
    ResponseRemoved,
    HeaderRemoved,
    FieldRemoved,
    InputRequired,
    OutputOptional,
    TypeChanged,
    EnumChanged,
    ConstraintChanged,
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}: {}: {}",
            self.location,
            Printable(&self.operation),
            Printable(&self.message)
        )
    }
}

/// Who writes a value. A request breaks when fewer values are accepted, and a response when more
/// may be sent.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Flow {
    Request,
    Response,
}

impl Flow {
    /// Orders an old and a new thing as the one that writes and the one that must accept.
    fn writer_and_reader<T>(self, old: T, new: T) -> (T, T) {
        match self {
            Self::Request => (old, new),
            Self::Response => (new, old),
        }
    }

    fn reversed(self) -> Self {
        match self {
            Self::Request => Self::Response,
            Self::Response => Self::Request,
        }
    }
}

type Identity = (bool, Vec<Vec<NodeId>>);

struct Comparison {
    budget: Budget,
    changes: Vec<Change>,
    /// The title of the operation being compared.
    operation: String,
    /// Pairs of schemas already compared. This ends recursion, and reports a shared schema once.
    compared: HashSet<(Flow, Identity, Identity)>,
    /// The same for the fields of an object, which many unions may share.
    compared_objects: HashSet<(Flow, Vec<NodeId>, Vec<NodeId>)>,
    /// For the old document and for the new one.
    outlines: [Outlines; 2],
}

impl Comparison {
    fn report(&mut self, kind: Kind, at: Node<'_>, message: String) -> Result<()> {
        self.budget.spend(self.operation.len() + message.len(), at)?;
        self.changes.push(Change {
            kind,
            operation: self.operation.clone(),
            message,
            location: at.location(),
        });
        Ok(())
    }
}

pub(crate) fn breaking_changes(old: &Document, new: &Document) -> Result<Vec<Change>> {
    for (reference, why) in old.unresolved().chain(new.unresolved()) {
        if let Unresolved::Broken(why) = why {
            let message =
                format!("cannot follow `{}`: {why}", reference.text().unwrap_or_default());
            return Err(Error::new(reference.location(), message));
        }
    }
    let mut comparison = Comparison {
        budget: Budget::new(old.size() + new.size()),
        changes: Vec::new(),
        operation: String::new(),
        compared: HashSet::new(),
        compared_objects: HashSet::new(),
        outlines: Default::default(),
    };
    comparison.documents(old.root(), new.root())?;
    Ok(comparison.changes)
}
