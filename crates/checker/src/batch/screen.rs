//! Finding the successors that the constraints exclude.

use tlacheck_eval::{Check, Machine};

use super::{Batch, SuccessorStatus, visit};
use crate::checks::Checked;

const RECENTLY_EXCLUDED: usize = 1 << 13;

impl Batch<'_> {
    /// Sets `candidates` to the successors within the constraints that `filter` takes as possibly new.
    pub(crate) fn find_candidates(
        &mut self,
        machine: &mut Machine,
        candidates: &mut Vec<u32>,
        filter: impl FnOnce(&[u64], &mut Vec<u32>),
    ) {
        if !self.successors.awaits_orbits {
            filter(&self.successors.fingerprints, candidates);
            return self.screen(machine, candidates);
        }
        // The fingerprint of an orbit is expensive, and an excluded state needs none.
        candidates.clear();
        self.screen(machine, candidates);
        let is_allowed = |index: usize| self.statuses.get(index) == Some(&SuccessorStatus::Seen);
        machine.find_orbits(&mut self.successors, is_allowed);
        filter(&self.successors.fingerprints, candidates);
        candidates.retain(|&index| is_allowed(index as usize));
    }

    /// Removes from `candidates` those that a constraint excludes. They are the indexes, in
    /// order, of the successors that may be new; the others have been stored before.
    pub(crate) fn screen(&mut self, machine: &mut Machine, candidates: &mut Vec<u32>) {
        let count = self.successors.len();
        self.statuses.clear();
        self.statuses.resize(count, SuccessorStatus::Seen);
        self.excluded.clear();
        self.unchecked.clear();
        if !self.screens_any() {
            return;
        }
        let all: Vec<u32> = (0..if self.screens_all { count as u32 } else { 0 }).collect();
        let indexes = if self.screens_all { &all } else { &*candidates };
        if self.screen_in_blocks(machine, indexes).is_none() {
            self.screen_each(machine, indexes);
        }
        self.find_unchecked(candidates);
        candidates.retain(|&index| self.statuses.get(index as usize) == Some(&SuccessorStatus::Seen));
    }

    /// An excluded state is not stored, so it is checked whenever it comes up, unless it is recognized.
    fn find_unchecked(&mut self, candidates: &[u32]) {
        let originals =
            self.excluded.iter().filter(|&&it| self.successors.original(it as usize) == it as usize);
        if self.run.program.is_reduced() || !self.trusts_parents || self.run.options.continue_after_violation
        {
            return self.unchecked.extend(originals);
        }
        self.recently_excluded.resize(RECENTLY_EXCLUDED, 0);
        let mut candidates = candidates.iter().peekable();
        self.unchecked.extend(originals.filter(|&index| {
            let fingerprint = self.successors.fingerprints[*index as usize];
            while candidates.next_if(|&candidate| candidate < index).is_some() {}
            let recent = &mut self.recently_excluded[fingerprint as usize % RECENTLY_EXCLUDED];
            candidates.peek() == Some(&index) && std::mem::replace(recent, fingerprint) != fingerprint
        }));
    }

    pub(super) fn screens_any(&self) -> bool {
        self.screens_all || self.has(Check::Constraint)
    }

    pub(super) fn screen_each(&mut self, machine: &mut Machine, indexes: &[u32]) {
        let generated = machine.host.statistics.generated;
        for index in indexes.iter().map(|&index| index as usize) {
            let parent = self.origins.get(index).map_or(0, |&parent| parent as usize);
            machine.host.statistics.generated = generated + (index + 1 - self.reached) as u64;
            match self.is_in_model(machine, parent, index) {
                Ok(true) => {}
                Ok(false) => self.exclude(index as u32),
                Err(problem) => {
                    self.failure = Some((*problem, Some(visit(machine, self.successor(index)))));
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
        self.statuses[index as usize] = SuccessorStatus::Excluded;
        self.excluded.push(index);
    }

    #[inline]
    fn is_in_model(&mut self, machine: &mut Machine, parent: usize, index: usize) -> Checked<bool> {
        machine.load(self.successor(index));
        let changes = self.changes(index);
        let is_allowed = self.checks(machine).allows_state(changes)?;
        if !is_allowed || !self.screens_all || self.level == 1 {
            return Ok(is_allowed);
        }
        machine.load(self.parent(parent));
        machine.load_next(self.successor(index));
        self.checks(machine).allows_step()
    }
}
