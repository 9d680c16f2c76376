//! How a field's Rust type becomes JSON and a schema, with the type itself erased.
//!
//! The rest of the runtime is not generic over resources, so it is compiled once. Types that
//! restwright knows are [`Native`]; every other type goes through serde and utoipa. The macro
//! writes `Probe::<T, Leaf>::codec`, and the compiler picks the inherent function if `T` is
//! native and the one of [`Serde`] otherwise.

mod collections;
mod ecosystem;
mod native;
mod recursion;
mod user;

use std::any::Any;
use std::marker::PhantomData;

pub use native::{Class, Native};
pub use user::{Serde, UserType};
pub(crate) use user::{decode, describe, encode};

use crate::descriptor::Descriptor;
use crate::json::Json;

/// A JSON Schema in its JSON form.
pub(crate) type SchemaJson = serde_json::Value;

/// A type's schema, and the named schemas that it refers to.
#[derive(Debug, Default)]
pub struct Described {
    pub(crate) schema: SchemaJson,
    pub(crate) components: Vec<(String, SchemaJson)>,
    /// Why the schema cannot be used, and what to change.
    pub(crate) mistake: Option<String>,
}

/// Why JSON that fits a type's schema is still no value of that type.
#[derive(Debug)]
pub struct Rejection {
    /// From the value's own root.
    pub(crate) pointer: String,
    pub(crate) message: String,
}

impl Rejection {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self { pointer: String::new(), message: message.to_string() }
    }

    fn within(self, step: impl std::fmt::Display) -> Self {
        Self { pointer: crate::json::pointer("", step) + &self.pointer, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Codec {
    pub(crate) describe: fn() -> Described,
    pub(crate) encode: fn(&dyn Any) -> Result<Json, Rejection>,
    pub(crate) decode: fn(&Json) -> Result<Box<dyn Any>, Rejection>,
    /// The resource whose ids the type holds.
    pub(crate) target: Option<fn() -> &'static Descriptor>,
}

impl Codec {
    /// The JSON as the type itself would write it.
    pub(crate) fn normalize(&self, json: &Json) -> Result<Json, Rejection> {
        (self.encode)(&*(self.decode)(json)?)
    }
}

/// `Leaf` is `T` without the `Option`s, boxes and collections around it. Its schema gets a name.
#[derive(Debug)]
pub struct Probe<T, Leaf = T>(PhantomData<(T, Leaf)>);

impl<T: Native, Leaf> Probe<T, Leaf> {
    pub fn codec() -> Codec {
        Codec {
            describe: || Described { schema: T::schema(), ..Described::default() },
            encode: |value| downcast::<T>(value)?.to_json(),
            decode: |json| Ok(Box::new(T::from_json(json)?)),
            target: T::TARGET,
        }
    }
}

fn downcast<T: 'static>(value: &dyn Any) -> Result<&T, Rejection> {
    value.downcast_ref().ok_or_else(|| Rejection::new("expected a value of the field's type"))
}
