//! Counting and checking a batch, one successor after another.

use std::ops::{ControlFlow, Range};

use tlacheck_eval::{Changes, Check, Machine};

use super::{Batch, Discovery, Harvest, Status, problem, visit};
use crate::event::{GraphPart, Phase, Problem};
use crate::liveness::GraphChunk;
use crate::store::NO_PARENT;
use crate::tally::{Count, entry};

/// A repeated step that a table of this size misses is only checked again.
const RECENT_STEPS: usize = 256;

impl Batch<'_> {
    /// `new` has the indexes, in order, of the successors that are new states. The harvest stops at
    /// the first problem that ends the search, as if nothing after it had been generated.
    pub fn examine(&mut self, machine: &mut Machine, new: &[u32]) -> Harvest {
        debug_assert!(new.is_sorted());
        new.iter().for_each(|&index| self.statuses[index as usize] = Status::New);
        self.fresh.clear();
        let mut harvest = Harvest {
            links: Vec::with_capacity(new.len()),
            liveness: self.run.plan.as_ref().filter(|_| self.level > 1).map(GraphChunk::new),
            graph: self.records_graph.then(GraphPart::default),
            ..Harvest::default()
        };
        if self.checks_steps() {
            self.find_repeats();
        }
        if self.examine_in_blocks(machine, new, &mut harvest).is_none()
            && self.examine_all(machine, &mut harvest).is_continue()
            && let Some((problem, last)) = self.cut.clone()
        {
            let parent = self.ends.len().checked_sub(1).map(|parent| self.stored(machine, parent));
            harvest.discoveries.push(Discovery { problem, parent, last, is_final: true });
        }
        self.count(&new[..harvest.links.len()]);
        harvest.tally = std::mem::take(&mut self.tally);
        harvest.tally.counters = machine.take_counts();
        harvest.printed = std::mem::take(&mut machine.host.printed);
        harvest.exit_requested = machine.host.exit_requested;
        self.expanded.start = self.expanded.end;
        self.ends.clear();
        self.origins.clear();
        self.successors.clear();
        harvest
    }

    fn examine_all(&mut self, machine: &mut Machine, harvest: &mut Harvest) -> ControlFlow<()> {
        if self.level == 1 {
            return self.examine_successors(machine, None, 0..self.statuses.len(), harvest);
        }
        let (mut start, checks_deadlock) = (0, self.run.checks_deadlock());
        for parent in 0..self.ends.len() {
            let (end, middles) = self.ends[parent];
            let (successors, known) = (start..end.min(self.statuses.len()), harvest.links.len());
            self.tally.total.generated += middles;
            let examined = self.examine_successors(machine, Some(parent), successors.clone(), harvest);
            self.tally.note_outdegree(harvest.links.len() - known);
            if examined.is_break() {
                self.tally.never_queued += u64::from(self.statuses[self.reached - 1] == Status::New);
                return examined;
            }
            if self.cut.is_some() && parent + 1 == self.ends.len() {
                break;
            }
            if successors.is_empty() && checks_deadlock {
                return self.discover(machine, Problem::Deadlock, Some(parent), None, harvest);
            }
            if let Some(chunk) = &mut harvest.liveness
                && let Err((error, successor)) =
                    self.add_to_liveness_graph(machine, parent, successors, chunk)
            {
                let problem = Problem::Evaluation { during: Phase::Temporal, error: *error };
                return self.discover(machine, problem, Some(parent), successor, harvest);
            }
            start = end;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn examine_successors(
        &mut self,
        machine: &mut Machine,
        parent: Option<usize>,
        successors: Range<usize>,
        harvest: &mut Harvest,
    ) -> ControlFlow<()> {
        let checks_steps = parent.is_some() && self.has(Check::ActionProperty);
        let visits_all = checks_steps || harvest.graph.is_some();
        for index in successors.clone() {
            let status = self.statuses[index];
            if status == Status::Seen && !visits_all {
                continue;
            }
            self.reach(machine, index + 1);
            if let Some(graph) = &mut harvest.graph {
                self.add_to_graph(machine, parent, index, graph);
            }
            if status != Status::Seen {
                self.examine_state(machine, parent, index, harvest)?;
            }
            if let Some(from) = parent.filter(|_| checks_steps && !self.repeats[index]) {
                machine.load(self.parent(from));
                machine.load_next(self.successor(index));
                self.require(machine, Check::ActionProperty, Changes::ALL, parent, index, harvest)?;
            }
        }
        self.reach(machine, successors.end);
        ControlFlow::Continue(())
    }

    #[inline]
    pub(super) fn reach(&mut self, machine: &mut Machine, end: usize) {
        machine.host.statistics.generated += (end - self.reached) as u64;
        self.reached = end;
    }

    /// Counts the successors that the examination has reached.
    fn count(&mut self, new: &[u32]) {
        let generated = std::mem::take(&mut self.reached);
        let all = Count { generated: generated as u64, distinct: new.len() as u64 };
        self.tally.total.add(all);
        if self.level == 1 {
            return self.tally.initial.add(all);
        }
        let program = &self.run.program;
        self.tally.places.resize(program.places.len(), Count::default());
        let (places, successors) = (&mut self.tally.places, &self.successors);
        for (action, count) in successors.counts_by_action() {
            places[program.actions[action].place].generated += count;
        }
        for unreached in generated..successors.len() {
            places[program.actions[successors.action(unreached)].place].generated -= 1;
        }
        for &index in new {
            places[program.actions[successors.action(index as usize)].place].distinct += 1;
        }
    }

    fn find_repeats(&mut self) {
        self.repeats.clear();
        if !self.steps_are_plain {
            return self.repeats.resize(self.statuses.len(), false);
        }
        // No fingerprint is 0.
        let mut recent = [(0, 0, 0); RECENT_STEPS];
        let (is_reduced, state) =
            (self.run.program.is_reduced(), |index| self.successors.state(index, self.width));
        let steps = self.successors.fingerprints.iter().zip(&self.origins).zip(&self.statuses).enumerate();
        self.repeats.extend(steps.map(|(index, ((&fingerprint, &parent), &status))| {
            let mark = if status == Status::Excluded { 0 } else { fingerprint };
            let other = std::mem::replace(
                &mut recent[fingerprint as usize % RECENT_STEPS],
                (mark, parent, index as u32),
            );
            let is_alike = (other.0 == fingerprint) & (other.1 == parent);
            if is_reduced { is_alike && state(other.2 as usize) == state(index) } else { is_alike }
        }));
    }

    #[inline]
    pub(super) fn take_new(
        &mut self,
        machine: &mut Machine,
        parent_id: u64,
        index: usize,
        harvest: &mut Harvest,
    ) {
        harvest.links.push((self.successors.fingerprints[index], parent_id));
        self.fresh.extend_from_slice(self.successors.state(index, self.width));
        machine.host.statistics.distinct += 1;
        if self.run.program.settings.coverage {
            self.note_values(machine, index);
        }
    }

    fn examine_state(
        &mut self,
        machine: &mut Machine,
        parent: Option<usize>,
        index: usize,
        harvest: &mut Harvest,
    ) -> ControlFlow<()> {
        if self.statuses[index] == Status::New {
            self.take_new(machine, parent.map_or(NO_PARENT, |parent| self.id(parent)), index, harvest);
        }
        self.tally.examined += 1;
        machine.load(self.successor(index));
        let changes = match (parent, index.checked_sub(1)) {
            _ if self.run.options.continue_after_violation => Changes::ALL,
            // An initial state is much like the one before it, which has passed.
            (None, Some(before)) if self.statuses[before] != Status::Seen => {
                Changes::between(self.successor(before).state, self.successor(index).state)
            }
            _ => self.changes(index),
        };
        self.require(machine, Check::Invariant, changes, parent, index, harvest)?;
        if parent.is_none() {
            self.require(machine, Check::InitialProperty, changes, None, index, harvest)?;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn require(
        &mut self,
        machine: &mut Machine,
        check: Check,
        changes: Changes,
        parent: Option<usize>,
        index: usize,
        harvest: &mut Harvest,
    ) -> ControlFlow<()> {
        let Err(breach) = machine.check(check, changes) else { return ControlFlow::Continue(()) };
        if check == Check::Invariant {
            *entry(&mut self.tally.invariant_failures, breach.predicate) += 1;
        }
        let problem = problem(machine, check, breach);
        self.discover(machine, problem, parent, Some(index), harvest)
    }

    #[cold]
    fn discover(
        &self,
        machine: &Machine,
        problem: Problem,
        parent: Option<usize>,
        successor: Option<usize>,
        harvest: &mut Harvest,
    ) -> ControlFlow<()> {
        let may_continue = matches!(problem, Problem::Invariant { .. } | Problem::ActionProperty { .. });
        let is_final = !(may_continue && self.run.options.continue_after_violation);
        let parent = parent.map(|parent| self.stored(machine, parent));
        let last = successor.map(|index| visit(machine, self.successor(index)));
        harvest.discoveries.push(Discovery { problem, parent, last, is_final });
        if is_final { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(super) fn id(&self, parent: usize) -> u64 {
        self.first_id + (self.expanded.start + parent) as u64
    }

    fn stored(&self, machine: &Machine, parent: usize) -> (u64, super::Visit) {
        (self.id(parent), visit(machine, self.parent(parent)))
    }

    fn note_values(&mut self, machine: &mut Machine, index: usize) {
        let changes = self.changes(index);
        for (variable, &value) in self.successors.state(index, self.width).iter().enumerate() {
            if changes.includes(variable) && self.reported[variable].insert(machine.hash(value)) {
                entry(&mut self.tally.values, variable).insert(machine.hash(value));
            }
        }
    }
}
