//! Expanding one state in TLC's order of evaluation, for a spec that can see that order.
//!
//! Each successor is screened, looked up, checked and counted before the next one is generated.

use std::ops::ControlFlow;

use tlacheck_eval::{BehaviorPoint, Machine};

use super::{Batch, BatchResult, SuccessorStatus};
use crate::observer::Recall;

impl Batch<'_> {
    /// Takes the next parent through all stages. `insert` adds a fingerprint to the seen set, and
    /// says whether it is new.
    pub(crate) fn expand_stepwise(
        &mut self,
        machine: &mut Machine,
        insert: &mut dyn FnMut(u64) -> bool,
        recall: Recall<'_>,
    ) -> BatchResult {
        let (mut result, mut new, mut examined) = (self.new_result(), Vec::new(), ControlFlow::Continue(()));
        self.statuses.clear();
        self.excluded.clear();
        self.repeats.clear();
        if self.next_parent().is_none() {
            return self.conclude(machine, &new, examined, result);
        }
        self.expanded.end += 1;
        self.ends.push((0, 0));
        self.show_expansion(machine, recall);
        let (state, mut successors) = (self.parent(0).state.to_vec(), std::mem::take(&mut self.successors));
        let point = BehaviorPoint { state: &state, level: self.level - 1, action: None };
        let outcome = machine.expand_interleaved(point, &mut successors, &mut |machine, successors| {
            std::mem::swap(&mut self.successors, successors);
            examined = self.examine_last(machine, insert, recall, &mut new, &mut result);
            std::mem::swap(&mut self.successors, successors);
            examined.is_continue() && self.failure.is_none()
        });
        self.ends[0] = (successors.len(), std::mem::take(&mut successors.middles));
        self.successors = successors;
        outcome.unwrap_or_else(|error| self.fail(error));
        let mut chunk = self.new_chunk();
        let examined = self.finish_parent(machine, 0, (new.len(), examined), &mut chunk, &mut result);
        result.liveness = chunk.map(|mut chunk| chunk.pack());
        self.conclude(machine, &new, examined, result)
    }

    fn examine_last(
        &mut self,
        machine: &mut Machine,
        insert: &mut dyn FnMut(u64) -> bool,
        recall: Recall<'_>,
        new: &mut Vec<u32>,
        result: &mut BatchResult,
    ) -> ControlFlow<()> {
        let index = self.statuses.len();
        self.origins.push(0);
        self.statuses.push(SuccessorStatus::Seen);
        self.repeats.push(false);
        if self.screens_any() {
            self.screen_each(machine, &[index as u32]);
        }
        if self.statuses.get(index) == Some(&SuccessorStatus::Seen)
            && insert(self.successors.fingerprints[index])
        {
            self.statuses[index] = SuccessorStatus::New;
            new.push(index as u32);
        }
        if self.run.is_observed() {
            self.show_checks(machine, index, new.last() == Some(&(index as u32)), recall);
        }
        self.examine_successors(machine, Some(0), index..self.statuses.len(), result)
    }
}
