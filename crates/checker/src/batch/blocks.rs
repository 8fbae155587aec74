//! Checking a batch in blocks of states, which is fast but can only say that all is well.
//!
//! A batch that has a problem, or a predicate without code for blocks, is taken state by state.

use tlacheck_eval::{Changes, Check, Lanes, Machine, Value};

use super::{Batch, BatchResult};
use crate::liveness::GraphChunk;
use crate::store::NO_PARENT;
use crate::tally::entry;

/// For each of some states or steps, a bit for each predicate.
struct Truths {
    words: usize,
    bits: Vec<u64>,
}

impl Truths {
    fn new(count: usize, predicates: usize) -> Truths {
        let words = predicates.div_ceil(64);
        Truths { words, bits: vec![0; count * words] }
    }

    /// Evaluates the predicates on the loaded block, which starts with the item `first`.
    fn fill(&mut self, machine: &mut Machine, check: Check, first: usize, lanes: Lanes) -> Option<()> {
        machine.block_truths(check, lanes, |predicate, holding| {
            holding.for_each(|lane| {
                self.bits[(first + lane) * self.words + predicate / 64] |= 1 << (predicate % 64)
            });
        })
    }

    fn of(&self, item: usize) -> &[u64] {
        &self.bits[item * self.words..][..self.words]
    }
}

