use restwright::{Id, resource};

#[resource(collection = "orders", guideline = "openrest")]
struct Order {
    id: Id<Self>,
    #[field(expand = "original")] //~
    original_id: Option<Id<Self>>,
}

fn main() {}
