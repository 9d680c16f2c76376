#![deny(deprecated)]

use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "orders", id_prefix = "ord", parent = Customer,
    allow(collection_plural, reason = "once singular"), //~
    allow(nesting_depth, reason = "once deep"), //~
    allow(collection_general, reason = "once under zalando"))] //~
struct Order {
    id: Id<Self>,
    #[field(allow(personal_data, reason = "once a filter"))] //~
    email: String,
}

#[resource(collection = "hotels", guideline = "tui", allow(resource_types, reason = "once large"))]
struct Hotel { id: Id<Self> }

fn list() {
    restwright::resources![Hotel]; //~
}

fn main() {}
