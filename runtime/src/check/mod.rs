//! What the macros leave to the compiler, because only it knows what a name stands for.

pub mod follows;
mod values;

pub use values::{Fallback, Inspect, bound, boxed, default, literal};