impl Batch<'_> {
    /// Marks those of these successors that a constraint excludes, or else does nothing.
    pub(super) fn screen_in_blocks(&mut self, machine: &mut Machine, indexes: &[u32]) -> Option<()> {
        let counts_possible = self.has(Check::PossibleState) || self.has(Check::PossibleStep);
        (machine.prefers_blocks(indexes.len()) && !counts_possible).then_some(())?;
        let variables = machine.block_variables(Check::Constraint)?;
        let state_constraints = self.run.program.predicates(Check::Constraint).len();
        let is_original = |&index: &u32| self.successors.original(index as usize) == index as usize;
        let originals: Vec<u32> = indexes.iter().copied().filter(is_original).collect();
        // For each successor, the constraint that excludes it.
        let mut reasons: Vec<Option<u32>> = vec![None; self.successors.len()];
        for block in originals.chunks(Lanes::COUNT) {
            let mut note = |constraint: usize, lanes: Lanes| {
                lanes.for_each(|lane| reasons[block[lane] as usize] = Some(constraint as u32))
            };
            let mut admitted = self.load_successors(machine, variables, block);
            let changes = block_changes(block.iter().map(|&index| self.changes(index as usize)));
            admitted = machine.check_block(Check::Constraint, admitted, Some(&changes), &mut note)?;
            if self.level > 1 && self.has(Check::ActionConstraint) {
                self.load_steps(machine, block);
                let mut note = |constraint: usize, lanes: Lanes| note(state_constraints + constraint, lanes);
                machine.check_block(Check::ActionConstraint, admitted, None, &mut note)?;
            }
        }
        for &index in indexes {
            if let Some(constraint) = reasons[self.successors.original(index as usize)] {
                self.exclude(index);
                *entry(&mut self.tally.exclusions, constraint as usize) += 1;
            }
        }
        Some(())
    }

    /// Fills the result if the batch has no problem, or else does nothing.
    pub(super) fn examine_in_blocks(
        &mut self,
        machine: &mut Machine,
        new: &[u32],
        result: &mut BatchResult,
    ) -> Option<()> {
        let may_pass = self.failure.is_none() && result.graph.is_none() && !self.has_deadlock();
        (may_pass && machine.prefers_blocks(self.statuses.len())).then_some(())?;
        let checks = [Check::Invariant, Check::InitialProperty];
        for &check in &checks[..if self.level == 1 { 2 } else { 1 }] {
            self.require_of_states(machine, check, new)?;
            self.require_of_states(machine, check, &self.unchecked)?;
            if !self.run.program.is_function_of_state(check) && self.unchecked.len() < self.excluded.len() {
                self.require_at_level(machine, check, &self.excluded)?;
            }
        }
        if self.checks_steps() {
            let steps: Vec<u32> =
                (0..).zip(&self.repeats).filter(|step| !step.1).map(|step| step.0).collect();
            let of_steps = self.require_of_steps(machine, &steps)?;
            if let Some(plan) = &self.run.plan {
                result.liveness =
                    Some(self.liveness_graph(machine, &steps, &of_steps, GraphChunk::new(plan))?.pack());
            }
        }
        self.accept(machine, new);
        Some(())
    }

    fn has_deadlock(&self) -> bool {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|end| end.0));
        self.run.checks_deadlock() && starts.zip(&self.ends).any(|(start, end)| start == end.0)
    }

    fn require_of_states(&self, machine: &mut Machine, check: Check, indexes: &[u32]) -> Option<()> {
        let variables = machine.block_variables(check)?;
        for block in indexes.chunks(Lanes::COUNT).filter(|_| self.has(check)) {
            let lanes = self.load_successors(machine, variables, block);
            let changes = block_changes((0..block.len()).map(|lane| {
                let index = block[lane] as usize;
                match lane.checked_sub(1) {
                    _ if self.run.options.continue_after_violation => Changes::ALL,
                    // An initial state is much like the one before it, which must pass as well.
                    Some(before) if self.level == 1 => {
                        Changes::between(self.state(block[before]), self.state(block[lane]))
                    }
                    _ => self.changes(index),
                }
            }));
            (machine.check_block(check, lanes, Some(&changes), &mut |_, _| {})? == lanes).then_some(())?;
        }
        Some(())
    }

    /// For states that are known to satisfy all conjuncts that do not read the level.
    fn require_at_level(&self, machine: &mut Machine, check: Check, indexes: &[u32]) -> Option<()> {
        let (variables, changes) = (machine.block_variables(check)?, [Changes::NONE; Lanes::COUNT]);
        for block in indexes.chunks(Lanes::COUNT) {
            let lanes = self.load_successors(machine, variables, block);
            (machine.check_block(check, lanes, Some(&changes), &mut |_, _| {})? == lanes).then_some(())?;
        }
        Some(())
    }

    /// Gives the truths of the temporal predicates on those steps that are in the graph.
    fn require_of_steps(&self, machine: &mut Machine, steps: &[u32]) -> Option<Truths> {
        let mut truths = Truths::new(steps.len(), self.run.program.temporal.step_predicates);
        for (number, block) in steps.chunks(Lanes::COUNT).enumerate() {
            let lanes = self.load_steps(machine, block);
            (machine.check_block(Check::ActionProperty, lanes, None, &mut |_, _| {})? == lanes)
                .then_some(())?;
            if self.run.plan.is_some() {
                let in_graph = lanes.filter(|lane| self.is_in_graph(block[lane] as usize));
                truths.fill(machine, Check::TemporalStep, number * Lanes::COUNT, in_graph)?;
            }
        }
        Some(truths)
    }

    fn liveness_graph(
        &self,
        machine: &mut Machine,
        steps: &[u32],
        of_steps: &Truths,
        mut chunk: GraphChunk,
    ) -> Option<GraphChunk> {
        let (temporal, parents) = (&self.run.program.temporal, self.ends.len());
        let mut of_states = Truths::new(parents, temporal.state_predicates);
        let mut of_stuttering = Truths::new(parents, temporal.step_predicates);
        for first in (0..parents).step_by(Lanes::COUNT) {
            let (lanes, state) = (Lanes::leading((parents - first).min(Lanes::COUNT)), |lane: usize| {
                self.parent(first + lane).state
            });
            machine.load_block(lanes.len(), state);
            of_states.fill(machine, Check::TemporalState, first, lanes)?;
            machine.load_next_block(lanes.len(), state);
            of_stuttering.fill(machine, Check::TemporalStep, first, lanes)?;
        }
        let steps = steps.iter().map(|&index| index as usize).enumerate();
        let mut steps = steps.filter(|step| self.is_in_graph(step.1)).peekable();
        for (parent, &(end, _)) in self.ends.iter().enumerate() {
            self.add_graph_state(
                machine,
                parent,
                [of_states.of(parent), of_stuttering.of(parent)],
                &mut chunk,
            )
            .ok()?;
            while let Some((step, index)) = steps.next_if(|step| step.1 < end) {
                self.add_graph_step(machine, (parent, index), of_steps.of(step), &mut chunk).ok()?;
            }
        }
        Some(chunk)
    }

    /// Takes the new states and counts the batch.
    fn accept(&mut self, machine: &mut Machine, new: &[u32]) {
        let mut outdegrees = vec![0; self.ends.len()];
        for index in new.iter().map(|&index| index as usize) {
            let parent = self.origins.get(index).map(|&parent| parent as usize);
            parent.inspect(|&parent| outdegrees[parent] += 1);
            self.take_new(machine, parent.map_or(NO_PARENT, |parent| self.id(parent)), index);
        }
        outdegrees.into_iter().for_each(|outdegree| self.tally.note_outdegree(outdegree));
        self.tally.total.generated += self.ends.iter().map(|end| end.1).sum::<u64>();
        self.tally.examined += (new.len() + self.excluded.len()) as u64;
        self.reach(machine, self.statuses.len());
    }

    #[inline]
    fn state(&self, successor: u32) -> &[Value] {
        self.successors.state(successor as usize, self.width)
    }

    fn load_successors(&self, machine: &mut Machine, variables: Changes, block: &[u32]) -> Lanes {
        machine.set_block_level(self.level);
        machine.load_variables(variables, block.len(), |lane| self.state(block[lane]));
        Lanes::leading(block.len())
    }

    /// Loads the steps that lead to these successors.
    fn load_steps(&self, machine: &mut Machine, block: &[u32]) -> Lanes {
        machine.set_block_level(self.level - 1);
        machine
            .load_block(block.len(), |lane| self.parent(self.origins[block[lane] as usize] as usize).state);
        machine.load_next_block(block.len(), |lane| self.state(block[lane]));
        Lanes::leading(block.len())
    }
}

fn block_changes(changes: impl Iterator<Item = Changes>) -> [Changes; Lanes::COUNT] {
    let mut all = [Changes::NONE; Lanes::COUNT];
    all.iter_mut().zip(changes).for_each(|(place, changes)| *place = changes);
    all
}
