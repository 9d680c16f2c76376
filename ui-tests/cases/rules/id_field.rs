use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "notes", id_prefix = "note")]
struct Note { text: String } //~

#[resource(collection = "orders", id_prefix = "ord")]
struct Order { id: i64 } //~

#[resource(collection = "tags", id_prefix = "tag")]
struct Tag { id: String } //~

#[resource(collection = "carts", id_prefix = "cart")]
struct Cart { id: Id<Customer> } //~

type Serial = u64;

#[resource(collection = "bills", id_prefix = "bill")]
struct Bill { id: Serial } //~

#[resource(collection = "shops", id_prefix = "shop")]
struct Shop {
    #[field(default, sort)] //~
    id: Id<Self>,
}

fn main() {}
