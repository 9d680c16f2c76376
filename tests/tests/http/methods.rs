//! What each method does to a resource.

use crate::support::shop::{self, CUSTOMERS, NO_ORDER, ORDERS, order};
use crate::support::*;

#[tokio::test]
async fn std008_r2_post_gives_201_and_a_location_that_shows_the_same_resource() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let body = json!({ "amount": 5, "due_at": "2026-03-01T01:30:00.123456789+01:00" });
        let created = shop.post(ORDERS).json(body).await.expect(201);
        let location = format!("{ORDERS}/{}", created.id());
        assert_eq!(created.header("location"), Some(&*location));
        assert_eq!(shop.get(location).await.body, created.body);
        let now = created.string("/created_at");
        assert!(now.ends_with('Z'));
        let expected = json!({
            "id": created.id(), "status": "unpaid", "amount": 5, "note": null, "priority": 1,
            "tags": [], "labels": {}, "extra": null, "customer_id": null,
            "due_at": "2026-03-01T00:30:00.123456Z", "created_at": now, "updated_at": now,
        });
        assert_eq!(created.json, expected);
    }
}

#[tokio::test]
async fn std008_r2_get_is_safe_and_cacheable() {
    let shop = shop::in_memory().await;
    for path in [&order(&shop).await, ORDERS] {
        let (first, second) = (shop.get(path).await.expect(200), shop.get(path).await);
        assert_eq!(first.body, second.body);
        assert_eq!(first.header("cache-control"), Some("no-cache"));
        assert!(first.header("etag").is_some());
    }
}

#[tokio::test]
async fn std008_r2_get_and_delete_take_no_body() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    for request in [shop.get(ORDERS), shop.get(&order), shop.delete(&order)] {
        request.json(json!({})).await.refused(400, "REQUEST_BODY_UNEXPECTED");
    }
    let chunked = |chunks| {
        shop.raw(format!("DELETE {order} HTTP/1.1\r\nhost: a\r\ntransfer-encoding: chunked\r\n\r\n{chunks}0\r\n\r\n"))
    };
    chunked("2\r\n{}\r\n").await.unwrap().problem(400);
    shop.get(&order).body("application/json", "").await.expect(200);
    chunked("").await.unwrap().expect(204);
}

#[tokio::test]
async fn std008_r2_put_replaces_resets_to_defaults_and_is_idempotent() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let body =
            json!({ "amount": 5, "priority": 5, "note": "a", "tags": ["x"], "labels": { "a": 1 } });
        let order = create(&shop, ORDERS, body).await;
        let first = shop.put(&order).json(json!({ "amount": 6 })).await.expect(200);
        let members = ["amount", "priority", "note", "tags", "labels"].map(|name| &first[name]);
        assert_eq!(json!(members), json!([6, 1, null, [], {}]));
        assert_eq!(
            shop.put(&order).json(json!({ "amount": 6 })).await.expect(200).body,
            first.body
        );
        assert_eq!(shop.get(&order).await.body, first.body);

        shop.put(&order).json(json!({ "note": "partial" })).await.faults(422, &["/amount"]);
        shop.put(NO_ORDER).json(json!({ "amount": 6 })).await.problem(404);
        assert_eq!(count(&shop, ORDERS).await, 1);
    }
}

#[tokio::test]
async fn std008_r2_patch_changes_only_what_it_names() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let body = json!({ "amount": 5, "priority": 5, "note": "a", "tags": ["x", "y"], "labels": { "a": 1, "b": 2 } });
        let order = create(&shop, ORDERS, body).await;
        let before = shop.get(&order).await;
        assert_eq!(shop.patch(&order).merge(json!({})).await.expect(200).body, before.body);

        let patch = json!({ "note": null, "labels": { "a": null, "c": 3 }, "tags": ["z"] });
        let after = shop.patch(&order).merge(patch).await.expect(200);
        let members = ["amount", "priority", "note", "tags", "labels"].map(|name| &after[name]);
        assert_eq!(json!(members), json!([5, 5, null, ["z"], { "b": 2, "c": 3 }]));

        shop.patch(&order)
            .merge(json!({ "amount": null, "note": "b" }))
            .await
            .faults(422, &["/amount"]);
        shop.patch(&order).merge(json!({ "priority": null })).await.faults(422, &["/priority"]);
        for whole in [json!(null), json!([]), json!("text")] {
            shop.patch(&order).merge(whole).await.faults(422, &[""]);
        }
        assert_eq!(shop.get(&order).await.body, after.body);
    }
}

/// The algorithm of RFC 7396, section 2.
fn merged(target: &Value, patch: &Value) -> Value {
    let Value::Object(patch) = patch else { return patch.clone() };
    let mut members = target.as_object().cloned().unwrap_or_default();
    for (name, value) in patch {
        let old = members.remove(name).unwrap_or_default();
        members.extend((!value.is_null()).then(|| (name.clone(), merged(&old, value))));
    }
    members.into()
}

fn any_json(rng: &mut fastrand::Rng, depth: u32) -> Value {
    match rng.u8(..if depth == 0 { 3 } else { 9 }) {
        0 => Value::Null,
        1 => rng.i8(..).into(),
        2 => rng.alphabetic().to_string().into(),
        3 => (0..rng.u8(..3)).map(|_| any_json(rng, depth - 1)).collect(),
        _ => (0..rng.u8(..4)).map(|_| (rng.char('a'..='c'), any_json(rng, depth - 1))).collect(),
    }
}

