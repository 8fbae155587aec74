//! Why an entry has no answer.

use tlacheck_eval::{EvalError, EvalErrorKind};
use tlacheck_report::Status;
use tlacheck_syntax::Diagnostic;

/// The text to print, which may be empty.
pub(super) type Answer = Result<String, ReplError>;

/// How many of the calls that led to an error are shown, from the outermost on.
const MAX_CALLS: usize = 3;

pub(super) struct ReplError {
    pub(super) status: Status,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The text stops too early, so another line may mend it.
    pub(super) is_at_end: bool,
}

impl ReplError {
    pub(super) fn new(status: Status, diagnostic: Diagnostic) -> ReplError {
        ReplError { status, diagnostics: vec![diagnostic], is_at_end: false }
    }

    pub(super) fn usage(message: impl Into<String>) -> ReplError {
        ReplError::new(Status::Usage, Diagnostic::error(message))
    }

    /// The errors in an entry's text.
    pub(super) fn in_text(text: &str, diagnostics: Vec<Diagnostic>) -> ReplError {
        let end = text.trim_end().len();
        let stops_early = |diagnostic: &Diagnostic| match diagnostic.labels[..] {
            [(place, _), ..] if place.start as usize >= end => true,
            // An unfinished `IF` or `LET` is shown by its first and its last word.
            [(first, _), (last, _)] => {
                first.file == last.file && first.start <= last.start && last.end as usize == end
            }
            _ => false,
        };
        let is_at_end = is_in_comment(text) || diagnostics.first().is_some_and(stops_early);
        ReplError { status: Status::BadModule, diagnostics, is_at_end }
    }
}

/// Whether the text ends inside a comment in parentheses.
pub(super) fn is_in_comment(text: &str) -> bool {
    text.matches("(*").count() > text.matches("*)").count()
}

impl From<EvalError> for ReplError {
    fn from(error: EvalError) -> ReplError {
        let mut diagnostic = Diagnostic::error(error.message);
        if let Some(culprit) = error.culprit {
            let bindings: Vec<_> =
                culprit.bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            let remark =
                if bindings.is_empty() { String::new() } else { format!("where {}", bindings.join(", ")) };
            diagnostic = diagnostic.label(culprit.span, remark);
            for call in culprit.calls.iter().take(MAX_CALLS) {
                diagnostic = diagnostic.label(call.span, format!("in this use of {}", call.operator));
            }
        }
        let is_assertion = error.kind == EvalErrorKind::Assertion;
        ReplError::new(if is_assertion { Status::Assertion } else { Status::SpecEvaluation }, diagnostic)
    }
}
