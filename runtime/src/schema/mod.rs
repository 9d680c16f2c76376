//! JSON Schema: the one description of a field's values, from which its validation, its column
//! and its OpenAPI all follow.

use serde_json::json;

use crate::codec::SchemaJson;

const COMPONENTS: &str = "#/components/schemas/";

pub(crate) fn reference(name: &str) -> SchemaJson {
    json!({ "$ref": format!("{COMPONENTS}{name}") })
}

/// The name of the component that this schema is a reference to.
pub(crate) fn referent(schema: &SchemaJson) -> Option<&str> {
    schema.get("$ref")?.as_str()?.strip_prefix(COMPONENTS)
}

/// The names of all components that are referred to anywhere within `json`.
pub(crate) fn references(json: &SchemaJson) -> Vec<&str> {
    match json {
        SchemaJson::Object(members) => {
            referent(json).into_iter().chain(members.values().flat_map(references)).collect()
        }
        SchemaJson::Array(items) => items.iter().flat_map(references).collect(),
        _ => Vec::new(),
    }
}

/// The schema that also allows null.
pub(crate) fn nullable(mut schema: SchemaJson) -> SchemaJson {
    let null = json!({ "type": "null" });
    match schema.get("type") {
        Some(SchemaJson::String(name)) if name != "null" && schema.get("enum").is_none() => {
            schema["type"] = json!([name, "null"]);
            schema
        }
        Some(SchemaJson::Array(names)) if names.contains(&null["type"]) => schema,
        _ if schema == json!({})
            || schema["oneOf"].as_array().is_some_and(|all| all.contains(&null)) =>
        {
            schema
        }
        _ => json!({ "oneOf": [schema, null] }),
    }
}

/// Decimals travel as strings, since most clients read a JSON number as a float.
pub(crate) fn decimal() -> SchemaJson {
    json!({ "type": "string", "format": "decimal", "pattern": r"^-?[0-9]{1,29}(\.[0-9]{1,28})?$" })
}
