//! The code of a list of predicates whose truths are all wanted.

use std::rc::Rc;

use super::CodeGenerator;
use super::guard_index::GuardIndex;
use crate::Check;
use crate::ir::{Ir, NodeId, Op};
use crate::machine::Machine;
use crate::machine::value_code::ValueCode;
use crate::plan::LeadingGuards;
use crate::value::EvalResult;

pub(in crate::machine) struct PredicateListCode {
    guard_index: GuardIndex,
    /// Each with the variables that it needs to be unchanged.
    codes: Vec<(ValueCode, NodeId, u64)>,
}

impl PredicateListCode {
    #[inline]
    pub(in crate::machine) fn truths(&self, machine: &mut Machine, bits: &mut [u64]) -> EvalResult<()> {
        bits.fill(0);
        self.guard_index.for_each_candidate(machine, |machine, index, _| {
            let (code, node, keeps) = &self.codes[index];
            if keeps & machine.state.changed == 0 && code.test(machine, *node)? {
                bits[index / 64] |= 1 << (index % 64);
            }
            Ok(false)
        })?;
        Ok(())
    }
}

/// The conjuncts in order. Tests for change are left out, since they cannot raise an error.
fn leading_guards(ir: &Ir, root: NodeId) -> LeadingGuards {
    let (mut leading_guards, mut pending) = (LeadingGuards::default(), vec![root]);
    while let Some(id) = pending.pop().filter(|_| leading_guards.guards.len() < 16) {
        let node = &ir[id];
        match &node.op {
            Op::And | Op::Use(_) => pending.extend(node.operands.iter().rev()),
            Op::Let(slots) => {
                leading_guards.lazy_slots.extend(slots);
                pending.push(node.operands[0]);
            }
            Op::Not if matches!(ir[node.operands[0]].op, Op::Unchanged(_)) => {}
            _ => leading_guards.guards.push(id),
        }
    }
    leading_guards
}

impl CodeGenerator<'_> {
    #[cold]
    fn compile_predicates(&mut self, check: Check) -> Rc<PredicateListCode> {
        let program = self.program;
        let nodes = || program.predicates(check).iter().map(|predicate| predicate.node);
        let guard_index =
            self.guard_index(&nodes().map(|node| leading_guards(&program.ir, node)).collect::<Vec<_>>());
        let codes = nodes().map(|node| (self.cached_code(node), node, program.ir[node].keeps)).collect();
        Rc::clone(
            self.generated.predicates[check as usize]
                .insert(Rc::new(PredicateListCode { guard_index, codes })),
        )
    }
}

#[inline]
pub(in crate::machine) fn compiled_predicates(machine: &mut Machine, check: Check) -> Rc<PredicateListCode> {
    match &machine.generated.predicates[check as usize] {
        Some(known) => Rc::clone(known),
        None => machine.generator().compile_predicates(check),
    }
}
