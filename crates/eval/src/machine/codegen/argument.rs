//! Choosing how each argument of a routine is passed.

use std::rc::Rc;

use super::CodeGenerator;
use crate::ir::{Construction, Effect, NodeId, Op, SlotKind};
use crate::machine::argument::{ArgumentCode, SpeculativeArgument};
use crate::machine::value_code::ValueCode;

/// The steps that an argument may take on average before it is known to be needed. A function gets
/// fewer, since often one point of it is enough.
const STEPS_OF_VALUE: u64 = 4096;
pub(super) const STEPS_OF_FUNCTION: u64 = 256;

/// The steps that a delayed argument is granted for each of its points that is needed.
const STEPS_OF_POINT: u64 = 64;

impl CodeGenerator<'_> {
    /// Each is evaluated at most once for each evaluation of `parent`.
    pub(in crate::machine) fn arguments(
        &mut self,
        nodes: &[NodeId],
        parent: Option<NodeId>,
    ) -> Vec<ArgumentCode> {
        nodes.iter().map(|&node| self.argument(node, parent)).collect()
    }

    /// Notes that a delayed argument was needed: one point of it, or all of it at this cost. If much of
    /// an argument is needed, later calls evaluate it at once.
    pub(in crate::machine) fn note_need(&self, argument: NodeId, whole_cost: Option<u64>) {
        if let Some(allowance) = self.generated.allowances.get(&argument) {
            allowance.grant(whole_cost.unwrap_or(STEPS_OF_POINT));
        }
    }

    fn argument(&mut self, node: NodeId, parent: Option<NodeId>) -> ArgumentCode {
        let ir = &self.program.ir;
        let inputs = &ir[node].inputs;
        match ir[ir.unwrapped(node)].op {
            Op::Constant(value) => return ArgumentCode::Ready(ValueCode::Constant(value)),
            Op::Read(slot) if !matches!(ir[slot], SlotKind::Assignable(_)) => {
                return ArgumentCode::Ready(ValueCode::Slot(slot));
            }
            _ if ir.has_effect(inputs, &Effect::ORDERED) => return ArgumentCode::Delayed(node),
            _ => {}
        }
        let may_take_long = |op: &Op| match op {
            Op::Call(_) | Op::Loop(..) | Op::Enabled(..) => true,
            Op::Native(_, operators) => !operators.is_empty(),
            _ => false,
        };
        let builds_function = ir.construction(node) >= Construction::Small;
        ArgumentCode::Speculative(SpeculativeArgument {
            node,
            parameters: ir
                .slots_read(inputs)
                .into_iter()
                .filter(|&it| ir[it] == SlotKind::Parameter)
                .collect(),
            is_unlimited: !ir.has_operator(node.into(), may_take_long),
            steps: if builds_function { STEPS_OF_FUNCTION } else { STEPS_OF_VALUE },
            allowance: Rc::clone(self.generated.allowances.entry(node).or_default()),
            code: self.code_within(node, parent),
        })
    }
}
