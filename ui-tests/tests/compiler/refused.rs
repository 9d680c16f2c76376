//! The cases that must not compile.

use std::fs;
use std::path::Path;

use restwright_rules::{Checker, Rule};

use crate::repository;

#[test]
fn the_compiler_says_what_the_snapshots_say() {
    trybuild::TestCases::new().compile_fail("cases/*/*.rs");
}

#[test]
fn every_rule_has_a_case_that_breaks_it() {
    for rule in Rule::all().filter(|rule| rule.checker == Checker::Macro) {
        let snapshot = repository(&format!("ui-tests/cases/rules/{}.stderr", rule.name));
        let snapshot = fs::read_to_string(snapshot).unwrap_or_default();
        assert!(snapshot.contains(&format!("[{}]", rule.name)), "no case breaks `{}`", rule.name);
    }
}

/// Rewriting the snapshots cannot hide a second error, since `//~` marks each line at fault.
#[test]
fn each_mistake_is_one_diagnostic_on_its_line() {
    let folders = fs::read_dir(repository("ui-tests/cases")).unwrap();
    let files = folders.flat_map(|folder| fs::read_dir(folder.unwrap().path()).unwrap());
    let cases: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect();
    let wrong: Vec<_> = cases.iter().filter(|case| marked(case) != reported(case)).collect();
    assert!(!cases.is_empty() && wrong.is_empty(), "{wrong:#?}");
}

fn marked(case: &Path) -> Vec<usize> {
    let text = fs::read_to_string(case).unwrap();
    (1..).zip(text.lines()).filter(|(_, line)| line.ends_with("//~")).map(|(at, _)| at).collect()
}

fn reported(case: &Path) -> Vec<usize> {
    let snapshot = fs::read_to_string(case.with_extension("stderr")).unwrap();
    // The standard library's source is quoted only where it is installed.
    assert!(!snapshot.contains("$RUST"), "{}", case.display());
    let line = |diagnostic: &str| {
        let (_, place) = diagnostic.split_once("--> ")?;
        place.split(':').nth(1)?.parse().ok()
    };
    let mut lines: Vec<_> = snapshot.split("\n\n").map(|one| line(one).unwrap_or(0)).collect();
    lines.sort_unstable();
    lines
}
