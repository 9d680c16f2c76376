//! Scores the word checks on lists of names.
//!
//! `cargo run -p restwright-rules --example score_words -- FOLDER [--mistakes]`, where the folder
//! holds `plural.txt`, `singular.txt` and `verbs.txt`, one name a line.

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use restwright_rules::words::Lexicon;

/// Each list, and whether its names should be refused as collections.
const LISTS: [(&str, bool); 3] =
    [("plural.txt", false), ("singular.txt", true), ("verbs.txt", true)];

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let outcome = match arguments.as_slice() {
        [folder] => score(Path::new(folder), false),
        [folder, flag] if flag == "--mistakes" => score(Path::new(folder), true),
        _ => Err("usage: score_words FOLDER [--mistakes]".to_owned()),
    };
    outcome
        .inspect_err(|message| eprintln!("{message}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn score(folder: &Path, show_mistakes: bool) -> Result<(), String> {
    let english = Lexicon::default();
    let is_refused = |name: &str| !english.is_plural(name) || english.leading_verb(name).is_some();
    for (file, should_be_refused) in LISTS {
        let path = folder.join(file);
        let text =
            fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        let (refused, accepted): (Vec<_>, Vec<_>) =
            text.split_whitespace().partition(|name| is_refused(name));
        let total = refused.len() + accepted.len();
        if total == 0 {
            return Err(format!("{} holds no names", path.display()));
        }
        let percent = 100.0 * refused.len() as f64 / total as f64;
        println!("{file}: {} of {total} refused ({percent:.1}%)", refused.len());
        if show_mistakes {
            for name in if should_be_refused { accepted } else { refused } {
                println!("  {name}");
            }
        }
    }
    Ok(())
}
