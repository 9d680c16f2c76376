//! Collects the errors and warnings of one expansion.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;
use restwright_rules::{Guideline, Rule};

use crate::home::Home;

pub struct Report<'a> {
    home: &'a Home,
    pub guideline: Guideline,
    errors: Vec<syn::Error>,
}

impl<'a> Report<'a> {
    pub fn new(home: &'a Home) -> Self {
        Self { home, guideline: home.config.guideline.unwrap_or_default(), errors: Vec::new() }
    }

    /// A mistake in how something is written, which no rule covers.
    pub fn error(&mut self, at: impl ToTokens, message: impl Display) {
        self.errors.push(syn::Error::new_spanned(at, message));
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub fn breach(&mut self, rule: &Rule, at: impl ToTokens, message: impl Display) {
        self.error(at, format!("{message} [{}]", rule.name));
    }

    pub fn into_tokens(self) -> TokenStream {
        let _ = &self.home.config_error;
        self.errors.into_iter().map(syn::Error::into_compile_error).collect()
    }
}
