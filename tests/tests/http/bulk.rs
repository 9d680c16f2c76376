//! INTG-STD-008 R-8: bulk requests, the application's own verbs, and batches.

use axum::Json;
use axum::http::StatusCode;
use restwright::{Action, Api, List, Problem, Repository, verb};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::support::shop::{
    self, LineItem, NO_ORDER, ORDERS, Order, Status, amounts, order, orders_with,
};
use crate::support::*;

/// Writes first and refuses afterwards, which shows whether the write is undone.
async fn cancel(store: Repository, order: Order, (): ()) -> Result<Order, Problem> {
    let mark = |order: &mut Order| {
        order.status = Status::Cancelled;
        Ok(())
    };
    let cancelled = store.update(order.id, mark).await?;
    assert_ne!(order.amount, 13);
    match order.status {
        Status::Paid => Err(Problem::new(StatusCode::CONFLICT, "ORDER_PAID", "It is paid.")),
        _ => Ok(cancelled),
    }
}

#[derive(Deserialize, ToSchema)]
struct Discount {
    #[schema(maximum = 100)]
    percent: u8,
}

async fn discount(
    store: Repository,
    order: Order,
    Json(input): Json<Discount>,
) -> Result<(), Problem> {
    let lower = |order: &mut Order| {
        order.amount -= order.amount / 100 * i64::from(input.percent);
        Ok(())
    };
    store.update(order.id, lower).await.map(drop)
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Tally {
    count: usize,
}

async fn purge(store: Repository, (): ()) -> Result<Json<Tally>, Problem> {
    let cancelled = List::new().filter(restwright::field!(Order.status).eq(Status::Cancelled));
    let orders = store.list(cancelled).await?.items;
    for order in &orders {
        store.delete(order.id).await?;
    }
    Ok(Json(Tally { count: orders.len() }))
}

/// The shop with actions of each kind, and batches.
pub fn api() -> Api {
    shop::api()
        .batch()
        .action(Action::on_item(verb!("cancel"), cancel).bulk())
        .action(Action::on_item(verb!("apply-discount"), discount).bulk())
        .action(Action::<Order>::on_collection(verb!("purge"), purge))
        .action(Action::on_item(verb!("inspect"), async |_, item: LineItem, ()| Ok(item)))
}

async fn results(shop: &Client, path: impl AsRef<str>, body: Value, statuses: Value) -> Value {
    let reply = shop.post(path).json(body).await.expect(200);
    assert_eq!(reply.pluck("/results", "status"), statuses, "{reply:?}");
    for entry in reply["results"].as_array().unwrap() {
        let status = entry["status"].as_u64().unwrap();
        assert_eq!(entry.get("data").is_some(), matches!(status, 200 | 201), "{entry}");
        assert_eq!(entry.get("error").is_some(), status >= 400, "{entry}");
        if let Some(error) = entry.get("error") {
            assert_eq!(error["status"], status);
            assert_eq!(error["correlationId"].as_str(), reply.header("x-correlation-id"));
        }
    }
    reply["results"].clone()
}

#[tokio::test]
async fn std008_r8_each_item_has_its_result_in_order_and_fails_alone() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let data = json!({ "data": [{ "amount": 1 }, { "amount": -1 }, 7, { "amount": 2 }] });
        let created =
            results(&shop, "/v1/orders:bulk-create", data, json!([201, 422, 422, 201])).await;
        assert_eq!(created[1]["error"]["errors"][0]["field"], "/amount");
        assert_eq!(shop.get(ORDERS).await["data"], json!([created[0]["data"], created[3]["data"]]));

        let (first, second, absent) =
            (&created[0]["data"]["id"], &created[3]["data"]["id"], id_in(NO_ORDER));
        let data = json!({ "data": [
            { "id": first, "note": "a" }, { "id": second, "amount": null }, { "id": absent }, { "id": "7" },
            { "note": "no id" }, { "id": first, "amount": 5 },
        ] });
        let updated =
            results(&shop, "/v1/orders:bulk-update", data, json!([200, 422, 404, 404, 422, 200]))
                .await;
        assert_eq!(
            (&updated[5]["data"]["note"], amounts(&shop, "").await),
            (&json!("a"), json!([5, 2]))
        );

        results(
            &shop,
            "/v1/orders:bulk-delete",
            json!({ "ids": [absent, first, first, 7] }),
            json!([404, 204, 404, 422]),
        )
        .await;
        assert_eq!(amounts(&shop, "").await, json!([2]));

        let (taken, free) =
            (json!({ "company": "A", "email": "a@example.com" }), json!({ "company": "B" }));
        results(
            &shop,
            "/v1/customers:bulk-create",
            json!({ "data": [taken, taken, free] }),
            json!([201, 409, 201]),
        )
        .await;
        assert_eq!(column(&shop, "/v1/customers", "company").await, json!(["A", "B"]));
    }
}

