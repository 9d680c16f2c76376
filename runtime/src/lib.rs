//! REST resources from annotated structs.
#![allow(dead_code)]

// The macros' output names this crate, also in its own tests.
extern crate self as restwright;

mod check;
mod codec;
mod descriptor;
mod guideline;
mod id;
mod json;
mod number;
mod random;
mod resource;
mod schema;
pub mod store;
mod timestamp;

pub use guideline::Guideline;
pub use id::{Id, ParseIdError};
pub use resource::{Resource, Resources, Verb};
/// Makes a struct a REST resource.
pub use restwright_macros::resource;
pub use store::MemoryStore;
pub use timestamp::{ParseTimestampError, Timestamp};

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
