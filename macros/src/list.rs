//! `resources![]`.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Token, Type};

use crate::home::Home;

pub fn expand(input: TokenStream, _: &Home) -> TokenStream {
    let parser = |input: ParseStream| {
        let runtime: TokenTree = input.parse()?;
        input.parse::<Token![;]>()?;
        let types =
            input.parse_terminated(<Type as syn::parse::Parse>::parse, Token![,])?.into_iter();
        Ok(
            quote!(#runtime::__private::resources(&[#(<#types as #runtime::Resource>::__descriptor()),*])),
        )
    };
    parser.parse2(input).unwrap_or_else(syn::Error::into_compile_error)
}
