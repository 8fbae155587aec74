//! The code of a routine's arguments. One that is never used must not fail, hang or have an effect.

use std::rc::Rc;

use super::Code;
use super::credit::Credit;
use crate::ir::{Construction, Effect, NodeId, Op, Slot, SlotKind};
use crate::machine::Machine;
use crate::value::{Outcome, Tag};

/// The steps that an argument may take on average before it is known to be needed. A function gets
/// fewer, since often one point of it is enough.
const STEPS_OF_VALUE: u64 = 4096;
pub(super) const STEPS_OF_FUNCTION: u64 = 256;

/// What a delayed argument earns for each of its points that is needed.
const STEPS_OF_POINT: u64 = 64;

pub(in crate::machine) enum Argument {
    /// A constant, or what a slot holds, delayed or not.
    Ready(Code),
    /// It has an effect, so it waits for its first use.
    Delayed(NodeId),
    /// It is evaluated at once, and delayed only if that fails or takes long.
    Tentative(Tentative),
}

pub(in crate::machine) struct Tentative {
    node: NodeId,
    code: Code,
    /// The parameters that it reads.
    parameters: Vec<Slot>,
    /// It has no loop or call.
    is_unlimited: bool,
    steps: u64,
    credit: Rc<Credit>,
}

impl Argument {
    #[inline]
    pub(in crate::machine) fn pass(&self, machine: &mut Machine) -> Outcome {
        match self {
            Argument::Ready(code) => code.run(machine),
            Argument::Delayed(node) => machine.delay(*node),
            Argument::Tentative(argument) => argument.pass(machine),
        }
    }
}

impl Tentative {
    #[inline]
    fn pass(&self, machine: &mut Machine) -> Outcome {
        let held = || self.parameters.iter().map(|&slot| machine.slot(slot));
        let reads_delayed = held().any(|value| value.is(Tag::Marker));
        if reads_delayed && held().any(|value| machine.delays_effect(value)) {
            return machine.delay(self.node);
        }
        if self.is_unlimited && !reads_delayed {
            let base = machine.heap.stack.len();
            match self.code.run(machine) {
                Err(fault) if machine.fuel > 0 => machine.discard(fault, base),
                outcome => return outcome,
            }
            return machine.delay(self.node);
        }
        self.credit.earn(self.steps);
        self.credit.try_whole(machine, &self.code)?.map_or_else(|| machine.delay(self.node), Ok)
    }
}

impl Machine {
    /// Each is evaluated at most once for each evaluation of `parent`.
    pub(super) fn arguments(&mut self, nodes: &[NodeId], parent: Option<NodeId>) -> Vec<Argument> {
        nodes.iter().map(|&node| self.argument(node, parent)).collect()
    }

    /// Notes that a delayed argument was needed after all: one point, or all of it at this cost. An
    /// argument of which much is needed will then be evaluated at once.
    pub(in crate::machine) fn note_need(&self, argument: NodeId, whole_cost: Option<u64>) {
        if let Some(credit) = self.generated.credits.get(&argument) {
            credit.earn(whole_cost.unwrap_or(STEPS_OF_POINT));
        }
    }

    fn argument(&mut self, node: NodeId, parent: Option<NodeId>) -> Argument {
        let ir = &self.program.ir;
        let inputs = &ir[node].inputs;
        match ir[ir.essence(node)].op {
            Op::Constant(value) => return Argument::Ready(Code::Constant(value)),
            Op::Read(slot) if !matches!(ir[slot], SlotKind::Assignable(_)) => {
                return Argument::Ready(Code::Slot(slot));
            }
            _ if ir.has_effect(inputs, &Effect::ORDERED) => return Argument::Delayed(node),
            _ => {}
        }
        let may_take_long = |op: &Op| match op {
            Op::Call(_) | Op::Loop(..) | Op::Enabled(..) => true,
            Op::Native(_, operators) => !operators.is_empty(),
            _ => false,
        };
        let builds_function = ir.construction(node) >= Construction::Small;
        Argument::Tentative(Tentative {
            node,
            parameters: ir
                .slots_read(inputs)
                .into_iter()
                .filter(|&it| ir[it] == SlotKind::Parameter)
                .collect(),
            is_unlimited: !ir.has_operator(node.into(), may_take_long),
            steps: if builds_function { STEPS_OF_FUNCTION } else { STEPS_OF_VALUE },
            credit: Rc::clone(self.generated.credits.entry(node).or_default()),
            code: self.code_within(node, parent),
        })
    }
}
