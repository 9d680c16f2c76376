use restwright::{Id, resource};

#[resource(collection = "folders", id_prefix = "fol", parent = Self)] //~
struct Folder { id: Id<Self> }

#[resource(collection = "eggs", id_prefix = "egg", parent = Hen)]
struct Egg { id: Id<Self> }

#[resource(collection = "hens", id_prefix = "hen", parent = Egg)] //~
struct Hen { id: Id<Self> }

#[resource(collection = "feathers", id_prefix = "fea", parent = Hen)]
struct Feather { id: Id<Self> }

fn list() {
    restwright::resources![Folder, Egg, Hen, Feather];
}

fn main() {}
