//! Guidelines as wire dialects.
//!
//! A dialect spells paths, reads queries, shapes pages and errors, and says the same in OpenAPI.
//! Nothing outside this module knows one by name.

mod field_filters;
mod parameters;
mod precepts;
mod problem_details;
mod site;

use axum::http::HeaderName;

pub(crate) use parameters::Parameters;
pub(crate) use site::Site;

use crate::api::Blueprint;
use crate::codec::SchemaJson;
use crate::descriptor::Descriptor;
use crate::engine::{ListRequest, Listing};
use crate::http::{Call, Reply};
use crate::model::{Model, Renderer, View};
use crate::{Access, Problem};

/// A written API guideline. An API follows exactly one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guideline {
    /// Precepts INTG-STD-008 and INTG-STD-009.
    #[default]
    Precepts,
    /// The Zalando RESTful API Guidelines.
    Zalando,
    /// TUI's API Design Reference Guideline.
    Tui,
    /// The OpenREST specification.
    OpenRest,
}

impl Guideline {
    fn dialect(self) -> Option<&'static dyn Dialect> {
        match self {
            Self::Precepts => Some(&precepts::Precepts),
            Self::Zalando | Self::Tui | Self::OpenRest => None,
        }
    }
}

pub(crate) trait Dialect: Send + Sync {
    /// As in `guideline = "…"`.
    fn name(&self) -> &'static str;

    /// The segment that every path starts with, if any.
    fn base(&self, major: u64) -> Option<String>;

    /// The header of the correlation id: as documents spell it, and as it is sent.
    fn trace_header(&self) -> (&'static str, HeaderName);

    /// The scope of an operation for which the application named none.
    fn scope(&self, site: &Site, resource: &Descriptor, access: Access) -> String;

    fn omits_nulls(&self) -> bool;

    fn decode_list(
        &self,
        api: &Blueprint,
        model: &Model,
        call: &Call<'_>,
    ) -> Result<(ListRequest, View), Problem>;

    /// Reads the query of a request for one item.
    fn decode_view(&self, api: &Blueprint, model: &Model, call: &Call<'_>)
    -> Result<View, Problem>;

    fn encode_page(&self, listing: &Listing<'_>, renderer: &Renderer<'_>) -> Reply;

    fn problem_media_type(&self) -> &'static str;

    fn encode_problem(&self, site: &Site, problem: &Problem, correlation_id: &str) -> Vec<u8>;

    /// The OpenAPI parameters that [`Self::decode_list`] reads, but for those of the view.
    fn list_parameters(&self, api: &Blueprint, model: &Model) -> Vec<SchemaJson>;

    fn view_parameters(&self, model: &Model) -> Vec<SchemaJson>;

    fn page_schema(&self, item: SchemaJson) -> SchemaJson;

    fn problem_schema(&self) -> SchemaJson;

    /// Schemas that the two above refer to.
    fn components(&self) -> Vec<(&'static str, SchemaJson)>;
}
