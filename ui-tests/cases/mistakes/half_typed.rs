use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = )] //~
struct Order {
    id: Id<Self>,
    #[field(filter sort)] //~
    amount: u32,
    #[field(default = u32::)] //~
    count: u32,
}

#[resource(collection = "line-items", id_prefix = "li", parent = )] //~
struct LineItem { id: Id<Self>, order_id: Id<Order> }

#[resource(collection = "users", id_prefix = "usr")]
struct User {
    id: Id<Self> //~
    name: String,
}

// The structs and their impls are still there, so none of this is an error.
fn uses(order: Order) -> (u32, Id<Order>, Id<User>) {
    restwright::resources![Order, LineItem, User];
    (order.amount, Id::random(), Id::random())
}

fn main() {}
