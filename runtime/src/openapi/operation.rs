//! One endpoint as an OpenAPI operation.

use axum::http::Method;
use serde_json::json;

use super::responses::{Success, header_parameter};
use super::{SECURITY_SCHEME, Writer, mark, words};
use crate::action::{ActionModel, OutputShape};
use crate::codec::SchemaJson;
use crate::descriptor::Operation;
use crate::http::{Endpoint, Route, Task, idempotency};
use crate::model::{Model, Write};
use crate::{BuildError, schema};

/// What sets one kind of task apart in the document.
pub(super) struct Outline {
    /// Clients are generated from it, so it depends on nothing but the resource and the verb.
    id: String,
    summary: String,
    description: String,
    query: Vec<SchemaJson>,
    request: Option<SchemaJson>,
    pub(super) success: Success,
    /// Whether it takes `If-Match` and `If-None-Match`.
    pub(super) is_conditional: bool,
}

impl Outline {
    fn new(id: String, summary: String, description: &str, success: Success) -> Self {
        Self {
            id,
            summary,
            description: description.to_owned(),
            query: Vec::new(),
            request: None,
            success,
            is_conditional: false,
        }
    }

    fn taking(self, request: SchemaJson) -> Self {
        Self { request: Some(request), ..self }
    }

    fn conditional(self) -> Self {
        Self { is_conditional: true, ..self }
    }
}

const BULK: &str =
    "Each item succeeds or fails on its own. The results are in the order of the request.";

