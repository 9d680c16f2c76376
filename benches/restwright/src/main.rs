//! The orders service on restwright: `orders-restwright DATABASE_URL PORT`.

use std::env;

use restwright::{Api, Id, Public, Timestamp, resource, resources};
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;
use utoipa::ToSchema;

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Status {
    Open,
    Paid,
    Sent,
    Closed,
}

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Order>,
    #[field(filter)]
    status: Status,
    #[field(min = 0)]
    amount: i64,
    #[field(sort, max_length = 500)]
    note: Option<String>,
    #[field(created)]
    created_at: Timestamp,
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, url, port] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("expected a database URL and a port".into());
    };
    let api = Api::new("Orders", "1.0.0", resources![Order]).auth(Public);
    let app = api.router(restwright_sql::connect(url).await?).await?;
    Ok(axum::serve(TcpListener::bind(format!("127.0.0.1:{port}")).await?, app).await?)
}
