//! Errors and warnings that point into source files.

use crate::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// The problems that editors and TLC's message codes tell apart from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A module's file cannot be read or parsed.
    UnreadableModule,
    /// A module is nowhere, or needs itself.
    MissingModule,
    /// `EXTENDS` brings in a second definition of a name.
    ExtendedTwice,
    InstancedTwice,
    /// A PlusCal algorithm was edited after it was translated.
    AlgorithmEdited,
    TranslationEdited,
    AlgorithmAndTranslationEdited,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// Places with a remark each, which may be empty. The first is where the problem is.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    pub cause: Option<Cause>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            help: None,
            cause: None,
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub fn label(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.labels.push((span, remark.into()));
        self
    }

    pub fn because(self, cause: Cause) -> Self {
        Diagnostic { cause: Some(cause), ..self }
    }

    /// The same, pointing at [what the user wrote](Sources::written).
    pub fn at_written_places(mut self, sources: &Sources) -> Self {
        self.labels.iter_mut().for_each(|(span, _)| *span = sources.written(*span));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}
