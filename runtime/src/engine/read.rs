//! Finding rows, as far as the caller may see them.
//!
//! `parents` are ids from the path, the nearest last. Where there are fewer than the model has
//! ancestors, the rest may be any rows that the caller can see.

use std::collections::{BTreeSet, HashMap};

use super::Session;
use crate::model::{Expansion, Model, Parent, Renderer, Role, View, id_of};
use crate::store::{Filter, Lock, Query, Row, Table, Value};
use crate::{Problem, Timestamp};

/// Keeps an `IN` list well within what databases take.
const IDS_PER_QUERY: usize = 1000;

impl Session {
    /// The model's own policies, without its ancestors'.
    pub(crate) fn policy(&self, model: &Model) -> Result<Filter, Problem> {
        let mut filter = Filter::EVERYTHING;
        if self.restricted {
            for (column, value) in self.owners(model)? {
                // A caller without a value owns nothing, not every row that lacks one too.
                filter = filter.and(if value.is_null() {
                    Filter::Any(Vec::new())
                } else {
                    Filter::equals(column, value)
                });
            }
            for policy in &model.behaviour.policies {
                filter = filter.and(model.filter(&policy(&self.principal)?)?);
            }
        }
        Ok(filter)
    }

    /// The columns that the caller's identity fills, with their values.
    pub(crate) fn owners(&self, model: &Model) -> Result<Vec<(usize, Value)>, Problem> {
        let mut owners = Vec::new();
        for (ident, value) in &model.behaviour.owners {
            let field = model.field_by_ident(ident)?;
            owners.push((field.column, field.typed_operand(&value(&self.principal)?)?));
        }
        Ok(owners)
    }

    /// The rows that the caller may see under these parents: the whole chain in one filter.
    pub(crate) fn reach(&self, model: &Model, parents: &[String]) -> Result<Filter, Problem> {
        let mut filter = self.policy(model)?;
        let Some(Parent { model: parent, column }) = model.parent else { return Ok(filter) };
        let parent = &self.api().models[parent];
        let mut above = parents;
        if let Some((id, rest)) = parents.split_last() {
            filter = filter.and(Filter::equals(column, id.as_str().into()));
            above = rest;
        }
        Ok(match self.reach(parent, above)? {
            inherited if inherited.is_everything() => filter,
            inherited => {
                filter.and(Filter::Refers(column, parent.table.clone(), Box::new(inherited)))
            }
        })
    }

    /// The row at a path, whose ids end in the row's own or, for a singleton, its parent's.
    pub(crate) async fn find(
        &self,
        model: &Model,
        ids: &[String],
        lock: Lock,
    ) -> Result<Row, Problem> {
        let Some(parent) = model.parent.filter(|_| model.descriptor.singleton) else {
            return self.find_stored(model, ids, lock).await;
        };
        // The parent's lock stands in for that of a row which may not be stored yet.
        let parent = self.find_stored(&self.api().models[parent.model], ids, lock).await?;
        let row = match self.first(model, Filter::id(id_of(&parent)), lock).await? {
            Some(row) => row,
            None => self.unwritten_singleton(model, parent).await?,
        };
        Some(row)
            .filter(|row| self.may_see(model, row).unwrap_or(false))
            .ok_or_else(Problem::not_found)
    }

    async fn find_stored(&self, model: &Model, ids: &[String], lock: Lock) -> Result<Row, Problem> {
        let (id, parents) = ids.split_last().ok_or_else(Problem::not_found)?;
        let filter = Filter::id(id).and(self.reach(model, parents)?);
        self.first(model, filter, lock).await?.ok_or_else(Problem::not_found)
    }

    /// The parent that the path names, if the model has one and the path does.
    pub(crate) async fn find_parent(
        &self,
        model: &Model,
        parents: &[String],
    ) -> Result<Option<Row>, Problem> {
        match model.parent.filter(|_| !parents.is_empty()) {
            Some(parent) => self
                .find_stored(&self.api().models[parent.model], parents, Lock::None)
                .await
                .map(Some),
            None => Ok(None),
        }
    }

    pub(crate) async fn first(
        &self,
        model: &Model,
        filter: Filter,
        lock: Lock,
    ) -> Result<Option<Row>, Problem> {
        let mut query = Query::new(model.table.clone(), filter);
        query.lock = lock;
        Ok(self.select(query).await?.pop())
    }

