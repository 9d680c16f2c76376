use restwright::{Id, resource};

struct Order;

#[resource(collection = "line-items", id_prefix = "li", parent = Order)] //~
struct LineItem { id: Id<Self>, order_id: Id<Order> }

#[resource(collection = "attachments", id_prefix = "att", parent = LineItem)]
struct Attachment { id: Id<Self> }

#[resource(collection = "users", id_prefix = "usr")]
struct User { id: Id<Self> }

fn lists() {
    restwright::resources![LineItem, Attachment];
    restwright::resources![User, Order]; //~
}

fn main() {}
