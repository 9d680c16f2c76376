//! Real processes that are killed, left by their clients, or lose their database.

use std::collections::HashSet;

use restwright_tests::client::{Client, Reply, at_once};
use restwright_tests::databases::{Database, Kind, Server, client};
use serde_json::json;
use tokio::sync::mpsc::{Receiver, channel};
use tokio::task::{JoinSet, block_in_place};

use crate::process::Replica;
use crate::support::{column, count, is_sqlite, sqlite, until, url};

on_both!(
    sigkill_loses_no_acknowledged_write_and_keeps_no_half,
    an_operation_finishes_after_its_process_is_killed,
    a_client_that_leaves_leaves_no_transaction,
);

const STORED_IDS: &str = "SELECT id FROM notes UNION ALL SELECT id FROM payments";
const HALVES: &str = "payments WHERE id NOT IN (SELECT payment_id FROM receipts)";

/// Writers that go on until the server is gone, or the set is dropped.
fn load(client: &Client) -> (JoinSet<()>, Receiver<Reply>) {
    let (sender, replies) = channel(1024);
    let mut writers = JoinSet::new();
    let requests = [
        client.post("/v1/notes").json(json!({"label": "load"})),
        client.post("/v1/payments").json(json!({})),
    ];
    for request in requests.into_iter().cycle().take(6) {
        let sender = sender.clone();
        writers.spawn(async move {
            while let Ok(reply) = request.clone().try_send().await
                && sender.send(reply).await.is_ok()
            {}
        });
    }
    (writers, replies)
}

fn assert_all_stored(acknowledged: &[String], stored: Vec<String>) {
    let stored: HashSet<_> = stored.into_iter().collect();
    let lost: Vec<_> = acknowledged.iter().filter(|id| !stored.contains(*id)).collect();
    assert!(lost.is_empty(), "lost {lost:?}");
}

async fn sigkill_loses_no_acknowledged_write_and_keeps_no_half(database: &Database) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut acknowledged = Vec::new();
    for _ in 0..20 {
        let replica = Replica::start(database.url()).await;
        let (_writers, mut replies) = load(&replica.client);
        for _ in 0..rng.usize(5..30) {
            acknowledged.push(replies.recv().await.unwrap().expect(201).id());
        }
        replica.kill().await;
        while let Some(reply) = replies.recv().await {
            acknowledged.push(reply.expect(201).id());
        }
    }
    assert!(acknowledged.iter().any(|id| id.starts_with("pay")));
    assert_all_stored(&acknowledged, column(database, STORED_IDS).await);
    assert_eq!(count(database, HALVES).await, 0);

    // Chance may never have hit the middle of a transaction.
    let mut replica = Replica::start(database.url()).await;
    let _request =
        tokio::spawn(replica.client.post("/v1/payments").json(json!({"stalls": true})).try_send());
    assert_eq!(replica.next_line().await, "stalled");
    replica.kill().await;
    assert_eq!(count(database, HALVES).await, 0);
    if is_sqlite(database) {
        assert_eq!(column(database, "PRAGMA integrity_check").await, ["ok"]);
    }
}

async fn an_operation_finishes_after_its_process_is_killed(database: &Database) {
    let first = Replica::with_short_lease(database.url()).await;
    let accepted =
        first.client.post("/v1/notes:wait").json(json!({"name": "report"})).await.expect(202);
    let path = format!("/v1/operations/{}", accepted.id());
    until("the work starts", async || count(database, "notes").await > 0).await;
    assert_eq!(first.client.get(&path).await["status"], "running");
    first.kill().await;

    let second = Replica::start(database.url()).await;
    second.client.post("/v1/notes").json(json!({"label": "go"})).await.expect(201);
    until("the operation ends", async || second.client.get(&path).await["status"] != "running")
        .await;
    let operation = second.client.get(&path).await;
    assert_eq!(
        (&operation["status"], &operation["result"]),
        (&json!("succeeded"), &json!({"name": "report"}))
    );
    assert!(count(database, "notes WHERE label = 'started report'").await >= 2);
}

