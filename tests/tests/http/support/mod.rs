//! What the topics share: the stores, two APIs, and assertions on problems.

pub mod schema;
pub mod shop;
mod store;
pub mod tenants;

use std::time::Duration;

pub use restwright_tests::client::{Client, Reply, at_once, encode};
pub use serde_json::{Value, json};
pub use store::{TestStore, memory, stores};

use restwright::{Api, Principal};

pub async fn serve<P: Principal>(api: Api<P>, store: TestStore) -> Client {
    Client::serve(api.router(store).await.unwrap()).await
}

/// Creates a resource, and returns its `Location`.
pub async fn create(client: &Client, collection: impl AsRef<str>, body: Value) -> String {
    let reply = client.post(collection).json(body).await.expect(201);
    reply.header("location").unwrap().to_owned()
}

/// The id at the end of a path.
pub fn id_in(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

/// One member of each item on a page.
pub async fn column(client: &Client, target: impl AsRef<str>, member: &str) -> Value {
    client.get(target).await.expect(200).pluck("/data", member)
}

pub async fn count(client: &Client, collection: impl AsRef<str>) -> u64 {
    let page = client.get(format!("{}?include_total=true", collection.as_ref())).await.expect(200);
    page["pagination"]["total_count"].as_u64().unwrap()
}

/// Waits for something that the server does in the background.
pub async fn eventually(mut holds: impl AsyncFnMut() -> bool) {
    for _ in 0..6_000 {
        if holds().await {
            return;
        }
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
    panic!("it never happened");
}

pub fn is_uuid_v4(text: &str) -> bool {
    uuid::Uuid::try_parse(text).is_ok_and(|uuid| uuid.get_version_num() == 4 && text.len() == 36)
}

pub trait Refusal: Sized {
    /// Asserts all that INTG-STD-009 demands of every error.
    fn problem(self, status: u16) -> Self;

    /// A problem with this `errorCode`.
    fn refused(self, status: u16, code: &str) -> Self;

    /// A problem whose `errors` name exactly these fields, in any order.
    fn faults(self, status: u16, fields: &[&str]) -> Self;

    /// Asserts that the detail or one of the faults has these words.
    fn saying(self, words: &str) -> Self;

    /// The problem without what differs between two occurrences.
    fn essence(&self) -> Value;
}

impl Refusal for Reply {
    #[track_caller]
    fn problem(self, status: u16) -> Self {
        let reply = self.expect(status);
        assert_eq!(reply.header("content-type"), Some("application/problem+json"), "{reply:?}");
        for member in ["type", "title", "detail", "instance", "errorCode", "timestamp"] {
            assert!(!reply.string(&format!("/{member}")).is_empty(), "{member} in {reply:?}");
        }
        assert_eq!(reply["status"], status);
        assert_eq!(reply.header("x-correlation-id"), Some(&*reply.string("/correlationId")));
        if matches!(status, 400 | 422) {
            for fault in reply["errors"].as_array().unwrap_or_else(|| panic!("{reply:?}")) {
                assert!(fault["field"].is_string() && fault["message"].is_string(), "{reply:?}");
            }
        }
        reply
    }

    #[track_caller]
    fn refused(self, status: u16, code: &str) -> Self {
        let reply = self.problem(status);
        assert_eq!(reply["errorCode"], code, "{reply:?}");
        reply
    }

    #[track_caller]
    fn faults(self, status: u16, fields: &[&str]) -> Self {
        let reply = self.problem(status);
        let mut found: Vec<String> =
            serde_json::from_value(reply.pluck("/errors", "field")).unwrap();
        let mut fields = fields.to_vec();
        found.sort();
        fields.sort();
        assert_eq!(found, fields, "{reply:?}");
        reply
    }

    #[track_caller]
    fn saying(self, words: &str) -> Self {
        let faults = self["errors"].as_array().into_iter().flatten();
        let texts: Vec<_> =
            faults.map(|fault| &fault["message"]).chain([&self["detail"]]).collect();
        let says = |text: &Value| text.as_str().is_some_and(|text| text.contains(words));
        assert!(texts.into_iter().any(says), "{words:?} is not in {self:?}");
        self
    }

    fn essence(&self) -> Value {
        let mut problem = self.json.clone();
        for member in ["instance", "correlationId", "timestamp"] {
            problem.as_object_mut().unwrap().remove(member);
        }
        problem
    }
}
