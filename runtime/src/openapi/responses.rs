//! Every answer that an endpoint can give.

use axum::http::{Method, StatusCode};
use serde_json::json;

use super::Writer;
use super::operation::Outline;
use crate::BuildError;
use crate::codec::SchemaJson;
use crate::descriptor::Operation;
use crate::http::{Endpoint, Route, Segment, Takes, Task};
use crate::problem::codes;

pub(super) struct Success {
    status: u16,
    description: String,
    schema: Option<SchemaJson>,
    /// Each with whether it is always there.
    pub(super) headers: Vec<(&'static str, bool)>,
    /// The model of the row that this makes, whose operations it links to.
    pub(super) created: Option<usize>,
}

impl Success {
    pub(super) fn new(status: u16, description: &str, schema: Option<SchemaJson>) -> Self {
        Self {
            status,
            description: description.to_owned(),
            schema,
            headers: vec![("Cache-Control", true)],
            created: None,
        }
    }

    /// With a body and its ETag.
    pub(super) fn tagged(status: u16, description: &str, schema: SchemaJson) -> Self {
        let mut success = Self::new(status, description, Some(schema));
        success.headers.push(("ETag", true));
        success
    }
}

pub(super) fn header_parameter(name: &str, description: &str, schema: SchemaJson) -> SchemaJson {
    json!({ "name": name, "in": "header", "required": false, "description": description, "schema": schema })
}

impl Writer<'_> {
    pub(super) fn responses(
        &mut self,
        route: &Route,
        endpoint: &Endpoint,
        outline: &Outline,
    ) -> Result<SchemaJson, BuildError> {
        let (api, success) = (self.api, &outline.success);
        let mut headers = success.headers.clone();
        if endpoint.method == Method::POST {
            headers.push(("Idempotent-Replayed", false));
        }
        if let Some(deprecation) =
            endpoint.model.and_then(|model| api.models[model].descriptor.deprecation)
        {
            headers.push(("Deprecation", true));
            headers.extend(deprecation.sunset.map(|_| ("Sunset", true)));
        }
        let headers = self.headers(&headers);
        let mut responses = json!({});
        if endpoint.method == Method::GET {
            responses["304"] = json!({ "description": "It still has the ETag in `If-None-Match`.", "headers": headers });
        }
        let response = &mut responses[success.status.to_string()];
        *response = json!({ "description": success.description, "headers": headers });
        if let Some(schema) = &success.schema {
            response["content"] = json!({ "application/json": { "schema": schema } });
        }
        if let Some(model) = success.created {
            response["links"] = self.links(model);
        }

        let writes = endpoint.takes != Takes::Nothing;
        let has_ids = route.segments.iter().any(|segment| matches!(segment, Segment::Id { .. }));
        let has_policy = api.models.iter().any(|model| !model.behaviour.policies.is_empty());
        let is_delete = endpoint.method == Method::DELETE;
        let runs_user_code = matches!(endpoint.task, Task::Action(_) | Task::BulkAction(_))
            || endpoint.method != Method::GET
                && endpoint
                    .model
                    .is_some_and(|model| !api.models[model].behaviour.hooks.is_empty());
        for (status, applies) in [
            (StatusCode::BAD_REQUEST, true),
            (StatusCode::UNAUTHORIZED, api.authenticator.is_some()),
            (
                StatusCode::FORBIDDEN,
                api.authenticator.is_some() || writes && has_policy || runs_user_code,
            ),
            (StatusCode::NOT_FOUND, has_ids || runs_user_code),
            (StatusCode::REQUEST_TIMEOUT, writes),
            (StatusCode::CONFLICT, writes || is_delete),
            (StatusCode::PRECONDITION_FAILED, outline.is_conditional),
            (StatusCode::PAYLOAD_TOO_LARGE, writes),
            (StatusCode::URI_TOO_LONG, true),
            (StatusCode::UNPROCESSABLE_ENTITY, writes || runs_user_code),
            (StatusCode::TOO_MANY_REQUESTS, api.is_rate_limited),
            (StatusCode::INTERNAL_SERVER_ERROR, true),
            (StatusCode::SERVICE_UNAVAILABLE, true),
        ] {
            if applies {
                responses[status.as_str()] = self.failure(status)?;
            }
        }
        Ok(responses)
    }

