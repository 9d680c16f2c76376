//! The helper reads the environment, so a copy of this test binary plays the user's test.

use std::collections::HashMap;
use std::process::Command;
use std::{env, fs};

use serde::Serialize;
use serde_json::{Value, json};

use crate::{Folder, Run};

#[derive(Serialize)]
struct Document {
    openapi: &'static str,
    paths: HashMap<String, Value>,
}

#[test]
fn a_snapshot_is_written_on_request_and_then_guards_the_api() {
    if let Ok(paths) = env::var("SNAPSHOT_TEST_PATHS") {
        let paths: HashMap<_, _> =
            paths.split(' ').map(|path| (path.to_owned(), json!({}))).collect();
        return restwright_cli::assert_compatible(
            &Document { openapi: "3.1.0", paths },
            "api/openapi.json",
        );
    }
    let folder = Folder::new();
    let test = |paths: &str, mode: &str| {
        let mut command = Command::new(env::current_exe().unwrap());
        command
            .arg("snapshot::")
            .current_dir(&folder.0)
            .env("SNAPSHOT_TEST_PATHS", paths)
            .env("RESTWRIGHT_SNAPSHOT", mode);
        let run = Run::of(command.arg("--nocapture"));
        if run.status == 0 { Ok(()) } else { Err(run.stderr) }
    };
    let saved = || fs::read_to_string(folder.0.path().join("api/openapi.json")).ok();

    assert!(
        test("/a /b", "")
            .unwrap_err()
            .contains("there is no snapshot; run this test with RESTWRIGHT_SNAPSHOT=update")
    );
    assert_eq!(saved(), None);

    test("/a /b", "update").unwrap();
    let first = saved().unwrap();
    test("/a /b /c", "").unwrap();
    assert!(test("/a", "").unwrap_err().contains("/b: the path was removed"));
    assert_eq!(saved().unwrap(), first);

    test("/a", "update").unwrap();
    test("/a", "").unwrap();

    let [one, other] = ["/a /b /c /d /e /f /g", "/g /f /e /d /c /b /a"].map(|paths| {
        test(paths, "update").unwrap();
        saved()
    });
    assert_eq!(one, other);
}
