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
/// Makes a struct a REST resource.
pub use restwright_macros::resource;
pub use service::Service;
pub use store::MemoryStore;
pub use timestamp::{ParseTimestampError, Timestamp};

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

type BoxFuture<'a, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'a>>;
