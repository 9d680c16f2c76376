use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

type Maybe = Option<u8>;
type Count = u8;

#[resource(singleton = "profile", parent = Customer)]
struct Profile {
    customer_id: Id<Customer>,
    locale: String, //~
    visits: Count, //~
    age: Maybe,
    #[field(default)]
    theme: String,
}

fn main() {}
