use restwright::{Id, resource};

struct Plain;

#[resource(collection = "orders", id_prefix = "ord")]
struct Order {
    id: Id<Self>,
    underived: Option<Vec<Plain>>, //~
    dangling: Id<Plain>, //~
    borrowed: &'static str, //~
}

fn main() {}
