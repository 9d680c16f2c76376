use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord", table = "sqlite_orders")] //~
struct Order {
    id: Id<Self>,
    #[field(column = "a; drop")] //~
    note: String,
    #[field(column = "_position")] //~
    rank: u32,
    total: u32,
    #[field(column = "Total")] //~
    sum: u32,
    xmin: f64, //~
}

#[resource(collection = "restwright-jobs", id_prefix = "job", parent = Order)] //~
struct Job {
    id: Id<Self>,
    #[field(column = "order_id")] //~
    number: u32,
}

fn main() {}
