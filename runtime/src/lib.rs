//! REST resources from annotated structs.
#![allow(dead_code)]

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
pub use resource::{Resource, Resources};
pub use store::MemoryStore;
pub use timestamp::{ParseTimestampError, Timestamp};

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
