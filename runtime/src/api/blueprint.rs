//! An API with everything worked out but its store. The router, the tables and the document are
//! all read from it, so they cannot disagree.

use std::collections::HashMap;
use std::sync::Arc;

use super::Settings;
use crate::action::{ActionModel, ActionSpec};
use crate::auth::ErasedAuthenticator;
use crate::descriptor::Descriptor;
use crate::guideline::Site;
use crate::http::{Routes, idempotency};
use crate::model::{self, Model, Renderer};
use crate::schema::{Checker, Components, Shape};
use crate::store::Table;
use crate::{Access, BuildError, Limits, operations};

pub(crate) struct Blueprint {
    pub(crate) site: Arc<Site>,
    pub(crate) limits: Limits,
    pub(crate) is_rate_limited: bool,
    /// None for a public API.
    pub(crate) authenticator: Option<Arc<dyn ErasedAuthenticator>>,
    pub(crate) models: Vec<Model>,
    pub(crate) actions: Vec<ActionModel>,
    /// The model of long-running operations, if any action is one.
    pub(crate) operations: Option<usize>,
    pub(crate) idempotency_table: Arc<Table>,
    pub(crate) components: Components,
    pub(crate) routes: Routes,
    scopes: HashMap<(usize, Access), String>,
}

impl Blueprint {
    pub(crate) fn new(settings: &Settings) -> Result<Self, BuildError> {
        if let Some(name) = settings.strays.first() {
            return Err(unlisted(name));
        }
        let guideline =
            settings.resources.first().map(|(first, _)| first.guideline).unwrap_or_default();
        let site =
            Site::new(guideline, &settings.title, &settings.version, settings.domain.as_deref())?;

        let mut resources = settings.resources.clone();
        let operations = settings
            .actions
            .iter()
            .any(|action| action.principal.is_some())
            .then_some(resources.len());
        resources.extend(operations.map(|_| operations::resource()));
        let mut components = Components::default();
        let mut models = model::build(&resources, &mut components)?;
        if let Some(index) = operations {
            operations::add_indexes(Arc::make_mut(&mut models[index].table));
        }

        let mut api = Self {
            site: Arc::new(site),
            limits: settings.limits.clone(),
            is_rate_limited: settings.rate_limit.is_some(),
            authenticator: settings.authenticator.clone(),
            models,
            actions: Vec::new(),
            operations,
            idempotency_table: Arc::new(idempotency::table()),
            components,
            routes: Routes::default(),
            scopes: HashMap::new(),
        };
        for (descriptor, access, scope) in &settings.scopes {
            api.scopes.insert((api.model_of(descriptor)?.index, *access), scope.clone());
        }
        for spec in &settings.actions {
            let action = api.action(spec)?;
            api.actions.push(action);
        }
        api.routes = Routes::new(&api, settings)?;
        Ok(api)
    }

    fn action(&mut self, spec: &ActionSpec) -> Result<ActionModel, BuildError> {
        let model = self.model_of(spec.resource)?.index;
        let mut input = None;
        if let Some(describe) = spec.input {
            let described = self.components.adopt(describe())?;
            let schema = self.components.shaped(&described, Shape::Input)?;
            let checker = Checker::new(&schema, &self.components, false)?;
            input = Some((schema, checker));
        }
        let members =
            input.as_ref().map(|(schema, _)| self.components.resolve(schema).get("properties"));
        let mistake = if !spec.on_item && spec.resource.parent.is_some() {
            "`on_collection` is for top-level collections; put the action on the parent's items"
        } else if spec.bulk && (!spec.on_item || spec.resource.singleton) {
            "`bulk` is for an action on the items of a collection"
        } else if spec.bulk && spec.principal.is_some() {
            "`bulk` cannot be `long_running`; take the ids in a long-running action on the collection"
        } else if spec.bulk
            && members
                .is_some_and(|members| members.is_none_or(|members| members.get("id").is_some()))
        {
            "the input of a `bulk` action must be a struct with no field `id`"
        } else {
            return Ok(ActionModel { spec: spec.clone(), model, input });
        };
        Err(BuildError::new(format!(
            "the action `{}` of `{}`: {mistake}",
            spec.verb, spec.resource.name
        )))
    }

    pub(crate) fn model_of(&self, descriptor: &Descriptor) -> Result<&Model, BuildError> {
        self.models
            .iter()
            .find(|model| model.descriptor.is(descriptor))
            .ok_or_else(|| unlisted(descriptor.name))
    }

    /// A model's ancestors from the top, and then itself.
    pub(crate) fn lineage<'a>(&'a self, model: &'a Model) -> Vec<&'a Model> {
        let mut lineage: Vec<_> =
            std::iter::successors(Some(model), |model| Some(&self.models[model.parent?.model]))
                .collect();
        lineage.reverse();
        lineage
    }

    pub(crate) fn scope(&self, model: &Model, access: Access) -> String {
        let named = self.scopes.get(&(model.index, access)).cloned();
        named.unwrap_or_else(|| self.site.dialect.scope(&self.site, model.descriptor, access))
    }

    pub(crate) fn renderer<'a>(&self, model: &'a Model) -> Renderer<'a> {
        Renderer::whole(model, self.site.dialect.omits_nulls())
    }

    pub(crate) fn tables(&self) -> Vec<Arc<Table>> {
        self.models
            .iter()
            .map(|model| model.table.clone())
            .chain([self.idempotency_table.clone()])
            .collect()
    }
}

fn unlisted(name: &str) -> BuildError {
    BuildError::new(format!("`{name}` is missing from `resources![]`"))
}
