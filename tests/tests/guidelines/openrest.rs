use crate::store::openrest::api;
use crate::store::*;

async fn query(client: &Client, body: Value) -> Value {
    client.post("/v1/orders/query").json(body).await.expect(200).pluck("/results", "amount")
}

fn next(client: &Client, page: &Reply) -> Option<String> {
    let link = page.header("link")?.strip_prefix('<')?.strip_suffix(">; rel=\"next\"").unwrap();
    Some(target(client, link))
}

#[tokio::test]
async fn paths_are_versioned_snake_case_with_uuids_and_no_get_list() {
    let client = serve(api()).await;
    let order = client.post("/v1/orders/").json(json!({ "amount": 1 })).await.expect(201);
    assert_eq!(uuid::Uuid::try_parse(&order.id()).unwrap().get_version_num(), 4);
    assert_eq!(order.json.get("note"), Some(&Value::Null));
    let refusal = client.get("/v1/orders").await.expect(405);
    assert_eq!(refusal["error"], "route_method_not_allowed");
    assert_eq!(
        refusal.json.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["error", "error_description"]
    );
    client.get(format!("/v1/orders/{}?expand=customer", order.id())).await.expect(400);
    client.with_header("scopes", "orders:read").post("/v1/orders/query").await.expect(200);
}

#[tokio::test]
async fn a_child_is_also_found_at_the_top_level() {
    for (client, _database) in everywhere(api).await {
        let orders = fill(&client, "/v1/orders").await;
        let item = client
            .post(format!("/v1/orders/{}/line_items", orders[0]))
            .json(json!({}))
            .await
            .expect(201);
        client
            .post(format!("/v1/orders/{}/line_items", orders[1]))
            .json(json!({ "quantity": 2 }))
            .await
            .expect(201);
        let location = format!("/v1/line_items/{}", item.id());
        assert_eq!(item.header("location"), Some(&*location));
        client.patch(&location).merge(json!({ "quantity": 3 })).await.expect(200);
        assert_eq!(
            client.post("/v1/line_items/query").await.pluck("/results", "quantity"),
            json!([3, 2])
        );
        let nested = client.post(format!("/v1/orders/{}/line_items/query", orders[1])).await;
        assert_eq!(nested.pluck("/results", "quantity"), json!([2]));

        let stranger = client.with_header("tenant", "theirs");
        stranger.get(&location).await.expect(404);
        stranger.delete(&location).await.expect(404);
        assert_eq!(stranger.post("/v1/line_items/query").await["results"], json!([]));
        client.delete(&location).await.expect(204);
    }
}

#[tokio::test]
async fn a_link_leads_on_even_when_its_first_row_is_gone() {
    for (client, _database) in everywhere(api).await {
        let ids = fill(&client, "/v1/orders").await;
        for (order, expected) in [("ASC", json!([30, 40])), ("desc", json!([30, 20]))] {
            let body = json!({ "start": ids[2], "limit": 2, "sort": [{ "on": "amount", "order": order }] });
            assert_eq!(query(&client, body).await, expected);
        }
        let body = json!({ "limit": 2, "sort": [{ "on": "status", "order": "DESC" }] });
        let first = client.post("/v1/orders/query").json(&body).await;
        assert_eq!(first.pluck("/results", "amount"), json!([40, 30]));
        let second = client.post(next(&client, &first).unwrap()).json(&body).await;
        assert_eq!(second.pluck("/results", "amount"), json!([10, 50]));
        client.delete(format!("/v1/orders/{}", ids[0])).await.expect(204);
        let last = client.post(next(&client, &first).unwrap()).json(&body).await;
        assert_eq!(
            (last.pluck("/results", "amount"), next(&client, &last)),
            (json!([50, 20]), None)
        );
    }
}

#[tokio::test]
async fn filters_are_a_tree() {
    for (client, _database) in everywhere(api).await {
        fill(&client, "/v1/orders").await;
        let amount = |op, value: Value| json!({ "op": op, "key": "amount", "value": value });
        let ends = json!({ "values": [amount("LT", json!("20")), amount("ge", json!(40))] });
        for (filters, amounts) in [
            (json!({ "key": "status", "value": "draft" }), json!([20, 50])),
            (json!({ "op": "NEQ", "key": "note", "value": "" }), json!([10, 20, 40, 50])),
            (json!({ "key": "note", "value": null }), json!([40, 50])),
            (ends.clone(), json!([10, 40, 50])),
            (
                json!({ "op": "AND", "values": [ends, amount("LE", json!(40)), amount("GT", json!(10))] }),
                json!([40]),
            ),
            (json!({ "op": "AND", "values": [] }), json!([])),
        ] {
            assert_eq!(query(&client, json!({ "filters": filters })).await, amounts);
        }
        assert_eq!(query(&client, json!({ "search": "WORDS" })).await, json!([10]));
    }
}

