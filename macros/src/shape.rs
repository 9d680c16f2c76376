//! What the syntax of a field's type and of a literal tells.

use syn::{Expr, ExprLit, ExprUnary, GenericArgument, Lit, PathArguments, Type, UnOp};

/// Mirrors the runtime's `Class`, as far as a type's name gives it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Bool,
    Integer,
    Float,
    Text,
    Id,
    List,
    Map,
}

pub struct Shape {
    /// `None` for an alias or a type of the user's, which only the compiler can tell apart.
    pub class: Option<Class>,
    pub optional: bool,
    /// The type without the `Option`s and boxes around it.
    pub inner: Type,
    /// The type without the collections either.
    pub leaf: Type,
}

impl Shape {
    pub fn of(ty: &Type) -> Self {
        let (mut inner, mut optional) = (ungrouped(ty), false);
        while let Some((name, [argument])) = parts(inner).as_ref().map(borrowed)
            && matches!(name, "Option" | "Box")
        {
            optional |= name == "Option";
            inner = argument;
        }
        let mut leaf = inner;
        while let Some(element) = element(leaf) {
            leaf = element;
        }
        Self { class: class(inner), optional, inner: inner.clone(), leaf: leaf.clone() }
    }

    /// The inner type's name without path or arguments.
    pub fn name(&self) -> String {
        parts(&self.inner).map(|(name, _)| name).unwrap_or_default()
    }

    /// The `T` of a leaf `Id<T>`.
    pub fn target(&self) -> Option<&Type> {
        let (name, arguments) = parts(&self.leaf)?;
        if let ("Id", [target]) = (&*name, &arguments[..]) { Some(target) } else { None }
    }
}

type Parts<'a> = (String, Vec<&'a Type>);

fn borrowed<'a, 'b>((name, arguments): &'b Parts<'a>) -> (&'b str, &'b [&'a Type]) {
    (name, arguments)
}

/// `macro_rules!` wraps a `$type` in invisible brackets.
fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        Type::Paren(paren) => ungrouped(&paren.elem),
        _ => ty,
    }
}

fn parts(ty: &Type) -> Option<Parts<'_>> {
    let Type::Path(path) = ty else { return None };
    let last = path.path.segments.last()?;
    let mut types = Vec::new();
    if let PathArguments::AngleBracketed(arguments) = &last.arguments {
        for argument in &arguments.args {
            if let GenericArgument::Type(ty) = argument {
                types.push(ungrouped(ty));
            }
        }
    }
    Some((last.ident.to_string(), types))
}

fn class(ty: &Type) -> Option<Class> {
    if let Type::Array(_) | Type::Slice(_) | Type::Tuple(_) = ty {
        return Some(Class::List);
    }
    Some(match borrowed(&parts(ty)?) {
        ("bool", []) => Class::Bool,
        (name, []) if integer_range(name).is_some() => Class::Integer,
        ("f32" | "f64", []) => Class::Float,
        ("String" | "char", []) => Class::Text,
        ("Id", [_]) => Class::Id,
        ("Vec" | "VecDeque" | "BTreeSet" | "HashSet", [_, ..]) => Class::List,
        ("BTreeMap" | "HashMap", [_, _, ..]) => Class::Map,
        _ => return None,
    })
}

fn element(ty: &Type) -> Option<&Type> {
    match (class(ty), borrowed(&parts(ty)?)) {
        (Some(Class::List), (_, [element, ..]))
        | (Some(Class::Map), (_, [_, element, ..]))
        | (_, ("Option" | "Box", [element])) => Some(element),
        _ => None,
    }
}

/// The least and the greatest value of the integer type of that name.
pub fn integer_range(name: &str) -> Option<(i128, u128)> {
    let (sign, bits) = name.split_at_checked(1)?;
    let unused = match bits {
        "8" => 120,
        "16" => 112,
        "32" => 96,
        "64" | "size" => 64,
        "128" => 0,
        _ => return None,
    };
    match sign {
        "i" => Some((i128::MIN >> unused, u128::MAX >> (unused + 1))),
        "u" => Some((0, u128::MAX >> unused)),
        _ => None,
    }
}

pub enum Literal {
    Bool(bool),
    /// In base ten, with its sign.
    Integer(String),
    Float(String),
    Text(String),
}

impl Literal {
    pub fn of(expr: &Expr) -> Option<Self> {
        match expr {
            Expr::Group(group) => Self::of(&group.expr),
            Expr::Lit(ExprLit { lit, .. }) => Some(match lit {
                Lit::Bool(value) => Self::Bool(value.value),
                Lit::Int(value) => Self::Integer(value.base10_digits().to_owned()),
                // `1.` is Rust but not JSON.
                Lit::Float(value) => {
                    Self::Float(value.base10_digits().trim_end_matches('.').into())
                }
                Lit::Str(value) => Self::Text(value.value()),
                Lit::Char(value) => Self::Text(value.value().into()),
                _ => return None,
            }),
            Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => match Self::of(expr)? {
                Self::Integer(digits) if !digits.starts_with('-') => {
                    Some(Self::Integer(format!("-{digits}")))
                }
                Self::Float(digits) if !digits.starts_with('-') => {
                    Some(Self::Float(format!("-{digits}")))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The number in text. A string counts if it holds one, as a decimal's bound does.
    pub fn number(&self) -> Option<&str> {
        let (Self::Integer(text) | Self::Float(text) | Self::Text(text)) = self else {
            return None;
        };
        let is_digit = |character: char| character.is_ascii_digit();
        let is_plain =
            text.trim_start_matches('-').starts_with(is_digit) && text.ends_with(is_digit);
        (is_plain && text.parse().is_ok_and(f64::is_finite)).then_some(text)
    }

    pub fn to_json(&self) -> String {
        let escape = |character: char| match character {
            '"' | '\\' => format!("\\{character}"),
            ..'\u{20}' => format!("\\u{:04x}", u32::from(character)),
            _ => character.to_string(),
        };
        match self {
            Self::Bool(value) => value.to_string(),
            Self::Integer(digits) | Self::Float(digits) => digits.clone(),
            Self::Text(text) => format!("\"{}\"", text.chars().map(escape).collect::<String>()),
        }
    }
}
