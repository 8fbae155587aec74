//! What a simulation calls to take steps of many behaviors at once.

use std::rc::Rc;

use super::BlockGenerator;
use super::code::BlockTest;
use super::expand::{BlockAction, block_actions, generate_block};
use super::limits::attempt_block;
use crate::machine::lanes::Lanes;
use crate::machine::successors::Successors;
use crate::machine::{BehaviorPoint, Machine};
use crate::plan::action_conjuncts;

/// The block is given up if an action gives it about this many successors.
const MAX_SUCCESSORS: usize = 1 << 13;

impl Machine {
    /// Whether the actions have code for blocks.
    pub fn expands_blocks(&mut self) -> bool {
        block_actions(self).is_some()
    }

    /// As [`Machine::load_block`], for states of different levels.
    #[inline]
    pub fn load_points<'s>(&mut self, count: usize, point: impl Fn(usize) -> BehaviorPoint<'s>) {
        self.load_block(count, |lane| point(lane).state);
        self.blocks.loaded.set_levels(count, |lane| point(lane).level as i64);
    }

    /// Gives `each` every action, with the loaded lanes in which the guards that it starts with hold. If
    /// it gives nothing, the guards could not be decided, and what `each` got is void.
    pub fn possible_actions(&mut self, lanes: Lanes, mut each: impl FnMut(usize, Lanes)) -> Option<()> {
        let guards =
            self.blocks.leading_guards.clone().unwrap_or_else(|| self.block_generator().leading_guards());
        attempt_block(self, |machine| {
            let mut tests = guards.iter().enumerate();
            tests.try_for_each(|(action, test)| {
                test.passing(machine, lanes).map(|possible| each(action, possible))
            })
        })
    }

    /// Appends the successors by one action of `count` states, and returns where those of each end.
    /// If it gives nothing, the states are for [`Machine::expand_by`]. The successors do not know their action.
    pub fn expand_block_by<'s>(
        &mut self,
        action: usize,
        (count, point): (usize, impl Fn(usize) -> BehaviorPoint<'s>),
        out: &mut Successors,
    ) -> Option<[usize; Lanes::COUNT]> {
        let actions = block_actions(self)?;
        let action = if let BlockAction::Repeat(first) = actions[action] { first } else { action };
        self.load_points(count, &point);
        (0..count).for_each(|lane| self.blocks.staging.set_parent(lane, point(lane).state));
        generate_block(self, &actions[action..=action], count, MAX_SUCCESSORS, out, |_| Ok(()))
    }
}

impl BlockGenerator<'_> {
    #[cold]
    fn leading_guards(&mut self) -> Rc<[BlockTest]> {
        let program = self.program;
        let tests = program.actions.iter().map(|action| {
            let leading = action_conjuncts(&program.ir, action.act).1;
            self.after_unsetting(&leading.lazy_slots, leading.guards)
        });
        let tests = tests.collect();
        Rc::clone(self.blocks.leading_guards.insert(tests))
    }
}
