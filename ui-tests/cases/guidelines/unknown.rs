use restwright::{Id, resource};

// Nothing else is reported, since it may be right under the guideline that is meant.
#[resource(collection = "line_items", guideline = "openrst")] //~
struct LineItem { id: Id<Self> }

#[resource(collection = "orders", guideline = "openrest")]
struct Order { id: Id<Self> }

fn list() {
    restwright::resources![Order, LineItem];
}

fn main() {}
