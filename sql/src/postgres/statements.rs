//! The prepared statements of one connection.

use std::collections::HashMap;
use std::mem::take;

use tokio_postgres::Statement;

use crate::statement::STATEMENTS_CACHED;

/// A bounded cache: a statement that goes unused for a whole generation is closed.
#[derive(Default)]
pub(super) struct Statements {
    young: HashMap<String, Statement>,
    old: HashMap<String, Statement>,
}

impl Statements {
    pub(super) fn get(&mut self, sql: &str) -> Option<Statement> {
        self.young.get(sql).cloned().or_else(|| {
            let (sql, statement) = self.old.remove_entry(sql)?;
            self.insert(sql, statement.clone());
            Some(statement)
        })
    }

    pub(super) fn insert(&mut self, sql: String, statement: Statement) {
        if self.young.len() >= STATEMENTS_CACHED / 2 {
            self.old = take(&mut self.young);
        }
        self.young.insert(sql, statement);
    }
}
