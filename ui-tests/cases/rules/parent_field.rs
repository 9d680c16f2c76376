use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "orders", id_prefix = "ord", parent = Customer)]
struct Order {
    id: Id<Self>,
    customer_id: String, //~
}

#[resource(collection = "carts", id_prefix = "cart", parent = Customer)]
struct Cart {
    id: Id<Self>,
    customer_id: Id<Order>, //~
}

fn main() {}
