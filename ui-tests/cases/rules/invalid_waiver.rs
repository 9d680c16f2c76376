use restwright::{Id, resource};

#[resource(collection = "order", id_prefix = "ord", allow(collection_plural))] //~
struct Unexplained { id: Id<Self> }

#[resource(collection = "order", id_prefix = "ord", allow(collection_plural, reason = " "))] //~
struct Blank { id: Id<Self> }

#[resource(collection = "order", id_prefix = "ord", allow(colection_plural, reason = "legacy"))] //~
struct Misspelt { id: Id<Self> }

#[resource(collection = "orders", id_prefix = "ord", allow(id_field, reason = "legacy"))] //~
struct Essential { id: Id<Self> }

fn main() {}
