//! The levels of the language's own operators.

use crate::{Builtin, ExprKind, Level};

/// The level of a use, for the operators that do not take it from their operands.
pub(super) fn own_level(builtin: Builtin) -> Option<Level> {
    use Builtin::*;
    match builtin {
        Enabled => Some(Level::State),
        Prime | Unchanged | Compose | StepOrStutter | StepWithChange => Some(Level::Action),
        WeakFairness | StrongFairness | Always | Eventually | LeadsTo | WhilePlus => Some(Level::Temporal),
        _ => None,
    }
}

/// The highest level that an operand may have.
pub(super) fn max_level(builtin: Builtin, operand: usize) -> Level {
    use Builtin::*;
    match builtin {
        And | Or | Not | Implies | Equivalent | If | Always | Eventually | LeadsTo | WhilePlus => {
            Level::Temporal
        }
        Prime | Unchanged => Level::State,
        StepOrStutter | StepWithChange | WeakFairness | StrongFairness if operand == 1 => Level::State,
        _ => Level::Action,
    }
}

/// Why an operand that is an action may not stand here, if it may not.
pub(super) fn refuses_action(
    builtin: Builtin,
    action: &ExprKind,
    beside_temporal: bool,
) -> Option<&'static str> {
    use Builtin::*;
    match (builtin, action) {
        (Always, ExprKind::Builtin(StepOrStutter, _))
        | (Eventually, ExprKind::Builtin(StepWithChange, _))
        | (Always | Eventually, ExprKind::Let(..)) => None,
        (Always, _) => Some("An action under `[]` must have the form `[A]_v`."),
        (Eventually, _) => Some("An action under `<>` must have the form `<<A>>_v`."),
        (LeadsTo | WhilePlus, _) => {
            Some("This operator takes state predicates and temporal formulas, not actions.")
        }
        (And | Or | Implies | Equivalent, _) if beside_temporal => {
            Some("An action cannot be joined with a temporal formula.")
        }
        _ => None,
    }
}

/// What to do about an operand that has a prime in it, and may have none.
pub(super) fn advice_on_action(builtin: Builtin) -> Option<&'static str> {
    match builtin {
        Builtin::Prime | Builtin::Unchanged => {
            Some("It has a prime in it already, and a step has only one next state.")
        }
        _ => None,
    }
}

/// A level as a noun with its article.
pub(crate) fn describe(level: Level) -> &'static str {
    match level {
        Level::Constant => "a constant expression",
        Level::State => "a state expression",
        Level::Action => "an action",
        Level::Temporal => "a temporal formula",
    }
}
