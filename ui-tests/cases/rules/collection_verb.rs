use restwright::{Id, resource};

#[resource(collection = "get-orders", id_prefix = "ord")] //~
struct Order { id: Id<Self> }

#[resource(collection = "batchGetUser", id_prefix = "usr")] //~
struct User { id: Id<Self> }

fn main() {}
