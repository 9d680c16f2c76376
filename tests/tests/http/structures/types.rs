//! A resource with a field of each such type.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use restwright::{Api, Hooks, Id, Public, Timestamp, resource, resources};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::support::shop::{Order, Status};

#[derive(Serialize, Deserialize, ToSchema)]
struct Address {
    #[schema(min_length = 1)]
    street: String,
    floor: Option<u8>,
    #[serde(default, rename = "post_box")]
    is_box: bool,
    position: Option<Position>,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Position {
    north: f32,
    east: f64,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Payment {
    Cash,
    Card { digits: String },
    Invoice(Address),
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Delivery {
    Pickup,
    Locker(u32),
    Courier { fee: u32 },
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(tag = "unit", content = "value", rename_all = "snake_case")]
enum Size {
    Litres(u32),
    Named(String),
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
enum Code {
    Number(i64),
    Text(String),
    Parts { head: String, tail: Option<String> },
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Stop {
    at: Timestamp,
    #[serde(flatten)]
    address: Address,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Span<T> {
    from: T,
    to: T,
}

/// utoipa gives the schema of a type argument only where it is inlined.
#[derive(Serialize, Deserialize, ToSchema)]
struct Route<T> {
    #[schema(inline)]
    from: T,
    #[schema(inline)]
    to: T,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct Port {
    north: u8,
    east: u8,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Handover {
    #[schema(value_type = String)]
    order: Id<Order>,
    fee: rust_decimal::Decimal,
    due: chrono::DateTime<chrono::Utc>,
    local: chrono::NaiveDateTime,
    details: Option<serde_json::Value>,
}

/// utoipa alone would recurse for ever on this type and the next two.
#[derive(Serialize, Deserialize, ToSchema)]
struct Tree {
    label: String,
    children: Vec<Tree>,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct Folder {
    files: Vec<File>,
}

/// What a recursive type refers to has no schema here, so only serde can refuse a member.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct File {
    archive: Option<Box<Folder>>,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(tag = "op", rename_all = "snake_case")]
enum Formula {
    Constant {
        value: i32,
    },
    Sum {
        #[schema(no_recursion)]
        terms: Vec<Formula>,
    },
}

#[resource(collection = "parcels", id_prefix = "pcl")]
struct Parcel {
    id: Id<Parcel>,
    address: Option<Address>,
    payment: Option<Payment>,
    delivery: Option<Delivery>,
    size: Option<Size>,
    code: Option<Code>,
    stops: Option<Vec<Stop>>,
    addresses: Option<HashMap<String, Address>>,
    statuses: Option<Vec<Option<Status>>>,
    floors: Option<BTreeMap<u8, String>>,
    counts: Option<BTreeMap<String, Vec<u64>>>,
    tags: Option<HashSet<String>>,
    ranks: Option<BTreeSet<i32>>,
    pair: Option<(String, u8)>,
    corners: Option<[i16; 2]>,
    numbers: Option<Span<i32>>,
    words: Option<Span<String>>,
    route: Option<Route<Port>>,
    handover: Option<Handover>,
    tree: Option<Tree>,
    folder: Option<Folder>,
    formula: Option<Formula>,
    anything: serde_json::Value,
}

/// Any hook makes each write pass through the struct itself.
struct Typed;

impl Hooks<Parcel> for Typed {}

pub fn api() -> Api {
    Api::new("Post", "1.0.0", resources![Parcel]).auth(Public).hooks(Typed)
}
