//! The API within an application: its own handlers, a prefix, a fallback, a second version.

use axum::Router;
use axum::extract::{Path, Request};
use axum::http::StatusCode;
use axum::response::Response;
use axum::routing::{get, post};
use restwright::{Api, Id, List, Problem, Public, Repository, field, resource, resources};

use crate::support::shop::{self, NO_ORDER, ORDERS, order};
use crate::support::tenants::{self, Budget, Caller, Callers, PROJECTS, Project, Task};
use crate::support::*;

type Store = Repository<Caller>;

fn project(code: &str) -> Project {
    Project { id: Id::random(), tenant: "ignored".into(), code: code.into(), secret: false }
}

/// Copies a project under a new code, and then gives it two tasks, which may clash.
async fn copy(
    store: Store,
    Path((id, first, second)): Path<(Id<Project>, String, String)>,
) -> Result<Response, Problem> {
    store.require_scope("projects:write")?;
    let copy = store.transaction(async |store| {
        let copy = store.create(project(&(store.get(id).await?.code + "-copy"))).await?;
        for title in [first, second] {
            store.create_within(copy.id, Task { id: Id::random(), title: Some(title) }).await?;
        }
        Ok(copy)
    });
    store.respond(&copy.await?)
}

async fn late_projects(store: Store, request: Request) -> Result<Response, Problem> {
    let list = List::new().filter(field!(Project.code).gte("m")).descending(field!(Project.code));
    store.respond_with_page(list, request).await
}

async fn application(store: TestStore) -> Callers {
    let service = tenants::api().domain("api.example.com").build(store).await.unwrap();
    let own = Router::new()
        .route("/copies/{id}/{first}/{second}", post(copy))
        .route("/late-projects", get(late_projects));
    Callers::of(
        Client::serve(own.merge(service.router()).layer(service.layer()).with_state(service)).await,
    )
}

#[tokio::test]
async fn a_handler_shares_the_callers_policies_and_a_transaction() {
    for store in stores().await {
        let Callers { ann, rival, anonymous, .. } = application(store).await;
        let original = create(&ann, PROJECTS, json!({ "code": "a" })).await;
        let copies = format!("/copies/{}", id_in(&original));
        anonymous.post(format!("{copies}/x/y")).await.problem(401);
        anonymous
            .with_bearer("ann@acme,projects:read")
            .post(format!("{copies}/x/y"))
            .await
            .problem(403);
        rival.post(format!("{copies}/x/y")).await.refused(404, "RESOURCE_NOT_FOUND");
        ann.post(format!("{copies}/x/x")).await.refused(409, "RESOURCE_DUPLICATE");
        assert_eq!(count(&ann, PROJECTS).await, 1);

        let copied = ann.post(format!("{copies}/x/y")).await.expect(200);
        let stored = ann.get(format!("{PROJECTS}/{}", copied.id())).await;
        assert_eq!((&copied.json, copied.header("etag")), (&stored.json, stored.header("etag")));
        assert_eq!([&copied["code"], &copied["tenant"]], ["a-copy", "acme"]);
        assert_eq!(
            column(&ann, format!("{PROJECTS}/{}/tasks", copied.id()), "title").await,
            json!(["x", "y"])
        );
    }
}

#[tokio::test]
async fn a_handler_shares_the_envelope() {
    let Callers { ann, rival, .. } = application(memory()).await;
    for (caller, code) in [(&ann, "a"), (&ann, "m"), (&ann, "z"), (&rival, "y")] {
        create(caller, PROJECTS, json!({ "code": code })).await;
    }
    let cursor = ann.get("/late-projects?limit=1").await.string("/pagination/next_cursor");
    assert_eq!(
        column(&ann, format!("/late-projects?starting_after={cursor}"), "code").await,
        json!(["m"])
    );
    assert_eq!(column(&ann, "/late-projects?sort=code", "code").await, json!(["m", "z"]));
    assert_eq!(column(&ann, "/late-projects?code_lt=z", "code").await, json!(["m"]));
    ann.get("/late-projects?offset=1").await.faults(400, &["offset"]);
}

#[tokio::test]
async fn std009_r1_r4_r7_a_handlers_errors_and_axums_rejections_are_problems_too() {
    let ann = application(memory()).await.ann.with_header("x-correlation-id", "mine");
    for (path, status) in [
        ("/copies/prj_0000000000000000000000/x/y", 404),
        ("/copies/7/x/y", 400),
        ("/late-projects", 405),
    ] {
        let refused = ann.post(path).await.problem(status);
        assert_eq!(refused["correlationId"], "mine");
        assert!(refused.string("/type").starts_with("https://api.example.com/problems/"));
    }
}

