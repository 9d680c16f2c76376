//! The stores, on real SQLite files and a real PostgreSQL server.

/// Runs each of these functions, which take a fresh [`Database`], on SQLite and on PostgreSQL.
macro_rules! on_both {
    ($($test:ident),* $(,)?) => {
        on!(sqlite, Sqlite: $($test),*);
        on!(postgres, Postgres: $($test),*);
    };
}

macro_rules! on {
    ($module:ident, $kind:ident: $($test:ident),* $(,)?) => {
        mod $module {
            use restwright_tests::databases::{Database, Kind};
            $(
                #[tokio::test]
                async fn $test() {
                    if let Some(database) = Database::fresh(Kind::$kind).await {
                        super::$test(&database).await;
                    }
                }
            )*
        }
    };
}

mod conformance;
mod support;
