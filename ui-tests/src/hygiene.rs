//! Generated code depends on nothing that is in scope where it lands.

/// The prelude's names mean something else here.
#[allow(dead_code, non_camel_case_types, unused_macros)]
pub mod shadowed {
    #![no_implicit_prelude]

    struct Result;
    struct Option;
    struct Json;
    struct Vec;
    struct Box;
    struct Some;
    struct None;
    struct Default;
    struct Resource;
    struct Id;
    struct bool;
    struct usize;
    mod core {}
    mod std {}
    mod restwright {}

    macro_rules! panic {
        () => {};
    }

    /// A parent.
    #[::restwright::resource(collection = "orders", id_prefix = "ord")]
    pub struct Order {
        id: ::restwright::Id<Self>,
        #[field(default = 1, min = 1, sort)]
        quantity: u32,
        #[field(filter, max_length = 9)]
        note: ::std::option::Option<::std::string::String>,
        #[field(read_only)]
        total: u64,
    }

    /// A child.
    #[::restwright::resource(collection = "line-items", id_prefix = "li", parent = Order)]
    pub struct LineItem {
        id: ::restwright::Id<Self>,
        order_id: ::restwright::Id<Order>,
        twin_id: ::std::option::Option<::restwright::Id<Self>>,
    }

    /// Both.
    #[must_use]
    pub fn resources() -> ::restwright::Resources {
        ::restwright::resources![Order, LineItem]
    }
}

use restwright::{Id, Resources, resource, resources};

/// Resources that are local to a function.
#[must_use]
pub fn in_a_function() -> Resources {
    #[resource(collection = "line-items", id_prefix = "li", parent = Order)]
    struct LineItem {
        id: Id<Self>,
    }

    #[resource(collection = "orders", id_prefix = "ord")]
    struct Order {
        id: Id<Self>,
    }

    resources![LineItem, Order]
}

/// What a crate that wraps restwright would point `crate` at.
pub use restwright as wrapped;

macro_rules! declare {
    ($name:ident, $collection:expr, $prefix:literal $(, under $parent:ty)?;
        $(#[$attribute:meta])* $field:ident: $type:ty, $($key:meta),*) => {
        /// Declared by a macro.
        #[resource(
            collection = $collection, id_prefix = $prefix, $(parent = $parent,)?
            crate = $crate::hygiene::wrapped
        )]
        struct $name {
            id: Id<$name>,
            $(#[$attribute])*
            #[field($($key),*)]
            $field: $type,
        }
    };
}

declare!(Order, "orders", "ord"; #[field(sort)] note: Option<String>, filter, default = "none");
declare!(LineItem, "line-items", "li", under Order; quantity: u32, min = 1, unique(per = parent));

/// A public child of a private parent.
#[resource(singleton = "receipt", parent = Order)]
pub struct Receipt {}

/// Resources whose every part comes from a macro's fragments.
#[must_use]
pub fn in_a_macro() -> Resources {
    macro_rules! list {
        ($($resource:ty),*) => { resources![$($resource),*] };
    }
    list![Order, LineItem, Receipt]
}
