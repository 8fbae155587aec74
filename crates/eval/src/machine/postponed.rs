//! Getting the body of a routine that the compiler has postponed.

use std::mem::{replace, swap};
use std::sync::Arc;

use super::Machine;
use crate::ir::RoutineId;
use crate::lower::Continuation;
use crate::value::Outcome;
use crate::{Program, Value};

pub(super) enum Lowering {
    /// The machine evaluates constants for the compiler, which can lower what is wanted and try again.
    Running {
        wanted: Option<RoutineId>,
    },
    Finished,
    /// The machine has added to its own copy of the `original` program.
    Continued {
        original: Arc<Program>,
        compiler: Box<Continuation>,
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

impl Machine {
    /// Makes sure that a postponed routine has its body.
    pub(super) fn complete_routine(&mut self, id: RoutineId) -> Outcome<()> {
        if !self.program.ir[id].is_postponed || self.program.ir[id].body.is_some() {
            return Ok(());
        }
        let (original, mut compiler) =
            match (replace(&mut self.lowering, Lowering::Finished), &self.program.remainder) {
                (Lowering::Continued { original, compiler }, _) => (original, compiler),
                (Lowering::Finished, Some(remainder)) => {
                    let helper = Machine::for_constants(Arc::clone(&self.program));
                    (Arc::clone(&self.program), Box::new(Continuation::new(Arc::clone(remainder), helper)))
                }
                _ => {
                    (self.lowering, self.calls.is_fatal) = (Lowering::Running { wanted: Some(id) }, true);
                    return Err(self.heap.fail("The recursion is too deep to evaluate before the search."));
                }
            };
        let outcome = compiler.lower(self, id).map_err(|refusal| refusal.message.clone());
        self.lowering = Lowering::Continued { original, compiler };
        self.calls.is_fatal = outcome.is_err();
        outcome.map_err(|message| self.heap.fail(message))
    }

    /// Exchanges the program and the values with another machine. Each keeps its own stack.
    pub(crate) fn exchange_program(&mut self, other: &mut Machine) {
        swap(&mut self.program, &mut other.program);
        swap(&mut self.heap, &mut other.heap);
        swap(&mut self.heap.stack, &mut other.heap.stack);
        self.host.printed.append(&mut other.host.printed);
        self.fit_slots();
    }

    /// What has been added holds handles, so it is dropped with the heap.
    pub(super) fn forget_additions(&mut self) {
        if let Lowering::Continued { original, .. } = replace(&mut self.lowering, Lowering::Finished) {
            self.program = original;
        }
    }

    /// Makes room for the slots that the program has got since the machine was made.
    pub(super) fn fit_slots(&mut self) {
        self.slots.resize(self.slots.len().max(self.program.ir.slot_count()), Value::UNSET);
    }
}
