//! Every store against the contract, and the SQL stores against `MemoryStore`.

use restwright::MemoryStore;
use restwright::store::conformance;
use restwright_tests::databases::Database;

use crate::support::{open, run};

on_both!(keeps_the_contract, agrees_with_the_memory_store);

async fn keeps_the_contract(database: &Database) {
    conformance::check(open(database, "").await).await;
}

/// `SEEDS=200` makes a longer search.
async fn agrees_with_the_memory_store(database: &Database) {
    let seeds = std::env::var("SEEDS").map_or(3, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        conformance::compare(open(database, "").await, seed).await;
        run(database, r#"DROP TABLE "conformance things"; DROP TABLE "conformance boxes""#).await;
    }
}

#[tokio::test]
async fn the_memory_store_keeps_the_contract() {
    conformance::check(MemoryStore::new()).await;
}

#[tokio::test]
async fn sqlite_in_memory_keeps_the_contract() {
    conformance::check(restwright_sql::connect("sqlite::memory:").await.unwrap()).await;
}
