//! The orders service written by hand: `orders-by-hand DATABASE_URL PORT`.
//!
//! It serves the tables that restwright made, through the same drivers and with the same settings.

mod order;
mod postgres;
mod sqlite;

use std::env;

use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;

use crate::order::{Cursor, NewOrder, Order, Status};

type Error = Box<dyn std::error::Error + Send + Sync>;

trait Database: Clone + Send + Sync + 'static {
    fn find(&self, id: String) -> impl Future<Output = Result<Option<Order>, Error>> + Send;

    fn list(
        &self,
        status: Option<Status>,
        after: Cursor,
        limit: u8,
    ) -> impl Future<Output = Result<Vec<Order>, Error>> + Send;

    fn insert(&self, order: Order) -> impl Future<Output = Result<Order, Error>> + Send;
}

#[tokio::main]
async fn main() -> Result<(), Error> {
    let [_, url, port] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("expected a database URL and a port".into());
    };
    let app = match url.strip_prefix("sqlite://") {
        Some(address) => router(sqlite::Sqlite::open(address)?),
        None => router(postgres::Postgres::open(url)?),
    };
    Ok(axum::serve(TcpListener::bind(format!("127.0.0.1:{port}")).await?, app).await?)
}

fn router<D: Database>(database: D) -> Router {
    Router::new()
        .route("/v1/orders", get(list::<D>).post(create::<D>))
        .route("/v1/orders/{id}", get(show::<D>))
        .with_state(database)
}

async fn show<D: Database>(
    State(database): State<D>,
    Path(id): Path<String>,
) -> Result<Json<Order>, StatusCode> {
    database.find(id).await.map_err(internal)?.map(Json).ok_or(StatusCode::NOT_FOUND)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Parameters {
    limit: Option<u8>,
    status: Option<Status>,
    starting_after: Option<String>,
}

#[derive(Serialize)]
struct Page {
    data: Vec<Order>,
    pagination: Pagination,
}

#[derive(Serialize)]
struct Pagination {
    has_more: bool,
    next_cursor: Option<String>,
}

async fn list<D: Database>(
    State(database): State<D>,
    Query(parameters): Query<Parameters>,
) -> Result<Json<Page>, StatusCode> {
    let limit = parameters.limit.unwrap_or(20);
    let after = parameters.starting_after.as_deref().map_or(Some(Cursor::START), Cursor::decode);
    let after = after.filter(|_| (1..=100).contains(&limit)).ok_or(StatusCode::BAD_REQUEST)?;
    let mut data = database.list(parameters.status, after, limit + 1).await.map_err(internal)?;
    let has_more = data.len() > limit.into();
    data.truncate(limit.into());
    let next_cursor = data.last().filter(|_| has_more).map(Cursor::encode);
    Ok(Json(Page { data, pagination: Pagination { has_more, next_cursor } }))
}

async fn create<D: Database>(
    State(database): State<D>,
    Json(new): Json<NewOrder>,
) -> Result<impl IntoResponse, StatusCode> {
    let order = new.validate().ok_or(StatusCode::UNPROCESSABLE_ENTITY)?;
    let order = database.insert(order).await.map_err(internal)?;
    Ok((StatusCode::CREATED, [(LOCATION, format!("/v1/orders/{}", order.id))], Json(order)))
}

fn internal(error: Error) -> StatusCode {
    eprintln!("{error}");
    StatusCode::INTERNAL_SERVER_ERROR
}
