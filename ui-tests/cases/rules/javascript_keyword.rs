#![deny(deprecated)]

use restwright::{Id, resource};

#[resource(collection = "bookings", guideline = "tui")]
struct Booking {
    id: Id<Self>,
    class: String, //~
}

fn main() {}