#[tokio::test]
async fn a_bulk_request_on_sub_resources_stays_under_its_parent() {
    for store in stores().await {
        let shop = shop::on(store).await;
        let (order, other) = (order(&shop).await, order(&shop).await);
        let data = json!({ "data": [{}, { "order_id": id_in(&other) }] });
        let created = results(
            &shop,
            format!("{order}/line-items:bulk-create"),
            data.clone(),
            json!([201, 422]),
        )
        .await;
        shop.post(format!("{NO_ORDER}/line-items:bulk-create")).json(data).await.problem(404);
        let ids = json!({ "ids": [created[0]["data"]["id"]] });
        results(&shop, format!("{other}/line-items:bulk-delete"), ids.clone(), json!([404])).await;
        results(&shop, format!("{order}/line-items:bulk-delete"), ids, json!([204])).await;
    }
}

#[tokio::test]
async fn std008_r8_a_bulk_request_is_an_object_with_one_array() {
    let shop = shop::in_memory().await;
    let post = |body| shop.post("/v1/orders:bulk-create").json(body);
    post(json!([{ "amount": 1 }])).await.faults(422, &[""]);
    post(json!({ "data": { "amount": 1 } })).await.faults(422, &["/data"]);
    post(json!({ "ids": [] })).await.faults(422, &["/data", "/ids"]);
    post(json!({ "data": [{ "amount": 1 }], "atomic": true })).await.faults(422, &["/atomic"]);
    assert_eq!(post(json!({ "data": [] })).await.expect(200).json, json!({ "results": [] }));
    shop.post("/v1/customers:bulk-delete").json(json!({ "ids": [] })).await.problem(404);
    assert_eq!(count(&shop, ORDERS).await, 0);
}

#[tokio::test]
async fn an_action_runs_on_one_item_in_a_transaction() {
    for store in stores().await {
        let shop = serve(api(), store).await;
        let orders = orders_with(&shop, "status", json!(["unpaid", "paid"])).await;
        shop.post(format!("{}:cancel", orders[0]))
            .header("if-match", "\"stale\"")
            .await
            .problem(412);
        let cancelled = shop.post(format!("{}:cancel", orders[0])).await.expect(200);
        let stored = shop.get(&orders[0]).await;
        assert_eq!(
            (&cancelled.json, cancelled.header("etag")),
            (&stored.json, stored.header("etag"))
        );
        shop.post(format!("{}%3Acancel", orders[0])).json(json!({})).await.expect(200);

        shop.post(format!("{}:cancel", orders[1])).await.refused(409, "ORDER_PAID");
        shop.post(format!("{NO_ORDER}:cancel")).await.problem(404);
        shop.get(format!("{}:cancel", orders[1])).await.problem(405);
        assert_eq!(column(&shop, ORDERS, "status").await, json!(["cancelled", "paid"]));
        assert_eq!(shop.post("/v1/orders:purge").await.expect(200).json, json!({ "count": 1 }));

        let item = create(&shop, format!("{}/line-items", orders[1]), json!({})).await;
        assert_eq!(shop.post(format!("{item}:inspect")).await.id(), id_in(&item));
        shop.post(format!("{}:inspect", item.replace(&orders[1], &order(&shop).await)))
            .await
            .problem(404);
    }
}

