//! The rule catalogue and the word checks.
