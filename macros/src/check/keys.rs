//! Whether the keys of `#[resource(…)]` go together, and with the guideline.

use restwright_rules::Guideline;
use restwright_rules::catalogue::{CONTRADICTORY_KEYS, GUIDELINE_KEY, NO_ACTIONS, RESOURCE_TYPES};

use super::ids;
use crate::model::{Deprecation, Resource};
use crate::report::Report;

/// A resource is either a collection or a singleton.
pub fn kind(resource: &Resource, report: &mut Report) {
    let keys = &resource.keys;
    if let (Some(_), Some(singleton)) = (keys.collection.valid(), keys.singleton.valid()) {
        let message = "a resource is a `collection` or a `singleton`; remove one of the two";
        report.breach(CONTRADICTORY_KEYS, singleton, message);
    } else if !(keys.collection.is_written() || keys.singleton.is_written() || keys.garbled)
        && resource.fields.is_some()
    {
        let name = resource.guideline.segment_case().apply(&resource.noun());
        let mut example = format!("collection = \"{}\"", resource.lexicon.pluralize(&name));
        if !keys.id_prefix.is_written() && resource.guideline == Guideline::Precepts {
            example += &format!(", id_prefix = \"{}\"", ids::likely_prefix(resource));
        }
        report.error(&resource.ident, format!("`#[resource]` needs a name; add `{example}`"));
    }
}

pub fn check(resource: &Resource, report: &mut Report) {
    let keys = &resource.keys;
    // `resources![]` knows whether this one is needed.
    report.use_waiver(RESOURCE_TYPES);
    if let Some(Deprecation { since, sunset: Some(sunset) }) = &keys.deprecated.value
        && sunset.value() < since.value()
    {
        report.breach(CONTRADICTORY_KEYS, sunset, "`sunset` lies before `since`; swap the dates");
    }
    if resource.is_singleton() || !report.knows_guideline() {
        return;
    }

    let guideline = resource.guideline;
    let lacks_parent = !keys.parent.is_written() && !keys.garbled;
    for (slot, owner, is_pointless, need) in [
        (&keys.top_level, Guideline::OpenRest, lacks_parent, "a `parent`"),
        (&keys.offset_paging, Guideline::Zalando, !resource.offers("list"), "the operation `list`"),
    ] {
        let Some(key) = slot.valid() else { continue };
        if guideline != owner {
            let message = format!("`{key}` belongs to {owner}, not {guideline}; remove it");
            report.breach(GUIDELINE_KEY, key, message);
        } else if is_pointless {
            report.breach(CONTRADICTORY_KEYS, key, format!("`{key}` needs {need}; remove it"));
        }
    }
    if let Some(bulk) = keys.bulk.valid()
        && guideline != Guideline::Zalando
    {
        let case = guideline.segment_case();
        let example = case.apply(&format!("{}_imports", resource.noun()));
        let message = format!(
            "{guideline} has no bulk actions; model the work as a resource, such as `{example}`"
        );
        report.breach(NO_ACTIONS, bulk, message);
    }
}