#[tokio::test]
async fn an_actions_input_is_validated_and_its_key_honoured() {
    let shop = serve(api(), memory()).await;
    let order = create(&shop, ORDERS, json!({ "amount": 1000 })).await;
    let post = || shop.post(format!("{order}:apply-discount"));
    post().await.problem(400);
    post()
        .json(json!({ "percent": 101, "reason": "none" }))
        .await
        .faults(422, &["/percent", "/reason"]);
    shop.post(format!("{order}:cancel")).json(json!({ "force": true })).await.problem(422);
    for _ in 0..2 {
        post().header("idempotency-key", "k").json(json!({ "percent": 10.0 })).await.expect(204);
    }
    assert_eq!(amounts(&shop, "status=unpaid").await, json!([900]));
}

#[tokio::test]
async fn std008_r8_an_action_in_bulk_takes_ids_or_inputs() {
    for store in stores().await {
        let shop = serve(api(), store).await;
        let orders = orders_with(&shop, "amount", json!([100, 200, 13, 400])).await;
        let ids: Vec<_> = orders.iter().map(|order| id_in(order)).collect();
        shop.patch(&orders[1]).merge(json!({ "status": "paid" })).await.expect(200);
        results(
            &shop,
            "/v1/orders:bulk-cancel",
            json!({ "ids": ids }),
            json!([200, 409, 500, 200]),
        )
        .await;
        assert_eq!(
            column(&shop, ORDERS, "status").await,
            json!(["cancelled", "paid", "unpaid", "cancelled"])
        );

        let data = json!({ "data": [{ "id": ids[0], "percent": 50 }, { "id": ids[1] }] });
        results(&shop, "/v1/orders:bulk-apply-discount", data, json!([204, 422])).await;
        assert_eq!(amounts(&shop, "").await, json!([50, 200, 13, 400]));
    }
}

#[tokio::test]
async fn std008_r8_a_batch_runs_mixed_requests_in_order_and_answers_207() {
    for store in stores().await {
        let shop = serve(api(), store).await;
        let order = order(&shop).await;
        let requests = json!([
            { "method": "POST", "path": ORDERS, "body": { "amount": 2 } },
            { "method": "PATCH", "path": order, "body": { "amount": 3 } },
            { "method": "DELETE", "path": order, "headers": { "If-Match": "\"stale\"" } },
            { "method": "GET", "path": "/v1/orders?sort=amount&include_total=true" },
            { "method": "POST", "path": format!("{order}:cancel") },
            { "method": "POST", "path": "/v1/orders:bulk-create", "body": { "data": [{ "amount": 4 }] } },
            { "method": "POST", "path": "/v1/batch", "body": { "requests": [] } },
            { "method": "GET", "path": order, "body": {} },
            { "method": "POST", "path": ORDERS },
            { "method": "PUT", "path": ORDERS },
            { "method": "GET", "path": "/nowhere" },
            { "method": "DELETE", "path": order },
        ]);
        let reply = shop.post("/v1/batch").json(json!({ "requests": requests })).await.expect(207);
        let statuses = json!([201, 200, 412, 200, 200, 200, 400, 400, 400, 405, 404, 204]);
        assert_eq!(reply.pluck("/results", "status"), statuses);
        assert_eq!(shop.get(reply.string("/results/0/headers/location")).await["amount"], 2);
        assert_eq!(reply.pluck("/results/3/data/data", "amount"), json!([2, 3]));
        assert!(reply.string("/results/6/error/detail").contains("cannot contain a batch"));
        assert_eq!(amounts(&shop, "").await, json!([2, 4]));
    }
}

#[tokio::test]
async fn a_malformed_batch_runs_nothing() {
    let shop = serve(api(), memory()).await;
    let requests = json!([
        { "method": "POST", "path": ORDERS, "body": { "amount": 1 } },
        { "method": "TRACE", "path": "orders", "headers": { "a": "b\r\nc: d" }, "url": 1 },
        7,
    ]);
    let pointers = [
        "/requests/1/method",
        "/requests/1/path",
        "/requests/1/headers",
        "/requests/1/url",
        "/requests/2",
    ];
    shop.post("/v1/batch").json(json!({ "requests": requests })).await.faults(422, &pointers);
    assert_eq!(count(&shop, ORDERS).await, 0);
}
