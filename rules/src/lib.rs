//! The rule catalogue and the word checks.

pub mod words;