async fn a_client_that_leaves_leaves_no_transaction(database: &Database) {
    // With one connection, as with SQLite's one writer, an open transaction blocks all writes.
    let mut replica = Replica::start(&url(database, "pool_size=1&lock_timeout_ms=60000")).await;
    let request =
        tokio::spawn(replica.client.post("/v1/payments").json(json!({"stalls": true})).try_send());
    assert_eq!(replica.next_line().await, "stalled");
    request.abort();
    let next = replica.client.post("/v1/payments").json(json!({})).await.expect(201);
    assert_eq!(column(database, "SELECT id FROM payments").await, [next.id()]);
    if !is_sqlite(database) {
        let open = "pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in%'";
        assert_eq!(count(database, open).await, 0);
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_postgres_crash_under_load_gives_503_and_then_recovery() {
    let Some(server) = Server::start() else { return };
    let replica = Replica::start(&server.url()).await;
    let (_writers, mut replies) = load(&replica.client);
    let mut acknowledged = Vec::new();
    let mut twenty_in_a_row = async |status| {
        let mut streak = 0;
        until("twenty equal replies", async || {
            while let Ok(reply) = replies.try_recv() {
                streak = if reply.status == status { streak + 1 } else { 0 };
                match reply.status {
                    201 => acknowledged.push(reply.id()),
                    _ => assert!(reply.expect(503).header("retry-after").is_some()),
                }
            }
            streak >= 20
        })
        .await;
    };
    twenty_in_a_row(201).await;
    block_in_place(|| server.crash());
    twenty_in_a_row(503).await;
    block_in_place(|| server.resume());
    twenty_in_a_row(201).await;

    let postgres = client(&server.url()).await;
    let stored = postgres.query(STORED_IDS, &[]).await.unwrap();
    assert_all_stored(&acknowledged, stored.iter().map(|row| row.get(0)).collect());
    assert!(postgres.query(&format!("SELECT 1 FROM {HALVES}"), &[]).await.unwrap().is_empty());
}

#[tokio::test]
async fn a_locked_sqlite_file_gives_503_and_still_serves_reads() {
    let database = Database::fresh(Kind::Sqlite).await.unwrap();
    let replica = Replica::start(&url(&database, "lock_timeout_ms=500")).await;
    let create = || replica.client.post("/v1/notes").json(json!({"label": "a"}));
    let other_program = sqlite(&database).unwrap();
    other_program.execute_batch("BEGIN IMMEDIATE").unwrap();
    create().await.expect(503);
    replica.client.post("/v1/payments").json(json!({})).await.expect(503);
    until("a read", async || replica.client.get("/v1/notes").await.status == 200).await;
    drop(other_program);
    until("a write", async || create().await.status == 201).await;
    assert_eq!(column(&database, STORED_IDS).await.len(), 1);
}

#[tokio::test]
async fn a_full_disk_gives_503_and_loses_nothing() {
    let database = Database::fresh(Kind::Sqlite).await.unwrap();
    let replica = Replica::with_small_disk(database.url()).await;
    let note = json!({"label": "large", "text": "x".repeat(100_000)});
    let mut acknowledged = Vec::new();
    // Writes that arrive together share a commit, and so its failure.
    let requests = (0..40).map(|_| replica.client.post("/v1/notes").json(&note));
    replica.client.post("/v1/payments").json(json!({})).await.expect(201);
    for reply in at_once(requests).await {
        match reply.status {
            201 => acknowledged.push(reply.id()),
            _ => assert!(!reply.expect(503).text().contains("disk")),
        }
    }
    assert!(acknowledged.len() < 40);
    replica.client.get("/v1/payments").await.expect(200);
    replica.kill().await;

    let replica = Replica::start(database.url()).await;
    acknowledged.push(replica.client.post("/v1/notes").json(&note).await.expect(201).id());
    acknowledged.sort();
    assert_eq!(column(&database, "SELECT id FROM notes ORDER BY id").await, acknowledged);
    assert_eq!(count(&database, "receipts").await, 1);
}
