//! Counting and checking a batch, one successor after another.

use std::ops::{ControlFlow, Range};

use tlacheck_eval::{Changes, Check, Machine};

use super::{Batch, BatchResult, Discovery, SuccessorStatus, visit};
use crate::checks::Checked;
use crate::event::{GraphPart, Phase, Problem};
use crate::liveness::GraphChunk;
use crate::store::NO_PARENT;
use crate::tally::{Count, entry};
use crate::trace::BehaviorState;

/// A repeated step that a table of this size misses is only checked again.
const RECENT_STEPS: usize = 256;

impl Batch<'_> {
    /// `new` has the indexes, in order, of the successors that are new states. The examination stops
    /// at the first problem that ends the search, as if nothing after it had been generated.
    pub(crate) fn examine(&mut self, machine: &mut Machine, new: &[u32]) -> BatchResult {
        debug_assert!(new.is_sorted());
        new.iter().for_each(|&index| self.statuses[index as usize] = SuccessorStatus::New);
        let mut result = self.new_result();
        if self.checks_steps() {
            self.find_repeats();
        }
        let examined = match self.examine_in_blocks(machine, new, &mut result) {
            Some(()) => ControlFlow::Continue(()),
            None => self.examine_all(machine, &mut result),
        };
        self.conclude(machine, new, examined, result)
    }

    pub(super) fn new_result(&mut self) -> BatchResult {
        self.links.clear();
        self.new_cells.clear();
        BatchResult {
            level: self.level,
            graph: self.records_graph.then(GraphPart::default),
            ..BatchResult::default()
        }
    }

    pub(super) fn new_chunk(&self) -> Option<GraphChunk> {
        self.run.plan.as_ref().map(GraphChunk::new)
    }

    /// Completes the result, and forgets the successors.
    pub(super) fn conclude(
        &mut self,
        machine: &mut Machine,
        new: &[u32],
        examined: ControlFlow<()>,
        mut result: BatchResult,
    ) -> BatchResult {
        if let Some((problem, last)) = self.failure.clone().filter(|_| examined.is_continue()) {
            let parent = self.ends.len().checked_sub(1).map(|parent| self.stored(machine, parent));
            result.discoveries.push(Discovery { problem, parent, last, is_final: true });
        }
        self.count(&new[..self.links.len()]);
        result.tally = std::mem::take(&mut self.tally);
        result.tally.counters = machine.take_counts();
        result.printed = std::mem::take(&mut machine.host.printed);
        result.exit_requested = machine.host.exit_requested;
        self.expanded.start = self.expanded.end;
        self.ends.clear();
        self.origins.clear();
        self.successors.clear();
        result
    }

    fn examine_all(&mut self, machine: &mut Machine, result: &mut BatchResult) -> ControlFlow<()> {
        if self.level == 1 {
            return self.examine_successors(machine, None, 0..self.statuses.len(), result);
        }
        let mut chunk = self.new_chunk();
        for parent in 0..self.ends.len() {
            let known = self.links.len();
            let examined = self.examine_successors(machine, Some(parent), self.successors_of(parent), result);
            self.finish_parent(machine, parent, (self.links.len() - known, examined), &mut chunk, result)?;
        }
        result.liveness = chunk.map(|mut chunk| chunk.pack());
        ControlFlow::Continue(())
    }

    fn successors_of(&self, parent: usize) -> Range<usize> {
        let start = parent.checked_sub(1).map_or(0, |before| self.ends[before].0);
        start..self.ends[parent].0.min(self.statuses.len())
    }

    /// Does what follows the examination of a parent's successors, of which `new` were new.
    #[inline]
    pub(super) fn finish_parent(
        &mut self,
        machine: &mut Machine,
        parent: usize,
        (new, examined): (usize, ControlFlow<()>),
        chunk: &mut Option<GraphChunk>,
        result: &mut BatchResult,
    ) -> ControlFlow<()> {
        self.tally.total.generated += self.ends[parent].1;
        self.tally.note_outdegree(new);
        if examined.is_break() {
            self.tally.never_queued += u64::from(self.statuses[self.reached - 1] == SuccessorStatus::New);
            return examined;
        }
        if self.failure.is_some() && parent + 1 == self.ends.len() {
            return ControlFlow::Continue(());
        }
        let successors = self.successors_of(parent);
        if successors.is_empty() && self.run.checks_deadlock() {
            return self.discover(machine, Problem::Deadlock, Some(parent), None, result);
        }
        if let Some(chunk) = chunk
            && let Err((error, successor)) = self.add_to_liveness_graph(machine, parent, successors, chunk)
        {
            let problem = Problem::Evaluation { during: Phase::Temporal, error: *error };
            return self.discover(machine, problem, Some(parent), successor, result);
        }
        ControlFlow::Continue(())
    }

    #[inline]
    pub(super) fn examine_successors(
        &mut self,
        machine: &mut Machine,
        parent: Option<usize>,
        successors: Range<usize>,
        result: &mut BatchResult,
    ) -> ControlFlow<()> {
        let checks_steps = parent.is_some() && self.has(Check::ActionProperty);
        let visits_all = checks_steps || result.graph.is_some();
        for index in successors.clone() {
            let status = self.statuses[index];
            if status == SuccessorStatus::Seen && !visits_all {
                continue;
            }
            self.reach(machine, index + 1);
            if let Some(graph) = &mut result.graph {
                self.add_to_graph(machine, parent, index, graph);
            }
            if status != SuccessorStatus::Seen {
                self.examine_state(machine, parent, index, result)?;
            }
            if let Some(from) = parent.filter(|_| checks_steps && !self.repeats[index]) {
                machine.load(self.parent(from));
                machine.load_next(self.successor(index));
                let checked = self.checks(machine).require(Check::ActionProperty, Changes::ALL);
                self.note(machine, checked, parent, index, result)?;
            }
            // As in TLC, an initial state joins the queue before it is checked, and any other after.
            machine.host.statistics.queued += u64::from(status == SuccessorStatus::New && parent.is_some());
        }
        self.reach(machine, successors.end);
        ControlFlow::Continue(())
    }

    #[inline]
    pub(super) fn reach(&mut self, machine: &mut Machine, end: usize) {
        let (statistics, count) = (&mut machine.host.statistics, (end - self.reached) as u64);
        statistics.generated += count;
        statistics.initial += if self.level == 1 { count } else { 0 };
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
            let mark = if status == SuccessorStatus::Excluded { 0 } else { fingerprint };
            let other = std::mem::replace(
                &mut recent[fingerprint as usize % RECENT_STEPS],
                (mark, parent, index as u32),
            );
            let is_alike = (other.0 == fingerprint) & (other.1 == parent);
            if is_reduced { is_alike && state(other.2 as usize) == state(index) } else { is_alike }
        }));
    }

    #[inline]
    pub(super) fn take_new(&mut self, machine: &mut Machine, parent_id: u64, index: usize) {
        self.links.push((self.successors.fingerprints[index], parent_id));
        self.new_cells.extend_from_slice(self.successors.state(index, self.width));
        if self.run.program.settings.coverage {
            self.note_values(machine, index);
        }
    }

    fn examine_state(
        &mut self,
        machine: &mut Machine,
        parent: Option<usize>,
        index: usize,
        result: &mut BatchResult,
    ) -> ControlFlow<()> {
        machine.load(self.successor(index));
        if self.statuses[index] == SuccessorStatus::New {
            self.take_new(machine, parent.map_or(NO_PARENT, |parent| self.id(parent)), index);
            let statistics = &mut machine.host.statistics;
            statistics.distinct += 1;
            statistics.diameter = statistics.diameter.max(self.level);
            if parent.is_none() {
                statistics.queued += 1;
                self.note_initial_truths(machine, index);
            }
        }
        let changes = match (parent, index.checked_sub(1)) {
            _ if self.run.options.continue_after_violation => Changes::ALL,
            // An initial state is much like the one before it, which has passed.
            (None, Some(before)) if self.statuses[before] != SuccessorStatus::Seen => {
                Changes::between(self.successor(before).state, self.successor(index).state)
            }
            _ => self.changes(index),
        };
        let checked = self.checks(machine).invariants(changes);
        self.note(machine, checked, parent, index, result)?;
        if parent.is_none() {
            let checked = self.checks(machine).require(Check::InitialProperty, changes);
            self.note(machine, checked, None, index, result)?;
        }
        ControlFlow::Continue(())
    }

    /// Turns a failed check of a successor into a discovery.
    #[inline]
    fn note(
        &self,
        machine: &Machine,
        checked: Checked,
        parent: Option<usize>,
        index: usize,
        result: &mut BatchResult,
    ) -> ControlFlow<()> {
        match checked {
            Ok(()) => ControlFlow::Continue(()),
            Err(problem) => self.discover(machine, *problem, parent, Some(index), result),
        }
    }

    #[cold]
    fn discover(
        &self,
        machine: &Machine,
        problem: Problem,
        parent: Option<usize>,
        successor: Option<usize>,
        result: &mut BatchResult,
    ) -> ControlFlow<()> {
        let may_continue = matches!(problem, Problem::Invariant { .. } | Problem::ActionProperty { .. });
        let is_final = !(may_continue && self.run.options.continue_after_violation);
        let parent = parent.map(|parent| self.stored(machine, parent));
        let last = successor.map(|index| visit(machine, self.successor(index)));
        result.discoveries.push(Discovery { problem, parent, last, is_final });
        if is_final { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(super) fn id(&self, parent: usize) -> u64 {
        self.first_id + (self.expanded.start + parent) as u64
    }

    fn stored(&self, machine: &Machine, parent: usize) -> (u64, BehaviorState) {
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
