//! REST resources from annotated structs: axum routes, pagination and OpenAPI that obey a written
//! API guideline. A name or a nesting that breaks the guideline does not compile.
//!
//! ```
//! use restwright::{Api, Id, MemoryStore, Public, Timestamp, resource, resources};
//!
//! /// Something to remember.
//! #[resource(collection = "notes", id_prefix = "note")]
//! struct Note {
//!     id: Id<Note>,
//!     #[field(search, max_length = 500)]
//!     text: String,
//!     #[field(created, sort)]
//!     created_at: Timestamp,
//! }
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), restwright::BuildError> {
//! let api = Api::new("Notes", "1.0.0", resources![Note]).auth(Public);
//! let app: axum::Router = api.router(MemoryStore::new()).await?;
//! # Ok(())
//! # }
//! ```
//!
//! | To | see |
//! | --- | --- |
//! | declare resources | [`resource`], [`resources!`], [`Id`], [`Timestamp`] |
//! | build and run an API | [`Api`], [`Service`], [`Limits`] |
//! | say who may do what | [`Authenticator`], [`Api::owned_by`], [`Api::policy`], [`field!`] |
//! | add business logic | [`Hooks`], [`Action`], [`Repository`], [`Problem`] |
//! | hold hand-written routes to the guideline | [`Service::layer`], [`Enforcement`] |
//! | keep the data | the `restwright-sql` crate, [`MemoryStore`], [`store`] |

// The macros' output names this crate, also in its own tests.
extern crate self as restwright;

mod action;
mod api;
mod auth;
#[doc(hidden)]
mod check;
#[doc(hidden)]
mod codec;
mod condition;
#[doc(hidden)]
mod descriptor;
mod enforcement;
mod engine;
mod error;
mod extract;
mod guideline;
mod hooks;
mod http;
mod id;
mod json;
#[cfg(feature = "jwt")]
mod jwt;
mod limits;
mod list;
mod model;
mod number;
mod openapi;
mod operations;
mod problem;
mod random;
mod repository;
mod resource;
mod schema;
mod service;
pub mod store;
mod timestamp;

pub use action::{Action, ActionInput, ActionOutput, Function};
pub use api::{Api, Nobody};
pub use auth::{Access, Authenticator, Principal, Public};
pub use condition::{Condition, Field, Operand};
pub use enforcement::{Enforced, Enforcement};
pub use error::BuildError;
pub use guideline::Guideline;
pub use hooks::{Change, Hooks};
pub use id::{Id, ParseIdError};
#[cfg(feature = "jwt")]
pub use jwt::Jwt;
pub use limits::Limits;
pub use list::{List, Page};
pub use problem::{Faults, Problem};
pub use repository::Repository;
pub use resource::{Resource, Resources, Verb};
/// Makes a struct a REST resource. A name or a nesting that breaks the guideline does not compile.
///
/// ```
/// use restwright::{Id, Timestamp, resource};
///
/// /// Doc comments become OpenAPI descriptions.
/// #[resource(collection = "orders", id_prefix = "ord")]
/// struct Order {
///     id: Id<Order>,
///     #[field(filter, sort, min = 0)]
///     amount: i64,
///     #[field(created, sort)]
///     created_at: Timestamp,
/// }
///
/// #[resource(collection = "line-items", id_prefix = "li", parent = Order)]
/// struct LineItem {
///     id: Id<LineItem>,
///     #[field(default = 1, min = 1)]
///     quantity: u32,
/// }
/// ```
///
/// | key of `#[resource]` | meaning |
/// | --- | --- |
/// | `collection = "…"` or `singleton = "…"` | The path segment: many rows, or one for each parent. |
/// | `id_prefix = "…"` | What each [`Id`] starts with. |
/// | `parent = Type` | The collection that it is nested under. |
/// | `guideline = "…"` | `precepts` (the default), `zalando`, `tui` or `openrest`. |
/// | `id_param = "…"`, `table = "…"` | Other names for the path parameter and the table. |
/// | `operations(…)` | Only these, of `list`, `get`, `create`, `replace`, `patch` and `delete`. |
/// | `bulk(…)` | Any of `create`, `update` and `delete` on many rows at once. |
/// | `top_level`, `offset_paging` | A second path under openrest; `offset` under zalando. |
/// | `deprecated(since = "…", sunset = "…")` | Announces its end, with dates as `YYYY-MM-DD`. |
/// | `allow(rule_name, reason = "…")` | Waives one style rule. `#[field]` takes it too. |
/// | `crate = path` | Where restwright is, if it is re-exported. |
///
/// | key of `#[field]` | meaning |
/// | --- | --- |
/// | `filter`, `sort`, `search` | Lists can be filtered, sorted or searched by it. |
/// | `unique`, `unique(per = parent)` | No two rows share a value; `per` may also name a field. |
/// | `default`, `default = expr` | The value when a client sends none. |
/// | `created`, `updated` | A timestamp that the server sets. |
/// | `read_only`, `write_only`, `immutable` | Clients cannot write it, read it, or change it. |
/// | `pii` | Personal data, kept out of URLs, errors and logs. |
/// | `expand = "…"` | Clients can ask for the row that the [`Id`] refers to. |
/// | `min`, `max`, `min_length`, `max_length`, `pattern`, `format` | What a value must meet. |
/// | `example = expr`, `deprecated` | Shown in OpenAPI. |
/// | `column = "…"` | Another name for the column. |
///
/// Fields of the standard library's types, [`Id`] and [`Timestamp`] need no derive. A type of your
/// own needs `Serialize`, `Deserialize` and `ToSchema`. The struct's own derives keep working, and
/// each serde attribute on it is either honoured or refused.
pub use restwright_macros::resource;
pub use service::Service;
pub use store::MemoryStore;
pub use timestamp::{ParseTimestampError, Timestamp};

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;
