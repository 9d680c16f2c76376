use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(write_only, pii, filter, search)] //~
    password: String,
}

fn main() {}
