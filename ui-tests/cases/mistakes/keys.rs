use restwright::{Id, resource};

#[resource(colection = "orders", id_prefix = "ord")] //~
struct Order {
    id: Id<Self>,
    #[field(filterble)] //~
    amount: u32,
    #[field(primary_key)] //~
    code: String,
    #[field(sort, sort)] //~
    rank: u32,
    #[field(filter = true)] //~
    paid: bool,
    #[field] //~
    note: String,
}

#[resource]
struct LineItem { id: Id<Self> } //~

#[resource(collection = users, id_prefix = "usr")] //~
struct User { id: Id<Self> }

#[resource(collection = "carts", id_prefix = "cart", operations(list, read))] //~
struct Cart { id: Id<Self> }

#[resource(collection = "bills", id_prefix = "bill", deprecated(since = "2026-02-30"))] //~
struct Bill { id: Id<Self> }

fn main() {}
