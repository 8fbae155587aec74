//! Characters that are not TLA+, most of them left by a word processor.

use crate::{Diagnostic, advice_for};

pub(super) fn is_curly_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„' | '‟' | '«' | '»')
}

pub(super) fn is_space(character: char) -> bool {
    !character.is_ascii() && character.is_whitespace() || is_invisible(character)
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// How much of `text`, which begins with `first`, one error covers.
pub(super) fn extent(text: &str, first: char) -> usize {
    let rest = &text[first.len_utf8()..];
    let more = if is_curly_quote(first) {
        let end = rest.char_indices().find(|(_, next)| is_curly_quote(*next) || matches!(next, '"' | '\n'));
        end.filter(|(_, next)| *next != '\n').map_or(0, |(offset, quote)| offset + quote.len_utf8())
    } else {
        rest.len() - rest.trim_start_matches(first).len()
    };
    first.len_utf8() + more
}

pub(super) fn explain(character: char) -> Diagnostic {
    let (what, remedy) = match character {
        _ if is_curly_quote(character) => ("a curly quote", "Write a straight quote, \"."),
        '‘' | '’' | '′' | '´' => {
            ("a curly quote or an accent", "Write ' for a prime, and \" around a string.")
        }
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", "Write an ordinary space."),
        _ if is_invisible(character) => ("an invisible character", "Delete it."),
        _ if is_space(character) => ("a typographic space", "Write an ordinary space."),
        '‐'..='―' | '−' => ("a typographic dash", "Write it with the plain hyphen, -."),
        _ => return unknown(character),
    };
    let code = u32::from(character);
    Diagnostic::error(format!("The code has {what} (U+{code:04X}), as word processors leave them."))
        .help(remedy)
}

fn unknown(character: char) -> Diagnostic {
    let code = u32::from(character);
    let shown = if character.is_control() { String::new() } else { format!("`{character}` ") };
    let error = Diagnostic::error(format!("The character {shown}(U+{code:04X}) is not part of TLA+."));
    if character.is_alphabetic() {
        return error.help("Names are made of ASCII letters, digits and `_`.");
    }
    Diagnostic { help: advice_for(&character.to_string()).map(str::to_owned), ..error }
}
