//! The trait that `#[resource]` implements, and the list that `resources![]` builds.

use std::any::Any;

use crate::descriptor::Descriptor;

/// A struct marked `#[resource]`. Only that attribute implements this trait.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource",
    label = "not a resource",
    note = "put `#[resource(collection = \"…\", id_prefix = \"…\")]` on `{Self}`"
)]
pub trait Resource: Sized + Send + Sync + 'static {
    #[doc(hidden)]
    fn __descriptor() -> &'static Descriptor;

    /// The described fields, in the descriptor's order.
    #[doc(hidden)]
    fn __fields(&self) -> Vec<&dyn Any>;

    #[doc(hidden)]
    fn __assemble(parts: &mut Parts) -> Option<Self>;
}

/// The values of a resource's fields, in the descriptor's order.
#[derive(Debug)]
pub struct Parts(pub(crate) std::vec::IntoIter<Box<dyn Any>>);

impl Parts {
    pub fn take<T: 'static>(&mut self) -> Option<T> {
        self.0.next()?.downcast().ok().map(|value| *value)
    }
}

/// The resources of one API, made by `resources![]`.
#[derive(Clone, Debug)]
pub struct Resources(pub(crate) Vec<&'static Descriptor>);

pub fn resources(descriptors: &[&'static Descriptor]) -> Resources {
    Resources(descriptors.to_vec())
}
