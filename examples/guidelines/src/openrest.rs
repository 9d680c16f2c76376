//! Books under the OpenREST specification.

use restwright::{Api, Id, Public, Timestamp, resource, resources};

pub const REQUEST: &str =
    r#"/v1/book_reviews/query' --json '{"filters": {"op": "GE", "key": "stars", "value": "4"}}'"#;

/// Something to read.
#[resource(guideline = "openrest", collection = "books")]
struct Book {
    id: Id<Book>,
    #[field(search, sort, max_length = 200)]
    title: String,
    #[field(filter, max_length = 50)]
    genre: Option<String>,
}

/// One reader's opinion, which is also found at `/v1/book_reviews`.
#[resource(guideline = "openrest", collection = "book_reviews", parent = Book, top_level)]
struct BookReview {
    id: Id<BookReview>,
    book_id: Id<Book>,
    #[field(filter, sort, min = 1, max = 5)]
    stars: u8,
    #[field(created, filter, sort)]
    created_at: Timestamp,
}

pub fn api() -> Api {
    Api::new("Library", "1.0.0", resources![Book, BookReview]).auth(Public)
}
