//! Media types, encodings, syntax and validation of request bodies.

use crate::support::shop::{self, CUSTOMERS, ORDERS, order};
use crate::support::*;

const JSON: &str = "application/json";
const MERGE_PATCH: &str = "application/merge-patch+json";

#[tokio::test]
async fn std008_r11_bodies_are_json_and_patches_are_merge_patches() {
    let shop = shop::in_memory().await;
    let (order, body) = (order(&shop).await, r#"{"amount":2}"#);
    for request in [shop.post(ORDERS), shop.put(&order)] {
        for wrong in
            ["text/plain", "application/x-www-form-urlencoded", "application/jsonx", MERGE_PATCH]
        {
            let reply = request.clone().body(wrong, body).await;
            reply.refused(400, "REQUEST_CONTENT_TYPE_INVALID").saying(JSON);
        }
        request.clone().bytes(body).await.refused(400, "REQUEST_CONTENT_TYPE_INVALID");
        assert_eq!(request.body(JSON, body).await.header("content-type"), Some(JSON));
    }
    for wrong in [JSON, "application/json-patch+json", ""] {
        let refused = shop.patch(&order).body(wrong, body).await.problem(400).saying(MERGE_PATCH);
        assert_eq!(refused.header("accept-patch"), Some(MERGE_PATCH));
    }
    let patched =
        shop.patch(&order).body("Application/Merge-Patch+JSON; charset=UTF-8", body).await;
    assert_eq!(patched.expect(200).header("content-type"), Some(JSON));
}

#[tokio::test]
async fn bodies_as_editors_save_them_give_the_clean_result() {
    let shop = shop::in_memory().await;
    let clean = "{\n  \"amount\": 1,\n  \"note\": \"café\"\n}";
    let bodies = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n") + "\r\n\r\n",
        clean.replace('\n', "\r").replace("  ", "\t"),
        format!("\n {}", clean.replace('é', r"\u00E9")),
    ];
    let media_types = [
        JSON,
        "APPLICATION/JSON",
        "application/json;charset=utf-8",
        "application/json ; Charset=\"UTF-8\"",
    ];
    for body in bodies {
        for media_type in media_types {
            assert_eq!(
                shop.post(ORDERS).body(media_type, &*body).await.expect(201)["note"],
                "café"
            );
        }
    }
    let head = "POST /v1/orders HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\ntransfer-encoding: chunked\r\n\r\n";
    let split_letter = b"15\r\n{\"amount\":1,\"note\":\"\xc3\r\n3\r\n\xa9\"}\r\n0\r\n\r\n";
    assert_eq!(
        shop.raw([head.as_bytes(), split_letter].concat()).await.unwrap().expect(201)["note"],
        "é"
    );
}

