//! The ways to write a default, a bound or an example.

use restwright::{Id, resource};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const LONGEST: usize = 20;
const GREETING: &str = "hello";
const LEAST: i64 = -5;

type Weight = Option<f32>;

#[derive(Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Status {
    #[default]
    Draft,
    Paid,
}

/// Every field has a default.
#[resource(collection = "orders", id_prefix = "ord")]
pub struct Order {
    id: Id<Self>,
    #[field(default = GREETING, min_length = 1, max_length = LONGEST, example = GREETING)]
    title: String,
    #[field(default = "x", pattern = "^[a-z]{1,3}$")]
    code: Option<String>,
    #[field(default = -2, min = LEAST, max = 1_000)]
    offset: i64,
    #[field(default = 1, max = 2.5)]
    ratio: f64,
    #[field(default = 0.5, min = 0, filter)]
    weight: Weight,
    #[field(default, filter)]
    status: Status,
    #[field(default = Status::Paid)]
    next_status: Option<Status>,
    #[field(default = vec!["new".into()], example = Vec::new())]
    tags: Vec<String>,
    #[field(default = None)]
    note: Option<String>,
    #[serde(default = "Self::three")]
    tries: u8,
}

impl Order {
    const fn three() -> u8 {
        3
    }
}
