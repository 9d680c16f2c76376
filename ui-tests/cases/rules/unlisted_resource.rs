use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

type Buyers = Vec<Id<Customer>>;

#[resource(collection = "orders", id_prefix = "ord")]
struct Order { id: Id<Self>, buyers: Buyers }

#[resource(collection = "line-items", id_prefix = "li", parent = Order)]
struct LineItem { id: Id<Self>, payer_id: Id<Customer>, receiver_id: Option<Id<Customer>> }

fn lists() {
    restwright::resources![Order, LineItem]; //~
    restwright::resources![Customer, LineItem]; //~
    restwright::resources![LineItem]; //~
    restwright::resources![LineItem, Order, Customer];
}

fn main() {}
