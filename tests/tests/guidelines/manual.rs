//! The manual names only what exists.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap_or_default()
}

fn pages() -> Vec<String> {
    let names = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let pages =
        names.map(|name| format!("docs/{}", name.display())).filter(|path| path.ends_with(".md"));
    pages.chain(["README.md".to_owned()]).collect()
}

#[test]
fn the_readme_shows_the_smallest_example_and_a_real_error() {
    let (readme, example) = (read("README.md"), read("examples/minimal/src/main.rs"));
    assert!(readme.contains(example.split_once("\n\n").unwrap().1));
    let error = readme.split_once("```text\n").unwrap().1.split_once("```").unwrap().0;
    let snapshot = read("ui-tests/cases/rules/collection_plural.stderr");
    assert!(error.lines().all(|line| snapshot.contains(line)), "{error}");
}

#[test]
fn every_page_with_rust_is_a_doctest_and_every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    for page in pages() {
        let text = read(&page);
        assert!(!text.contains("```rust") || read("tests/src/manual.rs").contains(&page), "{page}");
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                PathBuf::from(&page)
            } else {
                Path::new(&page).with_file_name(file)
            };
            let has_section =
                read(&target).lines().any(|line| line.starts_with('#') && anchor(line) == section);
            let exists = root().join(&target).exists() && (section.is_empty() || has_section);
            assert!(exists || link.starts_with("https://"), "{page}: {link}");
        }
    }
}

#[test]
fn the_compliance_table_names_real_rules_and_tests() {
    let (page, rules) = (read("docs/compliance.md"), read("docs/rules.md"));
    let cells =
        page.lines().filter(|line| line.starts_with('|')).flat_map(|line| line.split('|').skip(2));
    let names: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(names.len() > 100);
    for name in names {
        let exists = match name.split_once("::") {
            Some((module, test)) => ["http", "guidelines"].iter().any(|suite| {
                read(format!("tests/tests/{suite}/{module}.rs")).contains(&format!("fn {test}"))
            }),
            None => rules.contains(&format!("### `{name}`")),
        };
        assert!(exists, "{name}");
    }
}
