//! Evaluating the lanes of a block one by one, for what has no code for blocks.

use std::rc::Rc;

use super::code::Values;
use super::slot::SlotColumn;
use crate::ir::{NodeId, Op, Slot};
use crate::machine::Machine;
use crate::machine::call::with_stack;
use crate::machine::codegen::Code;
use crate::machine::lanes::{Column, Lanes};
use crate::value::Outcome;

pub(super) struct Single {
    code: Code,
    /// What the node reads, and the lazy slots that it may use.
    slots: Vec<(Slot, Rc<SlotColumn>)>,
    compares_states: bool,
}

pub(super) fn single_values(node: NodeId) -> Values {
    Values::new(move |machine, lanes, out| machine.one_by_one(node, lanes, out))
}

impl Machine {
    /// Writes the values that the code for one state gives.
    #[inline]
    pub(super) fn one_by_one(&mut self, node: NodeId, lanes: Lanes, out: &Column) -> Outcome<()> {
        if lanes.is_empty() { Ok(()) } else { with_stack(|| self.run_singly(node, lanes, out)) }
    }

    fn run_singly(&mut self, node: NodeId, lanes: Lanes, out: &Column) -> Outcome<()> {
        let single = self.single(node);
        out.try_fill(lanes, |lane| {
            single.slots.iter().for_each(|(slot, column)| self.set_slot(*slot, column.value(lane)));
            self.epoch += 1;
            if single.compares_states {
                self.compare_states();
            }
            single.code.run(self)
        })
    }

    fn single(&mut self, node: NodeId) -> Rc<Single> {
        if let Some(known) = self.blocks.singles.get(&node) {
            return Rc::clone(known);
        }
        let ir = &self.program.ir;
        let compares_states = ir.has_operator(node.into(), |op| matches!(op, Op::Unchanged(_)));
        let slots = &ir.slots_read(&ir[node].inputs) | &ir.forced_within(node.into());
        let slots = slots.into_iter().map(|slot| (slot, self.slot_column(slot))).collect();
        let single = Rc::new(Single { code: self.plain_code(node), slots, compares_states });
        self.blocks.singles.insert(node, Rc::clone(&single));
        single
    }
}
