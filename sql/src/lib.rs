//! SQLite and PostgreSQL stores for restwright.
