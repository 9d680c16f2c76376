use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

struct Plain;

// Mistakes that the macro sees do not hide those that only the compiler does.
#[resource(collection = "order", id_prefix = "cus")] //~
struct Order {
    id: i64, //~
    #[field(srot)] //~
    amount: u32,
    #[field(filter)] //~
    email: String,
    extra: Plain, //~
}

fn list() {
    restwright::resources![Customer, Order]; //~
}

fn main() {}
