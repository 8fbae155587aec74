//! The graph as a check reads it.

use std::ops::Range;

use super::labels::LabelView;
use super::lasso::Position;
use super::plan::Plan;
use crate::store::Storage;

/// States and steps are numbered from zero, and the steps from one state are consecutive.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) plan: &'a Plan,
    pub(super) storage: &'a Storage,
    /// So many of the first states are initial ones, and so are those listed.
    pub(super) initial_states: usize,
    pub(super) listed_initial: &'a [u32],
    pub(super) first_steps: &'a [u64],
    pub(super) targets: &'a [u32],
    pub(super) state_labels: LabelView<'a>,
    pub(super) step_labels: LabelView<'a>,
}

/// A step, and the state that it leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub(super) state: usize,
    pub(super) number: usize,
}

impl View<'_> {
    pub(super) fn states(&self) -> usize {
        self.first_steps.len()
    }

    #[inline]
    pub(super) fn steps(&self, state: usize) -> Range<usize> {
        let end = self.first_steps.get(state + 1).map_or(self.targets.len(), |&end| end as usize);
        self.first_steps[state] as usize..end
    }

    pub(super) fn stuttering_step(&self, state: usize) -> Step {
        Step { state, number: self.first_steps[state] as usize }
    }

    pub(super) fn stutters(&self, step: Step) -> bool {
        step == self.stuttering_step(step.state)
    }

    pub(super) fn position(&self, step: Step) -> Position {
        Position {
            state: step.state as u64,
            state_bits: self.state_labels.bits(step.state).to_vec(),
            step_bits: self.step_labels.bits(step.number)[..self.plan.step_words()].to_vec(),
            stutters: self.stutters(step),
        }
    }
}
