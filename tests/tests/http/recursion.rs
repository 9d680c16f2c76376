//! Recursive field types at their extremes.

use std::env;
use std::process::Command;

use restwright::{Api, Id, Public, resource, resources};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::structures;
use crate::support::*;

#[tokio::test]
async fn values_as_deep_as_any_setting_allows_are_checked_stored_and_patched() {
    let nested = |open: &str, core: &str, close: &str, times| {
        open.repeat(times) + core + &close.repeat(times)
    };
    for store in stores().await {
        let client =
            serve(structures::api().limits(|limits| limits.json_depth = 1000), store).await;
        for (field, value) in [
            ("tree", nested(r#"{"children":["#, "", r#"],"label":"a"}"#, 59)),
            ("formula", nested(r#"{"op":"sum","terms":["#, "", "]}", 59)),
            ("anything", nested(r#"{"a":"#, "1", "}", 119)),
        ] {
            let body = format!(r#"{{"{field}":{value}}}"#);
            let created =
                client.post("/v1/parcels").body("application/json", &*body).await.expect(201);
            let patch = client.patch(created.header("location").unwrap());
            assert!(
                patch
                    .body("application/merge-patch+json", body)
                    .await
                    .expect(200)
                    .text()
                    .contains(&value)
            );
        }
        let beyond = format!(r#"{{"anything":{}}}"#, nested("[", "", "]", 120));
        client
            .post("/v1/parcels")
            .body("application/json", beyond)
            .await
            .problem(400)
            .saying("120");
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Rule {
    when: Predicate,
}

/// serde reads a tagged enum into a buffer first, which hides its cycle.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(tag = "op")]
enum Predicate {
    All { of: Vec<Predicate> },
}

#[resource(collection = "alerts", id_prefix = "alt")]
struct Alert {
    id: Id<Alert>,
    rule: Rule,
}

/// The process aborts, so the test runs itself again as a child.
#[test]
fn a_cycle_that_cannot_be_seen_ends_in_a_message_that_says_what_to_add() {
    const IS_CHILD: &str = "RESTWRIGHT_TEST_CHILD";
    if env::var_os(IS_CHILD).is_some() {
        return drop(Api::new("Alerts", "1.0.0", resources![Alert]).auth(Public).openapi());
    }
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new(env::current_exe().unwrap());
    child.arg("a_cycle_that_cannot_be_seen").env(IS_CHILD, "1").current_dir(&folder);
    let printed = String::from_utf8(child.output().unwrap().stderr).unwrap();
    assert!(
        printed.contains("::Rule`") && printed.contains("#[schema(no_recursion)]"),
        "{printed}"
    );
}
