//! A running API.

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, Weak};
use std::time::Duration;

use axum::Router;

use crate::api::{Blueprint, Settings};
use crate::engine::Session;
use crate::http::{self, Document, RateLimiter, idempotency};
use crate::operations::{self, Workers};
use crate::store::{Comparison, Filter, Query, Store, StoreError, Table, Value};
use crate::{BuildError, Enforcement, Principal, Public, Repository, Timestamp, openapi};

/// An API with its store, from [`Api::build`](crate::Api::build). Clones share everything.
///
/// As the state of an axum router, it lets handlers extract a [`Repository`].
///
/// ```
/// use axum::{Router, extract::Request, routing::get};
/// use restwright::{Api, List, MemoryStore, Public, Repository, field, resources};
/// # #[restwright::resource(collection = "notes", id_prefix = "note")]
/// # struct Note { id: restwright::Id<Note>, author: String, shared: bool }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), restwright::BuildError> {
/// let api = Api::new("Notes", "1.0.0", resources![Note]).auth(Public);
/// let service = api.build(MemoryStore::new()).await?;
/// let shared = async |repository: Repository, request: Request| {
///     repository.respond_with_page(List::new().filter(field!(Note.shared).eq(true)), request).await
/// };
/// let app: Router = Router::new()
///     .route("/v1/shared-notes", get(shared))
///     .merge(service.router())
///     .layer(service.layer())
///     .with_state(service.clone());
/// // Serve `app`, and then:
/// service.shutdown().await;
/// # Ok(())
/// # }
/// ```
pub struct Service<P = Public> {
    pub(crate) core: Arc<Core>,
    principal: PhantomData<fn() -> P>,
}

/// Background tasks hold this weakly, so they end with the last router and repository.
pub(crate) struct Core {
    pub(crate) api: Blueprint,
    pub(crate) store: Box<dyn Store>,
    pub(crate) document: Document,
    pub(crate) other_versions: Option<Router>,
    pub(crate) rate_limiter: Option<RateLimiter>,
    pub(crate) workers: Arc<Workers>,
}

impl Core {
    async fn start(settings: Settings, store: Box<dyn Store>) -> Result<Arc<Self>, BuildError> {
        let api = Blueprint::new(&settings)?;
        let document = Document::new(&openapi::to_tree(&openapi::document(&api, &settings)?));
        let rate_limiter = settings
            .rate_limit
            .map(|(requests, period)| RateLimiter::new(requests, period))
            .transpose()?;
        store.prepare(&api.tables()).await?;
        let workers = Arc::new(Workers::new(api.limits.operation_workers));
        let other_versions = settings.other_versions.into_iter().next();
        let core = Arc::new(Self { api, store, document, other_versions, rate_limiter, workers });
        tokio::spawn(sweep(Arc::downgrade(&core)));
        operations::start_workers(&core);
        Ok(core)
    }

    /// A session for restwright's own tables, to which no policy or hook applies.
    pub(crate) fn system(self: &Arc<Self>) -> Session {
        let mut session = Session::new(self.clone(), Arc::new(Public));
        session.restricted = false;
        session
    }
}

impl<P: Principal> Service<P> {
    pub(crate) async fn start(
        settings: Settings,
        store: Box<dyn Store>,
    ) -> Result<Self, BuildError> {
        Ok(Self { core: Core::start(settings, store).await?, principal: PhantomData })
    }

    /// The API's routes, to serve, merge or nest.
    ///
    /// On its own it answers every unknown path with a problem. Merged into an application, it
    /// leaves that application's routes and fallback as they are.
    pub fn router<S: Clone + Send + Sync + 'static>(&self) -> Router<S> {
        http::router(&self.core)
    }

    /// Holds hand-written routes to this API's guideline, and gives a [`Problem`](crate::Problem)
    /// from them this API's format. Put it on the whole application.
    pub fn layer(&self) -> Enforcement {
        Enforcement::of(&self.core)
    }

    /// The resources as this caller may see them, for work outside a request.
    pub fn repository(&self, principal: P) -> Repository<P> {
        let principal = Arc::new(principal);
        Repository::for_principal(Session::new(self.core.clone(), principal.clone()), principal)
    }

    /// Stops taking up long-running operations, and waits for those that run here to end.
    ///
    /// Call it once the server has stopped. If the process exits sooner, another one takes its
    /// operations over when their leases expire.
    pub async fn shutdown(&self) {
        self.core.workers.drain().await;
    }
}

impl<P> Clone for Service<P> {
    fn clone(&self) -> Self {
        Self { core: self.core.clone(), principal: PhantomData }
    }
}

impl<P> fmt::Debug for Service<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Service")
            .field("title", &self.core.api.site.about.title)
            .finish_non_exhaustive()
    }
}

/// Deletes expired idempotency records and operations. Reads ignore them already.
async fn sweep(core: Weak<Core>) {
    while let Some(session) = core.upgrade().map(|core| core.system()) {
        let api = session.api();
        let operations =
            api.operations.map(|index| (&api.models[index].table, operations::EXPIRES_AT));
        for (table, column) in
            [(&api.idempotency_table, idempotency::EXPIRES_AT)].into_iter().chain(operations)
        {
            if let Err(error) = delete_expired(&session, table, column).await {
                tracing::warn!(table = table.name, %error, "expired rows could not be deleted");
            }
        }
        let pause = api.limits.idempotency_ttl.min(api.limits.operation_ttl);
        drop(session);
        tokio::time::sleep(pause.clamp(Duration::from_millis(100), Duration::from_mins(1))).await;
    }
}

/// In small steps, so that other writers get their turns.
async fn delete_expired(
    session: &Session,
    table: &Arc<Table>,
    column: usize,
) -> Result<(), StoreError> {
    let expired =
        Filter::Compare(column, Comparison::LessOrEqual, Value::Timestamp(Timestamp::now()));
    loop {
        let mut query = Query::new(table.clone(), expired.clone());
        query.limit = Some(200);
        let ids: Vec<_> = session
            .select(query)
            .await?
            .into_iter()
            .map(|mut row| row.swap_remove(Table::ID))
            .collect();
        if ids.is_empty()
            || session.delete(table, Filter::In(Table::ID, ids).and(expired.clone())).await? == 0
        {
            return Ok(());
        }
    }
}
