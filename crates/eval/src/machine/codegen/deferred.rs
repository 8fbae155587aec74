//! Code that is generated when it first runs. Much of a large model never does.

use std::cell::OnceCell;

use super::CodeGenerator;
use crate::ir::{ActId, NodeId};
use crate::machine::action_code::ActionCode;
use crate::machine::value_code::ValueCode;
use crate::plan::{ActionContext, DEFERRED_COST, are_deferred};

impl CodeGenerator<'_> {
    /// As [`Self::code_within`], for an expression that may never be evaluated.
    pub(in crate::machine) fn optional_code(&mut self, node: NodeId, parent: Option<NodeId>) -> ValueCode {
        if self.program.ir[node].cost < DEFERRED_COST {
            return self.code_within(node, parent);
        }
        let code = OnceCell::new();
        ValueCode::new(move |machine| {
            code.get_or_init(|| machine.generator().code_within(node, parent)).run(machine)
        })
    }

    /// As [`Self::sequence_step`], for conjuncts that may never be reached.
    pub(super) fn optional_sequence(
        &mut self,
        parts: &[ActId],
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        if !are_deferred(&self.program.ir, parts) {
            return self.sequence_step(parts, context, next);
        }
        let (code, parts, context, draws) = (OnceCell::new(), parts.to_vec(), context.clone(), self.draws);
        ActionCode::new(move |machine, then| {
            let generate = || {
                CodeGenerator { draws, ..machine.generator() }.sequence_step(&parts, &context, next.clone())
            };
            code.get_or_init(generate).run(machine, then)
        })
    }
}
