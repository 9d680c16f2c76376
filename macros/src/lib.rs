//! The macros of restwright. Depend on `restwright`, which re-exports and documents them.
//!
//! A struct passes through `parse` into a `model`, which `check` holds against the rules and
//! `emit` turns into an impl. No stage stops at a mistake: each adds it to the `report` and goes
//! on with what it has, so that all mistakes show at once and none cascades.

mod attribute;
mod check;
mod diagnostic;
mod emit;
mod home;
mod list;
mod literal;
mod model;
mod parse;
mod report;
mod shape;
#[cfg(test)]
mod tests;
mod verb;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "documented where it is re-exported")]
#[proc_macro_attribute]
pub fn resource(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute::expand(arguments.into(), item.into(), &home::Home::find()).into()
}

/// The second half of `#[resource]`.
#[doc(hidden)]
#[proc_macro_derive(Resource, attributes(restwright_resource, field, serde))]
pub fn derive_resource(item: TokenStream) -> TokenStream {
    attribute::derive(item.into(), &home::Home::find()).into()
}

/// What `resources![]` calls, with `$crate` and a `;` before the list.
#[doc(hidden)]
#[proc_macro]
pub fn resource_list(input: TokenStream) -> TokenStream {
    list::expand(input.into(), &home::Home::find()).into()
}

/// What `verb!()` calls, with `$crate` and a `;` before the name.
#[doc(hidden)]
#[proc_macro]
pub fn checked_verb(input: TokenStream) -> TokenStream {
    verb::expand(input.into(), &home::Home::find()).into()
}
