//! A query string, read strictly: a mistake in it must never widen a result.

use std::borrow::Cow;
use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;
use serde_json::json;

use crate::codec::SchemaJson;
use crate::model::{FieldModel, Model};
use crate::problem::{FaultCode, Faults, suggestion};
use crate::store::{Filter, Order, fold_case};
use crate::{Limits, Problem};

/// Each parameter is taken once; whatever is left at the end is unknown.
pub(crate) struct Parameters<'a> {
    values: BTreeMap<Cow<'a, str>, Cow<'a, str>>,
    asked: Vec<&'static str>,
    pub(super) faults: Faults,
    pub(super) limits: &'a Limits,
}

impl<'a> Parameters<'a> {
    pub(crate) fn new(query: &'a str, limits: &'a Limits) -> Self {
        let mut parameters = Self {
            values: BTreeMap::new(),
            asked: Vec::new(),
            faults: Faults::new(limits.faults),
            limits,
        };
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let (raw_name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let name = decode(raw_name).unwrap_or(Cow::Borrowed(raw_name));
            match decode(value) {
                None => parameters.faults.push(
                    name,
                    FaultCode::Format,
                    "Must be percent-encoded UTF-8 without U+0000.",
                ),
                Some(_) if parameters.values.contains_key(&name) => {
                    parameters.faults.push(name, FaultCode::Duplicate, "Must be given only once.");
                }
                Some(value) => drop(parameters.values.insert(name, value)),
            }
        }
        parameters
    }

