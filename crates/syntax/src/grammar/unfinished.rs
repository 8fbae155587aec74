//! Forms such as `IF` and brackets, of which a later part is missing altogether.

use super::State;
use crate::Diagnostic;
use crate::lexer::{Kind, Kinds, Token};

struct Form {
    openers: Kinds,
    parts: Kinds,
    /// What is said after the opener.
    fault: &'static str,
    help: Option<&'static str>,
}

const FORMS: [Form; 4] = [
    Form {
        openers: Kinds::of(&[Kind::If]),
        parts: Kinds::of(&[Kind::Then]),
        fault: "has no `THEN`",
        help: Some("A conditional is `IF c THEN a ELSE b`."),
    },
    Form {
        openers: Kinds::of(&[Kind::If]),
        parts: Kinds::of(&[Kind::Else]),
        fault: "has no `ELSE`",
        help: Some(
            "An `IF` needs a value in both cases. In an action, `ELSE UNCHANGED x` leaves `x` as it is.",
        ),
    },
    Form {
        openers: Kinds::of(&[Kind::Let]),
        parts: Kinds::of(&[Kind::In]),
        fault: "has no `IN`",
        help: Some("Write `LET name == value IN expression`."),
    },
    Form { openers: Kinds::OPENERS, parts: Kinds::CLOSERS, fault: "is never closed", help: None },
];

/// The error, if the next token ends a form whose missing part does not come later either.
/// If it does come, the fault is in the indentation or in the token itself.
pub(super) fn unfinished(state: &State<'_>) -> Option<Diagnostic> {
    let (before, after) = state.tokens.split_at(state.next);
    let form = FORMS.iter().find(|form| form.parts.iter().any(|part| state.expected.contains(part)))?;
    if unmatched(after.iter(), form.parts, form.openers).is_some() {
        return None;
    }
    let opener = unmatched(before.iter().rev(), form.openers, form.parts)?;
    let error = Diagnostic::error(format!("This `{}` {}.", state.text(opener), form.fault));
    let error = error.at(state.span(opener)).label(state.span(before.last()?), "it ends after this");
    Some(Diagnostic { help: form.help.map(str::to_owned), ..error })
}

/// The innermost bracket that is open before the next token.
pub(super) fn open_bracket<'a>(state: &State<'a>) -> Option<&'a Token> {
    unmatched(state.tokens[..state.next].iter().rev(), Kinds::OPENERS, Kinds::CLOSERS)
}

/// The first of the `wanted` tokens that does not pair with one of the `partners` before it.
fn unmatched<'a>(
    mut tokens: impl Iterator<Item = &'a Token>,
    wanted: Kinds,
    partners: Kinds,
) -> Option<&'a Token> {
    let mut depth = 0;
    tokens.find(|token| {
        depth += i32::from(partners.contains(token.kind)) - i32::from(wanted.contains(token.kind));
        depth < 0
    })
}
