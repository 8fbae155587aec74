//! The code of a list of predicates whose truths are all wanted.

use std::rc::Rc;
use std::sync::Arc;

use super::Code;
use super::sieve::{Opening, Sieve};
use crate::Check;
use crate::ir::{Ir, NodeId, Op};
use crate::machine::Machine;
use crate::value::Outcome;

pub(in crate::machine) struct Predicates {
    sieve: Sieve,
    /// Each with the variables that it needs to be unchanged.
    codes: Vec<(Code, NodeId, u64)>,
}

impl Predicates {
    #[inline]
    pub(in crate::machine) fn truths(&self, machine: &mut Machine, bits: &mut [u64]) -> Outcome<()> {
        bits.fill(0);
        self.sieve.sift(machine, |machine, index, _| {
            let (code, node, keeps) = &self.codes[index];
            if keeps & machine.changed == 0 && code.test(machine, *node)? {
                bits[index / 64] |= 1 << (index % 64);
            }
            Ok(false)
        })?;
        Ok(())
    }
}

/// The conjuncts in order, less the tests for change, which have no errors to raise first.
fn opening(ir: &Ir, root: NodeId) -> Opening {
    let (mut opening, mut pending) = (Opening::default(), vec![root]);
    while let Some(id) = pending.pop().filter(|_| opening.guards.len() < 16) {
        let node = &ir[id];
        match &node.op {
            Op::And | Op::Use(_) => pending.extend(node.operands.iter().rev()),
            Op::Let(slots) => {
                opening.lazy_slots.extend(slots);
                pending.push(node.operands[0]);
            }
            Op::Not if matches!(ir[node.operands[0]].op, Op::Unchanged(_)) => {}
            _ => opening.guards.push(id),
        }
    }
    opening
}

impl Machine {
    #[inline]
    pub(in crate::machine) fn compiled_predicates(&mut self, check: Check) -> Rc<Predicates> {
        match &self.generated.predicates[check as usize] {
            Some(known) => Rc::clone(known),
            None => self.compile_predicates(check),
        }
    }

    #[cold]
    fn compile_predicates(&mut self, check: Check) -> Rc<Predicates> {
        let program = Arc::clone(&self.program);
        let nodes = || program.predicates(check).iter().map(|predicate| predicate.node);
        let sieve = self.sieve(&nodes().map(|node| opening(&program.ir, node)).collect::<Vec<_>>());
        let codes = nodes().map(|node| (self.cached_code(node), node, program.ir[node].keeps)).collect();
        Rc::clone(self.generated.predicates[check as usize].insert(Rc::new(Predicates { sieve, codes })))
    }
}
