//! Compares request bodies and responses: their statuses, headers and media types.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::{Comparison, Flow, Kind, REMOTE_CHANGE};
use crate::document::Node;
use crate::error::Result;
use crate::openapi::{Operation, essence, schema_of};

impl Comparison {
    pub(super) fn request_bodies(
        &mut self,
        flow: Flow,
        old: Operation<'_>,
        new: Operation<'_>,
    ) -> Result<()> {
        const SUBJECT: &str = "request body";
        match (old.request_body(), new.request_body()) {
            (None, None) => Ok(()),
            (Some(old), None) => {
                self.report(Kind::BodyRemoved, old, format!("{SUBJECT} was removed"))
            }
            (None, Some(new)) => self.presence(flow, SUBJECT, None, new.resolve().unwrap_or(new)),
            (Some(old), Some(new)) => {
                let Some((old, new)) = self.resolve(SUBJECT, old, new)? else { return Ok(()) };
                self.presence(flow, SUBJECT, Some(old), new)?;
                self.contents(flow, SUBJECT, old, new)
            }
        }
    }

    pub(super) fn responses<'a>(
        &mut self,
        flow: Flow,
        old: Operation<'a>,
        new: Operation<'a>,
    ) -> Result<()> {
        let [before, after] = [old, new].map(|operation| -> IndexMap<_, _> {
            operation.responses().map(|(status, node)| (status_key(status), node)).collect()
        });
        self.budget.spend(before.len() + after.len(), new.node)?;
        let added = after.keys().filter(|status| !before.contains_key(*status));
        // A lone default and one beside other responses do not describe the same answers.
        let is_default_alike = (before.len() == 1) == (after.len() == 1);
        for status in before.keys().chain(added).filter(|key| *key != "default" || is_default_alike)
        {
            let subject = format!("response {status}");
            match (response_to(status, &before), response_to(status, &after)) {
                (Some(old), Some(new)) => {
                    if let Some((old, new)) = self.resolve(&subject, old, new)? {
                        self.headers(flow, &subject, old, new)?;
                        self.contents(flow, &subject, old, new)?;
                    }
                }
                // `2XX` may become `200`: the server sends less than it might have.
                (Some(_), None)
                    if ["2XX", "3XX"].contains(&&**status)
                        && after.keys().any(|other| other.starts_with(&status[..1])) => {}
                (Some(old), None) if is_success(status) => {
                    self.report(Kind::ResponseRemoved, old, format!("{subject} was removed"))?;
                }
                _ => {}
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
            let Some(&new) = after.get(&name.to_ascii_lowercase()) else {
                self.report(Kind::HeaderRemoved, old, format!("{subject} was removed"))?;
                continue;
            };
            if let Some((old, new)) = self.resolve(&subject, old, new)? {
                self.presence(flow, &subject, Some(old), new)?;
                self.schemas(flow, &subject, new, schema_of(old), schema_of(new))?;
            }
        }
        Ok(())
    }

    fn contents(&mut self, flow: Flow, subject: &str, old: Node<'_>, new: Node<'_>) -> Result<()> {
        let after: IndexMap<_, _> =
            new.members_of("content").map(|(name, node)| (media_key(name), node)).collect();
        for (name, old) in old.members_of("content") {
            self.budget.spend(1 + after.len(), new)?;
            let key = media_key(name);
            let wider = [&key, &range_of(name), "*/*"].into_iter().find_map(|key| after.get(key));
            // A writer that could send `*/*` may now say what it does send.
            let narrower = || {
                let is_within = |other: &str| key == "*/*" || key == range_of(other);
                let found = after.iter().find(|(other, _)| is_within(other));
                found.filter(|_| flow == Flow::Response).map(|(_, node)| node)
            };
            match wider.or_else(narrower) {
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

    /// Follows both references. What lies behind a URL is unknown, so only the URLs are compared.
    fn resolve<'a, 'b>(
        &mut self,
        subject: &str,
        old: Node<'a>,
        new: Node<'b>,
    ) -> Result<Option<(Node<'a>, Node<'b>)>> {
        if old.unread() != new.unread() {
            self.report(Kind::TypeChanged, new, format!("{subject} {REMOTE_CHANGE}"))?;
        }
        Ok(old.resolve().zip(new.resolve()))
    }
}

fn status_key(status: &str) -> String {
    status.replace("xx", "XX")
}

fn is_success(status: &str) -> bool {
    status.starts_with(['2', '3'])
}

/// The response that describes a status: its own, its range's, or the default one.
fn response_to<'a>(status: &str, responses: &IndexMap<String, Node<'a>>) -> Option<Node<'a>> {
    let range = format!("{}XX", status.chars().next().unwrap_or_default());
    // A default that stands alone describes success, and otherwise failure.
    let default = responses.get("default").filter(|_| is_success(status) == (responses.len() == 1));
    responses.get(status).or(responses.get(&range)).or(default).copied()
}

/// `text/*` for `text/csv`.
fn range_of(media_type: &str) -> String {
    format!("{}/*", essence(media_type).split('/').next().unwrap_or_default())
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
