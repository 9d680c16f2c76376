//! What a migration would do, and what stands in its way.

use super::catalog::Catalog;
use super::checks::Check;
use super::definition::Definition;
use super::{planner, records};

#[derive(Default)]
pub(super) struct Plan {
    pub(super) tables: Vec<String>,
    /// These come last, when every table exists.
    pub(super) foreign_keys: Vec<String>,
    pub(super) rebuilds: bool,
    /// Statements for the table `_restwright`.
    pub(super) records: Vec<String>,
    pub(super) checks: Vec<Check>,
    pub(super) refusals: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Plan {
    pub(super) fn new(catalog: &Catalog, definitions: &[Definition], revert: bool) -> Self {
        let mut plan = Self::default();
        if catalog.table(records::TABLE).is_none() {
            plan.records.push(records::CREATE.to_owned());
        }
        let format = [(records::FORMAT.to_owned(), records::STORAGE_FORMAT.to_owned())];
        plan.records.extend(catalog.records.upsert(catalog.dialect, "", &format));
        for wanted in definitions {
            planner::plan_table(&mut plan, catalog, wanted, revert);
        }
        plan
    }

    /// The statements that change the schema.
    pub(super) fn changes(&self) -> impl Iterator<Item = &String> {
        self.tables.iter().chain(&self.foreign_keys)
    }

    /// Everything, for somebody else to run.
    pub(super) fn script(&self) -> String {
        let statements = self.changes().chain(&self.records);
        let script: String = statements.map(|statement| format!("{statement};\n")).collect();
        if !self.rebuilds {
            return script;
        }
        // Inside a transaction the first pragma does nothing, and the rebuild would delete child
        // rows. There, `BEGIN` fails first.
        format!(
            "-- Run this outside any transaction, and stop at the first error.\n\
             PRAGMA foreign_keys = OFF;\nPRAGMA legacy_alter_table = ON;\nBEGIN;\n{script}COMMIT;\n\
             PRAGMA legacy_alter_table = OFF;\nPRAGMA foreign_keys = ON;\n"
        )
    }
}
