//! Generating the code of a model's predicates for a block.

use std::rc::Rc;

use super::BlockGenerator;
use super::code::BlockTest;
use crate::Check;
use crate::machine::Machine;
use crate::plan::{Conjunct, conjuncts};

pub(super) type BlockConjuncts = [(Conjunct, BlockTest)];

impl BlockGenerator<'_> {
    #[cold]
    fn compile_block_checks(&mut self, check: Check) -> Option<Rc<BlockConjuncts>> {
        let program = self.program;
        let has_code = match check {
            // For these it matters at which visit of a state its level is read.
            Check::TemporalState | Check::TemporalStep => program.is_function_of_state(check),
            _ => program
                .predicates(check)
                .iter()
                .all(|it| program.reads_states_alone(&program.ir[it.node].inputs)),
        };
        let checks = (self.blocks.is_allowed && has_code).then(|| {
            let conjuncts = conjuncts(self.program, check).into_iter();
            conjuncts.map(|conjunct| (conjunct, self.test(conjunct.node, None))).collect()
        });
        self.blocks.checks[check as usize].insert(checks).clone()
    }
}

#[inline]
pub(super) fn block_checks(machine: &mut Machine, check: Check) -> Option<Rc<BlockConjuncts>> {
    match &machine.blocks.checks[check as usize] {
        Some(known) => known.clone(),
        None => machine.block_generator().compile_block_checks(check),
    }
}
