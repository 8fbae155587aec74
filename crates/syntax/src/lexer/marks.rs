//! Marks on tokens whose role shows only further on, so that the grammar never has to go back.

use super::{Kind, Kinds, Token};

/// Marks the first token of each definition and the `[` of each `[A]_v`.
pub(super) fn mark(tokens: &mut [Token]) {
    let mut open = Vec::new();
    let mut last_opener = None;
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        if index > 0
            && tokens[index - 1].kind == Kind::Bang
            && kind != Kind::LeftParen
            && kind != Kind::LeftBracket
        {
            // The selectors `!<<` and `!>>` are not brackets.
            continue;
        }
        if Kinds::OPENERS.contains(kind) {
            open.push(index);
        } else if Kinds::CLOSERS.contains(kind) {
            last_opener = open.pop();
            if let Some(opener) = last_opener
                && (tokens[opener].kind, kind) == (Kind::LeftBracket, Kind::RightBracketSub)
            {
                tokens[opener].kind = Kind::ActionBracket;
            }
        } else if kind == Kind::Defines
            && let Some(start) = definition_start(&tokens[..index], last_opener)
        {
            tokens[start].starts_definition = true;
        }
    }
}

/// Where the left side begins that `before` ends with.
fn definition_start(before: &[Token], last_opener: Option<usize>) -> Option<usize> {
    let is_name = |token: &Token| token.kind == Kind::Identifier;
    // An operator after one of these is a whole argument, and belongs to the unit before.
    let takes_symbol =
        |token: &Token| matches!(token.kind, Kind::Gets | Kind::Def | Kind::Comma | Kind::Bang);
    let length = match before {
        [.., last] if matches!(last.kind, Kind::RightParen | Kind::RightBracket) => {
            return last_opener?.checked_sub(1).filter(|name| is_name(&before[*name]));
        }
        [.., name, symbol] if is_name(name) && symbol.operator.is_some_and(|symbol| symbol.is_postfix()) => 2,
        [.., last] if !is_name(last) => return None,
        [] => return None,
        [.., left, symbol, _] if is_name(left) && is_infix_of_definition(symbol) => 3,
        [.., earlier, _, _] if takes_symbol(earlier) => 1,
        [.., symbol, _] if symbol.operator.is_some_and(|symbol| symbol.is_prefix()) => 2,
        _ => 1,
    };
    Some(before.len() - length)
}

/// A bullet followed by `x ==` is more likely a mistyped `=` than a definition of `/\`.
fn is_infix_of_definition(symbol: &Token) -> bool {
    let is_bullet = symbol.starts_line && matches!(symbol.kind, Kind::And | Kind::Or);
    symbol.operator.is_some_and(|symbol| symbol.is_infix()) && !is_bullet
}