#[tokio::test]
async fn the_repository_works_outside_requests() {
    for store in stores().await {
        let service = tenants::api().build(store).await.unwrap();
        let [ann, rival] = ["ann@acme", "ann@globex"]
            .map(|token| service.repository(Caller::parse(token).unwrap()));
        let first = ann.create(project("b")).await.unwrap().id;
        for (store, code) in [(&ann, "c"), (&ann, "a"), (&rival, "d")] {
            store.create(project(code)).await.unwrap();
        }
        let codes = async |store: &Store, list: List<Project>| {
            let page = store.list(list).await.unwrap();
            page.items.iter().map(|project| &*project.code).collect::<String>()
        };
        let code = field!(Project.code);
        assert_eq!(codes(&ann, List::new()).await, "bca");
        assert_eq!(codes(&ann.unrestricted(), List::new().descending(code)).await, "dcba");
        assert_eq!(codes(&ann, List::new().filter(code.eq("d").or(code.lt("b")))).await, "a");
        assert_eq!(codes(&ann, List::new().filter(!code.is_in(["a", "b"]))).await, "c");
        let page = ann.list(List::new().ascending(code).limit(1).with_total()).await.unwrap();
        assert_eq!(page.total, Some(3));
        assert_eq!(
            codes(&ann, List::new().ascending(code).after(page.next_cursor.unwrap())).await,
            "bc"
        );

        let fund = |budget: &mut Budget| {
            budget.cents += 5;
            Ok(())
        };
        assert_eq!(rival.update_singleton(first, fund).await.err().unwrap().status(), 404);
        ann.update_singleton(first, fund).await.unwrap();
        assert_eq!(ann.get_singleton::<Budget>(first).await.unwrap().cents, 5);

        let give_away = |project: &mut Project| {
            project.tenant = "globex".into();
            Ok(())
        };
        assert_eq!(ann.update(first, give_away).await.err().unwrap().status(), 403);
        assert_eq!(ann.create(project("\0")).await.err().unwrap().status(), 422);
        assert_eq!(rival.delete(first).await.unwrap_err().status(), 404);
        ann.delete(first).await.unwrap();
        assert_eq!(codes(&ann, List::new()).await, "ca");
    }
}

#[tokio::test]
async fn under_a_prefix_locations_and_problems_stay_right() {
    let api = shop::api().batch().router(memory()).await.unwrap();
    let client =
        Client::serve(Router::new().nest("/{region}", Router::new().nest("/shop", api))).await;
    let order = create(&client, "/eu/shop/v1/orders", json!({ "amount": 1 })).await;
    let item = create(&client, format!("{order}/line-items"), json!({})).await;
    assert!(item.starts_with("/eu/shop/v1/orders/ord_"), "{item}");
    client.get(&item).await.expect(200);
    client.get("/eu/shop/openapi.json").await.expect(200);
    client.get(format!("/eu/shop{NO_ORDER}")).await.problem(404);
    client.get("/eu/shop/v1/orders/").await.problem(404).saying("trailing slash");
    assert_eq!(client.get(ORDERS).await.expect(404).body, b"");

    let parts = [&*order, ORDERS].map(|path| json!({ "method": "GET", "path": path }));
    let batch = client.post("/eu/shop/v1/batch").json(json!({ "requests": parts })).await;
    assert_eq!(batch.pluck("/results", "status"), json!([200, 200]));
}

#[tokio::test]
async fn nested_as_a_service_it_answers_every_path_under_its_prefix() {
    let api = shop::api().router(memory()).await.unwrap();
    let client = Client::serve(Router::new().nest_service("/shop", api)).await;
    assert!(
        create(&client, "/shop/v1/orders", json!({ "amount": 1 })).await.starts_with("/shop/v1/")
    );
    for path in ["/shop", "/shop/v1/nothing", "/shop/v1//orders"] {
        client.get(path).await.refused(404, "ROUTE_NOT_FOUND");
    }
}

#[tokio::test]
async fn merging_leaves_the_applications_routes_and_fallback_alone() {
    let own = || {
        let routes =
            Router::new().route("/health", get("well")).route("/v1/orders/summary", get("summary"));
        routes
            .route(ORDERS, axum::routing::delete("purged"))
            .fallback((StatusCode::IM_A_TEAPOT, "mine"))
    };
    let api = async || shop::api().router(memory()).await.unwrap();
    for app in [own().merge(api().await), api().await.merge(own())] {
        let client = Client::serve(app).await;
        assert_eq!(client.get("/health").await.text(), "well");
        assert_eq!(client.get("/v1/orders/summary").await.text(), "summary");
        assert_eq!(client.delete(ORDERS).await.text(), "purged");
        assert_eq!(client.get("/elsewhere").await.expect(418).text(), "mine");
        client.get(order(&client).await).await.expect(200);
        client.get(NO_ORDER).await.problem(404);
        client.get("/v1/orders/").await.problem(404).saying("trailing slash");
    }
}

#[resource(collection = "orders", id_prefix = "ord", table = "orders_v2")]
struct Order {
    id: Id<Order>,
    total: u32,
}

#[tokio::test]
async fn two_major_versions_are_served_side_by_side() {
    for store in stores().await {
        let first = shop::api().router(store.clone()).await.unwrap();
        let second =
            Api::new("Shop", "2.0.0", resources![Order]).auth(Public).router(store).await.unwrap();
        for app in [first.clone().merge(second.clone()), second.merge(first)] {
            let client = Client::serve(app).await;
            let (old, new) =
                (order(&client).await, create(&client, "/v2/orders", json!({ "total": 2 })).await);
            assert_eq!([&client.get(old).await["amount"], &client.get(new).await["total"]], [1, 2]);
            for (path, version) in [("/v1/openapi.json", "1.4.2"), ("/v2/openapi.json", "2.0.0")] {
                assert_eq!(client.get(path).await["info"]["version"], version);
            }
            client.get("/v3/orders").await.problem(404);
            for path in ["/v1/orders/", "/v2/orders/"] {
                client.get(path).await.problem(404).saying("trailing slash");
            }
        }
    }
}
