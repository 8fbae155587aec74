//! Passing an argument to a routine. One that is never used must not fail, hang or have an effect.

use std::rc::Rc;

use super::Machine;
use super::allowance::FuelAllowance;
use super::marker::delays_effect;
use super::value_code::ValueCode;
use crate::ir::{NodeId, Slot};
use crate::value::{EvalResult, Tag};

pub(super) enum ArgumentCode {
    /// A constant, or what a slot holds, delayed or not.
    Ready(ValueCode),
    /// It has an effect, so it waits for its first use.
    Delayed(NodeId),
    /// It is evaluated at once, and delayed only if that fails or takes long.
    Speculative(SpeculativeArgument),
}

pub(super) struct SpeculativeArgument {
    pub(super) node: NodeId,
    pub(super) code: ValueCode,
    /// The parameters that it reads.
    pub(super) parameters: Vec<Slot>,
    /// It has no loop or call.
    pub(super) is_unlimited: bool,
    pub(super) steps: u64,
    pub(super) allowance: Rc<FuelAllowance>,
}

impl ArgumentCode {
    #[inline]
    pub(super) fn pass(&self, machine: &mut Machine) -> EvalResult {
        match self {
            ArgumentCode::Ready(code) => code.run(machine),
            ArgumentCode::Delayed(node) => machine.lazy().delay(*node),
            ArgumentCode::Speculative(argument) => argument.pass(machine),
        }
    }
}

impl SpeculativeArgument {
    #[inline]
    fn pass(&self, machine: &mut Machine) -> EvalResult {
        let held = || self.parameters.iter().map(|&slot| machine.slot(slot));
        let reads_delayed = held().any(|value| value.is(Tag::Marker));
        if reads_delayed && held().any(|value| delays_effect(&machine.heap, value)) {
            return machine.lazy().delay(self.node);
        }
        if self.is_unlimited && !reads_delayed {
            let base = machine.heap.stack.len();
            match self.code.run(machine) {
                Err(fault) if machine.fuel > 0 => machine.discard(fault, base),
                outcome => return outcome,
            }
            return machine.lazy().delay(self.node);
        }
        self.allowance.grant(self.steps);
        self.allowance.try_whole(machine, &self.code)?.map_or_else(|| machine.lazy().delay(self.node), Ok)
    }
}
