use restwright::{Id, resource};

#[resource(collection = "api/v1/orders", id_prefix = "ord")] //~
struct Order { id: Id<Self> }

#[resource(collection = "v2", id_prefix = "usr")] //~
struct User { id: Id<Self> }

fn main() {}
