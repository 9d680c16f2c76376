use restwright::{Id, resource};

const LONGEST: usize = 3;

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    #[field(min = 10, max = 1, default = 5)] //~
    amount: i64,
    #[field(min = -1)] //~
    count: u8,
    #[field(max = 2.5)] //~
    rank: i32,
    #[field(min = "low")] //~
    weight: f64,
    #[field(max_length = -1)] //~
    title: String,
    #[field(min_length = 5, max_length = LONGEST)] //~
    code: String,
}

fn main() {}
