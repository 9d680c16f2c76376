//! The media types of `Accept` and `Content-Type`.

use axum::http::{HeaderMap, HeaderName};

#[derive(Clone, Copy)]
pub(super) struct MediaRange<'a>(&'a str);

/// Those that the header lists, but for any that it rules out with `q=0`.
pub(super) fn ranges(headers: &HeaderMap, name: HeaderName) -> Vec<MediaRange<'_>> {
    let values = headers.get_all(name).iter().filter_map(|value| value.to_str().ok());
    let ranges = values.flat_map(|value| value.split(',')).filter(|text| !text.trim().is_empty());
    let is_wanted =
        |range: &MediaRange<'_>| range.parameter("q").is_none_or(|q| q.parse() != Ok(0.0));
    ranges.map(MediaRange).filter(is_wanted).collect()
}

impl<'a> MediaRange<'a> {
    pub(super) fn parameter(self, name: &str) -> Option<&'a str> {
        let mut parameters = self.0.split(';').skip(1).filter_map(|part| part.split_once('='));
        let (_, value) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
        Some(value.trim().trim_matches('"'))
    }

    pub(super) fn name(self) -> String {
        self.0.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
    }

    /// A vendor's JSON type is taken to mean this API's.
    pub(super) fn admits_json(self) -> bool {
        let name = self.name();
        matches!(&*name, "*/*" | "application/*" | "application/json")
            || name.starts_with("application/vnd.") && name.ends_with("+json")
    }
}