#[tokio::test]
async fn a_faulty_query_gets_400_with_its_pointer() {
    let client = serve(api()).await;
    let leaf = json!({ "key": "amount", "value": 1 });
    let deep = (0..17).fold(leaf.clone(), |inner, _| json!({ "values": [inner] }));
    let sixty = json!({ "values": vec![leaf; 60] });
    for (body, says) in [
        (json!({ "search": "a", "sort": [] }), "/search: Cannot be combined with `sort`."),
        (json!({ "limit": 0 }), "/limit: Must be an integer from 1 to 100."),
        (json!({ "filter": {} }), "Did you mean `filters`?"),
        (json!({ "start": "x" }), "`start` must be an id"),
        (json!({ "sort": [{ "on": "pin" }] }), "/sort/0/on: Takes only"),
        (json!({ "filters": { "key": "tenant", "value": "x" } }), "/filters/key: Takes only"),
        (
            json!({ "filters": { "op": "REGEX", "key": "note", "value": "x" } }),
            "/filters/op: Takes only",
        ),
        (
            json!({ "filters": { "op": "GT", "key": "note", "value": null } }),
            "/filters/value: Must not be null.",
        ),
        (
            json!({ "filters": { "values": [{ "key": "amount", "value": "x" }] } }),
            "/filters/values/0/value",
        ),
        (json!({ "filters": deep }), "limit of 16 levels"),
        (json!({ "filters": { "values": [sixty, sixty] } }), "limit of 100 terms"),
        (json!([]), "Must be an object."),
    ] {
        let refusal = client.post("/v1/orders/query").json(body).await.expect(400);
        assert!(refusal.string("/error_description").contains(says), "{says}: {refusal:?}");
    }
}

#[tokio::test]
async fn aggregates_count_only_the_callers_rows() {
    let aggregations = json!({
        "total": { "type": "sum", "field": "amount" },
        "mean": { "type": "avg", "field": "amount" },
        "mean_price": { "type": "avg", "field": "price" },
        "commonest": { "type": "terms", "field": "status", "count": 1 },
        "notes": { "type": "terms", "field": "note" },
        "bands": { "type": "range", "field": "amount", "ranges": { "low": { "to": 20 }, "mid": { "from": 20, "to": "40" }, "all": {} } },
    });
    let body = json!({ "filters": { "op": "LT", "key": "amount", "value": 50 }, "aggregations": aggregations });
    for (client, _database) in everywhere(api).await {
        let nothing = client.post("/v1/orders/aggregate").json(&body).await.expect(200);
        assert_eq!(nothing["aggregations"]["total"], json!({ "count": 0, "amount": 0 }));
        assert_eq!(nothing["aggregations"]["mean"], json!({ "count": 0, "amount": null }));
        fill(&client, "/v1/orders").await;
        fill(&client.with_header("tenant", "theirs"), "/v1/orders").await;
        let expected = json!({
            "total": { "count": 4, "amount": 100 },
            "mean": { "count": 4, "amount": 25 },
            "mean_price": { "count": 2, "price": "1.675" },
            "commonest": { "status": { "paid": { "count": 3 } } },
            "notes": { "note": { "": { "count": 1 }, "a;b,'c'": { "count": 1 }, "two words": { "count": 1 } } },
            "bands": { "count": 4, "amount": { "low": { "count": 1 }, "mid": { "count": 2 }, "all": { "count": 4 } } },
        });
        assert_eq!(
            client.post("/v1/orders/aggregate").json(&body).await.expect(200)["aggregations"],
            expected
        );
    }
}

#[tokio::test]
async fn aggregates_take_only_declared_fields_within_the_limit() {
    let client = serve(api()).await;
    let ranges: serde_json::Map<_, _> =
        (0..100).map(|label| (label.to_string(), json!({}))).collect();
    for aggregation in [
        json!({ "type": "sum", "field": "note" }),
        json!({ "type": "terms", "field": "pin" }),
        json!({ "type": "max", "field": "amount" }),
        json!({ "type": "sum", "field": "amount", "count": 1 }),
        json!({ "type": "range", "field": "amount" }),
        json!({ "type": "range", "field": "amount", "ranges": ranges }),
    ] {
        client
            .post("/v1/orders/aggregate")
            .json(json!({ "aggregations": { "a": aggregation } }))
            .await
            .expect(400);
    }
}
