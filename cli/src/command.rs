//! The command line: its arguments, its output and its exit status.

use std::fmt::Display;
use std::io::{self, Write as _};
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum};
use restwright_rules::naming::closest;
use restwright_rules::{Checker, Config, Guideline, Rule, Severity};
use serde_json::json;

use crate::diff::breaking_changes;
use crate::document::{self, Document};
use crate::error::{Error, Result};
use crate::lint;

/// The exit status when the input cannot be judged. clap uses the same for bad arguments.
const CANNOT_RUN: u8 = 2;

/// Checks OpenAPI 3.0 and 3.1 documents, in JSON or YAML.
#[derive(Parser)]
#[command(name = "restwright", version)]
#[command(
    after_help = "Exit status: 0 passed, 1 errors or breaking changes found, 2 could not check."
)]
enum Command {
    /// Check a document against a guideline
    Lint {
        /// The document, or `-` for standard input
        file: PathBuf,
        /// Default: the document's own, else that of restwright.toml, else precepts
        #[arg(long, value_parser = guideline_parser())]
        guideline: Option<Guideline>,
        /// Default: the nearest restwright.toml above the document, else the working directory's
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
        /// Fail on warnings too
        #[arg(long)]
        deny_warnings: bool,
        /// How to print the findings
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// List the changes that break clients of OLD
    Diff {
        /// The document that clients were written against, or `-` for standard input
        old: PathBuf,
        /// The document that replaces it, or `-` for standard input
        new: PathBuf,
        /// How to print the changes
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Say what a rule demands and why
    Explain {
        /// The rule's name; without it, all rules are listed
        rule: Option<String>,
    },
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

fn guideline_parser() -> impl TypedValueParser<Value = Guideline> {
    PossibleValuesParser::new(Guideline::ALL.map(Guideline::name))
        .try_map(|name| Guideline::named(&name).ok_or("unknown guideline"))
}

struct Outcome {
    output: String,
    has_passed: bool,
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Lint { file, guideline, config, deny_warnings, format } => {
            let fails_at = if deny_warnings { Severity::Warning } else { Severity::Error };
            lint(&file, guideline, config.as_deref(), fails_at, format)
        }
        Command::Diff { old, new, format } => diff(&old, &new, format),
        Command::Explain { rule } => {
            explain(rule.as_deref()).map(|output| Outcome { output, has_passed: true })
        }
    };
    let printed =
        outcome.and_then(|outcome| match io::stdout().write_all(outcome.output.as_bytes()) {
            // A reader such as `head` may leave early; the verdict stands.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new("standard output", error))
            }
            _ => Ok(outcome.has_passed),
        });
    match printed {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::from(CANNOT_RUN)
        }
    }
}

fn lint(
    file: &Path,
    guideline: Option<Guideline>,
    config: Option<&Path>,
    fails_at: Severity,
    format: Format,
) -> Result<Outcome> {
    let document = open(file)?;
    let config = match config {
        Some(path) => {
            read_config(path)?.ok_or_else(|| Error::new(path.display(), "there is no such file"))?
        }
        None => nearest_config(file)?,
    };
    let guideline = match guideline {
        Some(guideline) => guideline,
        None => lint::declared_guideline(&document)?.or(config.guideline).unwrap_or_default(),
    };
    let findings = lint::lint(&document, guideline, &config)?;
    let [errors, warnings] = [Severity::Error, Severity::Warning]
        .map(|severity| findings.iter().filter(|finding| finding.severity == severity).count());
    let output = match format {
        Format::Text => format!(
            "{}{}, {} under {guideline}\n",
            lines(&findings),
            count(errors, "error"),
            count(warnings, "warning")
        ),
        Format::Json => format!(
            "{:#}\n",
            json!({ "guideline": guideline.name(), "errors": errors, "warnings": warnings, "findings": findings })
        ),
    };
    Ok(Outcome { output, has_passed: findings.iter().all(|finding| finding.severity < fails_at) })
}

fn diff(old: &Path, new: &Path, format: Format) -> Result<Outcome> {
    let changes = breaking_changes(&open(old)?, &open(new)?)?;
    let output = match format {
        Format::Text => format!("{}{}\n", lines(&changes), count(changes.len(), "breaking change")),
        Format::Json => format!("{:#}\n", json!({ "changes": changes })),
    };
    Ok(Outcome { output, has_passed: changes.is_empty() })
}

fn explain(name: Option<&str>) -> Result<String> {
    let Some(name) = name else {
        return Ok(lines(Rule::all().map(|rule| format!("{:22}{}", rule.name, rule.summary))));
    };
    let rule = Rule::named(&name.to_lowercase().replace('-', "_")).ok_or_else(|| {
        let advice = match closest(name, Rule::all().map(|rule| rule.name)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "`restwright explain` lists them".to_owned(),
        };
        Error::new(name, format!("there is no such rule; {advice}"))
    })?;
    let stances = lines(Guideline::ALL.map(|guideline| {
        let citation = rule.citation(guideline).unwrap_or_default();
        format!("  {guideline:10}{:9}{citation}", rule.severity(guideline)).trim_end().to_owned()
    }));
    let checker = match rule.checker {
        Checker::Macro => "Checked at compile time.",
        Checker::Linter => "Checked by `restwright lint`.",
    };
    let waiver =
        if rule.waivable { "It can be waived, with a reason." } else { "It cannot be waived." };
    Ok(format!(
        "{}: {}\n\n{}\n\n{stances}\n{checker} {waiver}\n",
        rule.name, rule.summary, rule.explanation
    ))
}

fn open(path: &Path) -> Result<Document> {
    if path != "-" {
        return Document::load(path);
    }
    let name = Path::new("<stdin>");
    Document::parse(name, &document::decode(name, io::stdin())?)
}

fn nearest_config(file: &Path) -> Result<Config> {
    let file = file
        .canonicalize()
        .or_else(|_| path::absolute(file))
        .map_err(|error| Error::new(file.display(), error))?;
    let folders = file.ancestors().skip(1).chain([Path::new(".")]);
    let mut found =
        folders.filter_map(|folder| read_config(&folder.join(Config::FILE_NAME)).transpose());
    found.next().unwrap_or_else(|| Ok(Config::default()))
}

fn read_config(path: &Path) -> Result<Option<Config>> {
    Config::load(path).map_err(|error| {
        // The message starts with the usual name, which does not say which file it was.
        let message = error.to_string();
        let (position, cause) = message
            .trim_start_matches(Config::FILE_NAME)
            .split_once(": ")
            .unwrap_or(("", &message));
        Error::new(format_args!("{}{position}", path.display()), cause)
    })
}

fn lines(items: impl IntoIterator<Item: Display>) -> String {
    items.into_iter().map(|item| format!("{item}\n")).collect()
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
