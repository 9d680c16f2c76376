use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(singleton = "profile", parent = Customer, id_prefix = "pro")] //~
struct Profile {
    id: Id<Self>, //~
    #[field(filter, sort)] //~
    locale: Option<String>,
}

#[resource(singleton = "avatar", parent = Customer, operations(get, patch, delete))] //~
struct Avatar { url: Option<String> }

#[resource(collection = "views", id_prefix = "vw")]
struct View {
    id: Id<Self>,
    avatar_id: Id<Avatar>, //~
}

fn main() {}
