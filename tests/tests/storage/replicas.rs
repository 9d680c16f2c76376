//! Several processes on one database.

use std::collections::HashSet;

use restwright_tests::client::{Client, at_once};
use restwright_tests::databases::Database;
use serde_json::json;

use crate::process::Replica;
use crate::support::{column, count, until};

on_both!(
    one_row_for_one_idempotency_key,
    one_winner_for_one_etag_and_no_lost_patch,
    one_worker_an_operation,
    a_cursor_of_one_works_on_another,
);

/// They start, and so create the tables, at the same moment.
async fn three(database: &Database) -> [Replica; 3] {
    let start = || Replica::start(database.url());
    tokio::join!(start(), start(), start()).into()
}

fn in_turn(replicas: &[Replica], count: usize) -> impl Iterator<Item = (usize, &Client)> {
    replicas.iter().map(|replica| &replica.client).cycle().take(count).enumerate()
}

async fn one_row_for_one_idempotency_key(database: &Database) {
    let replicas = three(database).await;
    for key in ["a", "b", "c"] {
        let post = |(_, client): (_, &Client)| {
            client.post("/v1/payments").header("idempotency-key", key).json(json!({}))
        };
        let replies = at_once(in_turn(&replicas, 10).map(post)).await;
        let ids: HashSet<_> = replies.into_iter().map(|reply| reply.expect(201).id()).collect();
        assert_eq!(ids.len(), 1);
    }
    assert_eq!((count(database, "payments").await, count(database, "receipts").await), (3, 3));
}

async fn one_winner_for_one_etag_and_no_lost_patch(database: &Database) {
    let replicas = three(database).await;
    let [first, second, third] = replicas.each_ref().map(|replica| &replica.client);
    let note = first.post("/v1/notes").json(json!({"label": "new"})).await.expect(201);
    let path = format!("/v1/notes/{}", note.id());
    for round in 0..3 {
        let current = third.get(&path).await;
        let patch = |(number, client): (_, &Client)| {
            let patch = json!({"label": format!("{round} {number}")});
            client.patch(&path).header("if-match", current.header("etag").unwrap()).merge(patch)
        };
        let mut replies = at_once(in_turn(&replicas, 9).map(patch)).await;
        replies.retain(|reply| reply.status != 412);
        assert_eq!(replies.len(), 1, "{replies:?}");
        assert_eq!(third.get(&path).await.json, replies[0].json);

        let value = format!("round {round}");
        at_once([
            first.patch(&path).merge(json!({"label": value})),
            second.patch(&path).merge(json!({"text": value})),
        ])
        .await;
        assert_eq!(
            third.get(&path).await.json,
            json!({"id": note.id(), "label": value, "text": value})
        );
    }
}

async fn one_worker_an_operation(database: &Database) {
    let replicas = three(database).await;
    // More than one replica has workers, so the others must take their share.
    let start = |name: u32| {
        replicas[0].client.post("/v1/notes:wait").json(json!({"name": name.to_string()}))
    };
    at_once((0..10).map(start)).await.into_iter().for_each(|reply| drop(reply.expect(202)));
    until("all have started", async || count(database, "notes").await >= 10).await;
    replicas[1].client.post("/v1/notes").json(json!({"label": "go"})).await.expect(201);
    let succeeded =
        async || replicas[2].client.get("/v1/operations?status=succeeded&include_total=true").await;
    until("all have ended", async || succeeded().await["pagination"]["total_count"] == 10).await;
    let started =
        column(database, "SELECT label FROM notes WHERE label <> 'go' ORDER BY label").await;
    assert_eq!(started, (0..10).map(|name| format!("started {name}")).collect::<Vec<_>>());
}

async fn a_cursor_of_one_works_on_another(database: &Database) {
    let replicas = three(database).await;
    for (number, client) in in_turn(&replicas, 6) {
        client.post("/v1/notes").json(json!({"label": number.to_string()})).await.expect(201);
    }
    let cursor =
        replicas[0].client.get("/v1/notes?limit=2").await.string("/pagination/next_cursor");
    let rest =
        replicas[1].client.get(format!("/v1/notes?starting_after={cursor}")).await.expect(200);
    assert_eq!(rest.pluck("/data", "label"), json!(["2", "3", "4", "5"]));
}
