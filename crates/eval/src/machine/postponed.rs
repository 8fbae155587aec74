//! Getting the body of a routine that the compiler has postponed.

use std::mem::replace;
use std::sync::Arc;

use super::Machine;
use crate::Program;
use crate::ir::RoutineId;
use crate::lower::IncrementalCompiler;
use crate::value::EvalResult;

pub(super) enum Lowering {
    /// The machine evaluates constants for the compiler, which can lower what is wanted and try again.
    Running {
        wanted: Option<RoutineId>,
    },
    Finished,
    /// The machine has added to its own copy of the `original` program.
    Continued {
        original: Arc<Program>,
        compiler: Box<IncrementalCompiler>,
    },
}

impl Lowering {
    pub(super) fn is_full(&self) -> bool {
        matches!(self, Lowering::Continued { compiler, .. } if compiler.is_full())
    }

    pub(super) fn take_wanted(&mut self) -> Option<RoutineId> {
        if let Lowering::Running { wanted } = self { wanted.take() } else { None }
    }
}

/// Makes sure that a postponed routine has its body.
pub(super) fn complete_routine(machine: &mut Machine, id: RoutineId) -> EvalResult<()> {
    if !machine.program.ir[id].is_postponed || machine.program.ir[id].body.is_some() {
        return Ok(());
    }
    let (original, mut compiler) =
        match (replace(&mut machine.lowering, Lowering::Finished), &machine.program.saved_compiler) {
            (Lowering::Continued { original, compiler }, _) => (original, compiler),
            (Lowering::Finished, Some(saved_compiler)) => {
                let compiler =
                    IncrementalCompiler::new(Arc::clone(saved_compiler), Arc::clone(&machine.program));
                (Arc::clone(&machine.program), Box::new(compiler))
            }
            _ => {
                (machine.lowering, machine.calls.is_fatal) = (Lowering::Running { wanted: Some(id) }, true);
                return Err(machine.heap.fail("The recursion is too deep to evaluate before the search."));
            }
        };
    let outcome = compiler.lower(machine, id).map_err(Clone::clone);
    machine.lowering = Lowering::Continued { original, compiler };
    // The new nodes hold constants.
    machine.heap.pin();
    machine.calls.is_fatal = outcome.is_err();
    outcome.map_err(|refusal| machine.heap.fail(refusal.message))
}

/// What has been added holds handles, so it is dropped with the heap.
pub(super) fn forget_additions(machine: &mut Machine) {
    if let Lowering::Continued { original, .. } = replace(&mut machine.lowering, Lowering::Finished) {
        machine.program = original;
    }
}
