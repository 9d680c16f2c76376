//! `verb!()`.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token};

use crate::home::Home;

pub fn expand(input: TokenStream, _: &Home) -> TokenStream {
    let parser = |input: ParseStream| {
        let runtime: TokenTree = input.parse()?;
        input.parse::<Token![;]>()?;
        let name: LitStr = input.parse()?;
        Ok(quote!(#runtime::__private::verb(#name)))
    };
    parser.parse2(input).unwrap_or_else(syn::Error::into_compile_error)
}
