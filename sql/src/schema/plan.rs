//! The difference between the tables that are there and those that are wanted.

use restwright::store::{Column, Table};

use super::catalog::{Catalog, Rules, StoredColumn, StoredTable};
use super::checks::{Check, Question};
use super::definition::{Definition, digest, index_name, is_index_name};
use super::rebuild::rebuild;
use super::{ddl, records};
use crate::dialect::{Dialect, quoted};

#[derive(Default)]
pub(super) struct Plan {
    tables: Vec<String>,
    /// These come last, when every table exists.
    foreign_keys: Vec<String>,
    rebuilds: bool,
    /// Statements for the table `_restwright`.
    pub(super) records: Vec<String>,
    pub(super) checks: Vec<Check>,
    pub(super) refusals: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// How a definition relates to those that the database has seen.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// It decides the table's constraints.
    New,
    /// The table follows it already, perhaps along with another API's. What is missing is repaired.
    Current,
    /// An old replica's: it must not undo what a later definition has changed.
    Replaced,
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
            let (name, fact) =
                (&wanted.own.name, [records::DEFINITION, wanted.fingerprint()].concat());
            let stored = catalog.table(name);
            let standing =
                match catalog.records.get(name, &fact).filter(|_| stored.is_some() && !revert) {
                    None => Standing::New,
                    Some(records::CURRENT) => Standing::Current,
                    Some(_) => Standing::Replaced,
                };
            let mut planner = Planner { plan: &mut plan, catalog, wanted, standing };
            planner.check_names();
            match stored {
                Some(stored) => planner.alter(stored),
                None => planner.create(),
            }
            if standing == Standing::New {
                planner.record();
            }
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

/// Plans one table.
struct Planner<'a> {
    plan: &'a mut Plan,
    catalog: &'a Catalog,
    wanted: &'a Definition,
    standing: Standing,
}

