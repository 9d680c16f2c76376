use restwright::{Access, MemoryStore, field};

use crate::store::zalando::{Customer, Order, api, versioned};
use crate::store::*;

async fn follow(client: &Client, page: &Reply, link: &str) -> Reply {
    client.get(target(client, &page.string(link))).await.expect(200)
}

fn amounts(page: &Reply) -> Value {
    page.pluck("/items", "amount")
}

#[tokio::test]
async fn links_lead_both_ways_and_keep_the_query() {
    for (client, _database) in everywhere(api).await {
        fill(&client, "/orders").await;
        let first =
            client.get("/orders?limit=2&sort=-amount,+note&amount_gte=10").await.expect(200);
        assert_eq!((amounts(&first), first.json.get("prev")), (json!([50, 40]), None));
        let second = follow(&client, &first, "/next").await;
        let last = follow(&client, &second, "/next").await;
        assert_eq!((amounts(&second), amounts(&last)), (json!([30, 20]), json!([10])));
        assert_eq!(last.json.get("next"), None);

        let back = follow(&client, &last, "/prev").await;
        let start = follow(&client, &back, "/prev").await;
        assert_eq!((amounts(&back), amounts(&start)), (json!([30, 20]), json!([50, 40])));
        assert_eq!(start.json.get("prev"), None);
        assert_eq!(amounts(&follow(&client, &start, "/next").await), json!([30, 20]));
        assert_eq!(follow(&client, &last, "/self").await.json, last.json);
        assert_eq!(follow(&client, &last, "/first").await.json, first.json);
    }
}

#[tokio::test]
async fn offsets_are_offered_on_request() {
    let client = serve(api()).await;
    fill(&client, "/orders").await;
    let page = client.get("/orders?offset=1&limit=2").await.expect(200);
    assert_eq!(amounts(&page), json!([20, 30]));
    assert_eq!(amounts(&follow(&client, &page, "/next").await), json!([40, 50]));
    assert_eq!(amounts(&follow(&client, &page, "/prev").await), json!([10, 20]));
    assert_eq!(amounts(&client.get("/orders?q=WORDS").await), json!([10]));
    for target in [
        "/customers?offset=1",
        "/orders?offset=1&cursor=n",
        "/orders?cursor=x",
        "/orders?limit=0",
        "/orders?starting_after=x",
    ] {
        client.get(target).await.expect(400);
    }
}

#[tokio::test]
async fn links_start_with_the_server_or_the_requests_own_host() {
    let router = axum::Router::new().nest("/shop", api().router(MemoryStore::new()).await.unwrap());
    let client = Client::serve(router).await.with_header("tenant", "ours");
    let page = client.get("/shop/orders?q=a|b%").header("x-forwarded-proto", "https").await;
    assert_eq!(page["self"], format!("https://{}/shop/orders?q=a%7Cb%25", client.address()));
    let client = serve(api().server("https://api.example.com/shop/")).await;
    assert_eq!(client.get("//orders/").await["self"], "https://api.example.com/shop/orders");
}

#[tokio::test]
async fn rule_136_extra_slashes_are_normalized() {
    let client = serve(api()).await;
    let id = &fill(&client, "/orders/").await[0];
    for path in [format!("/orders/{id}/"), format!("/orders//{id}"), format!("//orders/{id}//")] {
        assert_eq!(&client.get(path).await.expect(200).id(), id);
    }
    client.get("/v1/orders").await.expect(404);
}

