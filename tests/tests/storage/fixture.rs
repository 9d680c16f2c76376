//! Dumps of databases in storage format 1, which every later version must open as they are.
//!
//! Never regenerate them: a change that needs that would strand the databases of users.

use restwright::{Api, Id, Public, Timestamp, resource, resources};
use restwright_tests::databases::Database;
use serde_json::json;

use crate::support::{is_sqlite, open, run, serve};

on_both!(format_1_opens_unchanged);

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Order>,
    #[field(unique)]
    code: String,
    #[field(sort)]
    price: rust_decimal::Decimal,
    count: i32,
    serial: u64,
    weight: Option<f64>,
    paid: bool,
    due: chrono::NaiveDate,
    token: uuid::Uuid,
    sent_at: Timestamp,
    tags: Vec<String>,
    replaces: Option<Id<Order>>,
}

#[resource(collection = "line-items", id_prefix = "li", parent = Order)]
struct LineItem {
    id: Id<LineItem>,
    #[field(default = 1)]
    quantity: u32,
}

fn order(code: &str, price: &str) -> serde_json::Value {
    json!({
        "code": code, "price": price, "count": -3, "serial": u64::MAX, "weight": 0.1, "paid": true,
        "due": "2026-02-28", "token": "7fffffff-ffff-4fff-bfff-ffffffffffff",
        "sent_at": "2026-03-01T09:30:00.25Z", "tags": ["é"], "replaces": null,
    })
}

async fn format_1_opens_unchanged(database: &Database) {
    let api = Api::new("Shop", "1.0.0", resources![Order, LineItem]).auth(Public);
    let dump = if is_sqlite(database) {
        include_str!("fixtures/format-1-sqlite.sql")
    } else {
        include_str!("fixtures/format-1-postgres.sql")
    };
    run(database, dump).await;
    let sql = open(database, "").await.migration_sql(&api.tables().unwrap()[..2]).await.unwrap();
    assert!(["CREATE", "ALTER", "DROP"].iter().all(|change| !sql.contains(change)), "{sql}");

    let client = serve(database, api).await;
    let mut page = client.get("/v1/orders?sort=price").await.expect(200).json;
    let orders = page["data"].as_array_mut().unwrap();
    let ids = orders.iter_mut().map(|order| order.as_object_mut().unwrap().remove("id").unwrap());
    let ids: Vec<_> = ids.collect();
    assert_eq!(page["data"], json!([order("b", "9.9"), order("a", "10.50")]));
    let items = client.get(format!("/v1/orders/{}/line-items", ids[1].as_str().unwrap())).await;
    assert_eq!(items.pluck("/data", "quantity"), json!([1]));
    client.post("/v1/orders").json(order("a", "1")).await.expect(409);
}
