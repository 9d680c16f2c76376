use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(filter)] //~
    limit: u32,
}

fn main() {}
