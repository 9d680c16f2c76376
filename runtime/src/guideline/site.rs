//! How one API presents itself: its dialect, its name and its version.

use axum::body::Body;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{HeaderMap, HeaderValue};
use axum::response::{IntoResponse, Response};

use super::{Dialect, Guideline};
use crate::schema::is_hostname;
use crate::{BuildError, Problem, random};

pub(crate) struct Site {
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) title: String,
    pub(crate) version: String,
    pub(crate) major: u64,
    pub(crate) domain: Option<String>,
}

impl Site {
    pub(crate) fn new(
        guideline: Guideline,
        title: &str,
        version: &str,
        domain: Option<&str>,
    ) -> Result<Self, BuildError> {
        let dialect = guideline
            .dialect()
            .ok_or_else(|| BuildError::new(format!("{guideline:?} is not served yet")))?;
        let major = version
            .strip_prefix('v')
            .unwrap_or(version)
            .split('.')
            .next()
            .and_then(|major| major.parse().ok());
        let major = major.ok_or_else(|| {
            BuildError::new(format!(
                "the version {version:?} must start with its major number, as \"1.0.0\" does"
            ))
        })?;
        if let Some(domain) = domain.filter(|domain| !is_hostname(domain)) {
            return Err(BuildError::new(format!(
                "the domain {domain:?} must be a bare host name, such as \"api.example.com\""
            )));
        }
        Ok(Self {
            dialect,
            title: title.to_owned(),
            version: version.to_owned(),
            major,
            domain: domain.map(str::to_owned),
        })
    }

    /// The request's own correlation id if it is fit for a header and a log, or else a new one.
    pub(crate) fn correlation_id(&self, headers: &HeaderMap) -> String {
        let inbound =
            headers.get(self.dialect.trace_header().1).and_then(|value| value.to_str().ok());
        let is_fit = |id: &&str| {
            (1..=128).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_graphic())
        };
        inbound.filter(is_fit).map_or_else(random::uuid, str::to_owned)
    }

    pub(crate) fn stamp(&self, headers: &mut HeaderMap, correlation_id: &str) {
        if let Ok(value) = HeaderValue::from_str(correlation_id) {
            headers.insert(self.dialect.trace_header().1, value);
        }
    }

    /// Logs a problem, and returns what the client is told.
    pub(crate) fn report(&self, problem: &Problem, correlation_id: &str) -> Vec<u8> {
        problem.log(correlation_id);
        self.dialect.encode_problem(self, problem, correlation_id)
    }

    pub(crate) fn refuse(&self, problem: &Problem, correlation_id: &str) -> Response {
        let mut response = Response::new(Body::from(self.report(problem, correlation_id)));
        *response.status_mut() = problem.status();
        let headers = response.headers_mut();
        headers.clone_from(problem.headers());
        headers.insert(CONTENT_TYPE, HeaderValue::from_static(self.dialect.problem_media_type()));
        headers.insert(CACHE_CONTROL, HeaderValue::from_static("private, no-store"));
        self.stamp(headers, correlation_id);
        response
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let site = Site {
            dialect: &super::precepts::Precepts,
            title: String::new(),
            version: String::new(),
            major: 1,
            domain: None,
        };
        site.refuse(&self, &random::uuid())
    }
}
