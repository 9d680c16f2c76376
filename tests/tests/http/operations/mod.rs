//! INTG-STD-008 R-9: long-running operations.

mod lifecycle;
mod workers;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use axum::Json;
use axum::http::StatusCode;
use restwright::store::StoreError;
use restwright::{Action, Limits, List, Problem, Repository, Service, verb};
use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;
use utoipa::ToSchema;

use crate::support::tenants::{self, Caller, Callers, Project};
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