    pub(super) fn may_see(&self, model: &Model, row: &[Value]) -> Result<bool, Problem> {
        Ok(self.policy(model)?.matches(row, &|_, _| None))
    }

    /// A singleton has its defaults until it is first written, so adding one needs no migration
    /// of its parents' rows.
    async fn unwritten_singleton(&self, model: &Model, parent: Row) -> Result<Row, Problem> {
        let position =
            if let Value::Integer(position) = parent[Table::POSITION] { position } else { 0 };
        let mut row =
            self.server_values(model, id_of(&parent).to_owned(), position, Some(parent)).await?;
        for field in model.fields.iter().filter(|field| field.role == Role::Client) {
            row[field.column] = field.default_value().unwrap_or_default();
        }
        Ok(row)
    }

    /// A row with all that the server sets, and null for what the client does.
    pub(super) async fn server_values(
        &self,
        model: &Model,
        id: String,
        position: i64,
        parent: Option<Row>,
    ) -> Result<Row, Problem> {
        let mut row = vec![Value::Null; model.table.columns.len()];
        row[Table::ID] = Value::Text(id);
        row[Table::POSITION] = Value::Integer(position);
        if let Some((key, parent)) = model.parent.zip(parent.as_ref()) {
            row[key.column] = parent[Table::ID].clone();
        }
        for field in &model.fields {
            row[field.column] = match (field.role, model.parent.zip(parent.as_ref())) {
                (Role::Stamp(_), _) => Timestamp::from_unix_micros(position / 1000)
                    .map_or(Value::Null, Value::Timestamp),
                (Role::ReadOnly, _) => field.default_value().unwrap_or_default(),
                (Role::Ancestor(wanted), Some((key, parent))) => {
                    self.ancestor_id(wanted, key.model, parent).await?
                }
                _ => continue,
            };
        }
        for (column, value) in self.owners(model)? {
            row[column] = value;
        }
        Ok(row)
    }

    async fn ancestor_id(
        &self,
        wanted: usize,
        mut model: usize,
        row: &[Value],
    ) -> Result<Value, Problem> {
        let (mut id, mut above) = (row[Table::ID].clone(), None);
        while let Some(parent) = self.api().models[model].parent.filter(|_| model != wanted) {
            id = above.as_deref().unwrap_or(row)[parent.column].clone();
            model = parent.model;
            if model != wanted {
                let found = self
                    .first(
                        &self.api().models[model],
                        Filter::equals(Table::ID, id.clone()),
                        Lock::None,
                    )
                    .await?;
                above = Some(found.ok_or_else(Problem::not_found)?);
            }
        }
        Ok(id)
    }

    /// Those of the rows with these ids that the caller may see.
    pub(super) async fn visible(
        &self,
        model: &Model,
        ids: BTreeSet<&str>,
    ) -> Result<HashMap<String, Row>, Problem> {
        let ids: Vec<_> = ids.into_iter().map(Value::from).collect();
        let mut found = HashMap::new();
        for ids in ids.chunks(IDS_PER_QUERY) {
            let filter = Filter::In(Table::ID, ids.to_vec()).and(self.reach(model, &[])?);
            let rows = self.select(Query::new(model.table.clone(), filter)).await?;
            found.extend(rows.into_iter().map(|row| (id_of(&row).to_owned(), row)));
        }
        Ok(found)
    }

    /// Loads what the view expands: one query a relation, however many rows there are.
    pub(crate) async fn renderer<'a>(
        &'a self,
        model: &'a Model,
        view: &'a View,
        rows: &[Row],
    ) -> Result<Renderer<'a>, Problem> {
        let mut renderer = self.api().renderer(model);
        renderer.fields = view.fields.as_deref();
        for expand in &view.expand {
            let field = &model.fields[expand.field];
            let Some(related) = field.related() else { continue };
            let related = &self.api().models[related];
            let ids = rows.iter().filter_map(|row| row[field.column].as_text()).collect();
            renderer.expansions.push(Expansion {
                field,
                renderer: Renderer {
                    fields: expand.fields.as_deref(),
                    ..self.api().renderer(related)
                },
                rows: self.visible(related, ids).await?,
            });
        }
        Ok(renderer)
    }
}
