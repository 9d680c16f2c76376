//! A public API with three levels, a singleton and a reference.

use std::collections::BTreeMap;

use restwright::{Api, Id, Public, Timestamp, resource, resources};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Client, TestStore, Value, create, json, memory, serve};

/// Someone who buys.
#[resource(collection = "customers", id_prefix = "cus", bulk(create))]
pub struct Customer {
    pub id: Id<Customer>,
    #[field(search)]
    pub company: String,
    #[field(pii, unique, format = "email")]
    pub email: Option<String>,
    #[field(write_only, min_length = 8)]
    pub password: Option<String>,
}

#[resource(singleton = "profile", parent = Customer)]
pub struct Profile {
    pub locale: Option<String>,
    #[field(default = true)]
    pub newsletter: bool,
}

/// Not declared in the order of its wire names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    #[default]
    Unpaid,
    Paid,
    Cancelled,
}

/// A purchase.
#[resource(collection = "orders", id_prefix = "ord", bulk(create, update, delete))]
pub struct Order {
    pub id: Id<Order>,
    #[field(filter, sort, default)]
    pub status: Status,
    /// In cents.
    #[field(filter, sort, min = 0, example = 1250)]
    pub amount: i64,
    #[field(filter, sort, search, max_length = 500)]
    pub note: Option<String>,
    #[field(default = 1)]
    pub priority: u8,
    #[field(default)]
    pub tags: Vec<String>,
    #[field(default)]
    pub labels: BTreeMap<String, i32>,
    pub extra: serde_json::Value,
    #[field(filter, expand = "customer")]
    pub customer_id: Option<Id<Customer>>,
    #[field(filter, sort)]
    pub due_at: Option<Timestamp>,
    #[field(created, filter, sort)]
    pub created_at: Timestamp,
    #[field(updated)]
    pub updated_at: Timestamp,
}

#[resource(collection = "line-items", id_prefix = "li", parent = Order, bulk(create, update, delete))]
pub struct LineItem {
    pub id: Id<LineItem>,
    #[field(expand = "order")]
    pub order_id: Id<Order>,
    #[field(default = 1, min = 1)]
    pub quantity: u32,
}

#[resource(collection = "attachments", id_prefix = "att", parent = LineItem)]
pub struct Attachment {
    pub id: Id<Attachment>,
    pub title: Option<String>,
}

pub const ORDERS: &str = "/v1/orders";
pub const CUSTOMERS: &str = "/v1/customers";

/// Well-formed, and in no store.
pub const NO_ORDER: &str = "/v1/orders/ord_0000000000000000000000";

pub fn api() -> Api {
    Api::new("Shop", "1.4.2", resources![Customer, Profile, Order, LineItem, Attachment])
        .auth(Public)
}

pub async fn on(store: TestStore) -> Client {
    serve(api(), store).await
}

/// For what no store has a part in.
pub async fn in_memory() -> Client {
    on(memory()).await
}

/// Creates an order, and returns its path.
pub async fn order(shop: &Client) -> String {
    create(shop, ORDERS, json!({ "amount": 1 })).await
}

/// Creates an order for each value of one field. The amounts count from 0, unless they are that field.
pub async fn orders_with(shop: &Client, field: &str, values: Value) -> Vec<String> {
    let mut paths = Vec::new();
    for (index, value) in values.as_array().unwrap().iter().enumerate() {
        let mut body = json!({ "amount": index });
        body[field] = value.clone();
        paths.push(create(shop, ORDERS, body).await);
    }
    paths
}

/// The amounts of the orders that a query gives.
pub async fn amounts(shop: &Client, query: &str) -> Value {
    super::column(shop, format!("{ORDERS}?{query}"), "amount").await
}
