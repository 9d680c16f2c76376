//! Writes rows as JSON, straight from their values.

use std::collections::HashMap;

use super::{FieldModel, Model, value};
use crate::json::ObjectWriter;
use crate::store::{Row, Value};

/// What a client asked to see of each row. Fields are named by their place in the model.
#[derive(Clone, Debug, Default)]
pub(crate) struct View {
    /// In the order to write them; all, if there is no list.
    pub(crate) fields: Option<Vec<usize>>,
    pub(crate) expand: Vec<usize>,
}

/// The rows that one field of a page's rows refers to, as far as the caller may see them.
pub(crate) struct Expansion<'a> {
    pub(crate) field: &'a FieldModel,
    pub(crate) model: &'a Model,
    pub(crate) rows: HashMap<String, Row>,
}

pub(crate) struct Renderer<'a> {
    pub(crate) model: &'a Model,
    pub(crate) omit_nulls: bool,
    pub(crate) fields: Option<&'a [usize]>,
    pub(crate) expansions: Vec<Expansion<'a>>,
}

impl<'a> Renderer<'a> {
    /// Writes every field, and expands none.
    pub(crate) fn whole(model: &'a Model, omit_nulls: bool) -> Self {
        Self { model, omit_nulls, fields: None, expansions: Vec::new() }
    }

    pub(crate) fn to_bytes(&self, row: &[Value]) -> Vec<u8> {
        let mut out = Vec::with_capacity(256);
        self.write(row, &mut out);
        out
    }

    pub(crate) fn write(&self, row: &[Value], out: &mut Vec<u8>) {
        let mut object = ObjectWriter::new(out);
        let member = |field: &FieldModel| {
            let value = &row[field.column];
            if !(value.is_null() && (self.omit_nulls || field.descriptor.omit_null)) {
                value::write(field.kind, value, object.prepared_member(&field.key));
            }
        };
        match self.fields {
            Some(chosen) => chosen.iter().map(|&index| &self.model.fields[index]).for_each(member),
            None => self.model.readable().for_each(member),
        }
        for Expansion { field, model, rows } in &self.expansions {
            let name = field.descriptor.expand.unwrap_or_default();
            match row[field.column].as_text().and_then(|id| rows.get(id)) {
                Some(related) => {
                    Self::whole(model, self.omit_nulls).write(related, object.member(name))
                }
                None if self.omit_nulls => {}
                None => object.value(name, &()),
            }
        }
        object.end();
    }
}
