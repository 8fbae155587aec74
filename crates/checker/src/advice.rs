//! Advice on the likely cause of what a run has shown.

use tlacheck_eval::EvalErrorKind;
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

use crate::event::{Coverage, Finding, Phase, Problem};

/// Adds to the message of an error that a variable without a value has caused.
pub(crate) fn add_to(finding: &mut Finding, model: &Model) {
    if let Problem::Evaluation { during: Phase::Init | Phase::Next, error } = &mut finding.problem
        && error.kind == EvalErrorKind::Undefined
        && let Some(advice) =
            error.culprit.as_ref().and_then(|culprit| model.advice_on_early_read(culprit.span))
    {
        error.message = format!("{}\n{advice}", error.message);
    }
}

/// Warnings for the actions that took no step and seem to lack a prime.
pub(crate) fn on_idle_actions(coverage: &Coverage, model: &Model) -> Vec<Diagnostic> {
    let idle = coverage.actions.iter().filter(|action| action.generated == 0);
    let mut warnings = Vec::from_iter(idle.filter_map(|action| model.forgotten_prime(action.label.span)));
    warnings.dedup();
    warnings
}
