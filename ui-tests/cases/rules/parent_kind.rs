use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(singleton = "profile", parent = Customer)]
struct Profile { locale: Option<String> }

#[resource(collection = "photos", id_prefix = "pho", parent = Profile)] //~
struct Photo { id: Id<Self> }

fn main() {}
