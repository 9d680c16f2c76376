use restwright::{Id, resource};

#[resource(collection = "orders", singleton = "order", id_prefix = "ord")] //~
struct Order {
    id: Id<Self>,
    #[field(read_only, write_only)] //~
    secret: String,
    #[field(created, updated)] //~
    touched_at: restwright::Timestamp,
    #[field(created, default)] //~
    created_at: restwright::Timestamp,
    #[field(default = 1)] //~
    #[serde(default)]
    quantity: u32,
    #[field(filter)] //~
    #[serde(skip)]
    cache: u32,
    #[field(unique(per = parent))] //~
    code: String,
    #[field(unique(per = quantty))] //~
    slot: u32,
}

#[resource(collection = "users", id_prefix = "usr")]
struct User { id: Id<Self> }

#[resource(collection = "carts", id_prefix = "cart", parent = User,
    deprecated(since = "2027-01-01", sunset = "2026-01-01"))] //~
struct Cart {
    id: Id<Self>,
    #[field(default)] //~
    user_id: Id<User>,
}

fn main() {}
