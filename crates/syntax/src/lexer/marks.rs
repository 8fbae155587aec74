//! Marks on tokens whose role shows only further on, so that the grammar never has to go back.

use super::{Kind, Kinds, Token};

/// An open bracket.
struct Open {
    index: usize,
    /// How many quantifiers directly inside it still wait for their `:`.
    quantifiers: usize,
}

const QUANTIFIERS: Kinds =
    Kinds::of(&[Kind::Forall, Kind::Exists, Kind::TemporalForall, Kind::TemporalExists, Kind::Choose]);

/// Marks the first token of each definition, the `[` of `[A]_v` and the `{` of `{a : b}`.
pub(super) fn mark(tokens: &mut [Token]) {
    let mut open: Vec<Open> = Vec::new();
    let mut last_opener = None;
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        let is_selector = index > 0 && tokens[index - 1].kind == Kind::Bang;
        match (kind, open.last_mut()) {
            (Kind::LeftAngle | Kind::RightAngle | Kind::Colon, _) if is_selector => {}
            (Kind::Defines, _) => {
                if let Some(start) = definition_start(&tokens[..index], last_opener) {
                    tokens[start].starts_definition = true;
                }
            }
            (Kind::Colon, Some(inner)) if inner.quantifiers > 0 => inner.quantifiers -= 1,
            (Kind::Colon, Some(inner)) if tokens[inner.index].kind == Kind::LeftBrace => {
                tokens[inner.index].kind = Kind::ComprehensionBrace;
            }
            (_, Some(inner)) if QUANTIFIERS.contains(kind) => inner.quantifiers += 1,
            (_, Some(inner)) if Kinds::CLOSERS.contains(kind) => {
                if (tokens[inner.index].kind, kind) == (Kind::LeftBracket, Kind::RightBracketSub) {
                    tokens[inner.index].kind = Kind::ActionBracket;
                }
                last_opener = open.pop().map(|closed| closed.index);
            }
            _ if Kinds::OPENERS.contains(kind) => open.push(Open { index, quantifiers: 0 }),
            _ => {}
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
