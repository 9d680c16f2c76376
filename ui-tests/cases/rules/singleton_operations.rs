use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(singleton = "profile", parent = Customer, operations(get))] //~
struct Profile { locale: Option<String> }

fn main() {}
