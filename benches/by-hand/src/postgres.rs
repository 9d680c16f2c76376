//! PostgreSQL through a pool of 16 connections, each with its prepared statements.

use deadpool_postgres::{Manager, Pool};
use tokio_postgres::{NoTls, Row};

use crate::order::{COLUMNS, Cursor, Order, Status};
use crate::{Database, Error};

#[derive(Clone)]
pub struct Postgres(Pool);

impl Postgres {
    pub fn open(url: &str) -> Result<Self, Error> {
        Ok(Self(Pool::builder(Manager::new(url.parse()?, NoTls)).max_size(16).build()?))
    }
}

impl Database for Postgres {
    async fn find(&self, id: String) -> Result<Option<Order>, Error> {
        let client = self.0.get().await?;
        let statement =
            client.prepare_cached(&format!("SELECT {COLUMNS} FROM orders WHERE id = $1")).await?;
        client.query_opt(&statement, &[&id]).await?.as_ref().map(order).transpose()
    }

    async fn list(
        &self,
        status: Option<Status>,
        after: Cursor,
        limit: u8,
    ) -> Result<Vec<Order>, Error> {
        let client = self.0.get().await?;
        let filter = if status.is_some() { "AND status = $3" } else { "" };
        // With the limit as a parameter, PostgreSQL would plan every execution anew.
        let sql = format!(
            "SELECT {COLUMNS} FROM orders WHERE (_position, id) > ($1, $2) {filter} \
             ORDER BY _position, id LIMIT {limit}"
        );
        let statement = client.prepare_cached(&sql).await?;
        let Cursor { position, id } = &after;
        let rows = match status {
            Some(status) => client.query(&statement, &[position, id, &status.name()]).await?,
            None => client.query(&statement, &[position, id]).await?,
        };
        rows.iter().map(order).collect()
    }

    async fn insert(&self, order: Order) -> Result<Order, Error> {
        let client = self.0.get().await?;
        let sql = format!("INSERT INTO orders ({COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6)");
        let statement = client.prepare_cached(&sql).await?;
        let Order { id, position, status, amount, note, created_at } = &order;
        client
            .execute(&statement, &[id, position, &status.name(), amount, note, created_at])
            .await?;
        Ok(order)
    }
}

fn order(row: &Row) -> Result<Order, Error> {
    Ok(Order {
        id: row.try_get(0)?,
        position: row.try_get(1)?,
        status: Status::from_name(row.try_get(2)?)?,
        amount: row.try_get(3)?,
        note: row.try_get(4)?,
        created_at: row.try_get(5)?,
    })
}
