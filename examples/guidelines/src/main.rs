//! `cargo run -p guidelines -- zalando`, `tui` or `openrest`. `PORT` and `DATABASE_URL` override.

mod openrest;
mod tui;
mod zalando;

use std::env;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (api, request) = match env::args().nth(1).as_deref() {
        Some("zalando") => (zalando::api(), zalando::REQUEST),
        Some("tui") => (tui::api(), tui::REQUEST),
        Some("openrest") => (openrest::api(), openrest::REQUEST),
        _ => return Err("name a guideline: zalando, tui or openrest".into()),
    };
    let api = api.contact("API team", "https://example.com/team", "api@example.com");
    let url = env::var("DATABASE_URL").unwrap_or_else(|_| "sqlite::memory:".to_owned());
    let app = api.router(restwright_sql::connect(&url).await?).await?;
    let port = env::var("PORT").map_or(Ok(3000), |port| port.parse::<u16>())?;
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("Try: curl 'http://{}{request}", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}
