//! The keys of `#[field]`, and serde's attributes. Those for queries are in `filters` and `pages`.

use std::collections::BTreeMap;

use restwright::{Api, Id, Public, resource, resources};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::support::schema::Document;
use crate::support::*;

#[resource(collection = "accounts", id_prefix = "acc", table = "ledger_accounts")]
#[derive(Serialize, Deserialize)]
struct Account {
    id: Id<Account>,
    #[field(immutable, default = "EUR", format = "iso-4217")]
    currency: String,
    #[field(read_only, default = 100)]
    credit: u32,
    #[field(write_only, min_length = 4)]
    pin: Option<String>,
    #[field(min = -5, max = 5)]
    level: Option<i8>,
    #[field(min = 0.5, max = 1.5)]
    factor: Option<f64>,
    #[field(min = 0.01, max = 100)]
    fee: Option<Decimal>,
    #[field(min_length = 2, max_length = 3)]
    initials: Option<String>,
    #[field(default, max_length = 2, pattern = "^[a-z]+$")]
    tags: Vec<String>,
    #[field(default, max_length = 1)]
    limits: BTreeMap<String, u8>,
    #[field(format = "uri")]
    homepage: Option<String>,
    #[field(format = "iso-3166-alpha-2")]
    country: Option<String>,
    #[field(format = "iso-639-1")]
    language: Option<String>,
    #[field(format = "bcp47")]
    locale: Option<String>,
    #[field(filter, sort)]
    r#type: Option<String>,
    #[field(filter, sort)]
    order: Option<i32>,
    #[field(filter, sort, column = "select")]
    group: Option<i32>,
    #[serde(rename = "label")]
    #[field(filter, sort, max_length = 3)]
    caption: Option<String>,
    #[serde(skip)]
    cache: u8,
    #[cfg(any())]
    never: String,
}

const ACCOUNTS: &str = "/v1/accounts";

pub fn api() -> Api {
    Api::new("Bank", "1.0.0", resources![Account]).auth(Public)
}

#[tokio::test]
async fn bounds_include_their_ends_and_name_what_is_broken() {
    let client = serve(api(), memory()).await;
    for (field, accepted, refused, code) in [
        ("level", json!(-5), json!(-6), "FIELD_RANGE_BELOW_MINIMUM"),
        ("level", json!(5), json!(6), "FIELD_RANGE_ABOVE_MAXIMUM"),
        ("factor", json!(0.5), json!(0.499), "FIELD_RANGE_BELOW_MINIMUM"),
        ("factor", json!(1.5), json!(1.501), "FIELD_RANGE_ABOVE_MAXIMUM"),
        ("fee", json!("0.01"), json!("0.0099"), "FIELD_RANGE_BELOW_MINIMUM"),
        ("fee", json!("100.00"), json!("100.00000000000000000001"), "FIELD_RANGE_ABOVE_MAXIMUM"),
        ("initials", json!("ab"), json!("🦀"), "FIELD_LENGTH_BELOW_MINIMUM"),
        ("initials", json!("🦀🦀🦀"), json!("abcd"), "FIELD_LENGTH_ABOVE_MAXIMUM"),
        ("tags", json!(["a", "b"]), json!(["a", "b", "c"]), "FIELD_LENGTH_ABOVE_MAXIMUM"),
        ("tags", json!(["ab"]), json!(["ab\n"]), "FIELD_PATTERN_MISMATCH"),
        ("limits", json!({ "a": 1 }), json!({ "a": 1, "b": 2 }), "FIELD_LENGTH_ABOVE_MAXIMUM"),
        ("homepage", json!("https://example.com/a"), json!("example.com"), "FIELD_FORMAT_INVALID"),
        ("country", json!("GB"), json!("UK"), "FIELD_FORMAT_INVALID"),
        ("language", json!("ja"), json!("jp"), "FIELD_FORMAT_INVALID"),
        ("locale", json!("en-GB"), json!("en_GB"), "FIELD_FORMAT_INVALID"),
        ("currency", json!("CHF"), json!("chf"), "FIELD_FORMAT_INVALID"),
    ] {
        let account = create(&client, ACCOUNTS, json!({ field: accepted })).await;
        let body = json!({ field: refused });
        for request in [
            client.post(ACCOUNTS).json(&body),
            client.put(&account).json(&body),
            client.patch(&account).merge(&body),
        ] {
            assert_eq!(
                request.await.problem(422).pluck("/errors", "code"),
                json!([code]),
                "{body}"
            );
        }
    }
    let full = create(&client, ACCOUNTS, json!({ "limits": { "a": 1 } })).await;
    client.patch(&full).merge(json!({ "limits": { "b": 1 } })).await.faults(422, &["/limits"]);
    client.patch(&full).merge(json!({ "limits": { "a": null, "b": 1 } })).await.expect(200);
}