#[tokio::test]
async fn rule_157_fields_choose_or_leave_out_at_any_depth() {
    let client = serve(api()).await;
    let order = format!("/orders/{}", fill(&client, "/orders").await[4]);
    for (fields, expected) in [
        (
            "(amount,stop(floors(level)))",
            json!({ "amount": 50, "stop": { "floors": [{ "level": 1 }, { "level": 2 }] } }),
        ),
        ("( amount , stop ( city ) )", json!({ "amount": 50, "stop": { "city": "Oslo" } })),
        (
            "!(id,tenant,status,stop(floors(level)))",
            json!({ "amount": 50, "stop": { "city": "Oslo", "floors": [{ "label": "x" }, {}] } }),
        ),
    ] {
        assert_eq!(
            client.get(format!("{order}?fields={}", encode(fields))).await.expect(200).json,
            expected
        );
    }
    assert_eq!(
        client.get("/orders?limit=1&fields=(items(amount))").await["items"],
        json!([{ "amount": 10 }])
    );
    for (fields, says) in [
        (
            "(amount,stop(cty))",
            "At position 14: Takes only these names: city, floors, street. Did you mean `city`?",
        ),
        ("!(items)", "At position 3: Takes only"),
        ("(pin)", "At position 2: Takes only"),
        ("(amount(x))", "At position 9: The field before this has no members."),
        ("(amount", "At position 8: Expected `,` or `)`."),
        ("()", "At position 2: Expected a field name."),
    ] {
        let refusal = client.get(format!("{order}?fields={fields}")).await.expect(400);
        assert!(refusal.string("/errors/0/message").starts_with(says), "{refusal:?}");
    }
}

#[tokio::test]
async fn rule_158_embeds_what_the_caller_may_read() {
    let client = serve(api()).await;
    let customer = client.post("/customers").json(json!({ "login": "ada" })).await.id();
    client.post("/orders").json(json!({ "amount": 1, "customer_id": customer })).await.expect(201);
    let page = client.get("/orders?fields=(amount)&embed=(customer(login))").await.expect(200);
    assert_eq!(
        page["items"],
        json!([{ "amount": 1, "_embedded": { "customer": { "login": "ada" } } }])
    );
    client.get("/orders?embed=(nope)").await.expect(400);
    let reader = client.with_header("scopes", "corner-shop.order.read");
    reader.get("/orders").await.expect(200);
    reader.get("/orders?embed=(customer)").await.expect(403);
}

#[tokio::test]
async fn rule_134_a_singleton_is_a_collection_of_one() {
    let client = serve(api()).await;
    let path = format!(
        "/customers/{}/profiles",
        client.post("/customers").json(json!({ "login": "a" })).await.id()
    );
    let empty = client.get(&path).await.expect(200);
    assert_eq!(empty.json, json!({ "items": [{}] }));
    client
        .patch(&path)
        .header("if-match", empty.header("etag").unwrap())
        .merge(json!({ "nickname": "n" }))
        .await
        .expect(200);
    assert_eq!(client.get(&path).await.json, json!({ "items": [{ "nickname": "n" }] }));
    client.delete(&path).await.expect(405);
    let get = &document(api())["paths"]["/customers/{customer-id}/profiles"]["get"];
    let items =
        &get["responses"]["200"]["content"]["application/json"]["schema"]["properties"]["items"];
    assert_eq!((&items["minItems"], &items["maxItems"]), (&json!(1), &json!(1)));
}

#[tokio::test]
async fn rules_143_and_241_self_and_a_compound_key_stand_for_an_id() {
    let api = || {
        api()
            .identify_self(|caller| field!(Customer.login).eq(caller.tenant.clone()))
            .key_part(field!(Customer.region))
            .key_part(field!(Customer.login))
    };
    for (client, _database) in everywhere(api).await {
        client.get("/customers/self").await.expect(404);
        client.post("/customers").json(json!({ "login": "a/b:c" })).await.expect(201);
        let own = client.post("/customers").json(json!({ "login": "ours" })).await.id();
        assert_eq!(client.get("/customers/self").await.id(), own);
        client
            .patch("/customers/self/profiles")
            .merge(json!({ "nickname": "n" }))
            .await
            .expect(200);
        assert_eq!(client.get("/customers/eu/ours/profiles").await["items"][0]["nickname"], "n");
        assert_eq!(client.get("/customers/eu/a%2Fb:c").await["login"], "a/b:c");
        client.get("/customers/eu/%00").await.expect(404);
        client.with_header("tenant", "theirs").get("/customers/eu/ours").await.expect(404);
        client.delete("/customers/eu/ours").await.expect(204);
        client.get(format!("/customers/{own}")).await.expect(404);
    }
    assert_eq!(
        document(api())["paths"]["/customers/{region}/{login}"]["get"]["operationId"],
        "get_customer_by_key"
    );
    let loose = api().key_part(field!(Order.amount)).key_part(field!(Order.status));
    assert!(loose.openapi().map(drop).unwrap_err().to_string().contains("unique together"));
}