    pub(super) fn take(&mut self, name: &'static str) -> Option<Cow<'a, str>> {
        if self.values.is_empty() {
            return None;
        }
        self.asked.push(name);
        self.values.remove(name)
    }

    /// Takes each parameter that `recognize` makes something of.
    pub(super) fn take_each<T>(
        &mut self,
        recognize: impl Fn(&str) -> Option<T>,
    ) -> Vec<(T, Cow<'a, str>, Cow<'a, str>)> {
        let mut taken = Vec::new();
        for (name, value) in std::mem::take(&mut self.values) {
            match recognize(&name) {
                Some(meaning) => taken.push((meaning, name, value)),
                None => drop(self.values.insert(name, value)),
            }
        }
        taken
    }

    pub(super) fn integer(&mut self, name: &'static str, min: u64, max: u64) -> Option<u64> {
        let number = self.take(name)?.parse().ok().filter(|number| (min..=max).contains(number));
        if number.is_none() {
            self.faults.push(
                name,
                FaultCode::Invalid,
                format!("Must be an integer from {min} to {max}."),
            );
        }
        number
    }

    pub(super) fn flag(&mut self, name: &'static str) -> bool {
        self.take(name).is_some_and(|text| {
            text.parse()
                .map_err(|_| self.faults.push(name, FaultCode::Type, "Must be true or false."))
                .unwrap_or(false)
        })
    }

    /// `sort=-a,b`. A `+` may lead a key, and arrives as a space unless it is escaped.
    pub(super) fn sort(&mut self, model: &Model) -> Vec<Order> {
        let mut order: Vec<Order> = Vec::new();
        for key in self.take("sort").iter().flat_map(|text| text.split(',')).map(str::trim) {
            let name = key.strip_prefix(['-', '+']).unwrap_or(key);
            let sortable = model.fields.iter().filter(|field| field.descriptor.sort);
            let found =
                self.choose("sort", name, sortable.map(|field| (field.name(), field.column)));
            // A repeated key could never decide anything.
            if let Some(column) =
                found.filter(|&column| order.iter().all(|key| key.column != column))
            {
                order.push(Order::new(column, key.starts_with('-')));
            }
        }
        order
    }

    /// `q`, where the model has `search` fields.
    pub(super) fn search(&mut self, model: &Model) -> Filter {
        let fields = || model.fields.iter().filter(|field| field.descriptor.search);
        match fields().next().and_then(|_| self.take("q")).filter(|text| !text.is_empty()) {
            Some(text) => Filter::Any(
                fields().map(|field| Filter::Contains(field.column, fold_case(&text))).collect(),
            ),
            None => Filter::EVERYTHING,
        }
    }

    /// A comma-separated list of fields, as their places in the model, each once.
    pub(super) fn fields(
        &mut self,
        parameter: &'static str,
        model: &Model,
        name_of: impl Fn(&FieldModel) -> Option<&'static str>,
    ) -> Option<Vec<usize>> {
        let text = self.take(parameter)?;
        let mut chosen = Vec::new();
        for name in text.split(',').map(str::trim) {
            let known = model
                .fields
                .iter()
                .enumerate()
                .filter_map(|(index, field)| Some((name_of(field)?, index)));
            chosen.extend(
                self.choose(parameter, name, known).filter(|index| !chosen.contains(index)),
            );
        }
        Some(chosen)
    }

    /// The meaning of `name`, or a fault that lists the names that have one.
    pub(super) fn choose<T>(
        &mut self,
        parameter: &str,
        name: &str,
        known: impl Iterator<Item = (&'static str, T)> + Clone,
    ) -> Option<T> {
        let found = known.clone().find(|(known, _)| *known == name);
        if found.is_none() {
            self.faults.push_with(FaultCode::Choice, || {
                let names: Vec<_> = known.map(|(name, _)| name).collect();
                let message = match &names[..] {
                    [] => "Is not available for this resource.".to_owned(),
                    _ if name.contains('.') => {
                        format!("Takes no nested names, only these: {}.", names.join(", "))
                    }
                    _ => format!(
                        "Takes only these names: {}.{}",
                        names.join(", "),
                        suggestion(name, names.iter().copied())
                    ),
                };
                (parameter.to_owned(), message)
            });
        }
        found.map(|(_, meaning)| meaning)
    }

    /// Reports what is left as unknown. `others` are the known names that were not asked for one by one.
    pub(crate) fn finish(mut self, others: impl FnOnce() -> Vec<String>) -> Result<(), Problem> {
        let others = if self.values.is_empty() { Vec::new() } else { others() };
        for name in self.values.keys() {
            self.faults.push_with(FaultCode::Unknown, || {
                let hint = suggestion(
                    name,
                    self.asked.iter().copied().chain(others.iter().map(String::as_str)),
                );
                (name.to_string(), format!("Is not a known parameter.{hint}"))
            });
        }
        self.faults.into_query_result()
    }
}

fn decode(text: &str) -> Option<Cow<'_, str>> {
    if !text.contains(['%', '+']) {
        return Some(Cow::Borrowed(text));
    }
    let decoded = percent_decode_str(&text.replace('+', " ")).decode_utf8().ok()?.into_owned();
    (!decoded.contains('\0')).then_some(Cow::Owned(decoded))
}

/// An optional query parameter, in OpenAPI.
pub(super) fn describe(name: &str, description: &str, schema: SchemaJson) -> SchemaJson {
    let is_list = schema["type"] == "array";
    let mut parameter = json!({ "name": name, "in": "query", "required": false, "description": description, "schema": schema });
    if is_list {
        parameter["style"] = "form".into();
        parameter["explode"] = false.into();
    }
    parameter
}

/// A parameter that lists some of `names`, if there are any.
pub(super) fn describe_names(
    name: &str,
    description: &str,
    names: Vec<String>,
) -> Option<SchemaJson> {
    let schema =
        json!({ "type": "array", "minItems": 1, "items": { "type": "string", "enum": names } });
    (!names.is_empty()).then(|| describe(name, description, schema))
}

pub(super) fn describe_sort(model: &Model) -> Option<SchemaJson> {
    let sortable = model.fields.iter().filter(|field| field.descriptor.sort);
    let keys =
        sortable.flat_map(|field| ["", "-", "+"].map(|sign| format!("{sign}{}", field.name())));
    let description = "The fields to sort by, each descending if it starts with `-`. The default is oldest first. \
                       Absent values come last when ascending.";
    describe_names("sort", description, keys.collect())
}

pub(super) fn describe_search(model: &Model) -> Option<SchemaJson> {
    let names: Vec<_> =
        model.fields.iter().filter(|field| field.descriptor.search).map(FieldModel::name).collect();
    let description =
        format!("Only items that contain this text, in any letter case, in: {}.", names.join(", "));
    (!names.is_empty()).then(|| describe("q", &description, json!({ "type": "string" })))
}
