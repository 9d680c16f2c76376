//! Seeded random requests to every published operation. None may get a 5xx or an unpublished reply.

use std::collections::BTreeSet;

use fastrand::Rng;
use restwright::Api;

use crate::support::schema::Document;
use crate::support::*;
use crate::{bulk, field_keys, scalars, structures};

const TEXTS: &[&str] = &[
    "",
    " ",
    "a",
    "paid",
    "-amount",
    "amount,-note",
    "note",
    "customer",
    "order",
    "true",
    "null",
    "0",
    "1",
    "-1",
    "100",
    "1e400",
    "0.5",
    "9223372036854775808",
    "\0",
    "%",
    "_",
    "\\",
    ",",
    "'",
    "\"",
    "é🦀",
    "\u{feff}",
    "\r\n",
    "../..",
    "a@example.com",
    "*",
    "2026-03-01T00:00:00Z",
    "0000-01-01T00:00:00Z",
    "9999-12-31T23:59:59-23:59",
    "/v1/orders",
    "/v1/orders?limit=1",
];

struct Generator<'a> {
    rng: Rng,
    document: &'a Document,
    /// Those of the rows made so far.
    paths: Vec<String>,
}

impl Generator<'_> {
    fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        self.rng.choice(Vec::from_iter(items))
    }

    fn rarely(&mut self) -> bool {
        self.rng.u8(..12) == 0
    }

    fn text(&mut self) -> String {
        let text = *self.pick(TEXTS).unwrap();
        text.repeat(if self.rarely() { 200 } else { 1 })
    }

    fn noise(&mut self) -> Value {
        let text = self.text();
        let values = [
            json!(null),
            json!(true),
            json!(-1),
            json!(0.5),
            json!(u64::MAX),
            json!(1e300),
            json!([text]),
            json!({ &text: [] }),
            json!(text),
        ];
        self.pick(values).unwrap()
    }

    /// Mostly what the schema asks for.
    fn value(&mut self, schema: &Value) -> Value {
        let schema = self.document.resolve(schema);
        let branches =
            ["oneOf", "anyOf", "allOf"].iter().filter_map(|keyword| schema[keyword].as_array());
        if self.rarely() {
            return self.noise();
        } else if let Some(branch) = self.pick(branches.flatten()) {
            return self.value(branch);
        } else if let Some(choice) = self.pick(schema["enum"].as_array().into_iter().flatten()) {
            return choice.clone();
        }
        match schema["type"].get(0).unwrap_or(&schema["type"]).as_str() {
            Some("object") => {
                let required = schema["required"].as_array().cloned().unwrap_or_default();
                let choices = schema["properties"].as_object().map_or(0, |all| all.len()).max(6);
                let mut members = serde_json::Map::new();
                for (name, member) in schema["properties"].as_object().into_iter().flatten() {
                    if required.contains(&name.as_str().into()) || self.rng.usize(..choices) < 2 {
                        members.insert(name.clone(), self.value(member));
                    }
                }
                members.into()
            }
            Some("array") => (0..self.rng.u8(..3)).map(|_| self.value(&schema["items"])).collect(),
            Some("integer") => self.rng.u8(..10).into(),
            Some("boolean") => self.rng.bool().into(),
            Some("string") if schema["format"] == "date-time" => "2026-03-01T00:00:00+01:00".into(),
            Some("string") => {
                let fits = |id: &&str| {
                    schema.get("pattern").is_some() && self.document.accepts(schema, &(*id).into())
                };
                let ids: Vec<_> = self
                    .paths
                    .iter()
                    .rev()
                    .take(8)
                    .map(|path| id_in(path))
                    .filter(fits)
                    .map(str::to_owned)
                    .collect();
                self.pick(ids).unwrap_or_else(|| self.text()).into()
            }
            _ => self.noise(),
        }
    }

    fn target(&mut self, template: &str, operation: &Value) -> String {
        let (head, tail) = template.split_at(template.rfind('}').map_or(0, |end| end + 1));
        let collections = |path: &str| path.split('/').step_by(2).collect::<String>();
        let known: Vec<_> = self
            .paths
            .iter()
            .filter(|path| collections(path) == collections(head))
            .cloned()
            .collect();
        let mut target =
            self.pick(known).unwrap_or_else(|| head.replace(['{', '}'], "")) + tail + "?";
        let parameters = operation["parameters"].as_array().map_or(&[][..], Vec::as_slice);
        for parameter in parameters {
            let parameter = self.document.resolve(parameter);
            if parameter["in"] == "query" && self.rng.usize(..parameters.len().max(6)) < 2 {
                let value = self.value(&parameter["schema"]);
                let parts = value.as_array().cloned().unwrap_or_else(|| vec![value]);
                let parts = parts
                    .iter()
                    .map(|part| part.as_str().map_or_else(|| part.to_string(), str::to_owned));
                target += &format!(
                    "{}={}&",
                    parameter["name"].as_str().unwrap(),
                    encode(&Vec::from_iter(parts).join(","))
                );
            }
        }
        target
    }
}

async fn check(api: fn() -> Api, requests: usize) {
    for store in stores().await {
        let shop = serve(api(), store).await;
        let document = Document::served_by(&shop).await;
        let operations = document.operations();
        let mut generator =
            Generator { rng: Rng::with_seed(9457), document: &document, paths: Vec::new() };
        let mut succeeded = BTreeSet::new();
        for _ in 0..requests {
            let (method, template, operation) = generator.pick(&operations).unwrap();
            let is_removal =
                method == "DELETE" || template.ends_with("delete") || template.ends_with("purge");
            // Or there would soon be nothing left to address.
            if is_removal && generator.rng.u8(..4) > 0 {
                continue;
            }
            let mut request = shop.request(method, generator.target(template, operation));
            let schema = document.request_schema(method, template);
            let mut body = schema.map(|schema| generator.value(schema));
            if let Some(json) = &body {
                let mut bytes = json.to_string().into_bytes();
                if generator.rarely() {
                    let place = generator.rng.usize(..bytes.len());
                    bytes[place] = generator.rng.u8(..);
                    body = None;
                }
                request = request.body(
                    if method == "PATCH" {
                        "application/merge-patch+json"
                    } else {
                        "application/json"
                    },
                    bytes,
                );
            }
            for header in ["idempotency-key", "if-match", "if-none-match", "x-correlation-id"] {
                if generator.rarely() {
                    request =
                        request.header(header, generator.text().replace(char::is_control, ""));
                }
            }

            let reply = request.await;
            assert!(reply.status < 500 && !reply.text().contains("SERVER_"), "{body:?}: {reply:?}");
            document.check_reply(method, template, &reply);
            if reply.status >= 300 {
                continue;
            }
            succeeded.insert((method, template));
            generator.paths.extend(reply.header("location").map(str::to_owned));
            if is_removal {
                let mut remaining = Vec::new();
                for path in &generator.paths {
                    remaining.extend((shop.get(path).await.status == 200).then(|| path.clone()));
                }
                generator.paths = remaining;
            }
            if let (Some(body), Some(schema), 201) = (&body, schema, reply.status) {
                assert!(
                    document.accepts(schema, body),
                    "the server took {body}, and its schema does not"
                );
            }
        }
        assert!(succeeded.len() * 10 >= operations.len() * 9, "only {succeeded:?} ever succeeded");
    }
}

#[tokio::test]
async fn random_requests_to_every_kind_of_route() {
    check(bulk::api, 1200).await;
}

#[tokio::test]
async fn random_values_of_every_type() {
    for api in [scalars::api, structures::api, field_keys::api] {
        check(api, 200).await;
    }
}
