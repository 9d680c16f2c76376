//! An operation as its caller sees it.

use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use super::Replica;
use crate::support::schema::Document;
use crate::support::tenants::{Callers, PROJECTS};
use crate::support::*;

#[tokio::test]
async fn std008_r9_an_operation_is_accepted_runs_as_its_caller_and_shows_its_result() {
    for store in stores().await {
        let replica = Replica::start(store, 1, |_| {}).await;
        let Callers { ann, rival, .. } = &replica.callers;
        let project = create(ann, PROJECTS, json!({ "code": "a" })).await;
        create(rival, PROJECTS, json!({ "code": "a" })).await;
        let document = Document::served_by(ann).await;

        let post = ann.post("/v1/projects:audit").header("idempotency-key", "k");
        post.clone().json(json!({ "ending": "never" })).await.faults(422, &["/ending"]);
        let post = post.json(json!({ "ending": "succeed" }));
        let (accepted, again) = (post.clone().await.expect(202), post.await.expect(202));
        let operation = format!("/v1/operations/{}", accepted.id());
        assert_eq!(
            [accepted.header("operation-location"), again.header("operation-location")],
            [Some(&*operation); 2]
        );
        assert!(accepted["status"] == "pending" && accepted.header("retry-after").is_some());
        document.check_reply("POST", "/v1/projects:audit", &accepted);

        eventually(async || ann.get(&operation).await["progress"] == 40).await;
        let running = ann.get(&operation).await;
        assert!(
            running["status"] == "running"
                && running["result"].is_null()
                && running.header("retry-after").is_some()
        );
        replica.release(1);
        let done = replica.reaches(&operation, "succeeded").await;
        assert_eq!(done["result"], json!({ "projects": 1, "replica": 1 }));
        assert!(done["error"].is_null() && done.header("retry-after").is_none());
        for reply in [running, done] {
            document.check_reply("GET", "/v1/operations/{op_id}", &reply);
        }

        rival.post(format!("{project}:export")).await.problem(404);
        let export = format!(
            "/v1/operations/{}",
            ann.post(format!("{project}:export")).await.expect(202).id()
        );
        assert_eq!(
            replica.reaches(&export, "succeeded").await["result"],
            ann.get(project).await.json
        );
        assert_eq!(count(ann, "/v1/operations").await, 2);
    }
}

#[tokio::test]
async fn std008_r9_a_refusal_or_a_panic_ends_as_failed_with_a_problem() {
    for store in stores().await {
        let replica = Replica::start(store, 1, |limits| limits.operation_workers = 1).await;
        let document = Document::served_by(&replica.callers.ann).await;
        replica.release(2);
        for (ending, status, code) in
            [("panic", 500, "SERVER_INTERNAL_ERROR"), ("refuse", 409, "BOOKS_CLOSED")]
        {
            let failed = replica.reaches(&replica.submit(ending).await, "failed").await;
            assert_eq!(
                json!([failed["error"]["status"], failed["error"]["errorCode"], failed["result"]]),
                json!([status, code, null])
            );
            assert!(!failed.text().contains("/srv"));
            document.check_reply("GET", "/v1/operations/{op_id}", &failed);
        }
        assert_eq!(replica.gate.started.load(SeqCst), 2);
    }
}

#[tokio::test]
async fn std008_r9_cancelling_stops_a_running_operation_and_spares_a_pending_one() {
    for store in stores().await {
        let replica = Replica::start(store, 1, |limits| limits.operation_workers = 1).await;
        let ann = &replica.callers.ann;
        let (running, pending) = (replica.submit("succeed").await, replica.submit("succeed").await);
        replica.has_started(1).await;
        assert_eq!(column(ann, "/v1/operations", "status").await, json!(["running", "pending"]));
        for operation in [&pending, &running, &running] {
            assert_eq!(
                ann.post(format!("{operation}:cancel")).await.expect(200)["status"],
                "cancelled"
            );
        }
        eventually(async || replica.gate.ended.load(SeqCst) == 1).await;

        replica.release(1);
        let finished = replica.submit("succeed").await;
        replica.reaches(&finished, "succeeded").await;
        ann.post(format!("{finished}:cancel")).await.refused(409, "OPERATION_ALREADY_FINISHED");
        assert_eq!(
            column(ann, "/v1/operations", "status").await,
            json!(["cancelled", "cancelled", "succeeded"])
        );
        assert_eq!(replica.gate.started.load(SeqCst), 2);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn of_cancellation_and_completion_the_first_stands() {
    for store in stores().await {
        let replica = Replica::start(store, 1, |_| {}).await;
        let (ann, mut expected) = (&replica.callers.ann, Vec::new());
        for round in 0..15 {
            let operation = replica.submit("succeed").await;
            replica.has_started(round + 1).await;
            let finish = async {
                tokio::time::sleep(Duration::from_millis((round % 3).into())).await;
                replica.release(1);
            };
            let (cancel, ()) = tokio::join!(ann.post(format!("{operation}:cancel")), finish);
            assert!(matches!(cancel.status, 200 | 409), "{cancel:?}");
            expected.push(if cancel.status == 200 { "cancelled" } else { "succeeded" });
        }
        replica.service.shutdown().await;
        let page = ann.get("/v1/operations").await;
        assert_eq!(page.pluck("/data", "status"), json!(expected));
        for operation in page["data"].as_array().unwrap() {
            assert_eq!(operation["result"].is_null(), operation["status"] == "cancelled");
        }
    }
}

#[tokio::test]
async fn an_operation_is_visible_only_to_its_caller() {
    for store in stores().await {
        let replica = Replica::start(store, 1, |limits| limits.operation_workers = 0).await;
        let Callers { ann, admin, rival, anonymous } = &replica.callers;
        let operation = replica.submit("succeed").await;
        anonymous.get(&operation).await.problem(401);
        for other in [admin, rival] {
            other.get(&operation).await.problem(404);
            other.post(format!("{operation}:cancel")).await.problem(404);
            assert_eq!(count(other, "/v1/operations").await, 0);
        }
        let page = ann.get("/v1/operations?status=pending").await;
        assert_eq!(page["data"], json!([ann.get(&operation).await.json]));
        assert!(!page.text().contains("acme"), "the stored caller is shown: {page:?}");
        ann.delete(&operation).await.problem(405);
    }
}

#[tokio::test]
async fn a_finished_operation_expires_and_an_unfinished_one_does_not() {
    for store in stores().await {
        let replica = Replica::start(store.clone(), 1, |limits| {
            (limits.operation_workers, limits.operation_ttl) = (0, Duration::from_micros(1));
        })
        .await;
        let ann = &replica.callers.ann;
        let (pending, cancelled) =
            (replica.submit("succeed").await, replica.submit("succeed").await);
        ann.post(format!("{cancelled}:cancel")).await.expect(200);
        ann.get(cancelled).await.problem(404);
        eventually(async || store.rows("restwright_operations").await.len() == 1).await;
        ann.get(pending).await.expect(200);
    }
}
