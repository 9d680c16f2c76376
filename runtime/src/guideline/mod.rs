//! Guidelines as wire dialects.

/// A written API guideline. An API follows exactly one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guideline {
    /// Precepts INTG-STD-008 and INTG-STD-009.
    #[default]
    Precepts,
    /// The Zalando RESTful API Guidelines.
    Zalando,
    /// TUI's API Design Reference Guideline.
    Tui,
    /// The OpenREST specification.
    OpenRest,
}
