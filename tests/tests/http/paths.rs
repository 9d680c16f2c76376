//! Paths, ids, sub-resources and singletons.

use std::collections::BTreeSet;

use regex_lite::Regex;
use restwright::{Api, Id, Public, resource, resources};

use crate::support::schema::Document;
use crate::support::shop::{self, CUSTOMERS, NO_ORDER, ORDERS, order};
use crate::support::*;

#[tokio::test]
async fn std008_r1_paths_have_a_version_and_alternate_collections_with_ids() {
    let document = Document::served_by(&shop::in_memory().await).await;
    let pattern =
        Regex::new(r"^/v[0-9]+/[a-z][a-z0-9-]*(/\{[a-z_]+\}(/[a-z][a-z0-9-]*)*)*$").unwrap();
    let paths: BTreeSet<_> =
        document.operations().iter().map(|(_, path, _)| path.split(':').next().unwrap()).collect();
    assert!(paths.iter().all(|path| pattern.is_match(path)), "{paths:?}");
    assert_eq!(
        Vec::from_iter(paths),
        [
            "/v1/customers",
            "/v1/customers/{customer_id}",
            "/v1/customers/{customer_id}/profile",
            "/v1/orders",
            "/v1/orders/{order_id}",
            "/v1/orders/{order_id}/line-items",
            "/v1/orders/{order_id}/line-items/{line_item_id}",
            "/v1/orders/{order_id}/line-items/{line_item_id}/attachments",
            "/v1/orders/{order_id}/line-items/{line_item_id}/attachments/{attachment_id}",
        ]
    );
}

#[tokio::test]
async fn std008_r1_r10_ids_are_prefixed_url_safe_and_random() {
    let shop = shop::in_memory().await;
    let created = shop
        .post("/v1/orders:bulk-create")
        .json(json!({ "data": vec![json!({ "amount": 1 }); 100] }));
    let rows = created.await.pluck("/results", "data");
    let ids: Vec<_> =
        rows.as_array().unwrap().iter().map(|row| row["id"].as_str().unwrap()).collect();
    // 21 letters and digits are the fewest that hold 120 bits.
    let shape = Regex::new("^ord_[0-9A-Za-z]{21,}$").unwrap();
    assert!(ids.iter().all(|id| shape.is_match(id)), "{ids:?}");
    assert!(!ids.is_sorted());
    for place in 4..25 {
        let seen: BTreeSet<_> = ids.iter().map(|id| id.as_bytes()[place]).collect();
        assert!(seen.len() > 20, "character {place} hardly varies");
    }
}

#[tokio::test]
async fn std008_r1_a_trailing_slash_or_an_empty_segment_gets_a_404_that_says_so() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    for path in ["/v1/orders/".to_owned(), format!("{order}/"), format!("{order}/line-items/")] {
        shop.get(path).await.problem(404).saying("trailing slash");
    }
    for path in ["/v1//orders", "//v1/orders", "/v1/orders//line-items"] {
        shop.get(path).await.problem(404).saying("empty segment");
    }
}

#[tokio::test]
async fn unknown_routes_get_a_problem() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    let (deeper, verb) = (format!("{order}/cancel"), format!("{order}:cancel"));
    let unknown = [
        "/",
        "/v1",
        "/v2/orders",
        "/v1/order",
        "/V1/Orders",
        "/v1/line-items",
        "/v1/batch",
        "/%ff",
        &deeper,
        &verb,
    ];
    for path in unknown {
        for method in ["GET", "POST", "OPTIONS"] {
            shop.request(method, path).await.refused(404, "ROUTE_NOT_FOUND");
        }
    }
}

#[tokio::test]
async fn std008_r10_every_kind_of_absent_row_gets_the_same_404() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let (first, second) = (order(&shop).await, order(&shop).await);
        let customer = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await;
        let item = create(&shop, format!("{first}/line-items"), json!({})).await;
        let missing = shop.get(NO_ORDER).await.refused(404, "RESOURCE_NOT_FOUND").essence();
        for path in [
            "/v1/orders/12345".to_owned(),
            "/v1/orders/%ff%00".to_owned(),
            "/v1/orders/'%20OR%201=1--".to_owned(),
            format!("/v1/orders/{}", id_in(&customer)),
            format!("{second}/line-items/{}", id_in(&item)),
            NO_ORDER.to_owned(),
        ] {
            let requests = [
                shop.get(&path),
                shop.put(&path).json(json!({})),
                shop.patch(&path).merge(json!({})),
                shop.delete(&path),
            ];
            for request in requests {
                assert_eq!(request.await.problem(404).essence(), missing, "{path}");
            }
        }
        shop.get(item).await.expect(200);
    }
}