impl Writer<'_> {
    pub(super) fn operation(
        &mut self,
        route: &Route,
        endpoint: &Endpoint,
    ) -> Result<SchemaJson, BuildError> {
        let api = self.api;
        let outline = match endpoint.task {
            Task::Resource(model, operation) => self.resource(&api.models[model], operation)?,
            Task::Action(action) => self.action(&api.actions[action])?,
            Task::BulkAction(action) => self.bulk_action(&api.actions[action])?,
            Task::CancelOperation => {
                let description = "Stops an operation that has not finished. What it has already done is not undone.";
                let success =
                    Success::tagged(200, "The cancelled operation.", self.operation_schema()?);
                Outline::new(
                    "cancel_operation".into(),
                    "Cancel an operation".into(),
                    description,
                    success,
                )
            }
            Task::Batch | Task::Document => self.batch()?,
        };
        let mut operation = json!({
            "operationId": outline.id,
            "summary": outline.summary,
            "description": outline.description,
            "tags": [self.tag(endpoint).0],
            "parameters": outline.query.iter().cloned().chain(self.header_parameters(endpoint, &outline)).collect::<Vec<_>>(),
            "responses": self.responses(route, endpoint, &outline)?,
            "security": if api.authenticator.is_some() { json!([{ SECURITY_SCHEME: endpoint.scope.as_slice() }]) } else { json!([]) },
        });
        if let Some(schema) = outline.request {
            operation["requestBody"] = json!({ "required": true, "content": { endpoint.takes.media_type(): { "schema": schema } } });
        }
        mark(
            &mut operation,
            endpoint.model.is_some_and(|model| api.models[model].descriptor.deprecation.is_some()),
            &[],
        );
        Ok(operation)
    }

    fn header_parameters(&self, endpoint: &Endpoint, outline: &Outline) -> Vec<SchemaJson> {
        let text = || json!({ "type": "string" });
        let trace = "Ties the request to the server's logs. One is made unless this is 1 to 128 visible ASCII characters.";
        let mut headers =
            vec![header_parameter(self.api.site.dialect.trace_header().0, trace, text())];
        if endpoint.method == Method::POST {
            let key = json!({ "type": "string", "minLength": 1, "maxLength": idempotency::LONGEST_KEY, "pattern": "^[!-~]([\\t -~]*[!-~])?$" });
            let description =
                "Makes a retry safe: the same key and body get the first successful answer again.";
            headers.push(header_parameter("Idempotency-Key", description, key));
        }
        if outline.is_conditional {
            headers.push(header_parameter(
                "If-Match",
                "Proceeds only if the current ETag is one of these.",
                text(),
            ));
            headers.push(header_parameter(
                "If-None-Match",
                "Proceeds only if the current ETag is none of these.",
                text(),
            ));
        }
        headers
    }

    fn resource(&mut self, model: &Model, operation: Operation) -> Result<Outline, BuildError> {
        let (api, noun, one) = (self.api, model.descriptor.noun, words(model));
        let (plural, many) =
            (self.plural(model), model.descriptor.segment.replace(['-', '_'], " "));
        let dialect = api.site.dialect;
        Ok(match operation {
            Operation::List => {
                let success = Success::tagged(200, "One page.", self.page(model)?);
                let outline = Outline::new(
                    format!("list_{plural}"),
                    format!("List {many}"),
                    "Returns one page of the collection.",
                    success,
                );
                Outline {
                    query: [dialect.list_parameters(api, model), dialect.view_parameters(model)]
                        .concat(),
                    ..outline.conditional()
                }
            }
            Operation::Get => {
                let mut success = Success::tagged(200, &format!("The {one}."), self.view(model)?);
                if api.operations == Some(model.index) {
                    success.headers.push(("Retry-After", false));
                }
                let outline = Outline::new(
                    format!("get_{noun}"),
                    format!("Get one {one}"),
                    "Returns its current state.",
                    success,
                );
                Outline { query: dialect.view_parameters(model), ..outline.conditional() }
            }
            Operation::Create => {
                let mut success =
                    Success::tagged(201, &format!("The new {one}."), self.whole(model)?);
                success.headers.push(("Location", true));
                success.created = Some(model.index);
                Outline::new(
                    format!("create_{noun}"),
                    format!("Create one {one}"),
                    "The server chooses the id.",
                    success,
                )
                .taking(self.request(model, Write::Create)?)
            }
            Operation::Replace | Operation::Patch => {
                let (write, description) = match operation {
                    Operation::Replace => (
                        Write::Replace,
                        "Fields that are left out return to their defaults. Those that the server sets are ignored.",
                    ),
                    _ => (
                        Write::Patch,
                        "Applies a JSON Merge Patch (RFC 7396): fields that are left out stay, and null clears one.",
                    ),
                };
                let success =
                    Success::tagged(200, &format!("The {one} as it now is."), self.whole(model)?);
                Outline::new(
                    format!("{write:?}_{noun}").to_lowercase(),
                    format!("{write:?} one {one}"),
                    description,
                    success,
                )
                .taking(self.request(model, write)?)
                .conditional()
            }
            Operation::Delete => {
                let success = Success::new(204, "It is deleted.", None);
                Outline::new(
                    format!("delete_{noun}"),
                    format!("Delete one {one}"),
                    "Its sub-resources go with it.",
                    success,
                )
                .conditional()
            }
            Operation::BulkCreate => {
                let (item, data) = (self.request(model, Write::Create)?, self.whole(model)?);
                self.bulk(model, "create", Some(item), Some(data))?
            }
            Operation::BulkUpdate => {
                let (patch, data) = (self.request(model, Write::Patch)?, self.whole(model)?);
                let item = self.with_id(
                    model,
                    &format!("{}BulkUpdateItem", model.descriptor.name),
                    &patch,
                )?;
                self.bulk(model, "update", Some(item), Some(data))?
            }
            Operation::BulkDelete => self.bulk(model, "delete", None, None)?,
        })
    }

    /// A sub-resource's name is unique only under its parent.
    fn plural(&self, model: &Model) -> String {
        let parent = model
            .parent
            .map(|parent| format!("{}_", self.api.models[parent.model].descriptor.noun));
        parent.unwrap_or_default() + &model.descriptor.segment.replace('-', "_")
    }

    fn action(&mut self, action: &ActionModel) -> Result<Outline, BuildError> {
        let (spec, model) = (&action.spec, &self.api.models[action.model]);
        let (target, phrase) = match spec.on_item {
            true => (model.descriptor.noun.to_owned(), format!("one {}", words(model))),
            false => (self.plural(model), model.descriptor.segment.replace('-', " ")),
        };
        let success = match (self.output(action)?, spec.output) {
            _ if action.is_long_running() => {
                let mut success = Success::tagged(
                    202,
                    "The operation that will do the work.",
                    self.operation_schema()?,
                );
                success.headers.extend([("Operation-Location", true), ("Retry-After", true)]);
                success.created = self.api.operations;
                success
            }
            (None, _) => Success::new(204, "It is done.", None),
            (Some(schema), OutputShape::Resource(_)) => Success::tagged(200, "The result.", schema),
            (schema, _) => Success::new(200, "The result.", schema),
        };
        let summary = format!("{} {phrase}", capitalized(spec.verb).replace('-', " "));
        let description = spec.description.clone().unwrap_or_else(|| format!("{summary}."));
        let outline = Outline::new(
            format!("{}_{target}", spec.verb.replace('-', "_")),
            summary,
            &description,
            success,
        );
        Ok(Outline {
            request: action.input.as_ref().map(|(schema, _)| schema.clone()),
            is_conditional: spec.on_item,
            ..outline
        })
    }

    fn bulk_action(&mut self, action: &ActionModel) -> Result<Outline, BuildError> {
        let (verb, model) = (action.spec.verb, &self.api.models[action.model]);
        let name = format!("{}Item", bulk_name(model, verb));
        let item = action
            .input
            .as_ref()
            .map(|(schema, _)| self.with_id(model, &name, schema))
            .transpose()?;
        let data = self.output(action)?;
        self.bulk(model, verb, item, data)
    }

    /// Without an `item`, the request lists ids.
    fn bulk(
        &mut self,
        model: &Model,
        verb: &str,
        item: Option<SchemaJson>,
        data: Option<SchemaJson>,
    ) -> Result<Outline, BuildError> {
        let name = bulk_name(model, verb);
        let (member, item) = item
            .map_or_else(|| ("ids", model.descriptor.id_format.schema()), |item| ("data", item));
        let request = self.listing(&format!("{name}Request"), member, item)?;
        let success =
            Success::new(200, "The result of each item.", Some(self.results(&name, data, false)?));
        let summary =
            format!("{} several {}", capitalized(verb), model.descriptor.segment).replace('-', " ");
        Ok(Outline::new(
            format!("bulk_{}_{}", verb.replace('-', "_"), self.plural(model)),
            summary,
            BULK,
            success,
        )
        .taking(request))
    }

    fn batch(&mut self) -> Result<Outline, BuildError> {
        let part = json!({
            "method": { "type": "string", "enum": ["GET", "POST", "PUT", "PATCH", "DELETE"] },
            "path": { "type": "string", "pattern": "^/[^\\x00]*$", "description": "The path, with its query." },
            "headers": {
                "type": "object",
                "maxProperties": 100,
                "propertyNames": { "type": "string", "pattern": "^[0-9A-Za-z!#$%&'*+.^_`|~-]+$" },
                "additionalProperties": { "type": "string", "pattern": "^[^\\x00-\\x08\\x0a-\\x1f\\x7f]*$" },
                "description": "Such as `If-Match` and `Idempotency-Key`. The credentials are those of the batch.",
            },
            "body": { "description": "The JSON body, if the request has one." },
        });
        let part =
            self.components.add("BatchPart", schema::closed_object(part, &["headers", "body"]))?;
        let request = self.listing("BatchRequest", "requests", part)?;
        let success = Success::new(
            207,
            "The result of each request.",
            Some(self.results("Batch", Some(json!({})), true)?),
        );
        Ok(Outline::new("run_batch".into(), "Run several requests".into(), BULK, success)
            .taking(request))
    }

    fn listing(
        &mut self,
        name: &str,
        member: &str,
        item: SchemaJson,
    ) -> Result<SchemaJson, BuildError> {
        let items =
            json!({ "type": "array", "maxItems": self.api.limits.bulk_items, "items": item });
        self.components.add(name, schema::closed_object(json!({ member: items }), &[]))
    }

    fn results(
        &mut self,
        name: &str,
        data: Option<SchemaJson>,
        with_headers: bool,
    ) -> Result<SchemaJson, BuildError> {
        let status = json!({ "type": "integer", "format": "int32", "description": "The status that a request of its own would get." });
        let mut result = json!({ "status": status, "error": self.problem()? });
        if let Some(data) = data {
            result["data"] = data;
        }
        if with_headers {
            result["headers"] =
                json!({ "type": "object", "additionalProperties": { "type": "string" } });
        }
        let result = self
            .components
            .add(&format!("{name}Result"), schema::object(result, &["data", "error"]))?;
        self.components.add(
            &format!("{name}Response"),
            schema::object(json!({ "results": { "type": "array", "items": result } }), &[]),
        )
    }

    fn operation_schema(&mut self) -> Result<SchemaJson, BuildError> {
        self.api.operations.map_or(Ok(json!({})), |model| self.whole(&self.api.models[model]))
    }
}

fn bulk_name(model: &Model, verb: &str) -> String {
    format!("{}Bulk{}", model.descriptor.name, verb.split('-').map(capitalized).collect::<String>())
}

fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
