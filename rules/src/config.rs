//! `restwright.toml`: a crate's guideline and house rules.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fmt, fs, io};

use toml_span::{Span, Value};

use crate::naming::suggest;
use crate::{Guideline, Rule, Severity};

/// The settings of one `restwright.toml`.
///
/// ```
/// use restwright_rules::{Config, Guideline, Severity, catalogue};
///
/// let config = Config::parse("nouns = ['kine']\n[rules]\nfield_case = 'warning'")?;
/// assert_eq!(config.severity(catalogue::FIELD_CASE, Guideline::Tui), Severity::Warning);
/// # Ok::<(), restwright_rules::ConfigError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The guideline of every resource that names none.
    pub guideline: Option<Guideline>,
    /// Words to accept as nouns.
    pub nouns: Vec<String>,
    /// Words to treat as verbs.
    pub verbs: Vec<String>,
    /// The style rules whose severity is changed, by name.
    pub severities: BTreeMap<&'static str, Severity>,
}

/// Why a `restwright.toml` cannot be used. It reads `restwright.toml:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfigError {
    position: Option<(usize, usize)>,
    message: String,
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Config::FILE_NAME)?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for ConfigError {}

type Mistake = (Span, String);

impl Config {
    /// The file's name. It lies beside `Cargo.toml`.
    pub const FILE_NAME: &str = "restwright.toml";

    /// Reads the file at `path`, or gives `None` if there is none.
    pub fn load(path: &Path) -> Result<Option<Self>, ConfigError> {
        let message = match fs::read_to_string(path) {
            Ok(text) => return Self::parse(&text).map(Some),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                "the file is not UTF-8; save it in that encoding".to_owned()
            }
            Err(error) => format!("cannot read the file: {error}"),
        };
        Err(ConfigError { position: None, message })
    }

    /// Reads the file's text.
    pub fn parse(text: &str) -> Result<Self, ConfigError> {
        let text = text.trim_start_matches('\u{feff}');
        Self::from_toml(text).map_err(|(span, message)| {
            let before = &text[..text.floor_char_boundary(span.start)];
            let column = before.chars().rev().take_while(|&character| character != '\n').count();
            ConfigError { position: Some((before.matches('\n').count() + 1, column + 1)), message }
        })
    }

    /// A rule's severity under a guideline, after the house rules.
    pub fn severity(&self, rule: &Rule, guideline: Guideline) -> Severity {
        self.severities.get(rule.name).copied().unwrap_or_else(|| rule.severity(guideline))
    }

    fn from_toml(text: &str) -> Result<Self, Mistake> {
        let root = toml_span::parse(text)
            .map_err(|error| (error.span, format!("not valid TOML: {error}")))?;
        let mut config = Self::default();
        for (key, value) in root.as_table().into_iter().flatten() {
            match &*key.name {
                "guideline" => {
                    config.guideline =
                        Some(one_of(value, "guideline", Guideline::ALL, Guideline::name)?);
                }
                "nouns" => config.nouns = words(value)?,
                "verbs" => config.verbs = words(value)?,
                "rules" => config.severities = severities(value)?,
                other => {
                    let advice = match Rule::named(other) {
                        Some(_) => "put it under `[rules]`".to_owned(),
                        None => suggest(other, &["guideline", "nouns", "verbs", "rules"]),
                    };
                    return Err((key.span, format!("unknown key `{other}`; {advice}")));
                }
            }
        }
        Ok(config)
    }
}

fn one_of<T: Copy, const N: usize>(
    value: &Value<'_>,
    what: &str,
    choices: [T; N],
    name: fn(T) -> &'static str,
) -> Result<T, Mistake> {
    let names = choices.map(name);
    let Some(text) = value.as_str() else {
        return Err((value.span, format!("expected one of \"{}\"", names.join("\", \""))));
    };
    let unknown = || (value.span, format!("unknown {what} `{text}`; {}", suggest(text, &names)));
    choices.into_iter().find(|&choice| name(choice) == text).ok_or_else(unknown)
}

fn words(value: &Value<'_>) -> Result<Vec<String>, Mistake> {
    let mistake = |span| (span, "expected a list of words, such as [\"kine\"]".to_owned());
    let word = |item: &Value<'_>| {
        let text = item.as_str().filter(|text| text.contains(char::is_alphanumeric));
        text.map(str::to_owned).ok_or_else(|| mistake(item.span))
    };
    value.as_array().ok_or_else(|| mistake(value.span))?.iter().map(word).collect()
}

fn severities(value: &Value<'_>) -> Result<BTreeMap<&'static str, Severity>, Mistake> {
    let Some(table) = value.as_table() else {
        return Err((value.span, "expected a table `[rules]` of severities".to_owned()));
    };
    let mut severities = BTreeMap::new();
    for (key, value) in table {
        let name = &*key.name;
        let message = match Rule::named(name) {
            Some(rule) if rule.waivable => {
                let severity = one_of(value, "severity", Severity::ALL, Severity::name)?;
                severities.insert(rule.name, severity);
                continue;
            }
            Some(_) => format!("`{name}` is not a style rule, so its severity is fixed"),
            None if matches!(name, "guideline" | "nouns" | "verbs") => {
                format!("`{name}` is no rule; move it above `[rules]`")
            }
            None => format!("unknown rule `{name}`; {}", suggest(name, &Rule::style_names())),
        };
        return Err((key.span, message));
    }
    Ok(severities)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_saved_on_windows_is_read() {
        let text = "\u{feff}guideline = \"tui\"\r\nverbs = [\"frob\"]\r\n[rules]\r\nfield_case = \"off\"\r\n";
        let config = Config::parse(text).unwrap();
        assert_eq!(config.guideline, Some(Guideline::Tui));
        assert_eq!(config.verbs, ["frob"]);
        assert_eq!(config.severities["field_case"], Severity::Off);
    }

    #[test]
    fn a_mistake_is_placed_and_explained() {
        for (text, expected) in [
            ("guidline = 'tui'", "1:1: unknown key `guidline`; write `guideline`"),
            ("\nguideline = 'zalado'", "2:14: unknown guideline `zalado`; write `zalando`"),
            ("guideline = 1", "1:13: expected one of \"precepts\""),
            ("guideline = tui", "1:13: not valid TOML"),
            ("nouns = 'kine'", "expected a list of words"),
            ("nouns = ['']", "expected a list of words"),
            ("field_case = 'off'", "put it under `[rules]`"),
            ("[rules]\nfield_case = 'warn'", "unknown severity `warn`; write `warning`"),
            ("[rules]\nfeild_case = 'off'", "2:1: unknown rule `feild_case`; write `field_case`"),
            ("[rules]\nid_field = 'off'", "`id_field` is not a style rule"),
            ("[rules]\nnouns = []", "move it above `[rules]`"),
        ] {
            let message = Config::parse(text).unwrap_err().to_string();
            assert!(message.contains(expected), "{text}: {message}");
        }
    }
}
