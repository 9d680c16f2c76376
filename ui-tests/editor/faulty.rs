// scripts/rust-analyzer.sh expects an error under each row of carets, and no other.

use restwright::{Id, Timestamp, resource, resources, verb};

#[resource(collection = "order", id_prefix = "ord")]
//                      ^^^^^^^ write `orders`
pub struct Order {
    pub id: i64,
    //      ^^^ [id_field]
    #[field(filterble)]
    //      ^^^^^^^^^ write `filter`
    pub amount: i64,
    #[field(sort)]
    //      ^^^^ [key_type]
    pub tags: Vec<String>,
    #[field(created)]
    pub created_at: Timestamp,
}

#[resource(colection = "line-items", id_prefix = "li", parent = Order)]
//         ^^^^^^^^^ write `collection`
pub struct LineItem {
    pub id: Id<LineItem>,
    pub order_id: Id<Order>,
    #[field(min = )]
    //      ^^^ expected a value
    pub quantity: u32,
    #[field(search)]
    //      ^^^^^^ [personal_data]
    pub email: String,
}

pub fn the_structs_are_still_there(item: &LineItem) -> (u32, Id<Order>) {
    resources![Order, LineItem];
    verb!("markPaid");
    //    ^^^^^^^^^^ write `mark-paid`
    (item.quantity, Id::random())
}
