//! Changed structs against a database that has rows.

use restwright::{Api, Id, Public, Timestamp, resource, resources};
use restwright_tests::client::{Client, Reply};
use restwright_tests::databases::Database;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::support::{
    assert_mentions, column, count, is_sqlite, open, refusal, run, schema, serve,
};

on_both!(
    safe_changes_are_applied,
    unsafe_changes_are_all_named_and_nothing_changes,
    a_tighter_rule_is_applied_where_rows_satisfy_it,
    an_enum_value_goes_only_once_unused,
    a_removed_field_keeps_its_column,
    a_rename_is_declared,
    a_parent_keeps_its_children_and_its_owners_additions,
    a_new_reference_needs_its_rows,
    another_id_format_is_refused,
    a_foreign_table_is_left_alone,
    the_printed_sql_satisfies_verify,
    a_newer_format_is_refused,
);

pub async fn create(client: &Client, note: Value) -> Reply {
    client.post("/v1/notes").json(note).await
}

async fn safe_changes_are_applied(database: &Database) {
    let old =
        serve(database, notes!(#[field(unique, max_length = 3)] title: String, size: i32)).await;
    let id = create(&old, json!({"title": "a", "size": 1})).await.expect(201).id();
    let api = || {
        notes!(
            #[field(sort, max_length = 9)] title: String,
            size: Option<i64>,
            #[field(unique)] code: Option<String>,
            #[field(default = "it's a \\ ?".to_owned())] motto: String,
            #[field(default = -1.5)] weight: f64,
            #[field(default = u64::MAX, filter)] wide: u64,
            #[field(default = true)] open: bool,
            #[field(default)] tags: Vec<String>,
            #[field(created)] created_at: Timestamp,
        )
    };
    let new = serve(database, api()).await;
    let mut note = new.get(format!("/v1/notes/{id}")).await.expect(200).json;
    assert!(note["created_at"].take().is_string());
    let expected = json!({
        "id": id, "title": "a", "size": 1, "code": null, "motto": "it's a \\ ?", "weight": -1.5,
        "wide": u64::MAX, "open": true, "tags": [], "created_at": null,
    });
    assert_eq!(note, expected);
    create(&new, json!({"title": "a", "code": "x"})).await.expect(201);
    create(&new, json!({"title": "longer", "code": "x"})).await.expect(409);
    assert_eq!(open(database, "").await.migration_sql(&api().tables().unwrap()).await.unwrap(), "");
}

async fn unsafe_changes_are_all_named_and_nothing_changes(database: &Database) {
    let old =
        serve(database, notes!(title: String, size: i64, text: Option<String>, rank: i64)).await;
    for _ in 0..2 {
        create(&old, json!({"title": "secret", "size": 1, "rank": 4711})).await.expect(201);
    }
    let api = notes!(
        #[field(unique)] title: String,
        size: String,
        text: String,
        rank: u8,
        author: String,
        harmless: Option<String>,
    );
    let refusal = refusal(database, "", api).await;
    assert_mentions(
        &refusal,
        &[
            "`Note::title` cannot be unique",
            "`Note::size` needs the type",
            "`Note::text` is required, but it is null in 2 rows",
            "`Note::rank` no longer accepts the value in 2 rows",
            "`Note::author` is new and required",
            "#[field(default = …)]",
        ],
    );
    assert!(!refusal.contains("secret") && !refusal.contains("4711"), "{refusal}");
}

async fn a_tighter_rule_is_applied_where_rows_satisfy_it(database: &Database) {
    serve(database, notes!()).await;
    let old = serve(database, notes!(title: Option<String>, required_while_empty: bool)).await;
    create(&old, json!({"title": "a", "required_while_empty": true})).await.expect(201);
    let new = serve(database, notes!(#[field(unique, max_length = 1)] title: String)).await;
    create(&new, json!({"title": "a"})).await.expect(409);
    create(&new, json!({"title": "b"})).await.expect(201);
}

#[derive(Serialize, Deserialize, ToSchema)]
pub enum Three {
    Draft,
    Sent,
    Lost,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub enum Two {
    Draft,
    Sent,
}

async fn an_enum_value_goes_only_once_unused(database: &Database) {
    let old = serve(database, notes!(status: Three, history: Vec<Three>)).await;
    create(&old, json!({"status": "Lost", "history": ["Draft", "Lost"]})).await.expect(201);
    let api = || notes!(status: Two, history: Vec<Two>);
    assert_mentions(
        &refusal(database, "", api()).await,
        &["`Note::status` no longer", "`Note::history` no longer"],
    );
    run(database, "UPDATE notes SET status = 'Sent', history = '[]'").await;
    let page = serve(database, api()).await.get("/v1/notes").await;
    assert_eq!(page.pluck("/data", "status"), json!(["Sent"]));
}

async fn a_removed_field_keeps_its_column(database: &Database) {
    let old = serve(database, notes!(title: String, #[field(unique)] code: String)).await;
    create(&old, json!({"title": "a", "code": "kept"})).await.expect(201);
    let new = serve(database, notes!(title: String)).await;
    for title in ["b", "c"] {
        create(&new, json!({"title": title})).await.expect(201);
    }
    assert_eq!(
        column(database, "SELECT code FROM notes ORDER BY title").await,
        ["kept", "NULL", "NULL"]
    );
}

async fn a_rename_is_declared(database: &Database) {
    #[resource(collection = "memos", id_prefix = "note", table = "notes")]
    struct Memo {
        id: Id<Memo>,
        #[field(column = "title")]
        heading: String,
    }
    create(&serve(database, notes!(title: String)).await, json!({"title": "a"})).await.expect(201);
    assert_mentions(
        &refusal(database, "", notes!(heading: String)).await,
        &["renamed", "column = "],
    );
    let new = serve(database, Api::new("Memos", "1.0.0", resources![Memo]).auth(Public)).await;
    assert_eq!(new.get("/v1/memos").await.pluck("/data", "heading"), json!(["a"]));
}

macro_rules! notes_with_comments {
    ($title:ty) => {{
        #[resource(collection = "notes", id_prefix = "note")]
        struct Note {
            id: Id<Note>,
            title: $title,
        }
        #[resource(collection = "comments", id_prefix = "com", parent = Note)]
        struct Comment {
            id: Id<Comment>,
        }
        Api::new("Notes", "1.0.0", resources![Note, Comment]).auth(Public)
    }};
}

/// On SQLite, making `title` optional rebuilds the table.
async fn a_parent_keeps_its_children_and_its_owners_additions(database: &Database) {
    let id =
        create(&serve(database, notes!(title: String)).await, json!({"title": "a"})).await.id();
    let old = serve(database, notes_with_comments!(String)).await;
    old.post(format!("/v1/notes/{id}/comments")).json(json!({})).await.expect(201);
    let additions =
        "ALTER TABLE notes ADD COLUMN audit TEXT DEFAULT 'a, (b'; UPDATE notes SET audit = 'seen';
         CREATE INDEX by_audit ON notes (audit); CREATE VIEW audits AS SELECT audit FROM notes";
    run(database, additions).await;

    let new = serve(database, notes_with_comments!(Option<String>)).await;
    create(&new, json!({})).await.expect(201);
    assert_eq!(count(database, "comments").await, 1);
    assert_eq!(column(database, "SELECT audit FROM audits ORDER BY 1").await, ["a, (b", "seen"]);
    assert_mentions(&schema(database).await.concat(), &["by_audit"]);
    new.delete(format!("/v1/notes/{id}")).await.expect(204);
    assert_eq!(count(database, "comments").await, 0);
}

async fn a_new_reference_needs_its_rows(database: &Database) {
    let old = serve(database, notes!(answers: Option<String>)).await;
    let first = create(&old, json!({})).await.id();
    create(&old, json!({"answers": format!("note_{}", "0".repeat(22))})).await.expect(201);
    let api = || notes!(answers: Option<Id<Note>>);
    assert_mentions(
        &refusal(database, "", api()).await,
        &["`Note::answers` refers to a row that does not exist"],
    );
    run(database, &format!("UPDATE notes SET answers = '{first}' WHERE answers IS NOT NULL")).await;
    serve(database, api()).await.delete(format!("/v1/notes/{first}")).await.expect(409);
}

async fn another_id_format_is_refused(database: &Database) {
    #[resource(collection = "notes", id_prefix = "memo")]
    struct Note {
        id: Id<Note>,
    }
    let other = || Api::new("Notes", "1.0.0", resources![Note]).auth(Public);
    // An empty table takes any format, back and forth.
    serve(database, notes!()).await;
    serve(database, other()).await;
    create(&serve(database, notes!()).await, json!({})).await.expect(201);
    serve(database, notes!()).await;
    assert_mentions(
        &refusal(database, "", other()).await,
        &["`prefix note`", "`prefix memo`", "`table`"],
    );
}

async fn a_foreign_table_is_left_alone(database: &Database) {
    run(database, "CREATE TABLE notes (number INTEGER)").await;
    assert_mentions(
        &refusal(database, "", notes!()).await,
        &["a table \"notes\" exists", "table = "],
    );
}

async fn the_printed_sql_satisfies_verify(database: &Database) {
    let versions: [fn() -> Api; 2] =
        [|| notes_with_comments!(String), || notes_with_comments!(Option<String>)];
    for api in versions {
        let sql = open(database, "").await.migration_sql(&api().tables().unwrap()).await.unwrap();
        assert_mentions(&refusal(database, "schema=verify", api()).await, &["schema=verify", &sql]);
        if is_sqlite(database) {
            run(database, &format!("PRAGMA foreign_keys = ON; {sql}")).await;
        } else {
            run(database, &sql).await;
        }
        let client =
            Client::serve(api().router(open(database, "schema=verify").await).await.unwrap()).await;
        let id = create(&client, json!({"title": "a"})).await.expect(201).id();
        client.post(format!("/v1/notes/{id}/comments")).json(json!({})).await.expect(201);
    }
    assert_eq!(count(database, "comments").await, 2);
}

async fn a_newer_format_is_refused(database: &Database) {
    serve(database, notes!()).await;
    run(database, "UPDATE _restwright SET value = '2' WHERE fact = 'storage_format'").await;
    let refusal = refusal(database, "", notes!(title: Option<String>)).await;
    assert_mentions(&refusal, &["storage format 2", "upgrade restwright-sql"]);
}
