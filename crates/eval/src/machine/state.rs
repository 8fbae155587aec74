//! The state under evaluation.

use std::rc::Rc;

use super::successors::{Changes, SuccessorInfo, Successors};
use super::terms::{FingerprintTerms, UnstorableVariable};
use crate::Program;
use crate::ir::{Slot, SlotLayout};
use crate::value::{Heap, Value};

/// A state in a behavior.
#[derive(Clone, Copy, Debug)]
pub struct BehaviorPoint<'a> {
    pub state: &'a [Value],
    /// 1 for an initial state.
    pub level: u64,
    /// The action that led to it, if that is known and it is not initial.
    pub action: Option<usize>,
}

/// The current state, the next state as far as it is assigned, and the successors so far.
pub(super) struct EvaluationState {
    /// The variables of both states come first. Bound variables and arguments follow.
    pub(super) slots: Vec<Value>,
    /// Changes whenever the current state does.
    pub(super) epoch: u64,
    /// The slots of the next state's variables.
    pub(super) next_slots: Rc<[Slot]>,
    /// The variables in which the two loaded states differ, while a predicate on steps is evaluated.
    pub(super) changed: u64,
    pub(super) terms: FingerprintTerms,
    /// Where the action that is running puts its successors.
    pub(super) out: Successors,
    layout: SlotLayout,
}

impl EvaluationState {
    pub(super) fn new(program: &Program, heap: &Heap) -> EvaluationState {
        EvaluationState {
            slots: vec![Value::UNSET; program.ir.slot_count()],
            epoch: 1,
            next_slots: program.layout.next_slots().collect(),
            changed: 0,
            terms: FingerprintTerms::new(program, heap),
            out: Successors::default(),
            layout: program.layout,
        }
    }

    /// Writes the variables, the level and the action of `point` into the slots from `start` on.
    #[inline]
    pub(super) fn load_at(&mut self, start: usize, point: BehaviorPoint<'_>, program: &Program) {
        let row = &mut self.slots[start..start + point.state.len() + 2];
        let (variables, context) = row.split_at_mut(point.state.len());
        variables.copy_from_slice(point.state);
        context[0] = Value::small(point.level as i64).unwrap_or(Value::UNSET);
        context[1] = match (point.action, &program.init) {
            (Some(action), _) => program.actions[action].record,
            (None, init) => init.as_ref().map_or(Value::UNSET, |init| init.record),
        };
    }

    /// Makes the current state one that differs from every other in each variable.
    pub(super) fn load_nothing(&mut self) {
        self.slots[..self.layout.variables].fill(Value::default());
        self.epoch += 1;
        self.terms.clear(1);
    }

    /// Keeps the terms of the current state.
    pub(super) fn split_into_terms(&mut self, heap: &mut Heap) {
        self.terms.split(heap, 0, &self.slots);
    }

    /// The fingerprint of the current state, unless a view is evaluated.
    pub(super) fn fingerprint(&mut self, heap: &mut Heap) -> u64 {
        self.split_into_terms(heap);
        self.terms.of_state(heap, &self.slots)
    }

    /// Notes in which variables the two loaded states differ.
    #[inline]
    pub(super) fn compare_states(&mut self) {
        let (current, next) = self.slots.split_at(self.layout.next());
        self.changed = Changes::between(&current[..self.layout.variables], next).0;
    }

    /// Whether every variable of the next state has a value.
    #[inline]
    pub(super) fn is_complete(&self) -> bool {
        let layout = self.layout;
        !self.slots[layout.next()..layout.next() + layout.variables].contains(&Value::UNSET)
    }

    /// Makes the running action the one with this index.
    #[inline]
    pub(super) fn begin_action(&mut self, index: usize, record: Value) {
        self.out.action = index as u32;
        self.slots[self.layout.next() + self.layout.action()] = record;
    }

    pub(super) fn count_middle(&mut self) {
        self.out.middles += 1;
    }

    /// Appends the next state to the successors. The variables in `assigned` have their values
    /// there. The others keep those of the current state.
    #[inline]
    pub(super) fn push_successor(
        &mut self,
        heap: &mut Heap,
        assigned: &[Slot],
    ) -> Result<(), UnstorableVariable> {
        let EvaluationState { slots, terms, out, layout, .. } = self;
        let layout = *layout;
        let start = out.rows * layout.variables;
        let row = &mut out.cells_up_to(start + layout.variables)[start..];
        row.copy_from_slice(&slots[..layout.variables]);
        let values = assigned.iter().map(|slot| (slot.0 as usize - layout.next(), slots[slot.0 as usize]));
        let (fingerprint, changes) = terms.step(heap, row, values)?;
        out.infos.push(SuccessorInfo {
            changes,
            action: out.action,
            row: out.rows as u32,
            original: out.len() as u32,
        });
        out.rows += 1;
        out.fingerprints.push(fingerprint);
        out.note_run(out.action, 1);
        Ok(())
    }
}
