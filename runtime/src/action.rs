//! The application's own verbs on a resource.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

use crate::codec::{self, Described, Rejection, SchemaJson};
use crate::descriptor::Descriptor;
use crate::engine::Session;
use crate::json::Json;
use crate::problem::{FaultCode, Faults};
use crate::schema::Checker;
use crate::store::Row;
use crate::{BoxFuture, Principal, Problem, Public, Repository, Resource, Verb, auth};

/// A verb of the application's own on the resource `R`, for [`Api::action`](crate::Api::action).
///
/// Its handler is an async function. It runs in a transaction, unless it is
/// [`long_running`](Self::long_running).
///
/// ```
/// use restwright::{Action, Api, Id, Problem, Public, Repository, resource, resources, verb};
///
/// #[resource(collection = "orders", id_prefix = "ord")]
/// struct Order {
///     id: Id<Order>,
///     #[field(read_only)]
///     cancelled: bool,
/// }
///
/// async fn cancel(repository: Repository, order: Order, (): ()) -> Result<Order, Problem> {
///     let mark = |order: &mut Order| {
///         order.cancelled = true;
///         Ok(())
///     };
///     repository.update(order.id, mark).await
/// }
///
/// let api = Api::new("Shop", "1.0.0", resources![Order])
///     .auth(Public)
///     .action(Action::on_item(verb!("cancel"), cancel).bulk());
/// let paths = api.openapi()?.paths.paths;
/// assert!(paths.contains_key("/v1/orders/{order_id}:cancel") && paths.contains_key("/v1/orders:bulk-cancel"));
/// # Ok::<(), restwright::BuildError>(())
/// ```
#[must_use]
pub struct Action<R, P = Public> {
    pub(crate) spec: ActionSpec,
    types: PhantomData<fn(R, P)>,
}

impl<R: Resource, P: Principal> Action<R, P> {
    /// `POST /v1/orders/{order_id}:verb`. The handler gets the row, locked, and the body.
    pub fn on_item<I: ActionInput, O: ActionOutput, F>(
        verb: Verb,
        handler: impl Fn(Repository<P>, R, I) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<O, Problem>> + Send + 'static,
    {
        Self::new(verb, true, move |session: &Session, row: Option<Row>, input| {
            let item = session.api().model_of(R::__descriptor()).map_err(Problem::internal)?;
            let item = item.to_typed(&row.ok_or_else(Problem::not_found)?)?;
            Ok(handler(Repository::new(session.clone())?, item, input))
        })
    }

    /// `POST /v1/orders:verb`, for a top-level collection. The handler gets the body.
    pub fn on_collection<I: ActionInput, O: ActionOutput, F>(
        verb: Verb,
        handler: impl Fn(Repository<P>, I) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<O, Problem>> + Send + 'static,
    {
        Self::new(verb, false, move |session: &Session, _, input| {
            Ok(handler(Repository::new(session.clone())?, input))
        })
    }

    fn new<I: ActionInput, O: ActionOutput, F>(
        verb: Verb,
        on_item: bool,
        start: impl Fn(&Session, Option<Row>, I) -> Result<F, Problem> + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<O, Problem>> + Send + 'static,
    {
        let run = move |session: Session, row, input: &Json| -> BoxFuture<'static, _> {
            let input = I::__decode(input)
                .map_err(|rejection| Problem::invalid(rejection.pointer, "Is not valid."));
            let running = input.and_then(|input| start(&session, row, input));
            Box::pin(async move { render(&session, running?.await?.__produce()) })
        };
        let spec = ActionSpec {
            verb: verb.name,
            resource: R::__descriptor(),
            on_item,
            bulk: false,
            scope: None,
            description: None,
            input: I::__DESCRIBE,
            parse: |json| I::__decode(json).map(drop),
            output: O::__shape(),
            principal: None,
            run: Arc::new(run),
        };
        Self { spec, types: PhantomData }
    }

    /// Also offers an action on items as `POST /v1/orders:bulk-verb`.
    ///
    /// The body is `{"ids": [...]}`, or `{"data": [...]}` where each entry is the input with an `id`.
    pub fn bulk(mut self) -> Self {
        self.spec.bulk = true;
        self
    }

    /// The scope that it needs, instead of the resource's scope for updates.
    pub fn scope(mut self, scope: impl Into<String>) -> Self {
        self.spec.scope = Some(scope.into());
        self
    }

    /// Its description in OpenAPI.
    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.spec.description = Some(description.into());
        self
    }

    /// Answers 202 with an operation to poll, and runs the handler on a worker.
    ///
    /// The handler runs at least once, and outside any transaction: if its process dies, another
    /// starts it again. Cancelling drops its future. The principal is stored with the operation
    /// until it ends, so that the worker acts for the same caller.
    pub fn long_running(mut self) -> Self
    where
        P: Serialize + DeserializeOwned,
    {
        self.spec.principal = Some(PrincipalCodec {
            save: |principal| {
                codec::encode(&*auth::downcast::<P>(principal)?)
                    .map_err(|_| Problem::internal("the principal cannot be serialized"))
            },
            load: |json| Some(Arc::new(codec::decode::<P>(json).ok()?)),
        });
        self
    }
}

impl<R, P> fmt::Debug for Action<R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Action").field("verb", &self.spec.verb).finish_non_exhaustive()
    }
}

