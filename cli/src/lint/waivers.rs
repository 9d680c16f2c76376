//! `x-restwright-waivers: [{rule, reason}]`, on any object.

use std::collections::{HashMap, HashSet};

use restwright_rules::Rule;
use restwright_rules::catalogue::INVALID_WAIVER;
use restwright_rules::naming::suggest;

use super::Linter;
use crate::document::{Document, Node, NodeId};
use crate::error::Result;

const KEY: &str = "x-restwright-waivers";

/// For each rule's name, the objects that waive it.
#[derive(Default)]
pub(super) struct Waivers<'a>(HashMap<&'static str, HashMap<NodeId, Node<'a>>>);

impl Waivers<'_> {
    /// Whether the rule is waived on the node itself.
    pub fn stands_on(&self, rule: &Rule, node: Node<'_>) -> bool {
        self.0.get(rule.name).is_some_and(|holders| holders.contains_key(&node.id()))
    }

    /// Whether the rule is waived on the node or on an object around it.
    pub fn encloses(&self, rule: &Rule, node: Node<'_>) -> bool {
        self.0.contains_key(rule.name) && node.ancestors().any(|node| self.stands_on(rule, node))
    }

    /// Everything that the objects waiving the rule hold or refer to. This is how a waiver on a
    /// path item reaches the resource's schema under `components`.
    pub fn reach(&self, rule: &Rule) -> HashSet<NodeId> {
        let holders = self.0.get(rule.name).into_iter().flat_map(HashMap::values).copied();
        Node::reachable(holders).map(Node::id).collect()
    }
}

impl<'a> Linter<'a> {
    pub(super) fn read_waivers(&mut self, document: &'a Document) -> Result<()> {
        for holder in Node::reachable([document.root()]) {
            let Some(list) = holder.get(KEY) else { continue };
            if list.json_type() != "array" {
                self.report(
                    INVALID_WAIVER,
                    list,
                    &[],
                    format!("`{KEY}` is a list of `{{rule, reason}}`"),
                )?;
            }
            for waiver in list.items() {
                self.budget.spend(1 + waiver.get_text("rule").map_or(0, str::len), waiver)?;
                match waived_rule(waiver) {
                    Ok(rule) => {
                        _ = self.waivers.0.entry(rule.name).or_default().insert(holder.id(), holder)
                    }
                    Err(message) => self.report(INVALID_WAIVER, waiver, &[], message)?,
                }
            }
        }
        Ok(())
    }
}

fn waived_rule(waiver: Node<'_>) -> std::result::Result<&'static Rule, String> {
    let name = waiver.get_text("rule").ok_or("a waiver needs a `rule` and a `reason`")?;
    let rule = Rule::named(name)
        .ok_or_else(|| format!("unknown rule `{name}`; {}", suggest(name, &Rule::style_names())))?;
    if !rule.waivable {
        Err(format!("`{name}` is not a style rule, so it cannot be waived"))
    } else if waiver.get_text("reason").is_none_or(|reason| reason.trim().is_empty()) {
        Err(format!("the waiver of `{name}` needs a `reason`"))
    } else {
        Ok(rule)
    }
}
