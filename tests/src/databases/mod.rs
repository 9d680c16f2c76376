//! Empty databases that go away with the test that asked for them.
//!
//! PostgreSQL is the server at `TEST_POSTGRES_URL`, whose user must be allowed to create
//! databases, or else one that the test process starts from the installed binaries.

mod server;

use std::io::Write;
use std::sync::OnceLock;
use std::{env, thread};

pub use server::{Server, free_port, unprivileged};
use tempfile::TempDir;
use tokio_postgres::{Client, NoTls};

/// A kind of database.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A file in a temporary folder.
    Sqlite,
    /// A database whose collation is not byte order.
    Postgres,
}

/// A database of one test.
#[derive(Debug)]
pub struct Database {
    url: String,
    home: Home,
}

#[derive(Debug)]
enum Home {
    Folder(#[expect(dead_code, reason = "dropping it removes the folder")] TempDir),
    Server { url: &'static str, name: String },
}

impl Database {
    /// An empty database, or `None` where PostgreSQL is wanted and there is none.
    pub async fn fresh(kind: Kind) -> Option<Self> {
        match kind {
            Kind::Sqlite => {
                let folder = TempDir::new().expect("a temporary folder");
                let url = format!("sqlite://{}", folder.path().join("test.db").display());
                Some(Self { url, home: Home::Folder(folder) })
            }
            Kind::Postgres => {
                let server = shared_server()?;
                let name = format!("restwright_test_{:016x}", fastrand::u64(..));
                let create = format!(
                    "CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8' \
                     LOCALE_PROVIDER icu ICU_LOCALE 'en-US'"
                );
                client(server).await.batch_execute(&create).await.expect("a new database");
                let url = with_database(server, &name);
                Some(Self { url, home: Home::Server { url: server, name } })
            }
        }
    }

    /// What to give to `restwright_sql::connect`.
    pub fn url(&self) -> &str {
        &self.url
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        let Home::Server { url, name } = &self.home else { return };
        let remove = async {
            let drop = format!("DROP DATABASE {name} WITH (FORCE)");
            client(url).await.batch_execute(&drop).await
        };
        // The test's own runtime cannot be blocked on from within.
        thread::scope(|scope| {
            let runtime = || tokio::runtime::Builder::new_current_thread().enable_all().build();
            let _ = scope.spawn(move || runtime().map(|runtime| runtime.block_on(remove))).join();
        });
    }
}

/// A plain connection to PostgreSQL, for a test to look behind the store's back.
pub async fn client(url: &str) -> Client {
    let (client, connection) = tokio_postgres::connect(url, NoTls).await.expect("PostgreSQL");
    tokio::spawn(connection);
    client
}

/// Says that a test is passed over for want of `what`. Under `CI=true` the test fails instead.
pub fn skip(what: &str) {
    assert!(env::var("CI").as_deref() != Ok("true"), "CI=true, and {what} is not installed");
    // Unlike `eprintln!`, this is not captured by the test harness.
    let _ = writeln!(std::io::stderr(), "\n*** SKIPPED: a test needs {what} ***");
}

fn shared_server() -> Option<&'static str> {
    static URL: OnceLock<Option<String>> = OnceLock::new();
    static SERVER: OnceLock<Option<Server>> = OnceLock::new();
    let started = || SERVER.get_or_init(Server::start).as_ref().map(Server::url);
    URL.get_or_init(|| env::var("TEST_POSTGRES_URL").ok().or_else(started)).as_deref()
}

fn with_database(url: &str, name: &str) -> String {
    let (address, query) = url.split_at(url.find('?').unwrap_or(url.len()));
    let host = address.find("://").map_or(0, |scheme| scheme + 3);
    let path = address[host..].find('/').map_or(address.len(), |slash| host + slash);
    format!("{}/{name}{query}", &address[..path])
}
