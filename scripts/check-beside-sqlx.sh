#!/bin/sh
# Proves that an application which depends on sqlx 0.9 can add restwright-sql.
#
# Cargo links one copy of SQLite, so rusqlite must resolve to a version whose libsqlite3-sys sqlx
# accepts too, and restwright-sql must compile against that version.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
app=$(mktemp -d)
trap 'rm -rf "$app"' EXIT

mkdir "$app/src"
cat > "$app/Cargo.toml" <<TOML
[package]
name = "beside-sqlx"
edition = "2024"

[dependencies]
restwright-sql = { path = "$root/sql", features = ["postgres"] }
sqlx = { version = "0.9", default-features = false, features = ["postgres", "runtime-tokio", "sqlite"] }

[profile.dev]
debug = false
TOML
cat > "$app/src/lib.rs" <<'RUST'
pub async fn open(sqlite: &str, postgres: &str) -> Result<(), Box<dyn std::error::Error>> {
    sqlx::SqlitePool::connect(sqlite).await?;
    sqlx::PgPool::connect(postgres).await?;
    restwright_sql::connect(sqlite).await?;
    restwright_sql::connect(postgres).await?;
    Ok(())
}
RUST

cd "$app"
cargo check --target-dir "${CARGO_TARGET_DIR:-$root/target}"
cargo tree --invert libsqlite3-sys --depth 1
