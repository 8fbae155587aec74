//! Which of the optional parts of a translation an algorithm needs.

use crate::ast::{AfterCall, Algorithm, DONE, Routine, Statement, StatementKind, all_statements};
use crate::options::Options;

/// The kinds of `goto` that an algorithm has, in its macros too, whether they are called or not.
#[derive(Clone, Copy)]
pub(crate) struct Gotos {
    any: bool,
    to_done: bool,
}

impl Gotos {
    pub(crate) fn of(algorithm: &Algorithm) -> Gotos {
        let macros = algorithm.macros.iter().map(|definition| &definition.body);
        let bodies = macros.chain(algorithm.routines().map(|routine| &routine.body));
        let mut gotos = Gotos { any: false, to_done: false };
        for statement in bodies.flat_map(|body| all_statements(body)) {
            match &statement.kind {
                StatementKind::Goto(target) => {
                    gotos = Gotos { any: true, to_done: gotos.to_done || target.text == DONE }
                }
                StatementKind::Call { then: AfterCall::Goto(_), .. } => gotos.any = true,
                _ => {}
            }
        }
        gotos
    }
}

#[derive(Clone, Copy)]
pub(crate) struct OptionalParts {
    /// `pc` is left out if every process stays at its one label.
    pub(super) has_pc: bool,
    /// `Terminating` and `Termination` are left out if some process never ends.
    pub(crate) can_terminate: bool,
}

impl OptionalParts {
    pub(crate) fn of(algorithm: &Algorithm, gotos: Gotos, options: &Options) -> OptionalParts {
        let threads = || algorithm.routines().skip(algorithm.procedures.len());
        let is_one_step = |routine: &Routine| {
            is_endless(routine) && routine.labels().map(|label| label.modifier).eq([None])
        };
        let is_old = options.predates_version_1_5();
        OptionalParts {
            has_pc: is_old || gotos.any || !algorithm.procedures.is_empty() || !threads().all(is_one_step),
            can_terminate: is_old && algorithm.main.is_some() || gotos.to_done || !threads().any(is_endless),
        }
    }
}

fn is_endless(routine: &Routine) -> bool {
    matches!(routine.body.as_slice(), [Statement { kind: StatementKind::While { test, .. }, .. }] if test.text == "TRUE")
}
