//! Compares paths, operations, their security and their parameters.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;

use super::{Comparison, Flow, Kind, REMOTE_CHANGE};
use crate::document::Node;
use crate::error::Result;
use crate::openapi::{
    Operation, Parameter, PathItem, fill_template, path_items, schema_of, template_names,
};

impl Comparison {
    pub(super) fn documents<'a>(&mut self, old: Node<'a>, new: Node<'a>) -> Result<()> {
        self.items(Flow::Request, path_items(old, "paths"), path_items(new, "paths"))?;
        // The server calls a webhook, so its request is what the client reads.
        self.items(Flow::Response, path_items(old, "webhooks"), path_items(new, "webhooks"))
    }

    /// Compares paths, webhooks or callbacks; `flow` is that of their requests.
    fn items<'a>(
        &mut self,
        flow: Flow,
        old: impl Iterator<Item = PathItem<'a>>,
        new: impl Iterator<Item = PathItem<'a>>,
    ) -> Result<()> {
        let mut by_route: HashMap<String, Vec<PathItem<'_>>> = HashMap::new();
        let mut by_key = HashMap::new();
        for item in new {
            for route in self.routes(flow, item)? {
                by_key.entry(item.path).or_insert_with(|| route.clone());
                by_route.entry(route).or_default().push(item);
            }
        }
        for item in old {
            let routes = self.routes(flow, item)?;
            let Some(successors) = routes.iter().find_map(|route| by_route.get(route)) else {
                item.path.clone_into(&mut self.operation);
                let message = match by_key.get(item.path) {
                    Some(new) => {
                        format!("the server's URL moves it from `{}` to `{new}`", routes[0])
                    }
                    None => "the path was removed".to_owned(),
                };
                self.report(Kind::PathRemoved, item.node, message)?;
                continue;
            };
            for old in item.operations() {
                self.operation = old.title();
                self.budget.spend(successors.len(), old.node)?;
                let candidates =
                    successors.iter().filter_map(|successor| successor.operation(old.method));
                match candidates.min_by_key(|new| new.item.path != item.path) {
                    Some(new) => self.operations(flow, old, new)?,
                    None => self.report(
                        Kind::OperationRemoved,
                        old.node,
                        "the operation was removed".to_owned(),
                    )?,
                }
            }
        }
        Ok(())
    }

    /// Where an item is reached, at each server. Renaming a path parameter, or moving `/v1` into
    /// the server's URL, changes no request.
    fn routes(&self, flow: Flow, item: PathItem<'_>) -> Result<Vec<String>> {
        let route = |base: String| fill_template(&(base + item.path), |_| None);
        let routes: Vec<_> = match flow {
            Flow::Request => item.base_paths().into_iter().map(route).collect(),
            Flow::Response => vec![item.path.to_owned()],
        };
        self.budget.spend(routes.iter().map(|route| 1 + route.len() / 8).sum(), item.node)?;
        Ok(routes)
    }

    fn operations<'a>(&mut self, flow: Flow, old: Operation<'a>, new: Operation<'a>) -> Result<()> {
        if let Some(id) = old.node.get_text("operationId")
            && new.node.get_text("operationId") != Some(id)
        {
            let message = format!(
                "the operation id `{id}` changed, which renames a method of generated clients"
            );
            self.report(
                Kind::OperationIdChanged,
                new.node.get("operationId").unwrap_or(new.node),
                message,
            )?;
        }
        self.parameters(flow, old, new)?;
        self.request_bodies(flow, old, new)?;
        self.responses(flow.reversed(), old, new)?;
        if flow == Flow::Request {
            self.security(old, new)?;
            self.items(Flow::Response, old.callbacks(), new.callbacks())?;
        }
        Ok(())
    }

    fn security(&mut self, old: Operation<'_>, new: Operation<'_>) -> Result<()> {
        let (held, accepted) = (self.credentials(old)?, self.credentials(new)?);
        self.budget.spend(
            held.len() * accepted.iter().map(|way| way.len() + 1).sum::<usize>(),
            new.node,
        )?;
        if held.iter().any(|held| !accepted.iter().any(|needed| needed.is_subset(held))) {
            let message = "credentials or scopes that were enough no longer are".to_owned();
            self.report(
                Kind::SecurityTightened,
                new.node.get("security").unwrap_or(new.node),
                message,
            )?;
        }
        Ok(())
    }

    /// For each way to be let in, the schemes (as a client sees them) and the scopes it takes.
    fn credentials<'a>(&self, operation: Operation<'a>) -> Result<Vec<HashSet<(String, &'a str)>>> {
        let schemes = operation
            .item
            .root
            .get("components")
            .and_then(|components| components.get("securitySchemes"));
        let mut ways = Vec::new();
        for requirement in operation.security() {
            let mut way = HashSet::new();
            self.budget.spend(1, requirement)?;
            for (name, scopes) in requirement.members() {
                let scheme = schemes.and_then(|schemes| schemes.resolve()?.get(name)?.resolve());
                let traits = ["type", "scheme", "in", "name"].map(|key| scheme?.get_text(key));
                let scheme = if scheme.is_some() {
                    format!("{traits:?}").to_lowercase()
                } else {
                    name.to_owned()
                };
                self.budget.spend(1 + scopes.items().count(), scopes)?;
                way.extend(
                    scopes
                        .items()
                        .filter_map(Node::text)
                        .chain([""])
                        .map(|scope| (scheme.clone(), scope)),
                );
            }
            ways.push(way);
        }
        if ways.is_empty() {
            ways.push(HashSet::new());
        }
        Ok(ways)
    }

    fn parameters(&mut self, flow: Flow, old: Operation<'_>, new: Operation<'_>) -> Result<()> {
        let (before, after) = (parameters_on_the_wire(old), parameters_on_the_wire(new));
        let written = old.written_parameters().chain(new.written_parameters());
        self.budget.spend(written.count(), new.node)?;
        let unread = |operation: Operation<'_>| -> BTreeSet<String> {
            operation.written_parameters().filter_map(Node::unread).map(str::to_owned).collect()
        };
        if unread(old) != unread(new) {
            self.report(Kind::TypeChanged, new.node, format!("a parameter {REMOTE_CHANGE}"))?;
        }
        let subject = |parameter: &Parameter<'_>| {
            format!("{} parameter `{}`", parameter.place, parameter.name)
        };
        for (key, old) in &before {
            let Some(new) = after.get(key) else {
                if old.place != "path" {
                    self.report(
                        Kind::ParameterRemoved,
                        old.node,
                        format!("{} was removed", subject(old)),
                    )?;
                }
                continue;
            };
            if serialization(*old) != serialization(*new)
                && self.is_structured(schema_of(old.node))?
            {
                let message = format!("{} is written in another style", subject(new));
                self.report(Kind::SerializationChanged, new.node, message)?;
            }
            self.schemas(flow, &subject(new), new.node, schema_of(old.node), schema_of(new.node))?;
        }
        for (key, new) in after.iter().filter(|(_, new)| new.place != "path") {
            self.presence(flow, &subject(new), before.get(key).map(|old| old.node), new.node)?;
        }
        Ok(())
    }

    /// Compares the `required` of a parameter, a header or a body.
    pub(super) fn presence(
        &mut self,
        flow: Flow,
        subject: &str,
        old: Option<Node<'_>>,
        new: Node<'_>,
    ) -> Result<()> {
        match (flow, old.is_some_and(|old| old.is_true("required")), new.is_true("required")) {
            (Flow::Request, false, true) => {
                self.report(Kind::InputRequired, new, format!("{subject} is now required"))
            }
            (Flow::Response, true, false) => {
                self.report(Kind::OutputOptional, new, format!("{subject} may now be absent"))
            }
            _ => Ok(()),
        }
    }
}

/// Parameters by what identifies them in a request: position in the path, or name.
fn parameters_on_the_wire(operation: Operation<'_>) -> IndexMap<(&str, String), Parameter<'_>> {
    let key = |parameter: Parameter<'_>| match parameter.place {
        "path" => format!(
            "{:?}",
            template_names(operation.item.path).position(|name| name == parameter.name)
        ),
        "header" => parameter.name.to_ascii_lowercase(),
        _ => parameter.name.to_owned(),
    };
    operation
        .parameters()
        .into_iter()
        .map(|parameter| ((parameter.place, key(parameter)), parameter))
        .collect()
}

/// A parameter's `style` and `explode`, with OpenAPI's defaults filled in.
fn serialization(parameter: Parameter<'_>) -> (&str, bool) {
    let default = if matches!(parameter.place, "query" | "cookie") { "form" } else { "simple" };
    let style = parameter.node.get_text("style").unwrap_or(default);
    (style, parameter.node.get("explode").and_then(Node::boolean).unwrap_or(style == "form"))
}
