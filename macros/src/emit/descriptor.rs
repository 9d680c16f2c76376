//! A resource's `Descriptor`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use restwright_rules::Guideline;
use syn::LitStr;
use syn::ext::IdentExt;

use super::{Members, field};
use crate::model::{Deprecation, Resource};

pub fn descriptor(resource: &Resource) -> TokenStream {
    let keys = &resource.keys;
    let name = resource.serde.rename.as_ref().map(LitStr::value);
    let guideline = format_ident!("{}", format!("{:?}", resource.guideline));
    let fields = resource.described().map(|field| field::descriptor(resource, field));

    let mut members = Members::default();
    members.set("name", Some(name.unwrap_or_else(|| resource.ident.unraw().to_string())));
    members.set("noun", Some(resource.noun()));
    members.docs(&resource.docs);
    members.set("guideline", Some(quote!(__rw::Guideline::#guideline)));
    members.set("segment", resource.segment().map(LitStr::value));
    members.flag("singleton", resource.is_singleton());
    members.set("id_format", id_format(resource));
    members.some("id_param", keys.id_param.value.as_ref());
    members.set("table", Some(resource.table()));
    members.some(
        "parent",
        keys.parent.value.as_ref().map(|parent| quote!(<#parent as __rw::Resource>::__descriptor)),
    );
    members.set("operations", operations(resource));
    members.flag("top_level", keys.top_level.is_written());
    members.flag("offset_paging", keys.offset_paging.is_written());
    members.some("deprecation", keys.deprecated.value.as_ref().map(deprecation));
    members.waivers(&keys.waivers);
    let members = members.0;
    quote!(__rw::Descriptor { #members fields: &[#(#fields),*], ..__rw::Descriptor::PLAIN })
}

fn id_format(resource: &Resource) -> Option<TokenStream> {
    if resource.guideline == Guideline::OpenRest {
        return Some(quote!(__rw::IdFormat::Uuid));
    }
    resource.keys.id_prefix.value.as_ref().map(|prefix| quote!(__rw::IdFormat::Prefixed(#prefix)))
}

fn operations(resource: &Resource) -> Option<TokenStream> {
    let (listed, bulk) = (&resource.keys.operations.value, &resource.keys.bulk.value);
    if listed.is_none() && bulk.is_none() && !resource.is_singleton() {
        return None;
    }
    let single = ["List", "Get", "Create", "Replace", "Patch", "Delete"];
    let single = single.into_iter().filter(|name| resource.offers(&name.to_lowercase()));
    let is_bulk = |name: &&str| bulk.iter().flatten().any(|word| *word == name.to_lowercase());
    let bulk = ["Create", "Update", "Delete"].into_iter().filter(is_bulk);
    let names = single
        .map(|name| format_ident!("{name}"))
        .chain(bulk.map(|name| format_ident!("Bulk{name}")));
    Some(quote!(&[#(__rw::Operation::#names),*]))
}

fn deprecation(Deprecation { since, sunset }: &Deprecation) -> TokenStream {
    let sunset = sunset.as_ref().map_or(quote!(__rw::None), |date| quote!(__rw::Some(#date)));
    quote!(__rw::Deprecation { since: #since, sunset: #sunset })
}
