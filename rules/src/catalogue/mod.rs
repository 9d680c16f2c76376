//! Every rule, as a constant named like it.

/// Declares a file's rules and their list `RULES`. Stances go precepts, zalando, tui, openrest.
macro_rules! rules {
    ($checker:ident: $(
        $constant:ident = $name:literal, waivable: $waivable:literal, $stances:expr,
        $summary:literal, $explanation:literal;
    )*) => {
        $(
            #[doc = $summary]
            pub const $constant: &crate::Rule = &crate::Rule {
                name: $name,
                summary: $summary,
                explanation: $explanation,
                waivable: $waivable,
                checker: crate::Checker::$checker,
                stances: $stances,
            };
        )*
        pub(super) const RULES: &[&crate::Rule] = &[$($constant),*];
    };
}

pub mod document;
mod fields;
mod paths;
mod structure;

pub use fields::*;
pub use paths::*;
pub use structure::*;

pub(crate) const GROUPS: &[&[&crate::Rule]] =
    &[paths::RULES, fields::RULES, structure::RULES, document::RULES];