    fn failure(&mut self, status: StatusCode) -> Result<SchemaJson, BuildError> {
        let title = crate::Problem::new(status, "", "").title();
        let name = title.replace(' ', "");
        if !self.responses.contains_key(&name) {
            let codes = codes::ALL.iter().filter(|code| code.status == status);
            let codes: Vec<_> =
                codes.map(|code| format!("- `{}`: {}", code.name, code.meaning)).collect();
            let headers = match status {
                StatusCode::BAD_REQUEST => &[("Accept-Patch", false)][..],
                StatusCode::UNAUTHORIZED => &[("WWW-Authenticate", true)],
                StatusCode::FORBIDDEN => &[("WWW-Authenticate", false)],
                StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                    &[("Retry-After", true)]
                }
                _ => &[],
            };
            let response = json!({
                "description": format!("{title}.\n\n{}", codes.join("\n")),
                "headers": self.headers(headers),
                "content": { self.api.site.dialect.problem_media_type(): { "schema": self.problem()? } },
            });
            self.responses.insert(name.clone(), response);
        }
        Ok(json!({ "$ref": format!("#/components/responses/{name}") }))
    }

    fn headers(&self, names: &[(&'static str, bool)]) -> SchemaJson {
        let trace = (self.api.site.dialect.trace_header().0, true);
        let header = |&(name, always): &(&'static str, bool)| {
            let description = match name {
                "Accept-Patch" => "The media type that PATCH takes.",
                "Cache-Control" => {
                    "A cache may keep the reply, and must check its ETag before each use."
                }
                "Deprecation" => "Since when the resource is deprecated (RFC 9745).",
                "ETag" => "Identifies this representation, for `If-Match` and `If-None-Match`.",
                "Idempotent-Replayed" => {
                    "`true` if this is the stored answer to an earlier request with the same key."
                }
                "Location" => "The path of the new resource.",
                "Operation-Location" => "The path at which to follow the operation.",
                "Retry-After" => "The seconds to wait before asking again.",
                "Sunset" => "When the resource will be withdrawn (RFC 8594).",
                "WWW-Authenticate" => "The credentials that are needed.",
                _ => "Finds this request in the server's logs.",
            };
            let schema = if name == "Retry-After" {
                json!({ "type": "integer", "format": "int32" })
            } else {
                json!({ "type": "string" })
            };
            let description = if always {
                description.to_owned()
            } else {
                format!("{description} It is not always sent.")
            };
            (name, json!({ "description": description, "schema": schema }))
        };
        names.iter().chain([&trace]).map(header).collect()
    }

    /// From a new row to the operations on it.
    fn links(&self, model: usize) -> SchemaJson {
        let mut links = json!({});
        let noun = self.api.models[model].descriptor.noun;
        for route in &self.api.routes.all {
            let parameter = |segment: &Segment| match segment {
                Segment::Id { model: owner, parameter, .. } if *owner == model => {
                    Some((parameter.clone(), json!("$response.body#/id")))
                }
                Segment::Id { parameter, .. } => {
                    Some((parameter.clone(), json!(format!("$request.path.{parameter}"))))
                }
                Segment::Literal(_) => None,
            };
            for endpoint in &route.endpoints {
                if let Task::Resource(
                    owner,
                    operation @ (Operation::Get
                    | Operation::Replace
                    | Operation::Patch
                    | Operation::Delete),
                ) = endpoint.task
                    && owner == model
                {
                    let id = format!("{operation:?}_{noun}").to_lowercase();
                    let parameters: SchemaJson =
                        route.segments.iter().filter_map(parameter).collect();
                    links[&id] = json!({ "operationId": id, "parameters": parameters });
                }
            }
        }
        links
    }
}
