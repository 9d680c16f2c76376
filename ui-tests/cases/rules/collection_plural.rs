use restwright::{Id, resource};

#[resource(collection = "order", id_prefix = "ord")] //~
struct Order { id: Id<Self> }

#[resource(collection = "address", id_prefix = "adr")] //~
struct Address { id: Id<Self> }

fn main() {}
