//! TLA+ expressions, kept as blocks of text and changed only by replacing names.

use crate::layout::{Writer, row};
use crate::lexer::{Kind, Token, tokens};
use crate::symbols::{CLOSERS, OPENERS, is_tight, junction};

/// The text of an expression without comments. Its tokens have the relative columns that they had
/// in the algorithm, since bulleted lists depend on them.
pub(crate) type Expr = String;

pub(crate) fn from_tokens(tokens: &[Token<'_>]) -> Expr {
    let Some(first) = tokens.first() else { return Expr::new() };
    let edge = tokens.iter().map(|token| token.column).min().unwrap_or(0);
    // Only a bullet ties the first line to the lines below, which may start to its left.
    let is_tied = tokens.iter().any(|token| token.line == first.line && junction(token.text).is_some());
    let first_edge = if is_tied { edge } else { first.column };
    let mut writer = Writer::default();
    let mut line = first.line;
    for token in tokens {
        for _ in line..token.line {
            writer.new_line(0);
        }
        line = token.line;
        writer.pad_to((token.column - if line == first.line { first_edge } else { edge }) as usize);
        writer.put(token.text);
    }
    writer.finish()
}

/// Replaces each name, other than a record's field, for which `replacement` has a block.
pub(crate) fn substitute(expr: &str, mut replacement: impl FnMut(&str) -> Option<String>) -> Expr {
    replace_words(expr, |token, is_field| if is_field { None } else { replacement(token.text) })
}

/// Replaces each word for which `replacement` has a block. It is told whether the word stands where a
/// record's field or an instance's definition does.
///
/// A line moves right with the token that it starts under, and in an expression of several lines
/// nothing moves left. So every token stays on its side of every bullet.
pub(crate) fn replace_words(
    expr: &str,
    mut replacement: impl FnMut(&Token<'_>, bool) -> Option<String>,
) -> Expr {
    let tokens: Vec<Token<'_>> = tokens(expr).collect();
    let has_lines = expr.contains('\n');
    let mut writer = Writer::default();
    // The old column and the shift of each token that a later line can start under, left to right.
    let mut anchors: Vec<(u32, usize)> = Vec::new();
    let (mut line, mut end) = (0, 0);
    for (index, token) in tokens.iter().enumerate() {
        if token.line > line {
            (line..token.line).for_each(|_| writer.new_line(0));
            anchors.truncate(anchors.partition_point(|&(column, _)| column <= token.column));
        } else {
            writer.pad_to(writer.column() + (token.column - end) as usize);
        }
        if has_lines {
            writer.pad_to(token.column as usize + anchors.last().map_or(0, |&(_, shift)| shift));
            anchors.push((token.column, writer.column().saturating_sub(token.column as usize)));
        }
        let replaced =
            (token.kind == Kind::Word).then(|| replacement(token, is_field(&tokens, index))).flatten();
        writer.put(replaced.as_deref().unwrap_or(token.text));
        (line, end) = (token.line, token.end_column());
    }
    writer.finish()
}

fn is_field(tokens: &[Token<'_>], index: usize) -> bool {
    let Some(before) = index.checked_sub(1).map(|before| tokens[before]) else { return false };
    let is_defined = tokens.get(index + 1).is_some_and(|after| after.is_any(&[":", "|->", "↦"]));
    // Two of them are the infix operator `!!`.
    let is_of_instance = before.text == "!" && !matches!(tokens[..index], [.., Token { text: "!", .. }, _]);
    before.text == "." || is_of_instance || before.is_any(&["[", ","]) && is_defined
}

pub(crate) fn is_one_token(expr: &str) -> bool {
    tokens(expr).nth(1).is_none()
}

pub(crate) fn parenthesized(expr: &str) -> Expr {
    row(&["(", expr, ")"])
}

/// `expr` as it must be written to the right of `=` or `\in`.
pub(crate) fn right_operand(expr: &str) -> Expr {
    let mut depth = 0_usize;
    for token in tokens(expr) {
        if token.is_any(OPENERS) {
            depth += 1;
        } else if token.is_any(CLOSERS) {
            depth = depth.saturating_sub(1);
        } else if depth == 0 && !is_tight(token.text) {
            return parenthesized(expr);
        }
    }
    expr.to_owned()
}
