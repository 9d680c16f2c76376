//! INTG-STD-008 R-9: long-running operations.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;

use axum::Json;
use axum::http::StatusCode;
use restwright::store::StoreError;
use restwright::{Action, Limits, List, Problem, Repository, Service, verb};
use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;
use utoipa::ToSchema;

use crate::support::schema::Document;
use crate::support::tenants::{self, Caller, Callers, PROJECTS, Project};
use crate::support::*;

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Ending {
    Succeed,
    Refuse,
    Panic,
    LoseTheStore,
}

#[derive(Deserialize, ToSchema)]
struct Script {
    ending: Ending,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Report {
    projects: usize,
    replica: u8,
}

/// Holds each handler halfway until the test lets it go on.
struct Gate {
    permits: Semaphore,
    started: AtomicU32,
    ended: AtomicU32,
}

struct Running(Arc<Gate>);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.ended.fetch_add(1, SeqCst);
    }
}

async fn report(
    store: Repository<Caller>,
    ending: Ending,
    gate: Arc<Gate>,
    replica: u8,
) -> Result<Json<Report>, Problem> {
    gate.started.fetch_add(1, SeqCst);
    let _running = Running(gate.clone());
    store.report_progress(40);
    gate.permits.acquire().await.unwrap().forget();
    match ending {
        Ending::Succeed => Ok(Json(Report {
            projects: store.list(List::<Project>::new()).await?.items.len(),
            replica,
        })),
        Ending::Refuse => {
            Err(Problem::new(StatusCode::CONFLICT, "BOOKS_CLOSED", "The books are closed."))
        }
        Ending::Panic => panic!("at /srv/report.rs"),
        Ending::LoseTheStore => Err(StoreError::Unavailable("away".into()).into()),
    }
}

/// One process of the service.
struct Replica {
    service: Service<Caller>,
    gate: Arc<Gate>,
    callers: Callers,
}

const SHORT_LEASE: Duration = Duration::from_millis(300);

impl Replica {
    async fn start(store: TestStore, number: u8, limits: impl FnOnce(&mut Limits)) -> Self {
        let gate =
            Arc::new(Gate { permits: Semaphore::new(0), started: 0.into(), ended: 0.into() });
        let shared = gate.clone();
        let run =
            move |store, Json(Script { ending })| report(store, ending, shared.clone(), number);
        let api = tenants::api()
            .action(Action::<Project, _>::on_collection(verb!("audit"), run).long_running())
            .action(
                Action::on_item(verb!("export"), async |_, project: Project, ()| Ok(project))
                    .long_running(),
            );
        let service = api.limits(limits).build(store).await.unwrap();
        Self { callers: Callers::of(Client::serve(service.router()).await), service, gate }
    }

    async fn submit(&self, ending: &str) -> String {
        let accepted =
            self.callers.ann.post("/v1/projects:audit").json(json!({ "ending": ending })).await;
        accepted.expect(202).header("operation-location").unwrap().to_owned()
    }

    async fn reaches(&self, operation: &str, status: &str) -> Reply {
        eventually(async || self.callers.ann.get(operation).await["status"] == status).await;
        self.callers.ann.get(operation).await
    }

    async fn has_started(&self, handlers: u32) {
        eventually(async || self.gate.started.load(SeqCst) == handlers).await;
    }

    fn release(&self, handlers: usize) {
        self.gate.permits.add_permits(handlers);
    }
}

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
