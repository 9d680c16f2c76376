use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(filter)] //~
    page: u32,
    #[field(filter)] //~
    #[serde(rename = "skip")]
    skipped: bool,
    #[field(sort)]
    offset: u32,
}

fn main() {}
