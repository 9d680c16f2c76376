use restwright_rules::Rule;

use crate::Folder;

#[test]
fn a_rule_is_explained_under_each_guideline() {
    let run = Folder::new().run("explain offset_paging");
    for text in [
        "Rows shift",
        "precepts  error    Precepts INTG-STD-008 R-4",
        "zalando   off\n",
        "can be waived",
    ] {
        assert!(run.stdout.contains(text), "{}", run.stdout);
    }
}

#[test]
fn rules_are_listed_and_a_slip_is_corrected() {
    assert_eq!(Folder::new().run("explain").stdout.lines().count(), Rule::all().count());
    Folder::new()
        .run("explain colection_plural")
        .assert_refused("did you mean `collection_plural`?");
}
