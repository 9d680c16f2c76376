//! Precepts INTG-STD-008 (resource design) and INTG-STD-009 (error handling).

use axum::http::{HeaderName, StatusCode};
use serde_json::json;

use super::parameters::{Parameters, describe, describe_names, describe_search, describe_sort};
use super::{Dialect, Site, field_filters, problem_details};
use crate::api::Blueprint;
use crate::codec::SchemaJson;
use crate::descriptor::Descriptor;
use crate::engine::{Anchor, ListRequest, Listing, Window};
use crate::http::{Call, Reply};
use crate::json::{ObjectWriter, write_array};
use crate::model::{FieldModel, Model, Renderer, Role, View};
use crate::problem::FaultCode;
use crate::{Access, Problem, schema};

const DEFAULT_LIMIT: u64 = 20;
const MAX_LIMIT: u64 = 100;

pub(super) struct Precepts;

impl Dialect for Precepts {
    fn name(&self) -> &'static str {
        "precepts"
    }

    fn base(&self, major: u64) -> Option<String> {
        Some(format!("v{major}"))
    }

    fn trace_header(&self) -> (&'static str, HeaderName) {
        ("X-Correlation-ID", const { HeaderName::from_static("x-correlation-id") })
    }

    fn scope(&self, _: &Site, resource: &Descriptor, access: Access) -> String {
        format!("{}:{}", resource.segment, if access == Access::Read { "read" } else { "write" })
    }

    fn omits_nulls(&self) -> bool {
        false
    }

    fn decode_list(
        &self,
        api: &Blueprint,
        model: &Model,
        call: &Call<'_>,
    ) -> Result<(ListRequest, View), Problem> {
        let mut parameters = Parameters::new(call.query, &api.limits);
        let request = ListRequest {
            limit: parameters.integer("limit", 1, MAX_LIMIT).unwrap_or(DEFAULT_LIMIT),
            window: window(&mut parameters),
            total: parameters.flag("include_total"),
            sort: parameters.sort(model),
            filter: parameters.search(model).and(field_filters::decode(&mut parameters, model)),
        };
        let view = view(&mut parameters, model);
        parameters.finish(|| field_filters::names(model)).map(|()| (request, view))
    }

    fn decode_view(
        &self,
        api: &Blueprint,
        model: &Model,
        call: &Call<'_>,
    ) -> Result<View, Problem> {
        let mut parameters = Parameters::new(call.query, &api.limits);
        let view = view(&mut parameters, model);
        parameters.finish(Vec::new).map(|()| view)
    }

    fn encode_page(&self, listing: &Listing<'_>, renderer: &Renderer<'_>) -> Reply {
        let mut out = Vec::with_capacity(256 * (listing.rows.len() + 1));
        let mut page = ObjectWriter::new(&mut out);
        write_array(&listing.rows, page.member("data"), |row, out| renderer.write(row, out));
        let mut pagination = ObjectWriter::new(page.member("pagination"));
        pagination.value("has_more", &listing.has_more);
        pagination.value("next_cursor", &listing.next_cursor());
        if let Some(total) = listing.total {
            pagination.value("total_count", &total);
        }
        pagination.end();
        page.end();
        Reply::json(StatusCode::OK, out)
    }

    fn problem_media_type(&self) -> &'static str {
        problem_details::MEDIA_TYPE
    }

    fn encode_problem(&self, site: &Site, problem: &Problem, correlation_id: &str) -> Vec<u8> {
        problem_details::encode(site, problem, correlation_id)
    }

    fn list_parameters(&self, api: &Blueprint, model: &Model) -> Vec<SchemaJson> {
        let limit = json!({ "type": "integer", "format": "int32", "minimum": 1, "maximum": MAX_LIMIT, "default": DEFAULT_LIMIT });
        let anchor = || json!({ "type": "string", "minLength": 1 });
        let paging = [
            describe("limit", "The most items on a page.", limit),
            describe(
                "starting_after",
                "The items after this id or cursor. It excludes `ending_before`.",
                anchor(),
            ),
            describe(
                "ending_before",
                "The items just before this id or cursor. `next_cursor` then continues backwards.",
                anchor(),
            ),
            describe(
                "include_total",
                "Whether to count the items on all pages.",
                json!({ "type": "boolean", "default": false }),
            ),
        ];
        let choosing = describe_sort(model).into_iter().chain(describe_search(model));
        paging
            .into_iter()
            .chain(choosing)
            .chain(field_filters::describe_all(model, &api.limits))
            .collect()
    }

    fn view_parameters(&self, model: &Model) -> Vec<SchemaJson> {
        let names = |name_of: fn(&FieldModel) -> Option<&'static str>| {
            model.fields.iter().filter_map(name_of).map(str::to_owned).collect()
        };
        let fields = describe_names(
            "fields",
            "The fields to return. The id is always among them.",
            names(readable_name),
        );
        let expand = describe_names(
            "expand",
            "The related resources to include.",
            names(|field| field.descriptor.expand),
        );
        fields.into_iter().chain(expand).collect()
    }

    fn page_schema(&self, item: SchemaJson) -> SchemaJson {
        schema::object(
            json!({ "data": { "type": "array", "items": item }, "pagination": schema::reference("Pagination") }),
            &[],
        )
    }

    fn problem_schema(&self) -> SchemaJson {
        problem_details::schema()
    }

    fn components(&self) -> Vec<(&'static str, SchemaJson)> {
        let members = json!({
            "has_more": { "type": "boolean", "description": "Whether there are more items in the direction of paging." },
            "next_cursor": {
                "type": ["string", "null"],
                "description": "The value of `starting_after` or `ending_before` for the next page. Null on the last.",
            },
            "total_count": {
                "type": "integer", "format": "int64", "minimum": 0,
                "description": "The items on all pages, with `include_total`.",
            },
        });
        vec![("Pagination", schema::object(members, &["total_count"]))]
    }
}

/// cursors in either direction, and no offsets.
fn window(parameters: &mut Parameters<'_>) -> Window {
    for (_, name, _) in
        parameters.take_each(|name| matches!(name, "page" | "offset" | "skip").then_some(()))
    {
        parameters.faults.push(
            name,
            FaultCode::Unknown,
            "Is not supported. Page with `starting_after` or `ending_before`.",
        );
    }
    let anchor = |parameter| {
        parameters.take(parameter).map(|text| Anchor { parameter, text: text.into_owned() })
    };
    match ["starting_after", "ending_before"].map(anchor) {
        [Some(anchor), None] => Window::After(anchor),
        [None, Some(anchor)] => Window::Before(anchor),
        [None, None] => Window::Offset(0),
        [Some(_), Some(_)] => {
            parameters.faults.push(
                "ending_before",
                FaultCode::Invalid,
                "Cannot be combined with `starting_after`.",
            );
            Window::Offset(0)
        }
    }
}

/// the id is always included, and expansion is one level deep.
fn view(parameters: &mut Parameters<'_>, model: &Model) -> View {
    let fields = parameters.fields("fields", model, readable_name).map(|chosen| {
        (0..model.fields.len())
            .filter(|index| chosen.contains(index) || model.fields[*index].role == Role::Id)
            .collect()
    });
    View {
        fields,
        expand: parameters
            .fields("expand", model, |field| field.descriptor.expand)
            .unwrap_or_default(),
    }
}

fn readable_name(field: &FieldModel) -> Option<&'static str> {
    (!field.descriptor.write_only).then_some(field.name())
}
