//! Bulleted lists whose shape depends on how wide a tab is.

use super::{Kind, Kinds, Token};
use crate::source::column_after;

/// The width that editors commonly give a tab, where TLC gives it eight columns.
const NARROW_TAB: u32 = 4;

/// Pairs of bullets, by index, that line up in one way for TLC and in another with narrow tabs.
/// Each definition has one pair at most.
pub(crate) fn ambiguous_bullets(text: &str, tokens: &[Token]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    if !text.contains('\t') {
        return pairs;
    }
    // The bullets of the open lists, each with its column for narrow tabs.
    let mut open: Vec<(usize, u32)> = Vec::new();
    let (mut narrow, mut counted, mut reported) = (1, 0, false);
    for (index, token) in tokens.iter().enumerate() {
        let passed = &text[counted..token.start as usize];
        narrow = match passed.rsplit_once('\n') {
            Some((_, line)) => column_after(1, line.as_bytes(), NARROW_TAB),
            None => column_after(narrow, passed.as_bytes(), NARROW_TAB),
        };
        counted = token.start as usize;
        if token.starts_definition || Kinds::UNIT_STARTS.contains(token.kind) || token.kind == Kind::Step {
            open.clear();
            reported = false;
        }
        if reported || !is_bullet(tokens, index) {
            continue;
        }
        while let Some(&(above, above_narrow)) = open.last() {
            let order = tokens[above].column.cmp(&token.column);
            if order != above_narrow.cmp(&narrow) && (order.is_eq() || above_narrow == narrow) {
                pairs.push((above, index));
                reported = true;
            }
            if order.is_lt() || reported {
                break;
            }
            open.pop();
        }
        open.push((index, narrow));
    }
    pairs
}

/// A `/\` or `\/` that begins a line, or has no operand to its left.
fn is_bullet(tokens: &[Token], index: usize) -> bool {
    let ends_operand = |token: &Token| {
        Kinds::CLOSERS.contains(token.kind)
            || matches!(token.kind, Kind::Identifier | Kind::Number | Kind::String | Kind::At)
            || token.operator.is_some_and(|operator| operator.is_postfix())
    };
    let token = &tokens[index];
    matches!(token.kind, Kind::And | Kind::Or)
        && (token.starts_line || !tokens[..index].last().is_some_and(ends_operand))
}
