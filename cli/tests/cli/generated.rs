//! What the macro accepts, the linter must accept too, also where a waiver was needed.

use std::time::Duration;

use restwright::{Action, Api, Id, Problem, Public, Repository, Timestamp};
use restwright::{resource, resources, verb};
use serde_json::{Value, json};

use crate::Folder;

#[resource(collection = "people", id_prefix = "per", bulk(create, update, delete))]
struct Person {
    id: Id<Person>,
    #[field(filter, sort, allow(personal_data, reason = "Staff only"))]
    email: String,
    #[field(filter, format = "email", allow(personal_data, reason = "Staff only"), pii)]
    contact: String,
    #[serde(rename = "nickName")]
    #[field(filter, sort, allow(field_case, reason = "Old clients"))]
    nick_name: Option<String>,
    #[field(filter)]
    page_number: u32,
    #[field(filter, format = "email")]
    support_inbox: String,
    #[field(created, filter)]
    created_at: Timestamp,
}

#[resource(singleton = "archive", parent = Person, operations(patch),
    allow(singleton_operations, reason = "The smallest singleton"))]
struct Archive {
    note: Option<String>,
}

#[resource(
    singleton = "settings", parent = Person,
    operations(get),
    allow(singleton_operations, reason = "Only read"),
    allow(singleton_singular, reason = "Always said so")
)]
struct Settings {
    #[field(default)]
    items: Vec<String>,
}

#[resource(singleton = "metadata", parent = Person, operations(get),
    allow(singleton_operations, reason = "The smallest singleton"))]
struct Metadata {
    source: Option<String>,
}

#[resource(singleton = "basket", parent = Person, operations(get, replace))]
struct Basket {
    #[field(default)]
    items: Vec<String>,
}

#[resource(
    collection = "history", id_prefix = "his", parent = Person,
    operations(create),
    allow(collection_plural, reason = "Old clients")
)]
struct Entry {
    id: Id<Entry>,
}

#[resource(
    collection = "list-items", id_prefix = "li", parent = Entry,
    allow(collection_verb, reason = "The items of a list")
)]
struct ListItem {
    id: Id<ListItem>,
    #[field(filter, expand = "owner")]
    owner_id: Option<Id<Person>>,
}

#[resource(
    collection = "check-runs", id_prefix = "run", parent = ListItem,
    allow(nesting_depth, reason = "Old clients")
)]
struct CheckRun {
    id: Id<CheckRun>,
}

#[resource(
    collection = "s3Buckets",
    id_prefix = "bkt",
    operations(list, get),
    allow(collection_case, reason = "Old clients"),
    allow(path_parameter, reason = "Old clients")
)]
struct S3Bucket {
    id: Id<S3Bucket>,
}

async fn notify(_: Repository, person: Person, (): ()) -> Result<Person, Problem> {
    Ok(person)
}

async fn recount(_: Repository, (): ()) -> Result<(), Problem> {
    Ok(())
}

fn document() -> Value {
    let resources = resources![
        Person, Archive, Settings, Metadata, Basket, Entry, ListItem, CheckRun, S3Bucket
    ];
    let api = Api::new("Awkward", "2.0.0", resources)
        .auth(Public)
        .batch()
        .rate_limit(10, Duration::from_secs(1))
        .action(Action::on_item(verb!("notify"), notify).bulk())
        .action(Action::<Person, _>::on_collection(verb!("export"), recount).long_running());
    json!(api.openapi().unwrap())
}

#[track_caller]
fn assert_clean(document: &Value, guideline: &str) {
    let folder = Folder::new().with("api.json", format!("{document:#}"));
    let clean = format!("0 errors, 0 warnings under {guideline}\n");
    assert_eq!(folder.run("lint api.json").stdout, clean);
    assert_eq!(folder.run("diff api.json api.json").stdout, "0 breaking changes\n");
}

#[test]
fn a_generated_document_lints_clean_and_equals_itself() {
    assert_clean(&document(), "precepts");
}

/// The same structs under another guideline.
macro_rules! guideline {
    ($module:ident, $guideline:literal, $line_items:literal $(, $($extra:tt)+)?) => {
        mod $module {
            use super::*;

            #[resource(collection = "orders", id_prefix = "ord", guideline = $guideline)]
            struct Order {
                id: Id<Order>,
                #[field(filter, sort, min = 0)]
                amount: i64,
                #[field(search)]
                note: Option<String>,
                #[field(default)]
                is_gift: bool,
                #[field(default)]
                tags: Vec<String>,
                #[field(created, filter, sort)]
                created_at: Timestamp,
            }

            #[resource(collection = $line_items, parent = Order, guideline = $guideline $(, $($extra)+)?)]
            struct LineItem {
                id: Id<LineItem>,
            }

            #[resource(singleton = "receipt", parent = Order, guideline = $guideline)]
            struct Receipt {
                footer: Option<String>,
            }

            #[test]
            fn a_generated_document_lints_clean_and_equals_itself() {
                let api = Api::new("Shop", "2.0.0", resources![Order, LineItem, Receipt]);
                let api = api.auth(Public).rate_limit(10, Duration::from_secs(1));
                assert_clean(&json!(api.openapi().unwrap()), $guideline);
            }
        }
    };
}

guideline!(zalando, "zalando", "line-items", offset_paging, bulk(create, update, delete));
guideline!(tui, "tui", "line-items");
guideline!(openrest, "openrest", "line_items", top_level);
