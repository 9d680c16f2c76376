use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(filter, sort)] //~
    email: String,
    #[field(search)] //~
    last_name: String,
    #[field(pii, filter)] //~
    diagnosis: String,
    #[field(filter)]
    email_verified: bool,
    #[field(unique)]
    phone: String,
}

fn main() {}
