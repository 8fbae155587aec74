//! Pieces that many messages share.

use tlacheck_syntax::{Diagnostic, nearest};

/// `diagnostic`, with the candidate nearest to `name` as its help if one is near.
pub(crate) fn with_nearest<'a>(
    diagnostic: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    match nearest(name, candidates) {
        Some(other) => diagnostic.help(format!("Did you mean `{other}`?")),
        None => diagnostic,
    }
}

/// `no arguments`, `1 argument`, `2 arguments`.
pub(crate) fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}
