use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(pattern = "^[a-z")] //~
    code: String,
    #[field(pattern = "^(?!x)")] //~
    slug: String,
}

fn main() {}
