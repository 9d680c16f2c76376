//! The keys of `#[field(…)]`.

use proc_macro2::Ident;
use syn::Attribute;

use super::keys::{self, Key, Value};
use super::waiver::waiver;
use crate::model::{DefaultValue, FieldKeys};
use crate::report::Report;

const KEYS: &[&str] = &[
    "filter",
    "sort",
    "search",
    "unique",
    "default",
    "created",
    "updated",
    "read_only",
    "write_only",
    "immutable",
    "pii",
    "deprecated",
    "expand",
    "min",
    "max",
    "min_length",
    "max_length",
    "pattern",
    "format",
    "example",
    "column",
    "allow",
];

pub fn field_keys(attributes: &[Attribute], report: &mut Report) -> FieldKeys {
    let mut keys = FieldKeys::default();
    let number = |key: &Key, report: &mut Report| key.expr(" = 10", report);
    let written = keys::of_attributes(attributes, "field", report);
    for key in keys::only(KEYS, "key", written, report) {
        match &*key.name {
            "filter" => key.fill(&mut keys.filter, report, Key::flag),
            "sort" => key.fill(&mut keys.sort, report, Key::flag),
            "search" => key.fill(&mut keys.search, report, Key::flag),
            "unique" => key.fill(&mut keys.unique, report, unique),
            "default" => key.fill(&mut keys.default, report, default),
            "created" => key.fill(&mut keys.created, report, Key::flag),
            "updated" => key.fill(&mut keys.updated, report, Key::flag),
            "read_only" => key.fill(&mut keys.read_only, report, Key::flag),
            "write_only" => key.fill(&mut keys.write_only, report, Key::flag),
            "immutable" => key.fill(&mut keys.immutable, report, Key::flag),
            "pii" => key.fill(&mut keys.pii, report, Key::flag),
            "deprecated" => key.fill(&mut keys.deprecated, report, Key::flag),
            "expand" => key.fill(&mut keys.expand, report, Key::text),
            "min" => key.fill(&mut keys.min, report, number),
            "max" => key.fill(&mut keys.max, report, number),
            "min_length" => key.fill(&mut keys.min_length, report, number),
            "max_length" => key.fill(&mut keys.max_length, report, number),
            "pattern" => key.fill(&mut keys.pattern, report, Key::text),
            "format" => key.fill(&mut keys.format, report, Key::text),
            "example" => {
                key.fill(&mut keys.example, report, |key, report| key.expr(" = …", report))
            }
            "column" => key.fill(&mut keys.column, report, Key::text),
            _ => keys.waivers.extend(waiver(&key, report)),
        }
    }
    keys
}

fn default(key: &Key, report: &mut Report) -> Option<DefaultValue> {
    match key.value {
        Value::Absent => Some(DefaultValue::OfType(key.ident.span())),
        _ => key.expr(" = …", report).map(DefaultValue::Expr),
    }
}

fn unique(key: &Key, report: &mut Report) -> Option<Vec<Ident>> {
    if let Value::Absent = key.value {
        return Some(Vec::new());
    }
    let parts = keys::only(&["per"], "key", key.list("(per = parent)", report)?, report);
    Some(parts.iter().filter_map(|part| part.read(" = other_field", report)).collect())
}
