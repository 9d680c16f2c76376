//! The route table, which both the router and the document are made from.

use std::collections::HashMap;

use axum::http::header::ALLOW;
use axum::http::{HeaderValue, Method};
use percent_encoding::percent_decode_str;

use super::Takes;
use crate::api::{Blueprint, Settings};
use crate::descriptor::Operation;
use crate::id::IdFormat;
use crate::model::Model;
use crate::problem::codes;
use crate::{Access, BuildError, Problem};

/// What an endpoint does. Models and actions are named by their place in the blueprint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Resource(usize, Operation),
    Action(usize),
    BulkAction(usize),
    CancelOperation,
    Batch,
    Document,
}

pub(crate) struct Endpoint {
    pub(crate) method: Method,
    pub(crate) task: Task,
    /// The resource that it is documented under.
    pub(crate) model: Option<usize>,
    pub(crate) scope: Option<String>,
    pub(crate) takes: Takes,
}

#[derive(Clone, Debug)]
pub(crate) enum Segment {
    Literal(String),
    Id { model: usize, parameter: String, format: IdFormat },
}

pub(crate) struct Route {
    pub(crate) segments: Vec<Segment>,
    /// What follows a colon at the end of the path.
    pub(crate) verb: Option<String>,
    /// The path as OpenAPI spells it.
    pub(crate) template: String,
    pub(crate) endpoints: Vec<Endpoint>,
}

impl Route {
    pub(super) fn endpoint(&self, method: &Method) -> Result<&Endpoint, Problem> {
        let method = if method == Method::HEAD { &Method::GET } else { method };
        let found = self.endpoints.iter().find(|endpoint| endpoint.method == method);
        found.ok_or_else(|| {
            codes::ROUTE_METHOD_NOT_ALLOWED.problem().with_header(ALLOW, self.allow())
        })
    }

    pub(super) fn allow(&self) -> HeaderValue {
        let name = |endpoint: &Endpoint| {
            if endpoint.method == Method::GET {
                "GET, HEAD".to_owned()
            } else {
                endpoint.method.to_string()
            }
        };
        let names: Vec<_> = self.endpoints.iter().map(name).chain(["OPTIONS".to_owned()]).collect();
        HeaderValue::try_from(names.join(", ")).unwrap_or(HeaderValue::from_static("OPTIONS"))
    }

    /// A malformed id gets the same answer as a missing row.
    pub(super) fn check_ids(&self, ids: &[String]) -> Result<(), Problem> {
        let formats = self.segments.iter().filter_map(|segment| match segment {
            Segment::Id { format, .. } => Some(format),
            Segment::Literal(_) => None,
        });
        formats
            .zip(ids)
            .all(|(format, id)| format.accepts(id))
            .then_some(())
            .ok_or_else(Problem::not_found)
    }
}

/// axum cannot route a `:verb` that follows a parameter, and a batch has paths of its own to
/// look up, so the table finds its routes itself.
#[derive(Default)]
pub(crate) struct Routes {
    pub(crate) all: Vec<Route>,
    root: Node,
}

#[derive(Default)]
struct Node {
    literals: HashMap<String, Node>,
    id: Option<Box<Node>>,
    routes: Vec<usize>,
}

