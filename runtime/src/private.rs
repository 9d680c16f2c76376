//! What the macros' output refers to. Not public API: it changes in step with the macros.

pub use std::any::Any;
pub use std::option::Option::{self, None, Some};
pub use std::vec::Vec;

pub use restwright_macros::{Resource as DeriveResource, checked_verb, resource_list};

pub use crate::check::follows::AllowsActions;
pub use crate::check::*;
pub use crate::codec::{Class, Probe};
pub use crate::condition::field;
pub use crate::descriptor::{
    Deprecation, Descriptor, Example, FieldDescriptor, Operation, Produce, Stamp, UniquePer, Waiver,
};
pub use crate::id::IdFormat;
pub use crate::resource::{Parts, Resource, resources, unreadable, verb};
pub use crate::{Guideline, Id};
