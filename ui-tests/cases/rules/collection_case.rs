use restwright::{Id, resource};

#[resource(collection = "lineItems", id_prefix = "li")] //~
struct Camel { id: Id<Self> }

#[resource(collection = "line_item", id_prefix = "li")] //~
struct AlsoSingular { id: Id<Self> }

#[resource(collection = "", id_prefix = "li")] //~
struct LineItem { id: Id<Self> }

#[resource(collection = "orders/{id}", id_prefix = "li", allow(collection_case, reason = "no excuse"))] //~
struct Unroutable { id: Id<Self> }

fn main() {}
