//! The orders service on crudcrate: `orders-crudcrate SQLITE_URL PORT`.

mod order;

use std::env;

use axum::Router;
use sea_orm::sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous};
use sea_orm::{ConnectOptions, Database};
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, url, port] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("expected a database URL and a port".into());
    };
    let (url, synchronous) = url.split_once("?synchronous=").unwrap_or((url, "full"));
    let synchronous: SqliteSynchronous = synchronous.parse()?;
    let mut options = ConnectOptions::new(url);
    options.min_connections(4).max_connections(4).sqlx_logging(false).test_before_acquire(false);
    options.map_sqlx_sqlite_opts(move |sqlite| {
        sqlite.journal_mode(SqliteJournalMode::Wal).synchronous(synchronous)
    });
    let database = Database::connect(options).await?;
    let app = Router::new().nest("/v1/orders", order::Order::router(&database).into());
    Ok(axum::serve(TcpListener::bind(format!("127.0.0.1:{port}")).await?, app).await?)
}
