use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "Ord_")] //~
struct Order { id: Id<Self> }

#[resource(collection = "users", id_prefix = "seventeenletterss")] //~
struct User { id: Id<Self> }

fn main() {}
