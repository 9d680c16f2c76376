#![deny(deprecated)]

use restwright::{Id, resource};

#[resource(collection = "items", guideline = "zalando")] //~
struct SalesOrderItem { id: Id<Self> }

fn main() {}