#[tokio::test]
async fn std008_r7_r10_the_whole_parent_chain_is_checked_and_nothing_is_written() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let (right, wrong) = (order(&shop).await, order(&shop).await);
        let item = create(&shop, format!("{right}/line-items"), json!({})).await;
        let attachments = format!("{item}/attachments");
        let attachment = create(&shop, &attachments, json!({ "title": "kept" })).await;
        for root in [&wrong, NO_ORDER] {
            let (list, one) = (attachments.replace(&right, root), attachment.replace(&right, root));
            shop.get(&list).await.problem(404);
            shop.post(&list).json(json!({})).await.problem(404);
            shop.get(&one).await.problem(404);
            shop.patch(&one).merge(json!({ "title": "changed" })).await.problem(404);
            shop.delete(&one).await.problem(404);
        }
        shop.get(format!("{NO_ORDER}/line-items")).await.problem(404);
        shop.post(format!("{NO_ORDER}/line-items")).json(json!({})).await.problem(404);
        assert_eq!(column(&shop, attachments, "title").await, json!(["kept"]));
        assert_eq!(count(&shop, format!("{wrong}/line-items")).await, 0);
    }
}

#[tokio::test]
async fn the_parent_id_comes_from_the_path() {
    let shop = shop::in_memory().await;
    let (order, other) = (order(&shop).await, order(&shop).await);
    let items = format!("{order}/line-items");
    let item = create(&shop, &items, json!({})).await;
    assert_eq!(shop.get(&item).await["order_id"], id_in(&order));
    create(&shop, &items, json!({ "order_id": id_in(&order) })).await;
    let moved = json!({ "order_id": id_in(&other) });
    shop.post(&items).json(&moved).await.faults(422, &["/order_id"]);
    shop.put(&item).json(&moved).await.faults(422, &["/order_id"]);
    shop.patch(&item).merge(&moved).await.faults(422, &["/order_id"]);
}

#[tokio::test]
async fn std008_r7_a_singleton_lives_with_its_parent_and_takes_get_put_and_patch() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let customer = create(&shop, CUSTOMERS, json!({ "company": "Acme" })).await;
        let profile = format!("{customer}/profile");
        let initial = shop.get(&profile).await.expect(200);
        assert_eq!(initial.json, json!({ "locale": null, "newsletter": true }));

        let patch = shop.patch(&profile).merge(json!({ "newsletter": false }));
        patch.header("if-match", initial.header("etag").unwrap()).await.expect(200);
        assert_eq!(shop.get(&profile).await.json, json!({ "locale": null, "newsletter": false }));
        shop.put(&profile).json(json!({ "locale": "de" })).await.expect(200);
        assert_eq!(shop.get(&profile).await.json, json!({ "locale": "de", "newsletter": true }));

        shop.post(&profile).json(json!({})).await.problem(405);
        shop.delete(&profile).await.problem(405);
        shop.get(format!("{profile}?limit=1")).await.problem(400);
        shop.delete(&customer).await.expect(204);
        shop.get(&profile).await.problem(404);
        shop.put(&profile).json(json!({})).await.problem(404);
    }
}

#[tokio::test]
async fn a_wrong_method_gets_405_and_options_lists_the_right_ones() {
    let shop = shop::in_memory().await;
    let order = order(&shop).await;
    for (path, wrong, allowed) in [
        (ORDERS, "DELETE", "GET, HEAD, POST, OPTIONS"),
        (&order, "POST", "GET, HEAD, PUT, PATCH, DELETE, OPTIONS"),
        (&order, "PURGE", "GET, HEAD, PUT, PATCH, DELETE, OPTIONS"),
        ("/v1/orders:bulk-create", "GET", "POST, OPTIONS"),
    ] {
        let refused = shop.request(wrong, path).await.refused(405, "ROUTE_METHOD_NOT_ALLOWED");
        assert_eq!(refused.header("allow"), Some(allowed));
        assert_eq!(shop.request("OPTIONS", path).await.expect(204).header("allow"), Some(allowed));
    }
    let options = shop.request("OPTIONS", &order).await;
    assert_eq!(options.header("accept-patch"), Some("application/merge-patch+json"));
}

#[tokio::test]
async fn head_has_the_headers_of_get() {
    let shop = shop::in_memory().await;
    for path in [&order(&shop).await, ORDERS, "/openapi.json"] {
        let (get, head) = (shop.get(path).await, shop.request("HEAD", path).await.expect(200));
        for name in ["content-type", "content-length", "etag", "cache-control"] {
            assert_eq!(head.header(name), Some(get.header(name).unwrap()), "{name}");
        }
    }
    shop.request("HEAD", NO_ORDER).await.expect(404);
}

#[resource(
    collection = "invoices",
    id_prefix = "inv",
    id_param = "invoice_number",
    operations(list, get, create),
    deprecated(since = "2026-01-01", sunset = "2027-03-01")
)]
struct Invoice {
    id: Id<Invoice>,
}

#[tokio::test]
async fn a_resource_can_offer_a_subset_and_announce_its_end() {
    let client =
        serve(Api::new("Books", "3.0.0", resources![Invoice]).auth(Public), memory()).await;
    let invoice = create(&client, "/v3/invoices", json!({})).await;
    let refused = client.delete(&invoice).await.problem(405);
    assert_eq!(refused.header("allow"), Some("GET, HEAD, OPTIONS"));

    let (reply, document) = (client.get(&invoice).await, Document::served_by(&client).await);
    assert_eq!(reply.header("deprecation"), Some("@1767225600"));
    assert_eq!(reply.header("sunset"), Some("Mon, 01 Mar 2027 00:00:00 GMT"));
    assert_eq!(document.operations().len(), 3);
    document.check_reply("GET", "/v3/invoices/{invoice_number}", &reply);
}
