use restwright::{Id, resource};

#[resource(collection = "line-items")] //~
struct LineItem { id: Id<Self> }

fn main() {}
