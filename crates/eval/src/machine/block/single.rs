//! Evaluating the lanes of a block one by one, for what has no code for blocks.

use std::rc::Rc;

use super::slot::SlotColumn;
use crate::ir::{NodeId, Op, Slot};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::machine::stack::with_stack;
use crate::machine::value_code::ValueCode;
use crate::value::EvalResult;

pub(super) struct OneStateCode {
    code: ValueCode,
    /// What the node reads, and the lazy slots that it may use.
    slots: Vec<(Slot, Rc<SlotColumn>)>,
    compares_states: bool,
}

/// Writes the values that the code for one state gives.
#[inline]
pub(super) fn one_by_one(
    machine: &mut Machine,
    node: NodeId,
    lanes: Lanes,
    out: &LaneColumn,
) -> EvalResult<()> {
    if lanes.is_empty() { Ok(()) } else { with_stack(|| run_singly(machine, node, lanes, out)) }
}

fn run_singly(machine: &mut Machine, node: NodeId, lanes: Lanes, out: &LaneColumn) -> EvalResult<()> {
    let single = one_state_code(machine, node);
    out.try_fill(lanes, |lane| {
        single.slots.iter().for_each(|(slot, column)| machine.set_slot(*slot, column.value(lane)));
        machine.state.epoch += 1;
        if single.compares_states {
            machine.state.compare_states();
        }
        single.code.run(machine)
    })
}

fn one_state_code(machine: &mut Machine, node: NodeId) -> Rc<OneStateCode> {
    if let Some(known) = machine.blocks.singles.get(&node) {
        return Rc::clone(known);
    }
    let ir = &machine.program.ir;
    let compares_states = ir.has_operator(node.into(), |op| matches!(op, Op::Unchanged(_)));
    let slots = &ir.slots_read(&ir[node].inputs) | &ir.forced_within(node.into());
    let slots = slots.into_iter().map(|slot| (slot, machine.block_generator().slot_column(slot))).collect();
    let single = Rc::new(OneStateCode { code: machine.generator().plain_code(node), slots, compares_states });
    machine.blocks.singles.insert(node, Rc::clone(&single));
    single
}
