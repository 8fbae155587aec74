//! Why a line of a log cannot be understood.

use tlacheck_eval::LoggedFlaw;

/// Each message is one or two sentences.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LogFault {
    #[error("The log has no entries.")]
    Empty,
    #[error("The entry is longer than {0} MiB.")]
    TooLong(usize),
    #[error("The text is not UTF-8.")]
    Encoding,
    /// The reader's own message.
    #[error("{0}")]
    Json(String),
    #[error("Expected {0} in the ITF trace.")]
    Itf(&'static str),
    #[error("The trace is too long for the step that closes its loop to be checked. Remove \"loop\".")]
    DistantLoop,
    #[error("The operator that maps lines has no value for this one{place}. {message}")]
    Map { message: String, place: String },
    #[error("{what} must be {wanted}, but it is {found}.")]
    Kind { what: &'static str, wanted: &'static str, found: String },
    #[error("The key {key:?} is none of \"action\", \"args\" and \"state\". {advice}")]
    UnknownKey { key: String, advice: String },
    #[error("The next-state relation has no action {name:?}. {advice}")]
    UnknownAction { name: String, advice: String },
    #[error("The spec has no variable {name:?}. {advice}")]
    UnknownVariable { name: String, advice: String },
    #[error("The key {0:?} is no variable and no path into one, such as \"log[n1][2].term\".")]
    Path(String),
    #[error("\"args\" needs the name of an action.")]
    ArgumentsAlone,
    #[error("The arguments {given} do not fit the action {signature}.")]
    Arguments { given: String, signature: String },
    #[error("null has no value in TLA+. Leave out what is not known, or use --map to give it a value.")]
    Null,
    #[error("The number {0} is no integer of 64 bits.")]
    Number(String),
    #[error("The tag {0:?} needs {1}.")]
    Tag(String, &'static str),
}

impl From<LoggedFlaw> for LogFault {
    fn from(flaw: LoggedFlaw) -> LogFault {
        match flaw {
            LoggedFlaw::Null => LogFault::Null,
            LoggedFlaw::Number(digits) => LogFault::Number(shortened(&digits)),
            LoggedFlaw::Tag(tag, wanted) => LogFault::Tag(tag, wanted),
        }
    }
}

/// The start of a user's text, for a message.
pub(super) fn shortened(text: &str) -> String {
    const SHOWN: usize = 80;
    text.char_indices().nth(SHOWN).map_or_else(|| text.to_owned(), |(end, _)| format!("{} ...", &text[..end]))
}

/// Names what `name` may be a misspelling of, or else gives other advice.
pub(super) fn advice<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    otherwise: impl FnOnce() -> String,
) -> String {
    tlacheck_syntax::nearest(name, known)
        .map_or_else(otherwise, |nearest| format!("Did you mean {nearest:?}?"))
}
