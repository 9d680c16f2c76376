//! From the model to `impl Resource`. Generated code names the runtime's `__private` as `__rw`.

mod descriptor;
mod field;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Expr;

use crate::home::Home;
use crate::model::{Resource, Waiver};
use crate::report::Report;
use crate::shape::Literal;

pub fn resource(resource: &Resource, home: &Home, report: Report) -> TokenStream {
    let Resource { ident, runtime, .. } = resource;
    let is_sound = report.error_count() == 0;
    let diagnostics = report.into_tokens();
    let tracking = home.tracking();
    let guideline = format_ident!("{}", format!("{:?}", resource.guideline));

    let mut generics = resource.generics.clone();
    if !generics.params.is_empty() {
        let bound = syn::parse_quote!(Self: ::core::marker::Send + ::core::marker::Sync + 'static);
        generics.make_where_clause().predicates.push(bound);
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();

    let (descriptor, fields, assembly) = if is_sound {
        let idents = resource.described().map(|field| &field.ident);
        let parts = resource.fields.iter().flatten().map(|field| field::assembly(resource, field));
        (
            descriptor::descriptor(resource),
            quote!(#(&self.#idents),*),
            quote!(__rw::Some(Self { #(#parts),* })),
        )
    } else {
        (quote!(__rw::Descriptor::PLAIN), quote!(), quote!(__rw::None))
    };
    quote! {
        const _: () = {
            use #runtime::__private::{self as __rw, Fallback as _, Serde as _};
            #diagnostics
            #tracking

            #[automatically_derived]
            #[allow(deprecated)]
            impl #parameters __rw::Resource for #ident #arguments #bounds {
                type __Guideline = __rw::follows::#guideline;

                fn __descriptor() -> &'static __rw::Descriptor {
                    static __DESCRIPTOR: __rw::Descriptor = #descriptor;
                    &__DESCRIPTOR
                }

                fn __fields(&self) -> __rw::Vec<&dyn __rw::Any> {
                    <__rw::Vec<&dyn __rw::Any>>::from([#fields] as [&dyn __rw::Any; _])
                }

                fn __assemble(__parts: &mut __rw::Parts) -> __rw::Option<Self> {
                    #assembly
                }
            }
        };
    }
}

/// A struct literal's members, of which only those that differ from the base are spelled.
#[derive(Default)]
struct Members(TokenStream);

impl Members {
    fn set(&mut self, name: &str, value: Option<impl quote::ToTokens>) {
        let name = format_ident!("{name}");
        self.0.extend(value.map(|value| quote!(#name: #value,)));
    }

    fn some(&mut self, name: &str, value: Option<impl quote::ToTokens>) {
        self.set(name, value.map(|value| quote!(__rw::Some(#value))));
    }

    fn flag(&mut self, name: &str, is_set: bool) {
        self.set(name, is_set.then_some(true));
    }

    fn docs(&mut self, lines: &[Expr]) {
        let text = |line| match Literal::of(line) {
            Some(Literal::Text(text)) => Some(text),
            _ => None,
        };
        match lines.iter().map(text).collect::<Option<Vec<_>>>() {
            Some(lines) => self.set("docs", Some(unindent(&lines)).filter(|text| !text.is_empty())),
            None => self.set("docs", Some(quote!(::core::concat!(#(#lines, "\n"),*).trim_ascii()))),
        }
    }

    fn waivers(&mut self, waivers: &[Waiver]) {
        let entries = waivers.iter().map(|Waiver { rule, reason, .. }| {
            let rule = rule.name;
            quote!(__rw::Waiver { rule: #rule, reason: #reason })
        });
        self.set("waivers", (!waivers.is_empty()).then(|| quote!(&[#(#entries),*])));
    }
}

/// Doc comments as Markdown: without their common indent, which keeps nested lists and code.
fn unindent(comments: &[String]) -> String {
    let text = comments.join("\n");
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = text.lines().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<_> = text.lines().map(|line| line.get(common..).unwrap_or_default()).collect();
    lines.join("\n").trim().to_owned()
}
