#![deny(deprecated)]

use restwright::{Id, resource};

#[resource(collection = "bookings", guideline = "tui")]
struct Booking {
    id: Id<Self>,
    country_code: String, //~
    #[field(format = "iso-4217")]
    currency: String,
}

fn main() {}
