//! The state graph as numbers. States are numbered level by level, so the initial ones come first.

use std::collections::BTreeMap;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use tlacheck_checker::store::{Result, Scratch, Storage};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct State {
    pub(super) fingerprint: u64,
    /// The last step of a shortest path to it, unless it is initial.
    pub(super) parent_step: u32,
    /// The number of steps in that path.
    pub(super) depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    pub(super) source: u32,
    pub(super) target: u32,
    /// The first of the named actions that have its names. Equal steps differ in their arguments.
    pub(super) action: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Graph<'a> {
    pub(super) states: &'a [State],
    pub(super) initial_states: usize,
    /// In the order of their sources.
    pub(super) steps: &'a [Step],
    /// Where the steps of each state start, and then their number.
    pub(super) first_steps: &'a [u32],
}

/// The steps in the order of their targets.
pub(super) struct Arrivals {
    pub(super) steps: Scratch<u32>,
    firsts: Scratch<u32>,
}

impl Arrivals {
    /// The places in [`Arrivals::steps`] of the steps that lead to a state.
    #[inline]
    pub(super) fn at(&self, state: usize) -> Range<usize> {
        self.firsts[state] as usize..self.firsts[state + 1] as usize
    }
}

impl Graph<'_> {
    #[inline]
    pub(super) fn steps_from(&self, state: usize) -> Range<usize> {
        self.first_steps[state] as usize..self.first_steps[state + 1] as usize
    }

    #[inline]
    pub(super) fn source(&self, step: usize) -> usize {
        self.steps[step].source as usize
    }

    #[inline]
    pub(super) fn target(&self, step: usize) -> usize {
        self.steps[step].target as usize
    }

    pub(super) fn parent_step(&self, state: usize) -> Option<usize> {
        (state >= self.initial_states).then(|| self.states[state].parent_step as usize)
    }

    /// The steps of a shortest path to a state, from the last to the first.
    pub(super) fn path_back(&self, state: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.parent_step(state), |&step| self.parent_step(self.source(step)))
    }

    /// The first step of each action that has any.
    pub(super) fn actions(&self) -> BTreeMap<u32, usize> {
        let mut firsts = BTreeMap::new();
        for (index, step) in self.steps.iter().enumerate() {
            firsts.entry(step.action).or_insert(index);
        }
        firsts
    }

    pub(super) fn arrivals(&self, storage: &Storage) -> Result<Arrivals> {
        let mut firsts = Scratch::<u32>::zeroed(storage, self.states.len() + 1)?;
        self.steps.iter().for_each(|step| firsts[step.target as usize] += 1);
        (1..firsts.len()).for_each(|state| firsts[state] += firsts[state - 1]);
        let mut steps = Scratch::zeroed(storage, self.steps.len())?;
        for (index, step) in self.steps.iter().enumerate().rev() {
            firsts[step.target as usize] -= 1;
            steps[firsts[step.target as usize] as usize] = index as u32;
        }
        Ok(Arrivals { steps, firsts })
    }
}
