//! Loading states into the slots, and their fingerprints.

use itertools::Itertools;

use super::{Changes, Machine};
use crate::ir::Slot;
use crate::value::{Fault, FaultReport, Outcome, Value, fingerprint};
use crate::{EvalError, EvalErrorKind, Program};

/// A state in a behavior.
#[derive(Clone, Copy, Debug)]
pub struct Point<'a> {
    pub state: &'a [Value],
    /// 1 for an initial state.
    pub level: u64,
    /// The action that led to it, if that is known and it is not initial.
    pub action: Option<usize>,
}

/// The terms of the current state's fingerprint, which its successors share for what they keep.
pub(super) struct Terms {
    /// The hash of each variable's name.
    keys: Vec<u64>,
    /// For each variable, a term for each permutation of the symmetry.
    terms: Vec<u64>,
    sums: Vec<u64>,
    scratch: Vec<u64>,
}

impl Terms {
    pub(super) fn new(program: &Program) -> Terms {
        let lanes = program.symmetry.as_ref().map_or(1, |symmetry| symmetry.size());
        let keys: Vec<u64> =
            program.variables.iter().map(|variable| fingerprint::text(&variable.name)).collect();
        Terms { terms: vec![0; keys.len() * lanes], keys, sums: vec![0; lanes], scratch: vec![0; lanes] }
    }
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
        self.terms.terms.fill(0);
        self.terms.sums.fill(0);
    }

    /// Keeps the terms of the current state, and returns its fingerprint, disregarding a view.
    pub(super) fn split_into_terms(&mut self) -> u64 {
        let Terms { keys, terms, sums, .. } = &mut self.terms;
        let variables = keys.iter().zip(&self.slots);
        let Some(symmetry) = &mut self.symmetry else {
            let mut sum = 0u64;
            for ((&key, &value), term) in variables.zip(terms) {
                *term = fingerprint::pair(key, self.heap.fingerprint(value));
                sum = sum.wrapping_add(*term);
            }
            sums[0] = sum;
            return fingerprint::seal_state(sum);
        };
        sums.fill(0);
        for ((&key, &value), terms) in variables.zip(terms.chunks_exact_mut(symmetry.size())) {
            symmetry.zip(&mut self.heap, value, terms, |term, image| *term = fingerprint::pair(key, image));
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.wrapping_add(*term));
        }
        least(sums)
    }

    /// Appends the next state to the successors. It takes the values in `slots` from there, and
    /// the others from the current state, with whose terms it starts the fingerprint.
    #[inline]
    pub(super) fn append_successor(&mut self, slots: &[Slot]) -> Outcome<(u64, Changes)> {
        let layout = self.program.layout;
        let Terms { keys, terms, sums, scratch } = &mut self.terms;
        let (mut sum, mut changes) = (sums[0], 0u64);
        if self.symmetry.is_some() {
            scratch.copy_from_slice(sums);
        }
        let start = self.out.cells.len();
        self.out.cells.extend_from_slice(&self.slots[..layout.variables]);
        let row = &mut self.out.cells[start..];
        for slot in slots {
            let (index, new) = (slot.0 as usize - layout.next(), self.slots[slot.0 as usize]);
            if new == std::mem::replace(&mut row[index], new) {
                continue;
            }
            if new == Value::UNSET || self.heap.holds_symbolic(new) {
                self.out.cells.truncate(start);
                return Err(self.unfit_for_state(index, slots));
            }
            changes |= 1 << index.min(63);
            let key = keys[index];
            match &mut self.symmetry {
                None => {
                    sum = sum
                        .wrapping_sub(terms[index])
                        .wrapping_add(fingerprint::pair(key, self.heap.fingerprint(new)))
                }
                Some(symmetry) => {
                    let old_terms = &terms[index * scratch.len()..];
                    scratch.iter_mut().zip(old_terms).for_each(|(sum, term)| *sum = sum.wrapping_sub(*term));
                    symmetry.zip(&mut self.heap, new, scratch, |sum, image| {
                        *sum = sum.wrapping_add(fingerprint::pair(key, image))
                    });
                }
            }
        }
        Ok((
            if self.symmetry.is_some() { least(scratch) } else { fingerprint::seal_state(sum) },
            Changes(changes),
        ))
    }

    #[cold]
    fn unfit_for_state(&self, index: usize, slots: &[Slot]) -> Fault {
        let (variables, next) = (&self.program.variables, self.program.layout.next());
        if self.slots[next + index] != Value::UNSET {
            let (name, value) = (&variables[index].name, self.heap.show(self.slots[next + index]));
            return self.heap.fail(format!(
                "{name} cannot have the value {value}, which is infinite or too large to list."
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
        let lanes = &mut self.terms.scratch;
        match &mut self.symmetry {
            Some(symmetry) => symmetry.zip(&mut self.heap, view, lanes, |lane, image| *lane = image),
            None => lanes[0] = self.heap.fingerprint(view),
        }
        Ok(least(lanes))
    }
}

/// All states of an orbit have the same sums, in some order.
#[inline]
fn least(sums: &[u64]) -> u64 {
    fingerprint::seal_state(sums.iter().copied().min().unwrap_or_default())
}
