//! A small store, declared once and served under each guideline.

use axum::http::request::Parts;
use restwright::store::Store;
use restwright::{Api, Authenticator, MemoryStore, Principal, Problem};
pub use restwright_tests::client::{Client, Reply, encode};
use restwright_tests::databases::{Database, Kind};
use serde::{Deserialize, Serialize};
pub use serde_json::{Value, json};
use utoipa::ToSchema;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    #[default]
    Draft,
    Paid,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Stop {
    city: String,
    street: Option<String>,
    floors: Option<Vec<Floor>>,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Floor {
    level: i32,
    label: Option<String>,
}

macro_rules! declare {
    ($module:ident, $guideline:tt, $line_items:tt, order($($order:tt)*), item($($item:tt)*), customer_id($($customer:tt)*)) => {
        pub mod $module {
            use restwright::{Api, Hooks, Id, Problem, Repository, field, resource, resources};

            use super::{Caller, Gateway, Status, Stop};

            #[resource(guideline = $guideline, collection = "customers", id_prefix = "cus")]
            pub struct Customer {
                pub id: Id<Customer>,
                pub tenant: String,
                #[field(filter, unique(per = region))]
                pub login: String,
                #[field(default = "eu".to_owned())]
                pub region: String,
            }

            #[resource(guideline = $guideline, singleton = "profile", parent = Customer)]
            pub struct Profile {
                pub nickname: Option<String>,
            }

            #[resource(guideline = $guideline, collection = "orders", id_prefix = "ord", $($order)*)]
            pub struct Order {
                pub id: Id<Order>,
                pub tenant: String,
                #[field(filter, sort, default)]
                pub status: Status,
                #[field(filter, sort, min = 0)]
                pub amount: i64,
                #[field(filter, sort, search)]
                pub note: Option<String>,
                #[field(filter)]
                pub price: Option<rust_decimal::Decimal>,
                #[field(filter)]
                pub due_at: Option<restwright::Timestamp>,
                pub stop: Option<Stop>,
                #[field(write_only)]
                pub pin: Option<u32>,
                #[field(filter, $($customer)*)]
                pub customer_id: Option<Id<Customer>>,
            }

            #[resource(guideline = $guideline, collection = $line_items, id_prefix = "li", parent = Order, $($item)*)]
            pub struct LineItem {
                pub id: Id<LineItem>,
                pub order_id: Id<Order>,
                #[field(filter, default = 1)]
                pub quantity: u32,
            }

            struct NoThirteen;

            impl Hooks<Order, Caller> for NoThirteen {
                async fn after_create(&self, _: &Repository<Caller>, order: &Order) -> Result<(), Problem> {
                    let refusal = Problem::new(axum::http::StatusCode::CONFLICT, "ORDER_UNLUCKY", "Not 13.");
                    if order.amount == 13 { Err(refusal) } else { Ok(()) }
                }
            }

            pub fn versioned(version: &str) -> Api<Caller> {
                Api::new("Corner Shop", version, resources![Customer, Profile, Order, LineItem])
                    .auth(Gateway)
                    .owned_by(field!(Customer.tenant), |caller| caller.tenant.clone())
                    .owned_by(field!(Order.tenant), |caller| caller.tenant.clone())
                    .hooks(NoThirteen)
            }

            pub fn api() -> Api<Caller> {
                versioned("1.0.0")
            }
        }
    };
}

declare!(precepts, "precepts", "line-items", order(), item(), customer_id(expand = "customer"));
declare!(
    zalando,
    "zalando",
    "line-items",
    order(offset_paging, bulk(create, update, delete)),
    item(),
    customer_id(expand = "customer")
);
declare!(tui, "tui", "line-items", order(), item(), customer_id());
declare!(openrest, "openrest", "line_items", order(), item(top_level), customer_id());

pub struct Caller {
    pub tenant: String,
    pub scopes: Option<String>,
}

impl Principal for Caller {
    fn id(&self) -> String {
        self.tenant.clone()
    }

    fn has_scope(&self, scope: &str) -> bool {
        self.scopes.as_ref().is_none_or(|scopes| scopes.split(' ').any(|it| it == scope))
    }
}

/// The caller is in the header `Tenant`, and has every scope unless `Scopes` lists some.
pub struct Gateway;

impl Authenticator for Gateway {
    type Principal = Caller;

    async fn authenticate(&self, request: &Parts) -> Result<Caller, Problem> {
        let header = |name| request.headers.get(name).map(|it| it.to_str().unwrap().to_owned());
        let tenant = header("tenant").ok_or_else(|| Problem::unauthorized("Name a tenant."))?;
        Ok(Caller { tenant, scopes: header("scopes") })
    }
}

pub const VERSION: (&str, &str) = ("accept-version", "vnd.corner-shop.v1");

pub async fn serve_on(api: Api<Caller>, store: impl Store) -> Client {
    let client = Client::serve(api.router(store).await.unwrap()).await;
    client.with_header("tenant", "ours").with_header(VERSION.0, VERSION.1)
}

pub async fn serve(api: Api<Caller>) -> Client {
    serve_on(api, MemoryStore::new()).await
}

/// The API on each store. A database lasts as long as its entry.
pub async fn everywhere(api: fn() -> Api<Caller>) -> Vec<(Client, Option<Database>)> {
    let mut clients = vec![(serve(api()).await, None)];
    for kind in [Kind::Sqlite, Kind::Postgres] {
        if let Some(database) = Database::fresh(kind).await {
            let store = restwright_sql::connect(database.url()).await.unwrap();
            clients.push((serve_on(api(), store).await, Some(database)));
        }
    }
    clients
}

/// Five orders, whose amounts are 10 to 50.
pub async fn fill(client: &Client, orders: &str) -> Vec<String> {
    let mut ids = Vec::new();
    for order in [
        json!({ "amount": 10, "note": "two words", "price": "1.10", "status": "paid" }),
        json!({ "amount": 20, "note": "a;b,'c'", "price": "2.25" }),
        json!({ "amount": 30, "note": "", "status": "paid", "due_at": "2026-03-01T12:00:00Z" }),
        json!({ "amount": 40, "status": "paid" }),
        json!({ "amount": 50, "pin": 7, "stop": { "city": "Oslo", "floors": [{ "level": 1, "label": "x" }, { "level": 2 }] } }),
    ] {
        ids.push(client.post(orders).json(order).await.expect(201).id());
    }
    ids
}

pub fn document(api: Api<Caller>) -> Value {
    serde_json::from_str(&api.openapi_json().unwrap()).unwrap()
}

/// What follows the host in a link.
pub fn target(client: &Client, link: &str) -> String {
    link.strip_prefix(&format!("http://{}", client.address()))
        .unwrap_or_else(|| panic!("{link}"))
        .to_owned()
}
