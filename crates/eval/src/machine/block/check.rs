//! Evaluating a model's predicates on a block of states or steps.

use std::rc::Rc;

use super::code::Test;
use super::slot::load;
use crate::machine::lanes::Lanes;
use crate::machine::{Changes, Machine};
use crate::plan::{Conjunct, conjuncts};
use crate::{Check, Value};

pub(super) type Checks = [(Conjunct, Test)];

impl Machine {
    /// Whether this many states are better checked in blocks than one by one.
    #[inline]
    pub fn prefers_blocks(&self, states: usize) -> bool {
        self.blocks.is_allowed && self.blocks.stride.pays_for(states)
    }

    /// The variables that these state predicates read, if they can be evaluated for blocks.
    #[inline]
    pub fn block_variables(&mut self, check: Check) -> Option<Changes> {
        Some(Changes(self.block_checks(check)?.iter().fold(0, |reads, (conjunct, _)| reads | conjunct.reads)))
    }

    /// Makes these the states that unprimed variables stand for, in the first `count` lanes.
    #[inline]
    pub fn load_block<'s>(&mut self, count: usize, state: impl Fn(usize) -> &'s [Value]) {
        self.load_variables(Changes::ALL, count, state);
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
        let (conjuncts, loaded) = (self.block_checks(check)?, Rc::clone(&self.blocks.loaded));
        let unrelated = changes.map_or(lanes, |changes| {
            loaded.set_changes(changes);
            Lanes::all_where(|lane| changes[lane] == Changes::ALL)
        });
        self.attempt_block(|this| {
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
        let (predicates, loaded) = (self.block_checks(check)?, Rc::clone(&self.blocks.loaded));
        self.attempt_block(|this| {
            for (whole, test) in predicates.iter() {
                let open = lanes - loaded.changing(this.program.ir[whole.node].keeps);
                holds(whole.predicate, test.passing(this, open)?);
            }
            Ok(())
        })
    }

    #[inline]
    pub(super) fn block_checks(&mut self, check: Check) -> Option<Rc<Checks>> {
        match &self.blocks.checks[check as usize] {
            Some(known) => known.clone(),
            None => self.compile_block_checks(check),
        }
    }

    #[cold]
    fn compile_block_checks(&mut self, check: Check) -> Option<Rc<Checks>> {
        let checks = (self.blocks.is_allowed && self.program.is_function_of_state(check)).then(|| {
            let conjuncts = conjuncts(&self.program, check).into_iter();
            conjuncts.map(|conjunct| (conjunct, self.test(conjunct.node, None))).collect()
        });
        self.blocks.checks[check as usize].insert(checks).clone()
    }
}
