//! `Idempotency-Key`.

use std::time::Duration;

use crate::support::shop::{self, CUSTOMERS, ORDERS, order};
use crate::support::tenants::{self, Callers, TICKETS};
use crate::support::*;

const KEY: &str = "idempotency-key";

#[tokio::test]
async fn std008_r2_a_replay_gets_the_first_response_and_another_body_422() {
    for store in stores().await {
        let shop = shop::on(store).await.with_header(KEY, "k");
        let post = |body| shop.post(ORDERS).body("application/json", body);
        let first = post(r#"{"amount":1,"note":"é"}"#).await.expect(201);
        assert_eq!(first.header("idempotent-replayed"), None);
        shop.patch(first.header("location").unwrap())
            .merge(json!({ "amount": 9 }))
            .await
            .expect(200);

        let again = post(r#"{ "note": "\u00e9", "amount": 1 }"#).await.expect(201);
        assert_eq!(again.body, first.body);
        for name in ["location", "etag", "content-type"] {
            assert_eq!(again.header(name), first.header(name));
        }
        assert_eq!(again.header("idempotent-replayed"), Some("true"));
        assert_ne!(again.header("x-correlation-id"), first.header("x-correlation-id"));

        post(r#"{"amount":2,"note":"é"}"#).await.refused(422, "IDEMPOTENCY_KEY_REUSED");
        assert_eq!(shop::amounts(&shop, "").await, json!([9]));
    }
}

#[tokio::test]
async fn a_key_belongs_to_one_caller_and_one_path() {
    for store in stores().await {
        let Callers { ann, admin, rival, anonymous } = tenants::on(store).await;
        for caller in [&ann, &admin, &rival, &ann] {
            create(&caller.with_header(KEY, "k"), TICKETS, json!({})).await;
        }
        assert_eq!((count(&ann, TICKETS).await, count(&rival, TICKETS).await), (2, 1));
        let demoted = anonymous.with_bearer("ann@acme,tickets:read");
        demoted.post(TICKETS).header(KEY, "k").json(json!({})).await.problem(403);

        for code in ["a", "b"] {
            let tasks = create(&ann, tenants::PROJECTS, json!({ "code": code })).await + "/tasks";
            create(&ann.with_header(KEY, "k"), &tasks, json!({})).await;
            assert_eq!(count(&ann, tasks).await, 1);
        }
    }
}

#[tokio::test]
async fn a_failed_attempt_leaves_its_key_free() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let body = json!({ "company": "Acme", "email": "a@example.com" });
        let blocker = create(&shop, CUSTOMERS, body.clone()).await;
        let post = shop.post(CUSTOMERS).header(KEY, "k");
        post.clone().json(json!({})).await.refused(422, "REQUEST_VALIDATION_FAILED");
        post.clone().json(&body).await.refused(409, "RESOURCE_DUPLICATE");
        shop.delete(blocker).await.expect(204);
        assert_eq!(post.json(&body).await.expect(201).header("idempotent-replayed"), None);
    }
}

#[tokio::test]
async fn a_bulk_or_batch_request_is_replayed_whole_with_its_failures() {
    for store in stores().await {
        let shop = serve(shop::api().batch(), store).await.with_header(KEY, "k");
        let part = json!({ "method": "POST", "path": ORDERS, "headers": { KEY: "k" }, "body": { "amount": 2 } });
        for (path, body, statuses) in [
            (
                "/v1/orders:bulk-create",
                json!({ "data": [{ "amount": 1 }, { "\0": 1 }] }),
                json!([201, 422]),
            ),
            ("/v1/batch", json!({ "requests": [part, part] }), json!([201, 201])),
        ] {
            let (first, again) =
                (shop.post(path).json(&body).await, shop.post(path).json(&body).await);
            assert_eq!(first.pluck("/results", "status"), statuses);
            assert_eq!((again.status, again.text()), (first.status, first.text()));
        }
        assert_eq!(shop::amounts(&shop, "").await, json!([1, 2]));
    }
}

#[tokio::test]
async fn a_key_expires_and_its_record_is_cleaned_up() {
    assert_eq!(restwright::Limits::default().idempotency_ttl, Duration::from_hours(24));
    for store in stores().await {
        let lasting = shop::on(store.clone()).await.with_header(KEY, "lasting");
        let api = shop::api().limits(|limits| limits.idempotency_ttl = Duration::from_micros(1));
        let brief = serve(api, store.clone()).await.with_header(KEY, "brief");
        let kept = order(&lasting).await;
        assert_ne!(order(&brief).await, order(&brief).await);
        eventually(async || store.rows("restwright_idempotency").await.len() == 1).await;
        assert_eq!(order(&lasting).await, kept);
    }
}

#[tokio::test]
async fn a_record_holds_neither_the_key_nor_a_write_only_value() {
    let store = memory();
    let shop = shop::on(store.clone()).await.with_header(KEY, "the-key");
    create(&shop, CUSTOMERS, json!({ "company": "Acme", "password": "the-password" })).await;
    let records = format!("{:?}", store.rows("restwright_idempotency").await);
    assert!(records.contains("Acme") && !records.contains("the-"), "{records}");
}

#[tokio::test]
async fn an_unusable_key_gets_400() {
    let shop = shop::in_memory().await;
    order(&shop.with_header(KEY, "k".repeat(255))).await;
    for key in ["", "é", &"k".repeat(256)] {
        let post = shop.post(ORDERS).header(KEY, key).json(json!({ "amount": 1 }));
        post.await.faults(400, &["Idempotency-Key"]);
    }
    let twice = "POST /v1/orders HTTP/1.1\r\nhost: a\r\nidempotency-key: a\r\nidempotency-key: b\r\n\
                 content-type: application/json\r\ncontent-length: 12\r\n\r\n{\"amount\":1}";
    shop.raw(twice).await.unwrap().faults(400, &["Idempotency-Key"]);
    assert_eq!(count(&shop, ORDERS).await, 1);
}