#[tokio::test]
async fn std008_r2_patch_follows_rfc_7396() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    let mut cases = vec![
        (
            json!({ "k": { "m": 1, "n": 2 } }),
            json!({ "k": { "m": null } }),
            json!({ "k": { "n": 2 } }),
        ),
        (
            json!({ "k": [{ "m": 1 }] }),
            json!({ "k": [{ "n": null }] }),
            json!({ "k": [{ "n": null }] }),
        ),
        (json!({ "k": null }), json!({ "m": 1 }), json!({ "k": null, "m": 1 })),
        (json!([1]), json!({ "k": { "m": { "n": null } } }), json!({ "k": { "m": {} } })),
        (json!({ "k": 1 }), json!("text"), json!("text")),
        (json!({ "k": 1 }), json!(null), json!(null)),
    ];
    let mut rng = fastrand::Rng::with_seed(7396);
    cases.extend((0..200).map(|_| {
        let (target, patch) = (any_json(&mut rng, 3), any_json(&mut rng, 3));
        let expected = merged(&target, &patch);
        (target, patch, expected)
    }));
    for (target, patch, expected) in cases {
        shop.put(&order).json(json!({ "amount": 1, "extra": target })).await.expect(200);
        let patched = shop.patch(&order).merge(json!({ "extra": patch })).await.expect(200);
        assert_eq!(patched["extra"], expected, "{target} patched with {patch}");
    }
}

#[tokio::test]
async fn what_get_gave_can_be_put_back() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    let before = shop.get(&order).await;
    let mut edited = before.json.clone();
    edited["amount"] = 9.into();
    edited["created_at"] = "2001-01-01T00:00:00Z".into();
    let after = shop.put(&order).json(&edited).await.expect(200);
    assert_eq!((&after["amount"], &after["created_at"]), (&json!(9), &before["created_at"]));
    assert_eq!(shop.patch(&order).merge(&edited).await.expect(200).body, after.body);

    edited["id"] = id_in(NO_ORDER).into();
    shop.put(&order).json(&edited).await.faults(422, &["/id"]);
    shop.patch(&order).merge(&edited).await.faults(422, &["/id"]);
    shop.post(ORDERS).json(&edited).await.faults(422, &["/id", "/created_at", "/updated_at"]);
}

#[tokio::test]
async fn only_a_real_change_moves_the_update_time_and_the_etag() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let body =
            json!({ "amount": 2, "labels": { "a": 1, "b": 2 }, "due_at": "2026-01-01T00:00:00Z" });
        let order = create(&shop, ORDERS, body).await;
        let before = shop.get(&order).await;
        let respelled =
            r#"{"labels":{"b":2,"a":1.0},"amount":2.0,"due_at":"2026-01-01T02:00:00.0+02:00"}"#;
        let same = shop.put(&order).body("application/json", respelled).await.expect(200);
        assert_eq!((same.header("etag"), &same.json), (before.header("etag"), &before.json));

        let changed = shop.patch(&order).merge(json!({ "amount": 3 })).await;
        let updated =
            |reply: &Reply| reply.string("/updated_at").parse::<restwright::Timestamp>().unwrap();
        assert!(updated(&changed) > updated(&before));
        assert_eq!(changed["created_at"], before["created_at"]);
        assert_ne!(changed.header("etag"), before.header("etag"));
    }
}

#[tokio::test]
async fn std008_r2_delete_gives_204_then_404_and_takes_the_sub_resources() {
    for store in stores().await {
        let shop = shop::on(store.clone()).await;
        let orders = [order(&shop).await, order(&shop).await];
        for order in &orders {
            let item = create(&shop, format!("{order}/line-items"), json!({})).await;
            create(&shop, format!("{item}/attachments"), json!({})).await;
        }
        assert_eq!(shop.delete(&orders[0]).await.expect(204).header("content-type"), None);
        shop.delete(&orders[0]).await.problem(404);
        shop.get(&orders[0]).await.problem(404);
        for table in ["orders", "line_items", "attachments"] {
            assert_eq!(store.rows(table).await.len(), 1, "{table}");
        }
    }
}

#[tokio::test]
async fn references_must_exist_and_keep_their_row() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let customer = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await;
        let order =
            create(&shop, ORDERS, json!({ "amount": 1, "customer_id": id_in(&customer) })).await;
        for absent in ["cus_0000000000000000000000", id_in(&order), "7"] {
            let body = json!({ "amount": -1, "customer_id": absent });
            shop.post(ORDERS).json(&body).await.faults(422, &["/amount", "/customer_id"]);
            shop.patch(&order).merge(&body).await.faults(422, &["/amount", "/customer_id"]);
        }
        shop.delete(&customer).await.refused(409, "RESOURCE_STILL_REFERENCED");
        shop.patch(&order).merge(json!({ "customer_id": null })).await.expect(200);
        shop.delete(&customer).await.expect(204);
    }
}

#[tokio::test]
async fn a_unique_clash_gets_409_and_absent_values_do_not_clash() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let taken = json!({ "company": "Acme", "email": "a@example.com" });
        let first = create(&shop, CUSTOMERS, taken.clone()).await;
        create(&shop, CUSTOMERS, json!({ "company": "Bare" })).await;
        let other = create(&shop, CUSTOMERS, json!({ "company": "Bare" })).await;
        for request in [shop.post(CUSTOMERS).json(&taken), shop.patch(&other).merge(&taken)] {
            request.await.refused(409, "RESOURCE_DUPLICATE").faults(409, &["/email"]);
        }
        shop.delete(&first).await.expect(204);
        shop.put(&other).json(&taken).await.expect(200);
    }
}
