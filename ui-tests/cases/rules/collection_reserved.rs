use restwright::{Id, resource};

#[resource(collection = "operations", id_prefix = "mop")] //~
struct MachineOperation { id: Id<Self> }

#[resource(collection = "batch", id_prefix = "bat")] //~
struct Batch { id: Id<Self> }

#[resource(collection = "operations", id_prefix = "op", parent = Batch)]
struct Nested { id: Id<Self> }

fn main() {}
