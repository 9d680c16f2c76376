//! From an HTTP request to a response.
//!
//! `dispatch` does what every request needs, and hands a [`Call`] to `execute`, which bulk and
//! batch requests enter again for each of their items.

mod actions;
mod batch;
mod body;
mod bulk;
mod conditional;
mod dispatch;
mod execute;
pub(crate) mod idempotency;
mod mount;
mod rate_limit;
mod reply;
mod resources;
mod routes;

use axum::http::HeaderMap;

pub(crate) use body::Takes;
pub(crate) use dispatch::admit;
pub(crate) use mount::router;
pub(crate) use rate_limit::RateLimiter;
pub(crate) use reply::Reply;
pub(crate) use resources::{show, show_page};
pub(crate) use routes::{Endpoint, Route, Routes, Segment, Task};

use crate::json::Json;

/// A request that has been routed, authorized and read.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    /// The ids in the path, from the top.
    pub(crate) ids: &'a [String],
    /// What the router is nested under.
    pub(crate) prefix: &'a str,
    pub(crate) query: &'a str,
    pub(crate) headers: &'a HeaderMap,
    pub(crate) body: Option<&'a Json>,
    pub(crate) correlation_id: &'a str,
}
