//! The smallest service: notes in a SQLite file.

use restwright::{Api, Id, Public, Timestamp, resource, resources};

/// Something to remember.
#[resource(collection = "notes", id_prefix = "note")]
struct Note {
    id: Id<Note>,
    #[field(search, max_length = 500)]
    text: String,
    #[field(created, sort)]
    created_at: Timestamp,
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let api = Api::new("Notes", "1.0.0", resources![Note]).auth(Public);
    let app = api.router(restwright_sql::connect("sqlite://notes.db").await?).await?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    Ok(axum::serve(listener, app).await?)
}
