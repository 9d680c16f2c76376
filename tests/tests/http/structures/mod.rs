//! Field types with parts: structs, enums with data, collections and recursive types.

mod types;

use std::collections::BTreeSet;

use restwright::{Api, Id, Public, resource, resources};
pub use types::api;
use types::{Port, Span};

use crate::support::schema::Document;
use crate::support::shop::Order;
use crate::support::*;

const PARCELS: &str = "/v1/parcels";

fn address() -> Value {
    json!({ "street": "Mill Lane", "floor": 3, "post_box": true, "position": { "north": 0.1, "east": -2.5 } })
}

fn address_with(name: &str, value: &str) -> Value {
    let mut address = address();
    address[name] = value.into();
    address
}

#[tokio::test]
async fn each_type_round_trips_and_fits_its_published_schemas() {
    let leaf = json!({ "label": "b", "children": [] });
    let bodies = [
        json!({ "address": address(), "addresses": { "home": address() } }),
        json!({ "payment": { "kind": "cash" }, "delivery": "pickup", "code": 7 }),
        json!({ "payment": { "kind": "card", "digits": "4242" }, "delivery": { "locker": 9 }, "code": "7" }),
        json!({ "payment": address_with("kind", "invoice"), "delivery": { "courier": { "fee": 1 } } }),
        json!({ "size": { "unit": "litres", "value": 2 }, "code": { "head": "a", "tail": null } }),
        json!({ "size": { "unit": "named", "value": "large" } }),
        json!({ "stops": [address_with("at", "2026-03-01T00:00:00Z")], "statuses": ["paid", null] }),
        json!({ "floors": { "10": "a", "9": "b" }, "counts": { "a": [u64::MAX] } }),
        json!({ "tags": ["a", "b", "c"], "ranks": [-1, 9, 10], "pair": ["a", 1], "corners": [1, -1] }),
        json!({ "numbers": { "from": 1, "to": 2 }, "words": { "from": "a", "to": "b" } }),
        json!({ "tree": { "label": "a", "children": [leaf] }, "folder": { "files": [{ "archive": { "files": [] } }] } }),
        json!({ "formula": { "op": "sum", "terms": [{ "op": "constant", "value": 1 }] } }),
        json!({ "handover": {
            "order": Id::<Order>::random(), "fee": "1.50",
            "due": "2026-03-01T00:00:00Z", "local": "2026-03-01T00:00:00", "details": null,
        } }),
        json!({ "anything": { "a": [1, 1.5, u64::MAX, i64::MIN, null, "x", {}] } }),
    ];
    for store in stores().await {
        let client = serve(api(), store).await;
        let document = Document::served_by(&client).await;
        for body in &bodies {
            assert!(
                document.accepts(document.request_schema("POST", PARCELS).unwrap(), body),
                "{body}"
            );
            let parcel = create(&client, PARCELS, body.clone()).await;
            let stored = client.get(&parcel).await;
            document.check_reply("GET", "/v1/parcels/{parcel_id}", &stored);
            for (name, value) in body.as_object().unwrap() {
                assert_eq!(&stored[name], value);
            }
            assert_eq!(client.put(&parcel).json(&stored.json).await.expect(200).body, stored.body);
        }
    }
}

