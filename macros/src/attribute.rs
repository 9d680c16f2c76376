//! The two halves of `#[resource]`.
//!
//! The attribute only hands the untouched struct to a hidden derive. The compiler then evaluates
//! `cfg` and `cfg_attr` for us, knows `#[field]` and `#[serde]` as the derive's helpers, and keeps
//! the struct whatever the derive makes of it.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use crate::home::Home;
use crate::report::Report;
use crate::{emit, parse};

pub fn expand(arguments: TokenStream, item: TokenStream, home: &Home) -> TokenStream {
    if !takes_derives(item.clone()) {
        let error = syn::Error::new(Span::call_site(), parse::NEEDS_STRUCT).into_compile_error();
        return quote!(#error #item);
    }
    // The derive reads the keys again, and reports their mistakes.
    let keys = parse::resource_keys(arguments.clone(), &mut Report::new(home));
    let runtime = keys.runtime.value.unwrap_or_else(|| home.runtime());
    quote! {
        #[derive(#runtime::__private::DeriveResource)]
        #[restwright_resource(#arguments)]
        #item
    }
}

fn takes_derives(item: TokenStream) -> bool {
    item.into_iter().any(|token| match token {
        TokenTree::Ident(word) => word == "struct" || word == "enum" || word == "union",
        TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::None => {
            takes_derives(group.stream())
        }
        _ => false,
    })
}

pub fn derive(item: TokenStream, home: &Home) -> TokenStream {
    // The compiler has already reported a struct that does not parse.
    let Ok(item) = syn::parse2(item) else { return TokenStream::new() };
    let mut report = Report::new(home);
    let resource = parse::resource(&item, home, &mut report);
    emit::resource(&resource, home, report)
}
