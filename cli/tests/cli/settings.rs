//! Waivers, `restwright.toml` and the exit status.

use crate::{Folder, PRECEPTS, edit, rules};

fn waiver(rule: &str) -> String {
    format!("x-restwright-waivers: [{{ rule: {rule}, reason: Clients depend on it }}]")
}

#[test]
fn a_waiver_holds_on_any_enclosing_object() {
    let faulty = edit(PRECEPTS, "status_in", "email");
    assert_eq!(rules(&faulty), ["personal_data"]);
    let waiver = waiver("personal_data");
    for (from, to) in [
        ("name: email,", format!("name: email, {waiver},")),
        ("operationId: list_orders", waiver.clone()),
        ("  /v1/orders:\n", format!("  /v1/orders:\n    {waiver}\n")),
        ("paths:", format!("{waiver}\npaths:")),
    ] {
        assert_eq!(rules(&edit(&faulty, from, &to)), [""; 0], "{to}");
    }
    assert_eq!(
        rules(&edit(&faulty, "    post:", &format!("    post:\n      {waiver}"))),
        ["personal_data"]
    );
}

#[test]
fn a_waiver_on_a_path_reaches_its_schemas_and_the_paths_below() {
    let faulty = edit(PRECEPTS, "quantity", "unitCount");
    let on_path =
        |path: &str| edit(&faulty, path, &format!("{path}    {}\n", waiver("field_case")));
    assert_eq!(rules(&on_path("  /v1/orders:\n")), [""; 0]);
    assert_eq!(rules(&on_path("  /v1/orders/{order_id}:\n")), ["field_case"]);
    assert_eq!(
        rules(&edit(&faulty, "unitCount: {", &format!("unitCount: {{ {},", waiver("field_case")))),
        [""; 0]
    );

    let waiver = waiver("collection_plural");
    let nested = format!(
        "openapi: 3.1.0\npaths:\n  /v1/stock: {{ {waiver} }}\n  /v1/stock/{{id}}/lots: {{}}\n  /v1/order: {{}}"
    );
    assert_eq!(crate::findings(&nested), [("collection_plural".to_owned(), 5)]);
    let own_fault = edit(&nested, "/lots", "/lot/{lot_id}");
    assert_eq!(
        crate::findings(&own_fault),
        [4, 5].map(|line| ("collection_plural".to_owned(), line))
    );
}

#[test]
fn a_faulty_waiver_is_reported_and_waives_nothing() {
    for waivers in [
        "[{ rule: collection_plural }]",
        "[{ rule: plural, reason: r }]",
        "[{ rule: id_field, reason: r }]",
        "collection_plural",
    ] {
        let document =
            format!("openapi: 3.1.0\npaths:\n  /v1/stock:\n    x-restwright-waivers: {waivers}");
        assert_eq!(rules(&document), ["collection_plural", "invalid_waiver"], "{waivers}");
    }
}

#[test]
fn the_nearest_config_sets_guideline_words_and_severities() {
    let folder = Folder::new()
        .with("service/spec/api.yaml", "openapi: 3.1.0\npaths: { /stock: {}, /lineItems: {} }")
        .with("restwright.toml", "guideline = 'openrest'")
        .with(
            "service/restwright.toml",
            "guideline = 'zalando'\nnouns = ['stock']\n[rules]\ncollection_case = 'warning'",
        );
    let run = folder.run("lint service/spec/api.yaml");
    assert!(run.stdout.ends_with("0 errors, 1 warning under zalando\n"), "{}", run.stdout);
    assert_eq!(run.status, 0);
    assert_eq!(folder.run("lint service/spec/api.yaml --deny-warnings").status, 1);
    assert!(
        folder
            .run("lint service/spec/api.yaml --config restwright.toml")
            .stdout
            .ends_with("under openrest\n")
    );
}

#[test]
fn query_parameters_follow_the_house_rule_for_fields() {
    let status = |rules: &str| {
        let folder = Folder::new().with("api.yaml", edit(PRECEPTS, "status_in", "orderStatus"));
        folder.with("restwright.toml", format!("[rules]\n{rules}")).run("lint api.yaml").status
    };
    assert_eq!(status(""), 1);
    assert_eq!(status("field_case = 'off'"), 0);
    assert_eq!(status("field_case = 'off'\nparameter_case = 'error'"), 1);
}

#[test]
fn bad_settings_stop_the_run() {
    let folder = Folder::new().with("api.yaml", PRECEPTS).with("house.toml", "guidline = 'tui'");
    folder
        .run("lint api.yaml --config house.toml")
        .assert_refused("house.toml:1:1: unknown key `guidline`");
    folder
        .run("lint api.yaml --config none.toml")
        .assert_refused("none.toml: there is no such file");
    folder
        .run("lint api.yaml --guideline google")
        .assert_refused("precepts, zalando, tui, openrest");
    let folder =
        folder.with("api.yaml", edit(PRECEPTS, "title: Shop", "x-restwright-guideline: zalado"));
    folder.run("lint api.yaml").assert_refused("write `zalando`");
}
