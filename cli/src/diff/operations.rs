//! Compares paths, operations, parameters, bodies and responses.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::{Comparison, Flow, Kind};
use crate::document::Node;
use crate::error::Result;
use crate::openapi::{
    Operation, Parameter, PathItem, essence, fill_template, path_items, schema_of, template_names,
};

impl Comparison {
    /// Compares `paths` or `webhooks`; `flow` is that of their requests.
    pub(super) fn section(
        &mut self,
        name: &str,
        flow: Flow,
        old: Node<'_>,
        new: Node<'_>,
    ) -> Result<()> {
        // Renaming a path parameter, or moving `/v1` into the server's URL, changes no request.
        let route = |item: PathItem<'_>| match flow {
            Flow::Request => fill_template(&(item.base_path() + item.path), |_| None),
            Flow::Response => item.path.to_owned(),
        };
        let mut routes: HashMap<String, Vec<PathItem<'_>>> = HashMap::new();
        for item in path_items(new, name) {
            routes.entry(route(item)).or_default().push(item);
        }
        for item in path_items(old, name) {
            let Some(successors) = routes.get(&route(item)) else {
                item.path.clone_into(&mut self.operation);
                self.report(Kind::PathRemoved, item.node, "the path was removed".to_owned())?;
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

    fn operations(&mut self, flow: Flow, old: Operation<'_>, new: Operation<'_>) -> Result<()> {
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
        self.security(old, new)?;
        self.parameters(flow, old, new)?;
        self.request_bodies(flow, old, new)?;
        self.responses(flow.reversed(), old, new)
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
        self.budget.spend(before.len() + after.len(), new.node)?;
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
    fn presence(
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

    fn request_bodies(&mut self, flow: Flow, old: Operation<'_>, new: Operation<'_>) -> Result<()> {
        if let (Some(body), None) = (old.request_body(), new.request_body()) {
            return self.report(Kind::BodyRemoved, body, "request body was removed".to_owned());
        }
        let old = old.request_body().and_then(Node::resolve);
        let Some(new) = new.request_body().and_then(Node::resolve) else { return Ok(()) };
        self.presence(flow, "request body", old, new)?;
        old.map_or(Ok(()), |old| self.contents(flow, "request body", old, new))
    }

    fn responses(&mut self, flow: Flow, old: Operation<'_>, new: Operation<'_>) -> Result<()> {
        let after: HashMap<_, _> =
            new.responses().map(|(status, node)| (status.to_ascii_uppercase(), node)).collect();
        self.budget.spend(after.len(), new.node)?;
        for (status, old) in old.responses() {
            self.budget.spend(1, old)?;
            let subject = format!("response {status}");
            let is_success = status.starts_with(['2', '3']);
            let range = format!("{}XX", status.chars().next().unwrap_or_default());
            let fallback = if is_success { None } else { after.get("DEFAULT") };
            match after.get(&status.to_ascii_uppercase()).or(after.get(&range)).or(fallback) {
                Some(new) => {
                    if let (Some(old), Some(new)) = (old.resolve(), new.resolve()) {
                        self.headers(flow, &subject, old, new)?;
                        self.contents(flow, &subject, old, new)?;
                    }
                }
                None if is_success => {
                    self.report(Kind::ResponseRemoved, old, format!("{subject} was removed"))?
                }
                None => {}
            }
        }
        Ok(())
    }

    fn headers(&mut self, flow: Flow, response: &str, old: Node<'_>, new: Node<'_>) -> Result<()> {
        let after: HashMap<_, _> = new
            .members_of("headers")
            .map(|(name, node)| (name.to_ascii_lowercase(), node))
            .collect();
        self.budget.spend(after.len(), new)?;
        for (name, old) in old.members_of("headers") {
            let subject = format!("header `{name}` of {response}");
            let Some(new) = after.get(&name.to_ascii_lowercase()) else {
                self.report(Kind::HeaderRemoved, old, format!("{subject} was removed"))?;
                continue;
            };
            if let (Some(old), Some(new)) = (old.resolve(), new.resolve()) {
                self.presence(flow, &subject, Some(old), new)?;
                self.schemas(flow, &subject, new, schema_of(old), schema_of(new))?;
            }
        }
        Ok(())
    }

    fn contents(&mut self, flow: Flow, subject: &str, old: Node<'_>, new: Node<'_>) -> Result<()> {
        let after: HashMap<_, _> =
            new.members_of("content").map(|(name, node)| (media_key(name), node)).collect();
        self.budget.spend(after.len(), new)?;
        for (name, old) in old.members_of("content") {
            let range = format!("{}/*", essence(name).split('/').next().unwrap_or_default());
            match [&media_key(name), &range, "*/*"].into_iter().find_map(|key| after.get(key)) {
                Some(&new) => {
                    self.schemas(flow, subject, new, old.get("schema"), new.get("schema"))?
                }
                None => self.report(
                    Kind::MediaTypeRemoved,
                    old,
                    format!("{subject} is no longer `{name}`"),
                )?,
            }
        }
        Ok(())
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

/// A media type without its `charset`. Other parameters stay, since they may carry a version.
fn media_key(media_type: &str) -> String {
    let lower = media_type.to_ascii_lowercase();
    lower
        .split(';')
        .map(str::trim)
        .filter(|part| !part.starts_with("charset="))
        .collect::<Vec<_>>()
        .join(";")
}
