use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
enum Order { Open } //~

#[resource(collection = "users", id_prefix = "usr")]
struct User(Id<Self>); //~

#[resource(collection = "boxes", id_prefix = "box")]
struct Parcel<T> { id: Id<Self>, content: T } //~

#[resource(collection = "carts", id_prefix = "cart")] //~
fn cart() {}

#[resource(collection = "bills", id_prefix = "bill")]
#[resource(table = "invoices")] //~
struct Bill { id: Id<Self> }

#[resource(collection = "tags", id_prefix = "tag")]
struct Tag {
    id: Id<Self>,
    name: String,
    name: String, //~
}

fn list() {
    restwright::resources![Order, User, Parcel<u8>, Bill];
    restwright::resources![Order User]; //~
}

fn main() {}