impl Routes {
    pub(crate) fn new(api: &Blueprint, settings: &Settings) -> Result<Self, BuildError> {
        let mut routes = Self::default();
        for model in &api.models {
            routes.add_resource(api, model)?;
        }
        for (index, action) in api.actions.iter().enumerate() {
            let (model, spec) = (&api.models[action.model], &action.spec);
            let scope = spec.scope.clone().unwrap_or_else(|| api.scope(model, Access::Update));
            let post = |task, takes| Endpoint {
                method: Method::POST,
                task,
                model: Some(model.index),
                scope: Some(scope.clone()),
                takes,
            };
            let takes = if action.input.is_some() { Takes::Json } else { Takes::OptionalJson };
            routes.add(
                segments(api, model, spec.on_item),
                Some(spec.verb.to_owned()),
                post(Task::Action(index), takes),
            )?;
            if spec.bulk {
                routes.add(
                    segments(api, model, false),
                    Some(format!("bulk-{}", spec.verb)),
                    post(Task::BulkAction(index), Takes::Json),
                )?;
            }
        }
        if let Some(model) = api.operations.map(|index| &api.models[index]) {
            let (scope, task) = (Some(api.scope(model, Access::Update)), Task::CancelOperation);
            let endpoint = Endpoint {
                method: Method::POST,
                task,
                model: Some(model.index),
                scope,
                takes: Takes::OptionalJson,
            };
            routes.add(segments(api, model, true), Some("cancel".to_owned()), endpoint)?;
        }
        let base = api
            .site
            .dialect
            .base(api.site.major)
            .map(|base| format!("/{base}"))
            .unwrap_or_default();
        if settings.batch {
            let endpoint = Endpoint {
                method: Method::POST,
                task: Task::Batch,
                model: None,
                scope: None,
                takes: Takes::Json,
            };
            routes.add(literal_path(&format!("{base}/batch"))?, None, endpoint)?;
        }
        let mut paths = settings.document_path.clone().map_or_else(
            || vec![ROOT_DOCUMENT.to_owned(), base + ROOT_DOCUMENT],
            |path| vec![path],
        );
        paths.dedup();
        for path in paths {
            let endpoint = Endpoint {
                method: Method::GET,
                task: Task::Document,
                model: None,
                scope: None,
                takes: Takes::Nothing,
            };
            routes.add(literal_path(&path)?, None, endpoint)?;
        }
        Ok(routes)
    }

