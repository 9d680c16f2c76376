//! What the macros' output refers to. Not public API: it changes in step with the macros.

pub use crate::codec::{Class, Native, Probe, Serde, UserType};
pub use crate::descriptor::{
    Deprecation, Descriptor, Example, FieldDescriptor, Operation, Produce, Stamp, UniquePer, Waiver,
};
pub use crate::id::IdFormat;
pub use crate::resource::{Parts, resources};
