//! The crate that is being compiled: its `restwright.toml`, and its name for restwright.
//!
//! Both files are read on every expansion. A cache would go stale in rust-analyzer, whose macro
//! process outlives any edit.

use std::path::{Path, PathBuf};
use std::{env, fs};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use restwright_rules::words::Lexicon;
use restwright_rules::{Config, ConfigError};
use toml_span::Value;

#[derive(Default)]
pub struct Home {
    directory: Option<PathBuf>,
    has_config: bool,
    pub config: Config,
    pub config_error: Option<ConfigError>,
}

impl Home {
    pub fn find() -> Self {
        let Some(directory) = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from) else {
            return Self::default();
        };
        let (config, config_error) = match Config::load(&directory.join(Config::FILE_NAME)) {
            Ok(config) => (config, None),
            Err(error) => (None, Some(error)),
        };
        Self {
            directory: Some(directory),
            has_config: config.is_some(),
            config: config.unwrap_or_default(),
            config_error,
        }
    }

    pub fn lexicon(&self) -> Lexicon {
        Lexicon::new(&self.config.nouns, &self.config.verbs)
    }

    /// An item that makes cargo rebuild the crate when `restwright.toml` changes.
    pub fn tracking(&self) -> Option<TokenStream> {
        let path = self.directory.as_ref().filter(|_| self.has_config)?.join(Config::FILE_NAME);
        let path = path.to_str()?;
        Some(quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        ))
    }

    /// The path of the runtime crate, under the name that Cargo.toml gives it.
    pub fn runtime(&self) -> syn::Path {
        let renamed = self.directory.as_deref().and_then(renamed_dependency);
        let name = renamed.and_then(|name| syn::parse_str(&name.replace('-', "_")).ok());
        let name = name.unwrap_or_else(|| Ident::new("restwright", Span::call_site()));
        syn::parse_quote!(::#name)
    }
}

fn renamed_dependency(directory: &Path) -> Option<String> {
    let text = read_manifest(directory)?;
    let manifest = toml_span::parse(&text).ok()?;
    let targets = manifest.pointer("/target").and_then(Value::as_table).into_iter().flatten();
    let dependencies: Vec<_> = std::iter::once(&manifest)
        .chain(targets.map(|(_, target)| target))
        .flat_map(|scope| ["/dependencies", "/dev-dependencies"].map(|kind| scope.pointer(kind)))
        .filter_map(|table| table?.as_table())
        .flatten()
        .collect();
    if dependencies.iter().any(|(name, _)| name.name == "restwright") {
        return None;
    }
    let workspace = directory.ancestors().filter_map(read_manifest).find(|text| {
        toml_span::parse(text).is_ok_and(|manifest| manifest.pointer("/workspace").is_some())
    });
    let workspace = workspace.as_deref().and_then(|text| toml_span::parse(text).ok());
    let (name, _) = dependencies.into_iter().find(|(name, dependency)| {
        let inherited = format!("/workspace/dependencies/{}/package", name.name);
        let package = dependency.pointer("/package");
        let package = package.or_else(|| workspace.as_ref()?.pointer(&inherited));
        package.and_then(Value::as_str) == Some("restwright")
    })?;
    Some(name.name.to_string())
}

fn read_manifest(directory: &Path) -> Option<String> {
    fs::read_to_string(directory.join("Cargo.toml")).ok()
}
