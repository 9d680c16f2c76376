//! A resource's place among its ancestors, which only the compiler can follow.

use proc_macro2::TokenStream;
use quote::quote;
use restwright_rules::catalogue::{DUPLICATE_RESOURCE, NESTING_DEPTH, PARENT_CYCLE, PARENT_KIND};

use crate::model::Resource;
use crate::report::Report;

/// A call on the runtime's `Lineage` of the resource, which must have a parent.
pub fn ask(question: &TokenStream) -> TokenStream {
    quote!(__LINEAGE.#question)
}

pub fn check(resource: &Resource, report: &mut Report) {
    let ident = &resource.ident;
    let Some(path) = &resource.keys.parent.value else { return };
    let Some(parent) = path.segments.last().map(|last| &last.ident) else { return };
    let cycle = format!(
        "`{ident}` is its own ancestor; replace `parent` with a field of type `Option<Id<{parent}>>`"
    );
    if resource.parent().is_none() {
        report.breach(PARENT_CYCLE, path, cycle);
        return;
    }
    if resource.fields.is_none() {
        return;
    }
    report.define(quote! {
    #[allow(deprecated)]
    const __LINEAGE: &__rw::Lineage = &__rw::Lineage::of::<#ident>();
    });
    report.breach_if(&ask(&quote!(reports_cycle())), PARENT_CYCLE, path, cycle);

    let message = format!("`{parent}` is a singleton, which has no id; use its parent instead");
    report.breach_if(&ask(&quote!(parent().singleton)), PARENT_KIND, path, message);

    let most = resource.guideline.max_levels();
    let message = format!(
        "`{ident}` lies more than {most} levels deep; replace `parent` with a field of type `Id<{parent}>`"
    );
    report.breach_if(&ask(&quote!(is_deeper_than(#most))), NESTING_DEPTH, path, message);

    if !resource.is_singleton() {
        let at: &dyn quote::ToTokens =
            resource.keys.id_param.value.as_ref().map_or(path, |name| name);
        let message = "an ancestor has a path parameter of the same name; set another `id_param`";
        report.breach_if(&ask(&quote!(repeats_parameter())), DUPLICATE_RESOURCE, at, message);
    }
}
