#![deny(deprecated)]

use restwright::{Id, resource};

#[resource(collection = "sales_orders", guideline = "zalando")] //~
struct Order {
    id: Id<Self>,
    #[field(filter)] //~
    cursor: String,
    #[field(filter)]
    page: u32,
    paid: Option<bool>,
}

#[resource(collection = "parcels", guideline = "zalando", parent = Order, offset_paging)]
struct Parcel { id: Id<Self> }

#[resource(collection = "scans", guideline = "zalando", parent = Parcel, bulk(create))]
struct Scan { id: Id<Self> }

#[resource(collection = "photos", guideline = "zalando", parent = Scan)]
struct Photo { id: Id<Self> }

#[resource(collection = "faces", guideline = "zalando", parent = Photo)] //~
struct Face { id: Id<Self> }

fn main() {}
