use restwright::{Id, resource};

#[resource(collection = "s3-buckets", id_prefix = "bkt")]
struct S3Bucket { id: Id<Self> } //~

#[resource(collection = "orders", id_prefix = "ord", id_param = "orderId")] //~
struct Order { id: Id<Self> }

fn main() {}
