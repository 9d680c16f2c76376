//! Leases, attempts and shutdown.

use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use restwright::Limits;
use restwright::store::StoreError;

use super::Replica;
use crate::support::*;

const SHORT_LEASE: Duration = Duration::from_millis(300);

#[tokio::test]
async fn a_worker_that_lost_its_lease_cannot_write_the_outcome() {
    for store in stores().await {
        let first = Replica::start(store.clone(), 1, |limits| limits.operation_workers = 1).await;
        let operation = first.submit("succeed").await;
        first.has_started(1).await;
        store.backdate("restwright_operations", "due_at").await;
        let second = Replica::start(store.clone(), 2, |limits| limits.operation_workers = 1).await;
        // Again if need be, since the first worker still renews its lease.
        eventually(async || {
            let is_taken = second.gate.started.load(SeqCst) == 1;
            if !is_taken {
                store.backdate("restwright_operations", "due_at").await;
            }
            is_taken
        })
        .await;

        tokio::join!(first.service.shutdown(), async { first.release(1) });
        assert_eq!(second.callers.ann.get(&operation).await["status"], "running");
        second.release(1);
        assert_eq!(second.reaches(&operation, "succeeded").await["result"]["replica"], 2);
    }
}

#[tokio::test]
async fn a_worker_that_is_cut_off_stops_and_another_takes_over() {
    for store in stores().await {
        let short = |limits: &mut Limits| {
            (limits.operation_lease, limits.operation_attempts) = (SHORT_LEASE, 100)
        };
        let first = Replica::start(store.clone(), 1, short).await;
        let operation = first.submit("succeed").await;
        eventually(async || first.gate.started.load(SeqCst) > 0).await;
        store.fail_with(Some(|| StoreError::Unavailable("cut off".into())));
        let second = Replica::start(store.replica(), 2, short).await;
        second.release(100);
        assert_eq!(second.reaches(&operation, "succeeded").await["result"]["replica"], 2);
        eventually(async || first.gate.ended.load(SeqCst) == first.gate.started.load(SeqCst)).await;
    }
}

#[tokio::test]
async fn an_operation_is_attempted_a_bounded_number_of_times() {
    for store in stores().await {
        let replica = Replica::start(store.clone(), 1, |limits| {
            (limits.operation_lease, limits.operation_attempts) = (SHORT_LEASE, 2);
            limits.operation_workers = 1;
        })
        .await;
        replica.release(100);
        let failed = replica.reaches(&replica.submit("lose_the_store").await, "failed").await;
        assert_eq!(failed["error"]["errorCode"], "OPERATION_ABANDONED");
        assert_eq!(replica.gate.started.load(SeqCst), 2);
    }
}

#[tokio::test]
async fn workers_are_bounded_and_shutdown_drains_them() {
    for store in stores().await {
        let first = Replica::start(store.clone(), 1, |limits| limits.operation_workers = 2).await;
        let operations = [
            first.submit("succeed").await,
            first.submit("succeed").await,
            first.submit("succeed").await,
        ];
        first.has_started(2).await;
        let release = async {
            assert_eq!(
                column(&first.callers.ann, "/v1/operations", "status").await,
                json!(["running", "running", "pending"])
            );
            first.release(3);
        };
        let shutdown = async {
            first.service.shutdown().await;
            column(&first.callers.ann, "/v1/operations", "status").await
        };
        assert_eq!(tokio::join!(shutdown, release).0, json!(["succeeded", "succeeded", "pending"]));

        let second = Replica::start(store, 2, |_| {}).await;
        second.release(1);
        assert_eq!(second.reaches(&operations[2], "succeeded").await["result"]["replica"], 2);
    }
}
