//! A service for the fault tests to start, copy and kill.
//!
//! It takes a database URL and the lease of operations in milliseconds, prints its address, and
//! runs until its input ends.

use std::error::Error;
use std::time::Duration;

use axum::Json;
use restwright::{
    Action, Api, Hooks, Id, List, Problem, Public, Repository, field, resource, resources, verb,
};
use serde::{Deserialize, Serialize};
use tokio::net::TcpListener;
use utoipa::ToSchema;

/// Has no hook, so creating one is a single statement.
#[resource(collection = "notes", id_prefix = "note")]
struct Note {
    id: Id<Note>,
    #[field(filter)]
    label: String,
    text: Option<String>,
}

/// Is created in one transaction with its receipt.
#[resource(collection = "payments", id_prefix = "pay")]
struct Payment {
    id: Id<Payment>,
    /// Makes the transaction stall between its two writes.
    #[field(default)]
    stalls: bool,
}

#[resource(collection = "receipts", id_prefix = "rct")]
struct Receipt {
    id: Id<Receipt>,
    payment_id: Id<Payment>,
}

struct IssueReceipt;

impl Hooks<Payment> for IssueReceipt {
    async fn after_create(
        &self,
        repository: &Repository,
        payment: &Payment,
    ) -> Result<(), Problem> {
        if payment.stalls {
            println!("stalled");
            std::future::pending::<()>().await;
        }
        repository.create(Receipt { id: Id::random(), payment_id: payment.id }).await.map(drop)
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Job {
    name: String,
}

/// Writes the note `started NAME`, and ends once there is a note `go`.
async fn wait(repository: Repository, Json(job): Json<Job>) -> Result<Json<Job>, Problem> {
    let label = format!("started {}", job.name);
    repository.create(Note { id: Id::random(), label, text: None }).await?;
    while repository.list(List::new().filter(field!(Note.label).eq("go"))).await?.items.is_empty() {
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    Ok(Json(job))
}

#[tokio::main(worker_threads = 2)]
async fn main() -> Result<(), Box<dyn Error>> {
    let [_, url, lease] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: replica DATABASE_URL LEASE_MS".into());
    };
    let lease = Duration::from_millis(lease.parse()?);
    let router = Api::new("Faults", "1.0.0", resources![Note, Payment, Receipt])
        .auth(Public)
        .hooks(IssueReceipt)
        .action(Action::<Note>::on_collection(verb!("wait"), wait).long_running())
        .limits(|limits| {
            limits.operation_lease = lease;
            limits.operation_workers = 4;
            // So that only the client's leaving can end a stalled transaction.
            limits.transaction_timeout = Duration::from_hours(1);
        })
        .router(restwright_sql::connect(url).await?)
        .await?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    std::thread::spawn(|| {
        std::io::stdin().lines().for_each(drop);
        std::process::exit(0);
    });
    Ok(axum::serve(listener, router).await?)
}
