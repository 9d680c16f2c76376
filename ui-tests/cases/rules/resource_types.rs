#![deny(deprecated)]

use restwright::{Id, resource};

macro_rules! collections {
    ($($name:ident $collection:literal)*) => {$(
        #[resource(collection = $collection, guideline = "zalando")]
        struct $name { id: Id<Self> }
    )*};
}

collections!(A "ants" B "bees" C "cats" D "dogs" E "eels" F "foxes" G "goats" H "hens" I "ibises");

#[resource(singleton = "nest", parent = A, guideline = "zalando")]
struct Nest {}

fn lists() {
    restwright::resources![A, B, C, D, E, F, G, H, Nest];
    restwright::resources![A, B, C, D, E, F, G, H, I]; //~
}

fn main() {}
