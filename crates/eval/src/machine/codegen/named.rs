//! The code of the actions as logs and tests name them.

use std::rc::Rc;

use super::CodeGenerator;
use crate::machine::action_code::ActionCode;
use crate::machine::value_code::ValueCode;
use crate::named_action::{ActionCall, Preamble};
use crate::plan::ActionContext;

/// Its lists follow those of the [`crate::NamedAction`].
pub(in crate::machine) struct NamedActionCode {
    pub(in crate::machine) preamble: Vec<ValueCode>,
    /// For each call.
    pub(in crate::machine) arguments: Vec<Vec<ValueCode>>,
    pub(in crate::machine) body: ActionCode,
}

impl CodeGenerator<'_> {
    #[inline]
    pub(in crate::machine) fn named_action(&mut self, index: usize) -> Rc<NamedActionCode> {
        match self.generated.named_actions.get(index) {
            Some(Some(known)) => Rc::clone(known),
            _ => self.compile_named_action(index),
        }
    }

    #[cold]
    fn compile_named_action(&mut self, index: usize) -> Rc<NamedActionCode> {
        let program = self.program;
        let action = &program.named_actions[index];
        let preamble = action
            .preamble
            .iter()
            .map(|&(Preamble::Choose(_, node) | Preamble::Require(node))| self.cached_code(node));
        let preamble = preamble.collect();
        let arguments =
            |call: &ActionCall| call.arguments.iter().map(|it| self.cached_code(it.node)).collect();
        let arguments = action.calls.iter().map(arguments).collect();
        let body = self.step(action.act, &ActionContext::of_next(program), self.end_of(action.act));
        self.generated.named_actions.resize(program.named_actions.len(), None);
        Rc::clone(self.generated.named_actions[index].insert(Rc::new(NamedActionCode {
            preamble,
            arguments,
            body,
        })))
    }
}
