//! Finding the successors that the constraints exclude.

use tlacheck_eval::{Breach, Changes, Check, Machine};

use super::{Batch, Status, problem, visit};
use crate::event::Problem;
use crate::tally::entry;

impl Batch<'_> {
    /// Removes from `candidates` those that a constraint excludes. They are the indexes, in
    /// order, of the successors that may be new; the others have been stored before.
    pub fn screen(&mut self, machine: &mut Machine, candidates: &mut Vec<u32>) {
        let count = self.successors.len();
        self.statuses.clear();
        self.statuses.resize(count, Status::Seen);
        self.excluded.clear();
        if !self.screens_all && !self.has(Check::Constraint) {
            return;
        }
        let all: Vec<u32> = (0..if self.screens_all { count as u32 } else { 0 }).collect();
        let indexes = if self.screens_all { &all } else { &*candidates };
        if self.screen_in_blocks(machine, indexes).is_none() {
            self.screen_each(machine, indexes);
        }
        candidates.retain(|&index| self.statuses.get(index as usize) == Some(&Status::Seen));
    }

    fn screen_each(&mut self, machine: &mut Machine, indexes: &[u32]) {
        let generated = machine.host.statistics.generated;
        for index in indexes.iter().map(|&index| index as usize) {
            let parent = self.origins.get(index).map_or(0, |&parent| parent as usize);
            machine.host.statistics.generated = generated + index as u64 + 1;
            match self.is_in_model(machine, parent, index) {
                Ok(true) => {}
                Ok(false) => self.exclude(index as u32),
                Err(problem) => {
                    self.cut = Some((*problem, Some(visit(machine, self.successor(index)))));
                    self.statuses.truncate(index);
                    self.ends.truncate(parent + 1);
                    break;
                }
            }
        }
        machine.host.statistics.generated = generated;
    }

    #[inline]
    pub(super) fn exclude(&mut self, index: u32) {
        self.statuses[index as usize] = Status::Excluded;
        self.excluded.push(index);
    }

    #[inline]
    fn is_in_model(
        &mut self,
        machine: &mut Machine,
        parent: usize,
        index: usize,
    ) -> Result<bool, Box<Problem>> {
        machine.load(self.successor(index));
        if !self.passes(machine, Check::Constraint, self.changes(index), 0)? {
            return Ok(false);
        }
        if !self.screens_all {
            return Ok(true);
        }
        let program = &self.run.program;
        self.count_possible(machine, Check::PossibleState, 0)?;
        if self.level == 1 {
            return Ok(true);
        }
        machine.load(self.parent(parent));
        machine.load_next(self.successor(index));
        if !self.passes(
            machine,
            Check::ActionConstraint,
            Changes::ALL,
            program.predicates(Check::Constraint).len(),
        )? {
            return Ok(false);
        }
        self.count_possible(machine, Check::PossibleStep, program.predicates(Check::PossibleState).len())?;
        Ok(true)
    }

    /// `first` is the place of the list's first constraint in the tally.
    #[inline]
    fn passes(
        &mut self,
        machine: &mut Machine,
        check: Check,
        changes: Changes,
        first: usize,
    ) -> Result<bool, Box<Problem>> {
        let Err(breach) = machine.check(check, changes) else { return Ok(true) };
        if breach.error.is_some() {
            return Err(Box::new(problem(machine, check, breach)));
        }
        *entry(&mut self.tally.exclusions, first + breach.predicate) += 1;
        Ok(false)
    }

    fn count_possible(
        &mut self,
        machine: &mut Machine,
        check: Check,
        first: usize,
    ) -> Result<(), Box<Problem>> {
        for predicate in 0..self.run.program.predicates(check).len() {
            match machine.holds(check, predicate) {
                Ok(holds) => *entry(&mut self.tally.possible, first + predicate) += u64::from(holds),
                Err(error) => {
                    return Err(Box::new(problem(
                        machine,
                        check,
                        Breach { predicate, error: Some(Box::new(error)) },
                    )));
                }
            }
        }
        Ok(())
    }
}
