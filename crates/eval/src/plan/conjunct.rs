//! Splitting predicates into the parts that a step can leave untouched.

use crate::ir::{Ir, NodeId, Op};
use crate::{Check, Program};

/// A predicate is split into at most about this many conjuncts.
const MAX_CONJUNCTS: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Conjunct {
    pub(crate) predicate: usize,
    pub(crate) node: NodeId,
    /// The variables whose change can change its value, as in [`crate::Changes`].
    pub(crate) reads: u64,
    /// It depends on more than the variables, so it is never skipped.
    pub(crate) is_volatile: bool,
}

pub(crate) fn conjuncts(program: &Program, check: Check) -> Vec<Conjunct> {
    let ir = &program.ir;
    let mut conjuncts = Vec::new();
    for (predicate, whole) in program.predicates(check).iter().enumerate() {
        let splits =
            matches!(check, Check::Invariant | Check::Constraint) && ir.is_pure(&ir[whole.node].inputs);
        for node in if splits { flatten(ir, whole.node) } else { vec![whole.node] } {
            let slots = ir.slots_read(&ir[node].inputs);
            conjuncts.push(Conjunct {
                predicate,
                node,
                reads: slots.iter().fold(0, |bits, slot| bits | 1 << slot.0.min(63)),
                is_volatile: slots.iter().any(|slot| slot.0 as usize >= program.layout.variables),
            });
        }
    }
    conjuncts
}

/// Splits a conjunction as long as that gives parts that read fewer variables.
fn flatten(ir: &Ir, root: NodeId) -> Vec<NodeId> {
    let (mut pending, mut conjuncts) = (vec![root], Vec::new());
    while let Some(id) = pending.pop() {
        let inner = if matches!(ir[id].op, Op::Use(_)) { ir[id].operands[0] } else { id };
        let node = &ir[inner];
        let is_finer = |&part: &NodeId| ir.slots_read(&ir[part].inputs) != ir.slots_read(&node.inputs);
        match node.op {
            Op::Use(_) => pending.push(inner),
            Op::And
                if pending.len() + conjuncts.len() < MAX_CONJUNCTS && node.operands.iter().any(is_finer) =>
            {
                pending.extend(node.operands.iter().rev());
            }
            _ => conjuncts.push(inner),
        }
    }
    conjuncts
}
