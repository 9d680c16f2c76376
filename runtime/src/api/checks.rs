//! Mistakes in a resource's set-up that show only once the whole API is known.

use super::Blueprint;
use crate::BuildError;
use crate::model::{Behaviour, FieldModel, Model, Role};
use crate::store::Kind;

impl Blueprint {
    pub(super) fn check(&self, model: &Model) -> Result<(), BuildError> {
        self.check_ownership(model)?;
        self.check_secrets(model)?;
        self.check_aliases(model)
    }

    /// A `tenant` that clients may set, where others are the caller's, is a forgotten `owned_by`.
    fn check_ownership(&self, model: &Model) -> Result<(), BuildError> {
        let Behaviour { owners, policies, .. } = &model.behaviour;
        let is_open = model.parent.is_none() && owners.is_empty() && policies.is_empty();
        let others = self.models.iter().flat_map(|other| &other.behaviour.owners);
        match others.map(|(ident, _)| *ident).find(|ident| model.field_by_ident(ident).is_ok()) {
            Some(ident) if is_open => Err(BuildError::new(format!(
                "`{name}` has a field `{ident}`, by which other resources are owned, yet every caller \
                 sees its rows; add `.owned_by(field!({name}.{ident}), …)`, or if that is meant, \
                 `.policy::<{name}>(|_| Condition::always())`",
                name = model.descriptor.ident
            ))),
            _ => Ok(()),
        }
    }

    /// A nested value is written as it is stored, so a secret within one would be shown.
    fn check_secrets(&self, model: &Model) -> Result<(), BuildError> {
        let has_secret = |field: &&FieldModel| {
            self.components.mentions(&field.type_schema, r#""writeOnly":true"#)
        };
        model.readable().find(has_secret).map_or(Ok(()), |field| {
            Err(BuildError::new(format!(
                "`{}::{}`: a member of its type is `write_only`, which only a whole field can be; \
                 move that member to a field of its own with `#[field(write_only)]`",
                model.descriptor.ident, field.descriptor.ident
            )))
        })
    }

    fn check_aliases(&self, model: &Model) -> Result<(), BuildError> {
        let has_key = !model.behaviour.key.is_empty();
        if !has_key && model.behaviour.own_row.is_none() {
            return Ok(());
        }
        self.require(self.site.conventions.has_aliases, "`Api::identify_self` or `Api::key_part`")?;
        let key: Vec<_> = model.key_fields().map(|index| &model.fields[index]).collect();
        let is_fixed = |column: &usize| {
            let owners = model.fields.iter().filter(|field| field.role == Role::Owner);
            owners.chain(key.iter().copied()).any(|field| field.column == *column)
        };
        let is_unique =
            model.table.indexes.iter().any(|it| it.unique && it.columns.iter().all(is_fixed));
        let mistake = if model.parent.is_some() {
            "only a top-level resource can have `self` or a compound key"
        } else if key.iter().any(|it| it.is_sensitive() || it.nullable || it.kind == Kind::Json) {
            "a part of a key is in URLs, so it must be a required scalar, not `pii` or `write_only`"
        } else if has_key && (key.len() < 2 || !is_unique) {
            "a compound key needs two or more parts that are unique together, by `unique(per = …)`"
        } else {
            return Ok(());
        };
        Err(BuildError::new(format!("`{}`: {mistake}", model.descriptor.name)))
    }
}
