//! What the black-box tests share.

pub mod client;
pub mod databases;
#[cfg(doctest)]
mod manual;
