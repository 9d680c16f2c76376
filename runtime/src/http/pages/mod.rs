//! What an API serves about itself, to anyone: its document, and pages for people.

#[cfg(feature = "docs-page")]
mod html;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use axum::body::Bytes;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use serde_json::json;

use super::{Reply, Segment};
use crate::api::Settings;
use crate::guideline::Site;
use crate::service::Core;
use crate::{Problem, openapi};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Page {
    Json,
    Yaml,
    #[cfg(feature = "docs-page")]
    Html(html::Page),
}

impl Page {
    /// What follows its path.
    pub(super) fn parameter(self) -> Option<Segment> {
        #[cfg(feature = "docs-page")]
        if self == Self::Html(html::Page::ProblemType) {
            return Some(Segment::Category);
        }
        None
    }
}

/// Each page is at the root, and under the version too, where two majors do not compete for it.
pub(super) fn paths(site: &Site, settings: &Settings) -> Vec<(String, Page)> {
    let mut pages = Vec::new();
    if settings.document_path.is_none() {
        pages.extend([("/openapi.json", Page::Json), ("/openapi.yaml", Page::Yaml)]);
    }
    #[cfg(feature = "docs-page")]
    if settings.docs_page {
        pages.extend(html::PATHS.map(|(path, page)| (path, Page::Html(page))));
    }
    let bases = [Some(String::new()), site.base().map(|base| format!("/{base}"))];
    let under =
        |base: String| pages.iter().map(move |(path, page)| (format!("{base}{path}"), *page));
    let own = settings.document_path.clone().map(|path| (path, Page::Json));
    bases.into_iter().flatten().flat_map(under).chain(own).collect()
}

#[cfg_attr(not(feature = "docs-page"), allow(unused_variables, clippy::unused_async))]
pub(super) async fn serve(
    core: &Core,
    page: Page,
    prefix: &str,
    arguments: &[String],
) -> Result<Reply, Problem> {
    Ok(match page {
        Page::Json => Reply::json(StatusCode::OK, core.document.under(prefix).json.clone()),
        Page::Yaml => {
            let edition = core.document.under(prefix);
            let yaml = edition.yaml.get_or_init(|| openapi::to_yaml(&edition.tree()).into());
            Reply::json(StatusCode::OK, yaml.clone()).with_header(CONTENT_TYPE, "application/yaml")
        }
        #[cfg(feature = "docs-page")]
        Page::Html(page) => html::serve(&core.api, page, prefix, arguments).await?,
    })
}

/// The OpenAPI document, ready to be sent.
pub(crate) struct Document {
    original: Arc<Edition>,
    /// For the prefix that the router was last found to be nested under.
    nested: Mutex<Option<(String, Arc<Edition>)>>,
}

struct Edition {
    json: Bytes,
    yaml: OnceLock<Bytes>,
}

impl Edition {
    fn new(tree: &serde_json::Value) -> Arc<Self> {
        Arc::new(Self { json: tree.to_string().into(), yaml: OnceLock::new() })
    }

    fn tree(&self) -> serde_json::Value {
        serde_json::from_slice(&self.json).unwrap_or_default()
    }
}

impl Document {
    pub(crate) fn new(tree: &serde_json::Value) -> Self {
        Self { original: Edition::new(tree), nested: Mutex::default() }
    }

    /// With the prefix as its server, unless the application named one.
    fn under(&self, prefix: &str) -> Arc<Edition> {
        if prefix.is_empty() {
            return self.original.clone();
        }
        let mut nested = self.nested.lock().unwrap_or_else(PoisonError::into_inner);
        nested.take_if(|(known, _)| known != prefix);
        let edit = || {
            let mut tree = self.original.tree();
            if tree["servers"] == json!([{ "url": "/" }]) {
                tree["servers"][0]["url"] = prefix.into();
            }
            (prefix.to_owned(), Edition::new(&tree))
        };
        nested.get_or_insert_with(edit).1.clone()
    }
}
