//! A JSON tree as YAML.
//!
//! The YAML crates quote by the rules of 1.2, and many OpenAPI tools read 1.1, where a bare `on`
//! is a boolean and a bare date is no string. This quotes whatever either could misread.

use std::fmt::Write;

use serde_json::Value;

pub(crate) fn to_yaml(tree: &Value) -> String {
    let mut out = String::new();
    write(tree, 0, &mut out);
    out
}

/// The first line is indented already.
fn write(value: &Value, depth: usize, out: &mut String) {
    let indent = "  ".repeat(depth);
    let indents = std::iter::once("").chain(std::iter::repeat(indent.as_str()));
    match value {
        Value::Object(members) if !members.is_empty() => {
            for ((name, member), own) in members.iter().zip(indents) {
                out.extend([own, &string(name), ":"]);
                out.extend(if is_block(member) { ["\n  ", &indent] } else { [" ", ""] });
                write(member, depth + 1, out);
            }
        }
        Value::Array(items) if !items.is_empty() => {
            for (item, own) in items.iter().zip(indents) {
                out.extend([own, "- "]);
                write(item, depth + 1, out);
            }
        }
        Value::String(text) => out.extend([&string(text), "\n"]),
        Value::Number(number) => out.extend([&float_for_both(number.to_string()), "\n"]),
        scalar => out.extend([&scalar.to_string(), "\n"]),
    }
}

fn is_block(value: &Value) -> bool {
    match value {
        Value::Object(members) => !members.is_empty(),
        Value::Array(items) => !items.is_empty(),
        _ => false,
    }
}

/// YAML 1.1 knows an exponent only after a point, and with a sign.
fn float_for_both(number: String) -> String {
    let Some((mantissa, exponent)) = number.split_once('e') else { return number };
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['-', '+']) { "" } else { "+" };
    format!("{mantissa}{point}e{sign}{exponent}")
}

fn string(text: &str) -> String {
    const KEYWORDS: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];
    let is_plain = text
        .starts_with(|first: char| first.is_ascii_alphabetic() || "/$".contains(first))
        && text
            .chars()
            .all(|letter| letter.is_ascii_alphanumeric() || " _-./,$+{}".contains(letter))
        && !text.ends_with(' ')
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text));
    if is_plain {
        return text.to_owned();
    }
    // A JSON string is a YAML one, but for what YAML takes as a line break or as unprintable.
    let mut quoted = String::new();
    for letter in Value::from(text).to_string().chars() {
        match letter {
            '\u{7f}'..='\u{9f}'
            | '\u{2028}'
            | '\u{2029}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                let _infallible = write!(quoted, "\\u{:04x}", u32::from(letter));
            }
            _ => quoted.push(letter),
        }
    }
    quoted
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_what_either_version_could_misread() {
        let tree = serde_json::json!({
            "200": { "a": [], "b": [[1, 1e30], { "c": "2026-03-01", "d": "a: b\u{85}" }] },
            "on": "Plain text.",
        });
        let expected = r#""200":
  a: []
  b:
    - - 1
      - 1.0e+30
    - c: "2026-03-01"
      d: "a: b\u0085"
"on": Plain text.
"#;
        assert_eq!(super::to_yaml(&tree), expected);
    }
}
