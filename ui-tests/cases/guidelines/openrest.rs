use restwright::{Id, resource};

#[resource(collection = "sales-orders", guideline = "openrest")] //~
struct Order {
    id: Id<Self>,
    #[field(filter)]
    email: String,
}

#[resource(collection = "line_items", guideline = "openrest", parent = Order, top_level)]
struct LineItem { id: Id<Self> }

#[resource(singleton = "aggregate", guideline = "openrest", parent = Order)] //~
struct Totals {}

#[resource(collection = "line_items", guideline = "openrest", table = "others")]
struct OtherItem { id: Id<Self> }

fn list() {
    restwright::resources![Order, LineItem, OtherItem]; //~
}

fn main() {}
