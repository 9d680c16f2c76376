//! SQLite off the async threads: one thread writes, with a commit a request, and four read.

use std::thread;

use chrono::{DateTime, SecondsFormat};
use crossbeam_channel::{Receiver, Sender};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, Row, params};
use tokio::sync::oneshot;

use crate::order::{COLUMNS, Cursor, Order, Status};
use crate::{Database, Error};

const READERS: usize = 4;

type Job = Box<dyn FnOnce(&Connection) + Send>;

#[derive(Clone)]
pub struct Sqlite {
    reads: Sender<Job>,
    writes: Sender<Job>,
}

impl Sqlite {
    pub fn open(address: &str) -> Result<Self, Error> {
        let (path, synchronous) = address.split_once("?synchronous=").unwrap_or((address, "full"));
        let (writes, jobs) = crossbeam_channel::unbounded();
        let settings = format!(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = {synchronous};
             PRAGMA foreign_keys = ON; PRAGMA cache_size = -16384"
        );
        serve(path, &settings, jobs)?;
        let (reads, jobs) = crossbeam_channel::unbounded();
        for _ in 0..READERS {
            serve(path, "PRAGMA query_only = ON", jobs.clone())?;
        }
        Ok(Self { reads, writes })
    }
}

fn serve(path: &str, settings: &str, jobs: Receiver<Job>) -> Result<(), Error> {
    let connection = Connection::open(path)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    connection.execute_batch(settings)?;
    thread::spawn(move || jobs.into_iter().for_each(|job| job(&connection)));
    Ok(())
}

async fn ask<T: Send + 'static>(
    threads: &Sender<Job>,
    work: impl FnOnce(&Connection) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let (reply, result) = oneshot::channel();
    let job = Box::new(move |connection: &Connection| drop(reply.send(work(connection))));
    threads.send(job).map_err(|_| "the SQLite threads have stopped")?;
    result.await?
}

impl Database for Sqlite {
    async fn find(&self, id: String) -> Result<Option<Order>, Error> {
        ask(&self.reads, move |connection| {
            let mut statement =
                connection.prepare_cached(&format!("SELECT {COLUMNS} FROM orders WHERE id = ?"))?;
            statement.query([id])?.next()?.map(order).transpose()
        })
        .await
    }

    async fn list(
        &self,
        status: Option<Status>,
        after: Cursor,
        limit: u8,
    ) -> Result<Vec<Order>, Error> {
        ask(&self.reads, move |connection| {
            let filter = if status.is_some() { "AND status = ?4" } else { "" };
            let mut statement = connection.prepare_cached(&format!(
                "SELECT {COLUMNS} FROM orders WHERE (_position, id) > (?1, ?2) {filter} \
                 ORDER BY _position, id LIMIT ?3"
            ))?;
            let rows = match status {
                Some(status) => statement.query((after.position, after.id, limit, status.name())),
                None => statement.query((after.position, after.id, limit)),
            };
            rows?.and_then(order).collect()
        })
        .await
    }

    async fn insert(&self, order: Order) -> Result<Order, Error> {
        let created_at = order.created_at.to_rfc3339_opts(SecondsFormat::Micros, true);
        ask(&self.writes, move |connection| {
            let Order { id, position, status, amount, note, .. } = &order;
            connection
                .prepare_cached(&format!(
                    "INSERT INTO orders ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)"
                ))?
                .execute(params![id, position, status.name(), amount, note, created_at])?;
            Ok(order)
        })
        .await
    }
}

fn order(row: &Row<'_>) -> Result<Order, Error> {
    Ok(Order {
        id: row.get(0)?,
        position: row.get(1)?,
        status: Status::from_name(row.get_ref(2)?.as_str()?)?,
        amount: row.get(3)?,
        note: row.get(4)?,
        created_at: DateTime::parse_from_rfc3339(row.get_ref(5)?.as_str()?)?.to_utc(),
    })
}