#[tokio::test]
async fn an_immutable_field_is_set_once() {
    let client = serve(api(), memory()).await;
    let account = create(&client, ACCOUNTS, json!({ "currency": "CHF" })).await;
    let other = json!({ "currency": "EUR", "level": 9 });
    client.put(&account).json(&other).await.faults(422, &["/currency", "/level"]);
    client.patch(&account).merge(&other).await.faults(422, &["/currency", "/level"]);
    for same in [json!({ "currency": "CHF" }), json!({})] {
        assert_eq!(client.put(&account).json(same).await.expect(200)["currency"], "CHF");
    }
}

#[tokio::test]
async fn a_read_only_field_is_the_servers() {
    let client = serve(api(), memory()).await;
    let (account, raise) = (create(&client, ACCOUNTS, json!({})).await, json!({ "credit": 999 }));
    client.post(ACCOUNTS).json(&raise).await.faults(422, &["/credit"]);
    assert_eq!(client.put(&account).json(&raise).await.expect(200)["credit"], 100);
    assert_eq!(client.patch(&account).merge(&raise).await.expect(200)["credit"], 100);
}

#[tokio::test]
async fn a_write_only_field_is_stored_and_never_shown() {
    let service = api().build(memory()).await.unwrap();
    let client = Client::serve(service.router()).await;
    let created = client.post(ACCOUNTS).json(json!({ "pin": "zzzz!" })).await.expect(201);
    let account = created.header("location").unwrap();
    let stored = async || {
        service.repository(Public).get::<Account>(created.id().parse().unwrap()).await.unwrap()
    };
    let replaced = client.put(account).json(&created.json).await.expect(200);
    for reply in [&created, &replaced, &client.get(account).await, &client.get(ACCOUNTS).await] {
        assert!(!reply.text().contains("zzzz!") && !reply.text().contains("\"pin\""), "{reply:?}");
    }
    assert_eq!((stored().await.pin.as_deref(), stored().await.cache), (Some("zzzz!"), 0));
    client.patch(account).merge(json!({ "pin": null })).await.expect(200);
    assert_eq!(stored().await.pin, None);
}

#[tokio::test]
async fn keywords_and_renamed_fields_have_one_name_everywhere_on_the_wire() {
    for store in stores().await {
        let client = serve(api(), store).await;
        for (field, low, high) in [
            ("type", json!("a"), json!("b")),
            ("order", json!(1), json!(2)),
            ("group", json!(1), json!(2)),
            ("label", json!("a"), json!("b")),
        ] {
            for value in [&low, &high] {
                create(&client, ACCOUNTS, json!({ field: value })).await;
            }
            let target = format!(
                "{ACCOUNTS}?sort=-{field}&fields={field}&{field}_gte={}",
                low.to_string().trim_matches('"')
            );
            assert_eq!(column(&client, target, field).await, json!([high, low]));
        }
        let body = json!({ "label": "long", "caption": "a", "cache": 1, "never": "a" });
        client
            .post(ACCOUNTS)
            .json(body)
            .await
            .faults(422, &["/label", "/caption", "/cache", "/never"]);
    }
    let document = Document(json!(api().openapi().unwrap())).0.to_string();
    assert!(
        ["\"caption", "\"never\"", "\"cache\"", "r#"].iter().all(|name| !document.contains(name))
    );
    let tables = api().tables().unwrap();
    let table = tables.iter().find(|table| table.name == "ledger_accounts").unwrap();
    let has = |name| table.columns.iter().any(|column| column.name == name);
    assert_eq!(["type", "select", "group", "never"].map(has), [true, true, false, false]);
}
