//! What a search calls to expand and check blocks of states.

use std::rc::Rc;

use super::check::block_checks;
use super::expand::{block_actions, generate_block};
use super::limits::attempt_block;
use super::slot::load;
use crate::machine::Machine;
use crate::machine::lanes::Lanes;
use crate::machine::successors::{Changes, Successors};
use crate::{Check, Value};

impl Machine {
    /// Appends the successors of the first few of `states`, in order, and calls `done` for each of
    /// those with where its successors end. Says false, and does nothing, if the first state is
    /// for [`Machine::expand`]. `chunk` is how many successors the caller wants at a time.
    pub fn expand_block(
        &mut self,
        (states, level): (&[Value], u64),
        chunk: usize,
        out: &mut Successors,
        done: impl FnMut(usize),
    ) -> bool {
        let Some(actions) = block_actions(self) else { return false };
        let width = self.program.layout.variables;
        let Some(count) = self.blocks.width.take(states.len() / width) else { return false };
        let state = |lane: usize| &states[lane * width..][..width];
        self.load_block(count, state);
        self.set_block_level(level);
        for lane in 0..count {
            self.state.terms.split(&mut self.heap, lane, state(lane));
            self.blocks.staging.set_parent(lane, &states[lane * width..]);
        }
        let ends = generate_block(self, &actions, count, chunk, out, |_| Ok(()));
        ends.map(|ends| ends.into_iter().take(count).for_each(done)).is_some()
    }

    /// Generates the code for a search now, rather than when it is first needed.
    pub fn prepare_blocks(&mut self) {
        use Check::*;
        block_actions(self);
        for check in [Constraint, ActionConstraint, Invariant, ActionProperty, TemporalState, TemporalStep] {
            block_checks(self, check);
        }
    }

    /// Whether this many states are better checked in blocks than one by one.
    #[inline]
    pub fn prefers_blocks(&self, states: usize) -> bool {
        self.blocks.is_allowed && self.blocks.width.pays_for(states)
    }

    /// The variables that these state predicates read, if they can be evaluated for blocks.
    #[inline]
    pub fn block_variables(&mut self, check: Check) -> Option<Changes> {
        Some(Changes(
            block_checks(self, check)?.iter().fold(0, |reads, (conjunct, _)| reads | conjunct.reads),
        ))
    }

    /// Makes these the states that unprimed variables stand for, in the first `count` lanes.
    #[inline]
    pub fn load_block<'s>(&mut self, count: usize, state: impl Fn(usize) -> &'s [Value]) {
        self.load_variables(Changes::ALL, count, state);
    }

    /// Sets the level of the states that unprimed variables stand for.
    #[inline]
    pub fn set_block_level(&mut self, level: u64) {
        self.blocks.loaded.set_levels(Lanes::COUNT, |_| level as i64);
    }

    /// As [`Machine::load_block`], for code that reads only these variables.
    #[inline]
    pub fn load_variables<'s>(
        &mut self,
        variables: Changes,
        count: usize,
        state: impl Fn(usize) -> &'s [Value],
    ) {
        self.blocks.epoch += 1;
        load(&self.blocks.loaded.current, variables, count, state);
    }

    /// Makes these the states that primed variables stand for.
    #[inline]
    pub fn load_next_block<'s>(&mut self, count: usize, state: impl Fn(usize) -> &'s [Value]) {
        load(&self.blocks.loaded.next, Changes::ALL, count, state);
        self.blocks.loaded.compare();
    }

    /// Those of `lanes` in which all the predicates hold. `failed` gets the others, by the first
    /// predicate that does not. `changes` are as for [`Machine::check`]. It gives nothing if the
    /// lanes have to be checked one by one, and what `failed` got is then void.
    pub fn check_block(
        &mut self,
        check: Check,
        lanes: Lanes,
        changes: Option<&[Changes; Lanes::COUNT]>,
        failed: &mut dyn FnMut(usize, Lanes),
    ) -> Option<Lanes> {
        let (conjuncts, loaded) = (block_checks(self, check)?, Rc::clone(&self.blocks.loaded));
        let unrelated = changes.map_or(lanes, |changes| {
            loaded.set_changes(changes);
            Lanes::all_where(|lane| changes[lane] == Changes::ALL)
        });
        attempt_block(self, |this| {
            conjuncts.iter().try_fold(lanes, |holding, (conjunct, test)| {
                let open = match conjunct.is_volatile {
                    true => holding,
                    false => holding & (unrelated | loaded.changing(conjunct.reads)),
                };
                let failing = open - test.passing(this, open)?;
                if !failing.is_empty() {
                    failed(conjunct.predicate, failing);
                }
                Ok(holding - failing)
            })
        })
    }

    /// Gives `holds` each predicate of the list with those of `lanes` in which it holds. It gives
    /// nothing if the lanes have to be checked one by one.
    pub fn block_truths(
        &mut self,
        check: Check,
        lanes: Lanes,
        mut holds: impl FnMut(usize, Lanes),
    ) -> Option<()> {
        let (predicates, loaded) = (block_checks(self, check)?, Rc::clone(&self.blocks.loaded));
        attempt_block(self, |this| {
            for (whole, test) in predicates.iter() {
                let open = lanes - loaded.changing(this.program.ir[whole.node].keeps);
                holds(whole.predicate, test.passing(this, open)?);
            }
            Ok(())
        })
    }
}
