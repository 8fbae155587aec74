//! `-suppressMessages` and `-messagesAsErrors`: what becomes of a warning, by TLC's code for it.

use clap::Args;
use tlacheck_semantic::Model;
use tlacheck_syntax::{Cause, Diagnostic, Severity};

use super::error::FlagError;

/// The code of every warning that has no code of its own.
const GENERAL: u32 = 1000;
const LIVENESS_WITH_SYMMETRY: u32 = 2279;
const LIVENESS_WITH_CONSTRAINTS: u32 = 2284;
const CAUSES: [(Cause, u32); 5] = [
    (Cause::ExtendedTwice, 4800),
    (Cause::InstancedTwice, 4801),
    (Cause::AlgorithmAndTranslationEdited, 4803),
    (Cause::AlgorithmEdited, 4804),
    (Cause::TranslationEdited, 4805),
];
/// The warnings of TLC about a model that are never given here.
const NOT_GIVEN: [u32; 12] = [2139, 2140, 2141, 2143, 2144, 2149, 2156, 2255, 2258, 2259, 2300, 4802];

#[derive(Debug, Args)]
pub(super) struct MessageCodes {
    /// Leave out the messages that have these codes of TLC's
    #[arg(long = "suppressMessages", value_name = "CODES", value_delimiter = ',', value_parser = code)]
    pub(super) suppressed: Vec<u32>,
    /// Fail at the warnings that have these codes of TLC's
    #[arg(long = "messagesAsErrors", value_name = "CODES", value_delimiter = ',', value_parser = code)]
    elevated: Vec<u32>,
}

fn code(text: &str) -> Result<u32, FlagError> {
    text.trim()
        .parse()
        .map_err(|_| FlagError::Expected("numbers with commas between them, such as 4800,4804"))
}

impl MessageCodes {
    /// The warning as it is to be shown, if at all. A code in both lists gives an error.
    pub(super) fn judge(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let entry = CAUSES.iter().find(|(cause, _)| Some(*cause) == diagnostic.cause);
        let code = entry.map_or(GENERAL, |&(_, code)| code);
        match diagnostic.severity {
            Severity::Warning if self.elevated.contains(&code) => Some(as_error(diagnostic)),
            Severity::Warning if self.suppressed.contains(&code) => None,
            _ => Some(diagnostic.clone()),
        }
    }

    pub(super) fn judge_all(&self, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
        diagnostics.iter().filter_map(|diagnostic| self.judge(diagnostic)).collect()
    }

    /// The error, if one was asked for, about a model whose temporal properties are being checked.
    pub(super) fn liveness_error(&self, model: &Model) -> Option<Diagnostic> {
        let checks = &model.checks;
        let is_constrained = !checks.constraints.is_empty() || !checks.action_constraints.is_empty();
        let hazards = [
            (LIVENESS_WITH_SYMMETRY, checks.symmetry.is_some(), "SYMMETRY"),
            (LIVENESS_WITH_CONSTRAINTS, is_constrained, "a constraint"),
        ];
        let (code, _, what) =
            hazards.iter().find(|(code, holds, _)| *holds && self.elevated.contains(code))?;
        let message =
            format!("Temporal properties are checked under {what}, and message {code} is an error.");
        Some(Diagnostic::error(message))
    }

    /// One for each code that cannot fail a run although it was asked to.
    pub(super) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.elevated.iter().filter(|code| NOT_GIVEN.contains(code)).map(|code| {
            Diagnostic::warning(format!(
                "tlacheck does not look for TLC's warning {code}, so it cannot fail the run."
            ))
        })
    }
}

pub(super) fn as_error(warning: &Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Error, ..warning.clone() }
}

pub(super) fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}