#[tokio::test]
async fn faults_within_a_value_are_each_reported_at_their_own_pointer() {
    let client = serve(api(), memory()).await;
    let cases: &[(_, &[_])] = &[
        (
            json!({ "address": { "street": "", "floor": "3", "flor": 3 } }),
            &["/address/street", "/address/floor", "/address/flor"],
        ),
        (json!({ "address": { "is_box": true } }), &["/address/street", "/address/is_box"]),
        (json!({ "address": { "street": "a", "floor": 256 } }), &["/address/floor"]),
        (
            json!({ "address": { "street": "a", "position": { "north": 1e39, "east": 0 } } }),
            &["/address/position/north"],
        ),
        (json!({ "address": ["Mill Lane", 3, true, null] }), &["/address"]),
        (json!({ "addresses": { "home": {} } }), &["/addresses/home/street"]),
        (json!({ "payment": { "kind": "barter" } }), &["/payment/kind"]),
        (json!({ "payment": { "kind": "card", "cvc": 1 } }), &["/payment/digits", "/payment/cvc"]),
        (json!({ "payment": { "kind": "cash", "digits": "1" } }), &["/payment/digits"]),
        (
            json!({ "payment": { "kind": "invoice", "stret": "a" } }),
            &["/payment/street", "/payment/stret"],
        ),
        (
            json!({ "route": { "from": { "north": 1, "east": 1, "up": 1 }, "to": {} } }),
            &["/route/from/up", "/route/to/north", "/route/to/east"],
        ),
        (json!({ "delivery": "drone" }), &["/delivery"]),
        (
            json!({ "delivery": { "courier": { "fee": -1, "tip": 1 } } }),
            &["/delivery/courier/fee", "/delivery/courier/tip"],
        ),
        (json!({ "size": { "unit": "litres", "value": "two" } }), &["/size/value"]),
        (json!({ "code": true }), &["/code"]),
        (json!({ "code": { "head": "a", "tale": "b" } }), &["/code/tale"]),
        (
            json!({ "stops": [{ "at": "2026-03-01T00:00:00Z", "street": "a", "nope": 1 }] }),
            &["/stops/0/nope"],
        ),
        (json!({ "stops": [{ "at": "soon", "street": "a" }] }), &["/stops/0/at"]),
        (json!({ "statuses": ["paid", "lost"] }), &["/statuses/1"]),
        (json!({ "tags": ["a", "a"], "ranks": [1, 1.0] }), &["/tags", "/ranks"]),
        (json!({ "pair": ["a", "b"], "corners": [1, 2, 3] }), &["/pair/1", "/corners"]),
        (
            json!({ "numbers": { "from": "a", "to": 1 }, "words": { "from": "a", "to": 1 } }),
            &["/numbers/from", "/words/to"],
        ),
        (
            json!({ "tree": { "label": "a", "children": [{ "children": [], "lable": "b" }] } }),
            &["/tree/children/0/label", "/tree/children/0/lable"],
        ),
        (json!({ "folder": { "files": [{ "archive": 1 }] } }), &["/folder/files/0/archive"]),
        (json!({ "folder": { "files": [{ "archiv": null }] } }), &["/folder/files/0/archiv"]),
        (
            json!({ "formula": { "op": "sum", "terms": [{ "op": "constant" }] } }),
            &["/formula/terms/0/value"],
        ),
    ];
    let mut wrong = Vec::new();
    for (body, pointers) in cases {
        let reply = client.post(PARCELS).json(body).await;
        let faults = reply["errors"].as_array().into_iter().flatten();
        let found: BTreeSet<_> = faults.map(|fault| fault["field"].as_str().unwrap()).collect();
        if reply.status != 422 || found != pointers.iter().copied().collect() {
            wrong.push(format!("{body} got {}", reply.text()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    let document = Document::served_by(&client).await;
    let schema = document.request_schema("POST", PARCELS).unwrap();
    assert!(!document.accepts(schema, &json!({ "numbers": { "from": "a", "to": 1 } })));
    client.post(PARCELS).json(json!({ "floors": { "top": "a" } })).await.problem(422);
    let lossy = r#"{"anything":123456789012345678901234567890}"#;
    client.post(PARCELS).body("application/json", lossy).await.faults(422, &["/anything"]);
}

#[tokio::test]
async fn a_patch_reaches_into_structs_and_variants_as_its_schema_says() {
    let client = serve(api(), memory()).await;
    let document = Document::served_by(&client).await;
    let schema = document.request_schema("PATCH", "/v1/parcels/{parcel_id}").unwrap();
    let body = json!({ "address": address(), "payment": { "kind": "card", "digits": "1" }, "delivery": { "locker": 1 } });
    let parcel = create(&client, PARCELS, body).await;
    for patch in [
        json!({ "address": { "street": null } }),
        json!({ "address": { "nope": null } }),
        json!({ "address": { "position": { "east": "far" } } }),
    ] {
        assert!(!document.accepts(schema, &patch), "{patch}");
        client.patch(&parcel).merge(patch).await.problem(422);
    }
    let patch = json!({
        "address": { "floor": null, "post_box": null, "position": { "east": 1.5 } },
        "payment": { "kind": "cash", "digits": null },
        "delivery": { "locker": null, "courier": { "fee": 2.0 } },
    });
    assert!(document.accepts(schema, &patch));
    let patched = client.patch(&parcel).merge(patch).await.expect(200);
    let position = json!({ "north": 0.1, "east": 1.5 });
    assert_eq!(
        patched["address"],
        json!({ "street": "Mill Lane", "floor": null, "post_box": false, "position": position })
    );
    assert_eq!(patched["payment"], json!({ "kind": "cash" }));
    assert_eq!(patched["delivery"], json!({ "courier": { "fee": 2 } }));
}

#[tokio::test]
async fn the_order_of_a_set_is_no_change() {
    let client = serve(api(), memory()).await;
    let parcel = create(&client, PARCELS, json!({ "tags": ["d", "a", "c", "b"] })).await;
    let before = client.get(&parcel).await;
    assert_eq!(
        client.patch(&parcel).merge(json!({ "tags": ["b", "c", "d", "a"] })).await.body,
        before.body
    );
}

#[test]
fn a_type_argument_without_a_schema_is_an_error_that_says_what_to_add() {
    #[resource(collection = "voyages", id_prefix = "voy")]
    struct Voyage {
        id: Id<Voyage>,
        ports: Span<Port>,
    }

    let api = Api::new("Sea", "1.0.0", resources![Voyage]).auth(Public);
    let message = api.openapi().err().unwrap().to_string();
    assert!(message.contains("`Port`") && message.contains("#[schema(inline)]"), "{message}");
}
