//! The sentences that every format shares. Headlines are TLC's, since scripts match them.

use tlacheck_checker::event::{Cutoff, Failure, Finding, GrowingPart, Phase, Problem, Verdict};
use tlacheck_eval::{ActionLabel, Culprit};
use tlacheck_syntax::Sources;

/// What is wrong, in a sentence. For an evaluation error, the reason follows on further lines.
pub fn headline(finding: &Finding, sources: &Sources) -> String {
    match &finding.problem {
        Problem::Assumption { span, .. } => format!("Assumption {} is false.", sources.location(*span)),
        Problem::Deadlock => "Deadlock reached.".to_owned(),
        Problem::Invariant { name, .. } if is_in_initial_state(finding) => {
            format!("Invariant {name} is violated by the initial state.")
        }
        Problem::Invariant { name, .. } => format!("Invariant {name} is violated."),
        Problem::InitialProperty { name, .. } => format!("Property {name} is violated by the initial state."),
        Problem::ActionProperty { name, .. } => format!("Action property {name} is violated."),
        Problem::Temporal { names } => match names.as_slice() {
            [] => "Temporal properties were violated.".to_owned(),
            [name] => format!("Temporal property {name} was violated."),
            _ => format!("Temporal properties {} were violated.", listed(names)),
        },
        Problem::Postcondition { name, span, .. } | Problem::NeverPossible { name, span } => {
            format!("Postcondition {name} at {} is false.", sources.location(*span))
        }
        Problem::Evaluation { during, error } => {
            format!("Evaluating {} failed.\n{}", subject(during), error.message)
        }
    }
}

/// An initial state alone shows the violation.
pub(crate) fn is_in_initial_state(finding: &Finding) -> bool {
    matches!(finding.problem, Problem::Invariant { .. } | Problem::InitialProperty { .. })
        && finding.trace.states.len() == 1
}

fn subject(phase: &Phase) -> String {
    match phase {
        Phase::Assumption => "an assumption".to_owned(),
        Phase::Init => "the initial predicate".to_owned(),
        Phase::Next => "the next-state action".to_owned(),
        Phase::Constraint(name) => format!("constraint {name}"),
        Phase::Invariant(name) => format!("invariant {name}"),
        Phase::ActionProperty(name) => format!("action property {name}"),
        Phase::Temporal => "a temporal formula".to_owned(),
        Phase::Postcondition(name) => format!("postcondition {name}"),
    }
}

/// `A and B`, or `A, B, and C`.
fn listed(names: &[String]) -> String {
    match names {
        [first, second] => format!("{first} and {second}"),
        [most @ .., last] if !most.is_empty() => format!("{}, and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

/// The names of the formulas that are violated or have no value.
pub fn formula_names(problem: &Problem) -> Vec<String> {
    let name = match problem {
        Problem::Temporal { names } => return names.clone(),
        Problem::Assumption { name, .. }
        | Problem::Invariant { name, .. }
        | Problem::InitialProperty { name, .. }
        | Problem::ActionProperty { name, .. }
        | Problem::Postcondition { name, .. }
        | Problem::NeverPossible { name, .. } => name,
        Problem::Evaluation { during, .. } => match during {
            Phase::Constraint(name)
            | Phase::Invariant(name)
            | Phase::ActionProperty(name)
            | Phase::Postcondition(name) => name,
            Phase::Assumption | Phase::Init | Phase::Next | Phase::Temporal => "",
        },
        Problem::Deadlock => "",
    };
    Vec::from_iter((!name.is_empty()).then(|| name.to_owned()))
}

/// The expression that is false, or that has no value.
pub fn culprit(problem: &Problem) -> Option<&Culprit> {
    match problem {
        Problem::Assumption { culprit, .. }
        | Problem::Invariant { culprit, .. }
        | Problem::InitialProperty { culprit, .. }
        | Problem::ActionProperty { culprit, .. }
        | Problem::Postcondition { culprit, .. } => culprit.as_ref(),
        Problem::Evaluation { error, .. } => error.culprit.as_ref(),
        Problem::Deadlock | Problem::Temporal { .. } | Problem::NeverPossible { .. } => None,
    }
}

/// What a verdict means. Only a complete search says that no error has been found.
pub fn verdict_sentence(verdict: &Verdict) -> &str {
    match verdict {
        Verdict::Passed => "Model checking completed. No error has been found.",
        Verdict::Found => "The model has an error.",
        Verdict::Incomplete(Cutoff::Simulated) => {
            "The simulated behaviors showed no violation. A simulation does not check every state."
        }
        Verdict::Incomplete(Cutoff::DepthLimit) => {
            "The search is incomplete: it reached its depth limit, and deeper states were not checked."
        }
        Verdict::Incomplete(Cutoff::SpecRequest) => {
            "The search is incomplete: the specification asked it to stop."
        }
        Verdict::Incomplete(Cutoff::Edited) => {
            "The search is incomplete: nothing was found since the edit, but the states before it were not checked again."
        }
        Verdict::Incomplete(Cutoff::MergedLoops) => {
            "The search is incomplete: nothing was found, but the SYMMETRY may hide a violation of a temporal property."
        }
        Verdict::Incomplete(Cutoff::TimeLimit) => "The search is incomplete: it has reached its time limit.",
        Verdict::Incomplete(Cutoff::Cancelled) => "The search is incomplete: it was interrupted.",
        Verdict::Failed(Failure::Model(diagnostic)) => &diagnostic.message,
        Verdict::Failed(Failure::System(message)) => message,
    }
}

/// `<Pour(1, 2) line 9, col 5 to line 12, col 30 of module Jugs>`
pub fn step_label(action: Option<&ActionLabel>, sources: &Sources) -> String {
    match action {
        Some(action) => format!("<{action} {}>", sources.location(action.span)),
        None => "<Initial predicate>".to_owned(),
    }
}

/// Without a final stop.
pub fn growth_sentence(GrowingPart { quantity, peaks }: &GrowingPart) -> String {
    let subject = if quantity.is_size { "the length of " } else { "" };
    let [first, second, third] = peaks.map(|(level, peak)| format!("{peak} by level {level}"));
    format!("{subject}{} has reached {first}, {second} and {third}", quantity.part)
}
