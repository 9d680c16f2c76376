use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
#[serde(tag = "kind")] //~
struct Order {
    id: Id<Self>,
    #[serde(flatten)] //~
    extra: std::collections::BTreeMap<String, String>,
    #[serde(with = "hex")] //~
    digest: String,
    #[serde(alias = "sum")] //~
    total: u32,
    #[serde(skip_serializing)] //~
    password: String,
    #[serde(skip_serializing_if = "Vec::is_empty")] //~
    tags: Vec<String>,
    #[serde(rename(serialize = "out"))] //~
    side: String,
}

fn main() {}
