use restwright::{Id, resource};

#[resource(collection = "orders", id_prefix = "ord")]
#[allow(non_snake_case)]
struct Order {
    id: Id<Self>,
    dueDate: String, //~
    #[serde(rename = "totalAmount")] //~
    total: u32,
    größe: u32, //~
}

#[resource(collection = "users", id_prefix = "usr")]
#[serde(rename_all = "camelCase")] //~
struct User { id: Id<Self>, display_name: String, login_count: u32 }

fn main() {}
