//! Joins the document of hand-written routes to ours. utoipa's own merge keeps the first of two
//! things with one name, in silence.

use std::collections::BTreeSet;

use serde_json::json;
use utoipa::openapi::OpenApi;

use crate::BuildError;

pub(super) fn merge(document: &mut OpenApi, other: OpenApi) -> Result<(), BuildError> {
    let (ours, theirs) = (json!(document), json!(other));
    for section in ["components", "paths"] {
        for (group, entries) in theirs[section].as_object().into_iter().flatten() {
            for (name, entry) in entries.as_object().into_iter().flatten() {
                if ours[section][group].get(name).is_some_and(|own| own != entry) {
                    return Err(clash(&format!("`{name}` in `{group}`")));
                }
            }
        }
    }
    let ids = |document: &serde_json::Value| -> BTreeSet<String> {
        let items = document["paths"].as_object().into_iter().flat_map(|paths| paths.values());
        let operations = items.filter_map(|item| item.as_object()).flat_map(|item| item.values());
        operations
            .filter_map(|operation| operation["operationId"].as_str().map(str::to_owned))
            .collect()
    };
    if let Some(id) = ids(&ours).intersection(&ids(&theirs)).next() {
        return Err(clash(&format!("the operation id `{id}`")));
    }
    document.merge(other);
    Ok(())
}

fn clash(what: &str) -> BuildError {
    BuildError::new(format!(
        "both the generated and the merged document define {what}; rename yours"
    ))
}
