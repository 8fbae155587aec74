//! The pieces that an outline is made of.

use crate::lexer::{Kind, leading_symbol, tokens};

/// The operators that are one token to the Java translator, and several to our lexer.
const COMPOUND_SYMBOLS: [&str; 17] = [
    "(\\X)", "(+)", "(-)", "(.)", "(/)", ">>_", "]_", "^+", "^*", "^#", "&&", "//", "^^", "$$", "??", "%%",
    "!!",
];

/// A line end inside an expression. Unlike `\n`, it is not followed by indentation.
const BREAK: char = '\r';

/// These are no characters of any text. The first is followed by a letter that tells by how much the
/// lines are indented from there to the second. To indent at once would copy the spaces at each level.
const INDENT: char = '\u{fdd0}';
const OUTDENT: char = '\u{fdd1}';

/// `text` after `head`, with its later lines indented by as much, once it goes through [`render`].
pub(super) fn under(head: &str, text: &str) -> String {
    let width = char::from(b'A' + head.len() as u8);
    [head, String::from_iter([INDENT, width]).as_str(), text, OUTDENT.encode_utf8(&mut [0; 4])].concat()
}

/// Gives `write` the text in pieces. Most of it is indentation, so it can be very long.
pub(super) fn render(outline: &str, mut write: impl FnMut(&str)) {
    const PIECE_BYTES: usize = 4096;
    let (mut text, mut spaces, mut widths) = (String::new(), String::new(), Vec::new());
    let mut rest = outline;
    while let Some(place) = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r' | 0xef)) {
        text += &rest[..place];
        let mut characters = rest[place..].chars();
        match characters.next() {
            Some('\n') => text.extend(["\n", &spaces]),
            Some(BREAK) => text.push('\n'),
            Some(INDENT) => {
                widths.push(spaces.len());
                let width = characters.next().map_or(0, |letter| (letter as u8).saturating_sub(b'A'));
                spaces.extend(std::iter::repeat_n(' ', width.into()));
            }
            Some(OUTDENT) => spaces.truncate(widths.pop().unwrap_or(0)),
            other => text.extend(other),
        }
        rest = characters.as_str();
        if text.len() >= PIECE_BYTES {
            write(&text);
            text.clear();
        }
    }
    write(&(text + rest));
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
        let compound =
            (token.kind == Kind::Symbol).then(|| leading_symbol(rest, &COMPOUND_SYMBOLS)).flatten();
        let word = compound.unwrap_or(&expr[expr.len() - rest.len()..token.span.end as usize]);
        end = expr.len() - rest.len() + word.len();
        if let Some(before) = line.replace(token.line) {
            text.extend((before..token.line).map(|_| BREAK));
            text += ", ";
        }
        let column = token.column - edge;
        match word {
            _ if token.kind == Kind::String => text.extend([r#""\"", "#, word, r#", "\"""#]),
            "\\/" => text += &format!(r#""(col{column}) \\/""#),
            "/\\" => text += &format!(r#""(col{column}) /\\""#),
            _ if word.starts_with('\\') => text.extend(["\"\\", word, "\""]),
            _ => text.extend(["\"", word, "\""]),
        }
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
