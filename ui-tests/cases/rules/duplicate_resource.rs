use restwright::{Id, resource};

#[resource(collection = "customers", id_prefix = "cus")]
struct Customer { id: Id<Self> }

#[resource(collection = "customers", id_prefix = "cli")]
struct Client { id: Id<Self> }

#[resource(collection = "cushions", id_prefix = "cus")]
struct Cushion { id: Id<Self> }

#[resource(collection = "buyers", id_prefix = "buy", table = "Customers")]
struct Buyer { id: Id<Self> }

#[resource(collection = "notes", id_prefix = "note", parent = Customer, id_param = "customer_id")] //~
struct Note { id: Id<Self> }

fn list() {
    restwright::resources![
        Customer,
        Client, //~
        Cushion, //~
        Buyer, //~
        Customer, //~
    ];
}

fn main() {}
