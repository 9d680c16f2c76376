use restwright::{Id, resource};

#[resource(collection = "bookings", guideline = "tui")]
struct Booking {
    id: Id<Self>,
    paid: Option<bool>, //~
}

fn main() {}
