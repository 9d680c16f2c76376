use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(filter)]
    check: String,
    #[field(filter)] //~
    check_in: String,
}

fn main() {}
