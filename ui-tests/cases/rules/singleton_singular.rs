use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(singleton = "profiles", parent = Customer)] //~
struct Profile { locale: Option<String> }

fn main() {}
