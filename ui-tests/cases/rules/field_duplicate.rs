use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[serde(rename = "amount")] //~
    total: u32,
    amount: u32,
    #[field(expand = "customer")] //~
    customer_id: Id<Customer>,
    customer: String,
}

fn main() {}
