//! What it means that a predicate has failed.

use tlacheck_eval::{Breach, Check, Machine};

use crate::event::{Phase, Problem};

/// The problem that `breach` is, explained from the states that are loaded in `machine`.
pub fn problem(machine: &mut Machine, check: Check, breach: Breach) -> Problem {
    let name = machine.program().predicates(check)[breach.predicate].name.clone();
    if let Some(error) = breach.error {
        let during = match check {
            Check::Invariant | Check::InitialProperty => Phase::Invariant(name),
            Check::ActionProperty => Phase::ActionProperty(name),
            _ => Phase::Constraint(name),
        };
        return Problem::Evaluation { during, error: *error };
    }
    let culprit = machine.explain(check, breach.predicate);
    match check {
        Check::InitialProperty => Problem::InitialProperty { name, culprit },
        Check::ActionProperty => Problem::ActionProperty { name, culprit },
        _ => Problem::Invariant { name, culprit },
    }
}