#[tokio::test]
async fn another_encoding_gets_a_400_that_names_it() {
    let shop = shop::in_memory().await;
    let text = r#"{"amount":1,"note":"café"}"#;
    let mut cases = vec![("Latin-1", text.chars().map(|letter| letter as u8).collect::<Vec<_>>())];
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        cases.extend([
            ("UTF-16", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("UTF-16", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            ("UTF-32", text.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect()),
            ("UTF-32", text.chars().flat_map(|letter| u32::from(letter).to_be_bytes()).collect()),
        ]);
    }
    for (name, body) in cases {
        shop.post(ORDERS).body(JSON, body).await.problem(400).saying("encoding").saying(name);
    }
    let declared = shop.post(ORDERS).body("application/json; charset=iso-8859-1", text).await;
    declared.problem(400).saying("encoding").saying("iso-8859-1");
    let compressed = shop.post(ORDERS).body(JSON, text).header("content-encoding", "gzip").await;
    compressed.problem(400).saying("gzip");
    assert_eq!(count(&shop, ORDERS).await, 0);
}

#[tokio::test]
async fn std009_r9_malformed_json_gets_400_with_its_cause() {
    let shop = shop::in_memory().await;
    for (body, cause) in [
        ("", "empty"),
        (" \n", "line 2"),
        ("{\"amount\":1", "column 12"),
        ("{\r\n\"amount\":1,\r\n}", "line 3, column 1"),
        ("{'amount':1}", "double quotes"),
        ("{“amount”:1}", "double quotes"),
        ("{\"amount\":1} // one", "column 14"),
        ("{\"amount\":1}\n{\"amount\":2}", "line 2"),
        ("{\"amount\":01}", "column 12"),
        ("{\"amount\":NaN}", "column 11"),
        ("{\"amount\":1,\"note\":\"a\nb\"}", "escaped"),
        (r#"{"amount":1,"note":"\ud800"}"#, "escapes"),
        (r#"{"amount":1,"amount":1}"#, "duplicate key \"amount\""),
        (r#"{"amount":1,"extra":[{"a":1,"\u0061":2}]}"#, "duplicate key \"a\""),
    ] {
        shop.post(ORDERS)
            .body(JSON, body)
            .await
            .refused(400, "REQUEST_BODY_MALFORMED")
            .saying(cause);
    }
}

#[tokio::test]
async fn std009_r5_r8_invalid_content_gets_422_with_every_fault_at_its_pointer() {
    let shop = shop::in_memory().await;
    let body = json!({
        "status": "lost", "note": "n".repeat(501), "priority": 256, "tags": ["a", 1, null],
        "labels": { "a/b~c": "x" }, "due_at": "yesterday", "notte": 1,
    });
    let refused = shop.post(ORDERS).json(body).await.refused(422, "REQUEST_VALIDATION_FAILED");
    let faults = refused["errors"].as_array().unwrap().iter();
    let codes: Value =
        faults.map(|fault| (fault["field"].as_str().unwrap(), fault["code"].clone())).collect();
    let expected = json!({
        "/status": "FIELD_CHOICE_INVALID",
        "/amount": "FIELD_REQUIRED",
        "/note": "FIELD_LENGTH_ABOVE_MAXIMUM",
        "/priority": "FIELD_RANGE_ABOVE_MAXIMUM",
        "/tags/1": "FIELD_TYPE_INVALID",
        "/tags/2": "FIELD_TYPE_INVALID",
        "/labels/a~1b~0c": "FIELD_TYPE_INVALID",
        "/due_at": "FIELD_FORMAT_INVALID",
        "/notte": "FIELD_UNKNOWN",
    });
    assert_eq!(codes, expected);
    refused.saying("`note`");
    for whole in [json!([]), json!(null), json!(1)] {
        shop.post(ORDERS).json(whole).await.faults(422, &[""]);
    }
    shop.post(ORDERS)
        .json(json!({ "amount": 1, "tags": ["\0", 1] }))
        .await
        .faults(422, &["/tags/0", "/tags/1"]);
}

#[tokio::test]
async fn integers_are_whole_numbers_and_never_pass_through_a_float() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let post = |amount| shop.post(ORDERS).body(JSON, format!(r#"{{"amount":{amount}}}"#));
        for (text, amount) in [
            ("2.0", 2),
            ("2e2", 200),
            ("-0", 0),
            ("9007199254740993", 9_007_199_254_740_993),
            ("9007199254740993.0", 9_007_199_254_740_993),
            ("9223372036854775807", i64::MAX),
        ] {
            let id = post(text).await.expect(201).id();
            assert_eq!(shop.get(format!("{ORDERS}/{id}")).await["amount"], amount);
        }
        for text in [
            "2.5",
            "\"2\"",
            "true",
            "9223372036854775808",
            "1.0000000000000000001",
            "1e999999999999",
            "1e-999999999999",
        ] {
            post(text).await.faults(422, &["/amount"]);
        }
    }
}

#[tokio::test]
async fn a_nul_is_refused_and_all_other_text_is_kept_on_every_store() {
    for store in stores().await {
        let shop = shop::on(store).await;
        for (body, at) in [
            (json!({ "amount": 1, "note": "a\0" }), "/note"),
            (json!({ "amount": 1, "extra": { "a": ["\0"] } }), "/extra/a/0"),
            (json!({ "amount": 1, "labels": { "\0": 1 } }), "/labels"),
        ] {
            shop.post(ORDERS).json(body).await.faults(422, &[at]);
        }
        shop.get("/v1/orders?note=%00").await.problem(400);
        for text in [
            " padded\t\r\n",
            r"\u0000",
            "e\u{301}\u{202e}🦀\u{ffff}",
            "'); DROP TABLE customers;--",
            "007",
        ] {
            let customer = create(&shop, CUSTOMERS, json!({ "company": text })).await;
            assert_eq!(shop.get(customer).await["company"], text);
            let order =
                create(&shop, ORDERS, json!({ "amount": 1, "extra": { text: text } })).await;
            assert_eq!(shop.get(order).await["extra"], json!({ text: text }));
        }
    }
}
