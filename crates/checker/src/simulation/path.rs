//! The states of the behavior that is being made.

use tlacheck_eval::{BehaviorPoint, EvalError, Machine, Segment, Value};

use super::starts::size;
use crate::trace::BehaviorState;

pub(super) struct BehaviorPath {
    width: usize,
    /// The action that led to each state.
    actions: Vec<Option<usize>>,
    /// The older states, in a form that outlives the machine's values.
    retired: Vec<Segment>,
    retired_states: usize,
    retired_bytes: usize,
    /// The variables of the newer states, one after another.
    cells: Vec<Value>,
}

impl BehaviorPath {
    pub(super) fn new(width: usize) -> BehaviorPath {
        let (actions, retired, cells) = Default::default();
        BehaviorPath { width, actions, retired, retired_states: 0, retired_bytes: 0, cells }
    }

    pub(super) fn clear(&mut self) {
        self.actions.clear();
        self.retired.clear();
        self.cells.clear();
        (self.retired_states, self.retired_bytes) = (0, 0);
    }

    pub(super) fn len(&self) -> u64 {
        self.actions.len() as u64
    }

    pub(super) fn bytes(&self) -> usize {
        self.retired_bytes + size_of_val(&self.actions[..])
    }

    #[inline]
    pub(super) fn push(&mut self, point: BehaviorPoint<'_>) {
        self.cells.extend_from_slice(point.state);
        self.actions.push(point.action);
    }

    /// The path must have a state.
    #[inline]
    pub(super) fn last(&self) -> BehaviorPoint<'_> {
        let state = &self.cells[self.cells.len() - self.width..];
        BehaviorPoint { state, level: self.len(), action: self.actions[self.actions.len() - 1] }
    }

    /// Lets the machine drop its values in the middle of a behavior.
    pub(super) fn trim(&mut self, machine: &mut Machine) -> Result<(), EvalError> {
        let (older, last) = self.cells.split_at(self.cells.len() - self.width);
        let states = self.actions.len() - 1 - self.retired_states;
        let (older, last) = (machine.encode(states, older), machine.encode(1, last));
        self.retired_states += states;
        self.retired_bytes += size(&older);
        self.retired.push(older);
        self.cells.clear();
        machine.trim();
        machine.decode(&last, &mut self.cells)
    }

    pub(super) fn visits(&self, machine: &mut Machine) -> Result<Vec<BehaviorState>, EvalError> {
        let mut cells = Vec::new();
        self.retired.iter().try_for_each(|segment| machine.decode(segment, &mut cells))?;
        cells.extend_from_slice(&self.cells);
        let visit = |(index, &action): (usize, &Option<usize>)| BehaviorState {
            variables: machine.bindings(&cells[index * self.width..][..self.width]),
            action,
        };
        Ok(self.actions.iter().enumerate().map(visit).collect())
    }
}
