//! The macros of restwright.
