use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "orders", guideline = "tui")]
struct Order { id: Id<Self> }

#[resource(collection = "carts", id_prefix = "cart")]
struct Cart { id: Id<Self> }

fn list() {
    restwright::resources![Order, Customer, Cart]; //~
}

fn main() {}
