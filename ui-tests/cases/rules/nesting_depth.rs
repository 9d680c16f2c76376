use restwright::{Id, resource};

#[resource(collection = "reactions", id_prefix = "rea", parent = Comment)]
struct Reaction { id: Id<Self> }

#[resource(collection = "comments", id_prefix = "com", parent = shop::Attachment)] //~
struct Comment { id: Id<Self> }

mod shop {
    use restwright::{Id, resource};

    #[resource(collection = "attachments", id_prefix = "att", parent = LineItem)]
    pub struct Attachment { id: Id<Self> }

    #[resource(collection = "line-items", id_prefix = "li", parent = Order)]
    struct LineItem { id: Id<Self> }

    #[resource(collection = "orders", id_prefix = "ord")]
    struct Order { id: Id<Self> }
}

fn main() {}
