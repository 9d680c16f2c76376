//! docs/rules.md lists the catalogue as it is.

use std::fmt::Write;
use std::{env, fs};

use restwright_rules::{Checker, Guideline, Rule, Severity};

use crate::repository;

const FIRST_GENERATED_HEADING: &str = "## Rules checked at compile time";

fn catalogue() -> String {
    let mut text = String::new();
    for (checker, heading) in [
        (Checker::Macro, FIRST_GENERATED_HEADING),
        (Checker::Linter, "\n## Rules that only the linter checks"),
    ] {
        writeln!(text, "{heading}").unwrap();
        for rule in Rule::all().filter(|rule| rule.checker == checker) {
            let Rule { name, summary, explanation, .. } = rule;
            let kind = if rule.waivable { "A style rule" } else { "Cannot be waived" };
            writeln!(text, "\n### `{name}`\n\n{summary} {explanation}\n").unwrap();
            writeln!(text, "{kind}. {}", stances(rule)).unwrap();
        }
    }
    text
}

fn stances(rule: &Rule) -> String {
    let sentence = |(severity, start): (Severity, &str)| {
        let under = Guideline::ALL.into_iter().filter(|any| rule.severity(*any) == severity);
        let name =
            |under: Guideline| rule.citation(under).unwrap_or_else(|| under.title().to_owned());
        let names: Vec<_> = under.map(name).collect();
        match &names[..] {
            [] => None,
            all if all == Guideline::ALL.map(Guideline::title) => {
                Some(format!("{start} everywhere."))
            }
            some => Some(format!("{start} under {}.", some.join("; "))),
        }
    };
    let severities = [(Severity::Error, "An error"), (Severity::Warning, "A warning")];
    severities.into_iter().filter_map(sentence).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_rule_has_its_entry() {
    let path = repository("docs/rules.md");
    let manual = fs::read_to_string(&path).unwrap();
    let (introduction, entries) = manual.split_at(manual.find(FIRST_GENERATED_HEADING).unwrap());
    if env::var_os("TRYBUILD").is_some_and(|mode| mode == "overwrite") {
        return fs::write(path, introduction.to_owned() + &catalogue()).unwrap();
    }
    assert!(
        entries == catalogue(),
        "docs/rules.md is stale; run this test with TRYBUILD=overwrite"
    );
}
