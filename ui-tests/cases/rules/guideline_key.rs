use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "orders", id_prefix = "ord", parent = Customer, top_level)] //~
struct Order { id: Id<Self> }

#[resource(collection = "users", guideline = "tui", offset_paging)] //~
struct User { id: Id<Self> }

fn main() {}