#[tokio::test]
async fn rule_114_the_version_is_on_the_media_type() {
    let second = versioned("2.0.0").router(MemoryStore::new()).await.unwrap();
    let client = serve(api()).await;
    assert_eq!(client.get("/orders").await.header("content-type"), Some("application/json"));
    let accepting = |version| ("accept", format!("application/json; version={version}"));
    let get = async |client: &Client, (name, value): (&str, String)| {
        client.get("/orders").header(name, value).await
    };
    get(&client, accepting(2)).await.expect(406);
    client.post("/orders").body("application/json;version=2", r#"{"amount":1}"#).await.expect(415);

    let both = serve(api().other_versions(second)).await;
    for version in [1, 2] {
        let reply = get(&both, accepting(version)).await.expect(200);
        assert_eq!(
            reply.header("content-type"),
            Some(&*format!("application/json;version={version}"))
        );
        assert_eq!(reply.header("vary"), Some("Accept"));
    }
    let usual =
        ("accept", "application/json;version=2, application/problem+json, */*;q=0.1".to_owned());
    assert_eq!(get(&both, usual).await.header("content-type"), Some("application/json;version=2"));
    get(&both, accepting(3)).await.expect(406);
}

#[tokio::test]
async fn rule_152_bulk_answers_207() {
    let client = serve(api()).await;
    let items = json!({ "items": [{ "amount": 1 }, { "amount": 13 }] });
    let created = client.post("/orders/bulk-creations").json(items).await.expect(207);
    assert_eq!(created.pluck("/items", "status"), json!([201, 409]));
    let id = created.string("/items/0/data/id");
    let updated = client
        .post("/orders/bulk-updates")
        .json(json!({ "items": [{ "id": id, "amount": 2 }] }))
        .await;
    assert_eq!(updated.expect(207)["items"][0]["data"]["amount"], 2);
    let deleted =
        client.post("/orders/bulk-deletions").json(json!({ "ids": [id, id] })).await.expect(207);
    assert_eq!(deleted.pluck("/items", "status"), json!([204, 404]));
}

#[tokio::test]
async fn rule_176_errors_are_problems_and_a_wrong_media_type_is_415() {
    let client = serve(api()).await;
    let refusal =
        client.post("/orders").header("x-flow-id", "f1").body("text/plain", "{}").await.expect(415);
    assert_eq!(refusal.header("content-type"), Some("application/problem+json"));
    assert_eq!((&refusal["status"], &refusal["flow_id"]), (&json!(415), &json!("f1")));
}

#[tokio::test]
async fn rules_215_219_and_225_name_the_api_and_its_scopes() {
    let open =
        || api().identity("0a1b2c3d", "external-public").scope::<Customer>(Access::Read, "uid");
    let document = document(open());
    assert_eq!(
        (&document["info"]["x-api-id"], &document["info"]["x-audience"]),
        (&json!("0a1b2c3d"), &json!("external-public"))
    );
    let items = &document["paths"]["/orders/{order-id}/line-items"];
    assert_eq!(items["get"]["security"], json!([{ "auth": ["corner-shop.line-item.read"] }]));
    assert_eq!(items["post"]["security"], json!([{ "auth": ["corner-shop.line-item.write"] }]));
    serve(open()).await.with_header("scopes", "none").get("/customers").await.expect(200);
}