impl<'a> Planner<'a> {
    fn table(&self) -> &'a Table {
        &self.wanted.shared
    }

    fn ask(&mut self, question: Question) {
        self.plan.checks.push(Check { table: self.wanted.own.clone(), question });
    }

    fn check_names(&mut self) {
        const SYSTEM_COLUMNS: [&str; 6] = ["cmax", "cmin", "ctid", "tableoid", "xmax", "xmin"];
        let (table, postgres) = (self.table(), self.catalog.dialect == Dialect::Postgres);
        let is_reserved = |name: &str| name.starts_with(if postgres { "pg_" } else { "sqlite_" });
        if table.name == records::TABLE
            || is_reserved(&table.name)
            || postgres && table.name.len() > 63
        {
            self.plan.refusals.push(format!(
                "the table name {} is reserved or longer than the database allows. Choose another \
                 with `#[resource(table = \"…\")]`.",
                quoted(&table.name)
            ));
        }
        for Column { name, label, .. } in &table.columns {
            if postgres && (name.len() > 63 || SYSTEM_COLUMNS.contains(&name.as_str())) {
                self.plan.refusals.push(format!(
                    "the column name of `{label}` is reserved or longer than PostgreSQL allows. \
                     Choose another with `#[field(column = \"…\")]`."
                ));
            }
        }
    }

    fn create(&mut self) {
        self.plan.tables.push(ddl::create_table(self.catalog.dialect, self.table()));
        self.table().columns.iter().for_each(|column| self.add_foreign_key(column));
        self.indexes(&StoredTable::default());
    }

    /// SQLite has its keys in the definitions of the columns.
    fn add_foreign_key(&mut self, column: &Column) {
        if let (Some(key), Dialect::Postgres) = (&column.foreign_key, self.catalog.dialect) {
            self.plan.foreign_keys.push(ddl::add_foreign_key(
                &self.table().name,
                &column.name,
                key,
            ));
        }
    }

    fn alter(&mut self, stored: &'a StoredTable) {
        let (catalog, table) = (self.catalog, self.table());
        let is_missing = |column: &Column| catalog.column(&table.name, &column.name).is_none();
        if table.columns[..=Table::POSITION].iter().any(is_missing) {
            return self.plan.refusals.push(format!(
                "a table {} exists, but lacks the columns \"id\" and \"_position\" of a resource. \
                 Choose another name with `#[resource(table = \"…\")]`.",
                quoted(&table.name)
            ));
        }
        match catalog.records.get(&table.name, records::ID_FORMAT) {
            Some(format) if format != table.id_format => {
                self.ask(Question::IdFormat(format.to_owned()))
            }
            _ => {}
        }

        let (mut changes, mut additions) = (Vec::new(), Vec::new());
        for (index, column) in table.columns.iter().enumerate() {
            match catalog.column(&table.name, &column.name) {
                Some(stored) => {
                    changes.extend(self.keep_column(index, stored).map(|rules| (stored, rules)))
                }
                None => additions.push(self.add_column(index)),
            }
        }
        for stored in &stored.columns {
            if !table
                .columns
                .iter()
                .any(|column| catalog.dialect.same_name(&column.name, &stored.name))
            {
                changes.extend(self.leave_column(stored).map(|rules| (stored, rules)));
            }
        }
        changes.retain(|(stored, rules)| stored.rules != *rules);
        self.change_rules(stored, &changes);
        self.plan.tables.extend(additions);
        self.indexes(stored);
    }

    fn add_column(&mut self, index: usize) -> String {
        if let Some(own) = self.wanted.own.columns.get(index) {
            if !own.nullable && own.default.is_none() {
                self.ask(Question::Required(index));
            }
            if own.foreign_key.is_some() && own.default.is_some() {
                self.ask(Question::Referenced(index));
            }
        }
        let column = &self.table().columns[index];
        self.add_foreign_key(column);
        ddl::add_column(self.catalog.dialect, &self.table().name, column)
    }

    /// The rules for a column that is both stored and wanted, if they are to be set.
    fn keep_column(&mut self, index: usize, stored: &StoredColumn) -> Option<Rules> {
        let (table, column) = (self.table(), &self.table().columns[index]);
        let type_name = self.catalog.dialect.type_name(column.kind);
        if !stored.type_name.eq_ignore_ascii_case(type_name) {
            self.plan.refusals.push(format!(
                "`{}` needs the type {type_name}, but the column {}.{} is {}. Restore the field's \
                 type, give it a new column with `#[field(column = \"…\")]`, or convert the column \
                 with your own SQL.",
                column.label,
                quoted(&table.name),
                quoted(&stored.name),
                stored.type_name
            ));
            return None;
        }
        let mut rules = Rules { required: !column.nullable, key: column.foreign_key.clone() };
        if self.standing == Standing::Current {
            // What looks like a difference may be another API's need.
            rules.required &= stored.rules.required;
            rules.key = stored.rules.key.clone().or(rules.key);
        }
        if let Some(own) = self.wanted.own.columns.get(index) {
            let is_unchecked = self.standing != Standing::Current;
            let checked =
                self.catalog.records.get(&table.name, &[records::COLUMN, &own.name].concat());
            if is_unchecked && !own.nullable && !stored.rules.required {
                self.ask(Question::Required(index));
            }
            if is_unchecked
                && index > Table::POSITION
                && checked != Some(&digest([&own.constraint]))
            {
                self.ask(Question::Accepted(index));
            }
            if own.foreign_key.is_some() && rules.key != stored.rules.key {
                self.ask(Question::Referenced(index));
            }
        }
        if self.standing == Standing::Replaced {
            if rules != stored.rules {
                self.warn_of_later(&format!("the constraints of `{}`", column.label));
            }
            return None;
        }
        if rules.key != stored.rules.key {
            self.add_foreign_key(column);
        }
        Some(rules)
    }

    /// The rules for a column that no field has: it must neither block a write nor cascade.
    fn leave_column(&mut self, stored: &StoredColumn) -> Option<Rules> {
        let table = &self.table().name;
        let name = format!("{}.{}", quoted(table), quoted(&stored.name));
        let blocks = stored.rules.required && !stored.has_default && !stored.generated;
        let was_field =
            self.catalog.records.get(table, &[records::COLUMN, &stored.name].concat()).is_some();
        match (was_field, self.standing) {
            (true, Standing::New) => {
                return Some(Rules { required: stored.rules.required && !blocks, key: None });
            }
            (true, _) if blocks => self.warn_of_later(&format!("the required column {name}")),
            (false, _) if blocks => self.plan.refusals.push(format!(
                "the column {name} belongs to no field and is NOT NULL, so no row could be added. \
                 Give it a default or a field, or let it be null."
            )),
            _ => {}
        }
        None
    }

    fn change_rules(&mut self, stored: &StoredTable, changes: &[(&StoredColumn, Rules)]) {
        if self.catalog.dialect == Dialect::Postgres {
            for (column, rules) in changes {
                self.plan.tables.extend(ddl::alter_column(&stored.name, column, rules));
            }
        } else if !changes.is_empty() {
            self.plan.rebuilds = true;
            match rebuild(stored, changes) {
                Some(statements) => self.plan.tables.extend(statements),
                None => self.plan.refusals.push(format!(
                    "the constraints of {} must change, but its CREATE TABLE is not understood. \
                     Change them with your own SQL.",
                    quoted(&stored.name)
                )),
            }
        }
    }

    /// An index that is not unique is never dropped: a replica that is still running may need it.
    fn indexes(&mut self, stored: &StoredTable) {
        let table = self.table();
        let names: Vec<_> = table.indexes.iter().map(|index| index_name(table, index)).collect();
        for object in &stored.objects {
            if object.unique && is_index_name(&object.name) && !names.contains(&object.name) {
                let name = quoted(&object.name);
                match self.standing {
                    Standing::New => self.plan.tables.push(format!("DROP INDEX {name}")),
                    Standing::Current => {}
                    Standing::Replaced => self.warn_of_later(&format!("the unique index {name}")),
                }
            }
        }
        for (at, (index, name)) in table.indexes.iter().zip(&names).enumerate() {
            if names[..at].contains(name)
                || stored.objects.iter().any(|object| object.name == *name)
            {
                continue;
            }
            if index.unique && !stored.columns.is_empty() && self.wanted.own.indexes.contains(index)
            {
                self.ask(Question::Unique(index.columns.clone()));
            }
            if index.unique && self.standing == Standing::Replaced {
                self.warn_of_later(&format!("the removal of the unique index {}", quoted(name)));
            } else {
                self.plan.tables.push(ddl::create_index(self.catalog.dialect, table, index));
            }
        }
    }

    fn warn_of_later(&mut self, what: &str) {
        self.plan.warnings.push(format!(
            "the table {} follows later structs than these, and keeps {what}. If you mean to go \
             back to these structs, start once with `schema=revert` in the database URL",
            quoted(&self.table().name)
        ));
    }

    fn record(&mut self) {
        let (records, own) = (&self.catalog.records, &self.wanted.own);
        let mut facts = vec![(records::ID_FORMAT.to_owned(), own.id_format.clone())];
        for column in &own.columns[Table::POSITION + 1..] {
            facts.push(([records::COLUMN, &column.name].concat(), digest([&column.constraint])));
        }
        let mut set = |fingerprint, value: &str| {
            facts.push(([records::DEFINITION, fingerprint].concat(), value.to_owned()));
        };
        set(self.wanted.fingerprint(), records::CURRENT);
        for fingerprint in records.current(&own.name) {
            if !self.wanted.fingerprints.iter().any(|served| served == fingerprint) {
                set(fingerprint, records::REPLACED);
            }
        }
        self.plan.records.extend(records.upsert(self.catalog.dialect, &own.name, &facts));
    }
}
