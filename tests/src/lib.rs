//! What the black-box tests share.

pub mod client;
pub mod databases;
pub mod log;
#[cfg(doctest)]
mod manual;
