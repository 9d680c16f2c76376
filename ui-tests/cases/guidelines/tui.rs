#![deny(deprecated)]

use restwright::{Id, resource};

#[resource(collection = "hotel", guideline = "tui")] //~
struct Hotel {
    id: Id<Self>,
    #[field(filter)]
    limit: u32,
    #[field(filter)] //~
    email: String,
}

#[resource(collection = "rooms", guideline = "tui", parent = Hotel, bulk(delete))] //~
struct Room { id: Id<Self> }

#[resource(collection = "objects", guideline = "tui", parent = Room)] //~
struct Furniture { id: Id<Self> }

#[resource(collection = "repairs", guideline = "tui", parent = Furniture)] //~
struct Repair { id: Id<Self> }

fn main() {}
