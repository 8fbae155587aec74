//! Showing an observer what a batch is about to evaluate.

use tlacheck_eval::{Check, Machine};

use super::{Batch, SuccessorStatus};
use crate::observer::{Recall, Task};

impl Batch<'_> {
    /// Before the only parent is expanded.
    pub(super) fn show_expansion(&self, machine: &mut Machine, recall: Recall<'_>) {
        let task = Task::Next(0..self.run.program.actions.len());
        self.run.show(task, machine, [Some(self.parent(0)), None], recall);
    }

    /// For a successor of the only parent, or an initial state, that is about to be examined.
    pub(super) fn show_checks(&self, machine: &mut Machine, index: usize, is_new: bool, recall: Recall<'_>) {
        use Check::*;
        let checks: &[Check] = match is_new || self.statuses.get(index) == Some(&SuccessorStatus::Excluded) {
            true => &[Constraint, ActionConstraint, Invariant, InitialProperty, ActionProperty],
            false => &[Constraint, ActionConstraint, ActionProperty],
        };
        let from = (self.level > 1).then(|| self.parent(0));
        self.run.show_checks(checks, machine, (from, self.successor(index)), recall);
    }

    /// `new` has the indexes of the initial states that have not been seen before.
    pub(crate) fn show_initial_checks(&self, machine: &mut Machine, new: &[u32]) {
        for index in 0..self.statuses.len() {
            self.show_checks(machine, index, new.contains(&(index as u32)), &mut |_| Vec::new());
        }
    }
}