/// What an action takes: `()` for no body, or `axum::Json<T>`. Only restwright implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the input of an action",
    note = "take `()`, or `axum::Json<T>` where `T` derives `Deserialize` and `ToSchema`"
)]
pub trait ActionInput: Sized + 'static {
    #[doc(hidden)]
    const __DESCRIBE: Option<fn() -> Described>;

    #[doc(hidden)]
    fn __decode(json: &Json) -> Result<Self, Rejection>;
}

impl ActionInput for () {
    const __DESCRIBE: Option<fn() -> Described> = None;

    fn __decode(_: &Json) -> Result<Self, Rejection> {
        Ok(())
    }
}

impl<T: DeserializeOwned + ToSchema + 'static> ActionInput for axum::Json<T> {
    const __DESCRIBE: Option<fn() -> Described> = Some(codec::describe::<T, T>);

    fn __decode(json: &Json) -> Result<Self, Rejection> {
        codec::decode(json).map(Self)
    }
}

/// What an action returns: `()` for 204, a resource, or `axum::Json<T>`. Only restwright implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the output of an action",
    note = "return `()`, a resource, or `axum::Json<T>` where `T` derives `Serialize`, `Deserialize` and `ToSchema`"
)]
pub trait ActionOutput: 'static {
    #[doc(hidden)]
    fn __shape() -> OutputShape;

    #[doc(hidden)]
    fn __produce(&self) -> Produced<'_>;
}

impl ActionOutput for () {
    fn __shape() -> OutputShape {
        OutputShape::Nothing
    }

    fn __produce(&self) -> Produced<'_> {
        Produced::Nothing
    }
}

impl<R: Resource> ActionOutput for R {
    fn __shape() -> OutputShape {
        OutputShape::Resource(R::__descriptor())
    }

    fn __produce(&self) -> Produced<'_> {
        Produced::Resource(R::__descriptor(), self.__fields())
    }
}

// `Deserialize` is what reveals a recursive type, whose schema utoipa would never finish.
impl<T: Serialize + DeserializeOwned + ToSchema + 'static> ActionOutput for axum::Json<T> {
    fn __shape() -> OutputShape {
        OutputShape::Json(codec::describe::<T, T>)
    }

    fn __produce(&self) -> Produced<'_> {
        Produced::Json(serde_json::to_vec(&self.0))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum OutputShape {
    Nothing,
    Resource(&'static Descriptor),
    Json(fn() -> Described),
}

#[derive(Debug)]
pub enum Produced<'a> {
    Nothing,
    Resource(&'static Descriptor, Vec<&'a dyn Any>),
    Json(serde_json::Result<Vec<u8>>),
}

fn render(session: &Session, produced: Produced<'_>) -> Result<Option<Vec<u8>>, Problem> {
    match produced {
        Produced::Nothing => Ok(None),
        Produced::Json(text) => text.map(Some).map_err(Problem::internal),
        Produced::Resource(descriptor, fields) => {
            let model = session.api().model_of(descriptor).map_err(Problem::internal)?;
            Ok(Some(session.api().renderer(model).to_bytes(&model.to_row(&fields)?)))
        }
    }
}

type Run = dyn Fn(Session, Option<Row>, &Json) -> BoxFuture<'static, Result<Option<Vec<u8>>, Problem>>
    + Send
    + Sync;
type Caller = Arc<dyn Principal>;

#[derive(Clone, Copy)]
pub(crate) struct PrincipalCodec {
    pub(crate) save: fn(&Caller) -> Result<Json, Problem>,
    pub(crate) load: fn(&Json) -> Option<Caller>,
}

/// An [`Action`] with its types erased.
#[derive(Clone)]
pub(crate) struct ActionSpec {
    pub(crate) verb: &'static str,
    pub(crate) resource: &'static Descriptor,
    pub(crate) on_item: bool,
    pub(crate) bulk: bool,
    pub(crate) scope: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) input: Option<fn() -> Described>,
    parse: fn(&Json) -> Result<(), Rejection>,
    pub(crate) output: OutputShape,
    /// Present if it is long-running.
    pub(crate) principal: Option<PrincipalCodec>,
    /// Gives the output as JSON text, if there is any.
    pub(crate) run: Arc<Run>,
}

/// An action within a built API.
pub(crate) struct ActionModel {
    pub(crate) spec: ActionSpec,
    pub(crate) model: usize,
    pub(crate) input: Option<(SchemaJson, Checker)>,
}

impl ActionModel {
    pub(crate) fn is_long_running(&self) -> bool {
        self.spec.principal.is_some()
    }

    /// The body, once it is known to be a valid input.
    pub(crate) fn checked_input(
        &self,
        body: Option<Json>,
        mut faults: Faults,
    ) -> Result<Json, Problem> {
        let mut body = body.unwrap_or(Json::object([]));
        match &self.input {
            None if body != Json::object([]) => {
                faults.push("", FaultCode::Unknown, "Must be empty: this action takes no input.")
            }
            Some((_, checker)) if checker.check(&mut body, "", &mut faults) => {
                (self.spec.parse)(&body)
                    .unwrap_or_else(|rejection| faults.reject("", rejection, false));
            }
            _ => {}
        }
        faults.into_body_result().map(|()| body)
    }
}
