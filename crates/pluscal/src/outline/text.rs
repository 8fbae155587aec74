//! The pieces that an outline is made of.

use crate::lexer::{Kind, tokens};

/// The operators that are one token to the Java translator, and several to our lexer.
const COMPOUND_SYMBOLS: [&str; 17] = [
    "(\\X)", "(+)", "(-)", "(.)", "(/)", ">>_", "]_", "^+", "^*", "^#", "&&", "//", "^^", "$$", "??", "%%",
    "!!",
];

/// A line end inside an expression. Unlike `\n`, it is not followed by indentation.
pub(super) const BREAK: char = '\r';

/// `text` after `head`, with its later lines indented by as much.
pub(super) fn under(head: &str, text: &str) -> String {
    format!("{head}{}", text.replace('\n', &format!("\n{}", " ".repeat(head.len()))))
}

pub(super) fn sequence(items: impl IntoIterator<Item = String>) -> String {
    under("<<", &Vec::from_iter(items).join(", \n")) + ">>"
}

pub(super) fn quoted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    format!("<<{}>>", Vec::from_iter(names.into_iter().map(|name| format!("\"{name}\""))).join(", "))
}

pub(super) fn relation(is_set: bool) -> &'static str {
    if is_set { r#""\\in""# } else { r#""=""# }
}

/// The tokens as strings. Each conjunction and disjunction has its column.
pub(super) fn expression(expr: &str) -> String {
    let edge = tokens(expr).map(|token| token.column).min().unwrap_or(0);
    let (mut text, mut line, mut end) = (String::new(), None, 0);
    for token in tokens(expr) {
        let rest = &expr[(token.span.start as usize).max(end)..];
        if token.span.end as usize <= end {
            continue;
        }
        let compound = COMPOUND_SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
        let word = compound.copied().unwrap_or(&expr[expr.len() - rest.len()..token.span.end as usize]);
        end = expr.len() - rest.len() + word.len();
        if let Some(before) = line.replace(token.line) {
            text.extend((before..token.line).map(|_| BREAK));
            text += ", ";
        }
        let column = token.column - edge;
        text += &match word {
            _ if token.kind == Kind::String => format!(r#""\"", {word}, "\"""#),
            "\\/" => format!(r#""(col{column}) \\/""#),
            "/\\" => format!(r#""(col{column}) /\\""#),
            _ if word.starts_with('\\') => format!("\"\\{word}\""),
            _ => format!("\"{word}\""),
        };
    }
    format!("<< {text} >>")
}

/// Each part is a variable, its selector and its value. They appear in the order of the variables.
pub(super) fn assignment<'a>(parts: impl IntoIterator<Item = [&'a str; 3]>) -> String {
    let mut parts = Vec::from_iter(parts);
    parts.sort_by_key(|&[variable, ..]| variable);
    let parts = parts.into_iter().map(|[variable, selector, value]| {
        let (selector, value) = (expression(selector), expression(value));
        format!("[lhs |-> [var |-> \"{variable}\", sub |-> {selector}],\n rhs |-> {value}]")
    });
    format!("[type |-> \"assignment\",\n{}]", under(" ass  |-> ", &sequence(parts)))
}

pub(super) fn goto(label: &str) -> String {
    assignment([["pc", "", &format!("\"{label}\"")]])
}
