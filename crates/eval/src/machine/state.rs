//! Loading states into the slots, and their fingerprints.

use itertools::Itertools;

use super::terms::Unfit;
use super::{Changes, Machine};
use crate::ir::Slot;
use crate::value::{Fault, FaultReport, Outcome, Value};
use crate::{EvalError, EvalErrorKind};

/// A state in a behavior.
#[derive(Clone, Copy, Debug)]
pub struct Point<'a> {
    pub state: &'a [Value],
    /// 1 for an initial state.
    pub level: u64,
    /// The action that led to it, if that is known and it is not initial.
    pub action: Option<usize>,
}

impl Machine {
    /// Makes `point` the state that unprimed variables stand for.
    #[inline]
    pub fn load(&mut self, point: Point<'_>) {
        self.epoch += 1;
        self.load_at(0, point);
    }

    /// Makes `point` the state that primed variables stand for.
    #[inline]
    pub fn load_next(&mut self, point: Point<'_>) {
        self.load_at(self.program.layout.next(), point);
    }

    #[inline]
    fn load_at(&mut self, start: usize, point: Point<'_>) {
        let program = &self.program;
        let row = &mut self.slots[start..start + point.state.len() + 2];
        let (variables, context) = row.split_at_mut(point.state.len());
        variables.copy_from_slice(point.state);
        context[0] = Value::small(point.level as i64).unwrap_or(Value::UNSET);
        context[1] = match (point.action, &program.init) {
            (Some(action), _) => program.actions[action].record,
            (None, init) => init.as_ref().map_or(Value::UNSET, |init| init.record),
        };
    }

    /// The fingerprint of a state. It is loaded afterwards.
    pub fn fingerprint(&mut self, point: Point<'_>) -> Result<u64, EvalError> {
        self.load(point);
        match self.program.view {
            Some(_) => self.view_fingerprint().map_err(|fault| self.error(fault)),
            None => Ok(self.split_into_terms()),
        }
    }

    /// Makes the current state one that differs from every other in each variable.
    pub(super) fn load_nothing(&mut self) {
        self.slots[..self.program.layout.variables].fill(Value::default());
        self.epoch += 1;
        self.terms.clear(1);
    }

    /// Keeps the terms of the current state, and returns its fingerprint, disregarding a view.
    pub(super) fn split_into_terms(&mut self) -> u64 {
        self.terms.split(&mut self.heap, 0, &self.slots)
    }

    /// Appends the next state to the successors. It takes the values in `slots` from there, and
    /// the others from the current state.
    #[inline]
    pub(super) fn append_successor(&mut self, slots: &[Slot]) -> Outcome<(u64, Changes)> {
        let layout = self.program.layout;
        let start = self.out.len() * layout.variables;
        let row = &mut self.out.cells_up_to(start + layout.variables)[start..];
        row.copy_from_slice(&self.slots[..layout.variables]);
        let assigned =
            slots.iter().map(|slot| (slot.0 as usize - layout.next(), self.slots[slot.0 as usize]));
        self.terms
            .step(&mut self.heap, 0, row, assigned)
            .map_err(|Unfit(index)| self.unfit_for_state(index, slots))
    }

    #[cold]
    fn unfit_for_state(&self, index: usize, slots: &[Slot]) -> Fault {
        let (variables, next) = (&self.program.variables, self.program.layout.next());
        if self.slots[next + index] != Value::UNSET {
            let (name, value) = (&variables[index].name, self.heap.show(self.slots[next + index]));
            return self.heap.fail(format!(
                "{name} cannot have the value {value}, which is infinite or too large to list. {}",
                self.heap.size_limit()
            ));
        }
        let unset = slots.iter().filter(|&&slot| self.slot(slot) == Value::UNSET);
        let message = unset.map(|slot| &variables[slot.0 as usize - next].name).join(", ");
        self.heap.raise(FaultReport { kind: EvalErrorKind::Unassigned, message })
    }

    /// Notes in which variables the two loaded states differ.
    #[inline]
    pub(super) fn compare_states(&mut self) {
        let layout = self.program.layout;
        let (current, next) = self.slots.split_at(layout.next());
        self.changed = Changes::between(&current[..layout.variables], next).0;
    }

    /// The fingerprint of the current state's view.
    pub(super) fn view_fingerprint(&mut self) -> Outcome<u64> {
        let Some(node) = self.program.view else { return Ok(self.split_into_terms()) };
        let view = self.cached_code(node).normal(self)?;
        if self.heap.holds_symbolic(view) {
            return self.at(node, Err(self.heap.expected("a view that can be listed", view)));
        }
        Ok(self.terms.of_view(&mut self.heap, view))
    }
}
