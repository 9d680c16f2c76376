use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "orders", id_prefix = "ord", parent = Custmer)] //~
struct Order {
    id: Id<Self>,
    #[field(filter)]
    status: Status, //~
    #[field(created)]
    created_at: Timestamp, //~
}

fn list() {
    restwright::resources![Customer, Order];
    restwright::resources![Customer, Cart]; //~
}

fn main() {}