    fn add_resource(&mut self, api: &Blueprint, model: &Model) -> Result<(), BuildError> {
        let table = [
            (Operation::List, false, None, Method::GET, Access::Read, Takes::Nothing),
            (Operation::Create, false, None, Method::POST, Access::Create, Takes::Json),
            (Operation::Get, true, None, Method::GET, Access::Read, Takes::Nothing),
            (Operation::Replace, true, None, Method::PUT, Access::Update, Takes::Json),
            (Operation::Patch, true, None, Method::PATCH, Access::Update, Takes::MergePatch),
            (Operation::Delete, true, None, Method::DELETE, Access::Delete, Takes::Nothing),
            (
                Operation::BulkCreate,
                false,
                Some("bulk-create"),
                Method::POST,
                Access::Create,
                Takes::Json,
            ),
            (
                Operation::BulkUpdate,
                false,
                Some("bulk-update"),
                Method::POST,
                Access::Update,
                Takes::Json,
            ),
            (
                Operation::BulkDelete,
                false,
                Some("bulk-delete"),
                Method::POST,
                Access::Delete,
                Takes::Json,
            ),
        ];
        for (operation, on_item, verb, method, access, takes) in table {
            if model.descriptor.offers(operation) {
                let (task, scope) =
                    (Task::Resource(model.index, operation), Some(api.scope(model, access)));
                let endpoint = Endpoint { method, task, model: Some(model.index), scope, takes };
                self.add(segments(api, model, on_item), verb.map(str::to_owned), endpoint)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        segments: Vec<Segment>,
        verb: Option<String>,
        endpoint: Endpoint,
    ) -> Result<(), BuildError> {
        let node = segments.iter().fold(&mut self.root, |node, segment| match segment {
            Segment::Literal(text) => node.literals.entry(text.clone()).or_default(),
            Segment::Id { .. } => node.id.get_or_insert_default(),
        });
        let index =
            node.routes.iter().copied().find(|&index| self.all[index].verb == verb).unwrap_or_else(
                || {
                    let mut template = path(&segments, |parameter| format!("{{{parameter}}}"));
                    template.extend(verb.iter().flat_map(|verb| [":", verb]));
                    node.routes.push(self.all.len());
                    self.all.push(Route { segments, verb, template, endpoints: Vec::new() });
                    self.all.len() - 1
                },
            );
        let route = &mut self.all[index];
        if route.endpoint(&endpoint.method).is_ok() {
            return Err(BuildError::new(format!(
                "`{} {}` is defined twice",
                endpoint.method, route.template
            )));
        }
        route.endpoints.push(endpoint);
        Ok(())
    }

    /// The route of a path, and the path's ids.
    pub(super) fn find(&self, path: &str) -> Result<(&Route, Vec<String>), Problem> {
        let unknown = || codes::ROUTE_NOT_FOUND.problem();
        if path.len() > 1 && path.ends_with('/') {
            return Err(codes::ROUTE_NOT_FOUND.because("A path must not end in a trailing slash."));
        } else if path.contains("//") {
            return Err(codes::ROUTE_NOT_FOUND
                .because("A path must not have an empty segment between two slashes."));
        }
        let (mut node, mut ids, mut verb) = (&self.root, Vec::new(), None);
        let mut segments = path.strip_prefix('/').ok_or_else(unknown)?.split('/').peekable();
        while let Some(segment) = segments.next() {
            let decoded = percent_decode_str(segment).decode_utf8_lossy();
            let mut name = &*decoded;
            if let Some((before, after)) =
                name.split_once(':').filter(|_| segments.peek().is_none())
            {
                (name, verb) = (before, Some(after.to_owned()));
            }
            node = match node.literals.get(name) {
                Some(next) => next,
                None => {
                    ids.push(name.to_owned());
                    node.id.as_deref().ok_or_else(unknown)?
                }
            };
        }
        let route =
            node.routes.iter().map(|&index| &self.all[index]).find(|route| route.verb == verb);
        Ok((route.ok_or_else(unknown)?, ids))
    }
}

pub(super) const ROOT_DOCUMENT: &str = "/openapi.json";

/// The path of a model's collection, or of its items. A singleton has the same for both.
fn segments(api: &Blueprint, model: &Model, on_item: bool) -> Vec<Segment> {
    let mut segments: Vec<_> =
        api.site.dialect.base(api.site.major).map(Segment::Literal).into_iter().collect();
    for step in api.lineage(model) {
        let described = step.descriptor;
        segments.push(Segment::Literal(described.segment.to_owned()));
        if !described.singleton && (on_item || step.index != model.index) {
            let parameter =
                described.id_param.map_or_else(|| format!("{}_id", described.noun), str::to_owned);
            segments.push(Segment::Id {
                model: step.index,
                parameter,
                format: described.id_format,
            });
        }
    }
    segments
}

fn literal_path(path: &str) -> Result<Vec<Segment>, BuildError> {
    let is_plain = |part: &str| {
        !part.is_empty()
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte))
    };
    match path.strip_prefix('/').filter(|rest| rest.split('/').all(is_plain)) {
        Some(rest) => Ok(rest.split('/').map(|part| Segment::Literal(part.to_owned())).collect()),
        None => Err(BuildError::new(format!(
            "{path:?} must be a plain path, such as \"/shop/openapi.json\""
        ))),
    }
}

pub(super) fn path(segments: &[Segment], mut id: impl FnMut(&str) -> String) -> String {
    segments.iter().fold(String::new(), |path, segment| match segment {
        Segment::Literal(text) => path + "/" + text,
        Segment::Id { parameter, .. } => path + "/" + &id(parameter),
    })
}

/// Where a client finds the row `id` under these parents.
pub(super) fn location(
    api: &Blueprint,
    model: &Model,
    prefix: &str,
    parents: &[String],
    id: &str,
) -> String {
    let mut parents = parents.iter();
    let path =
        path(&segments(api, model, true), |_| parents.next().map_or(id, String::as_str).to_owned());
    format!("{prefix}{path}")
}
