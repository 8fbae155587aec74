//! Conditions: the Boolean combinations of predicates that a plan asks about, numbered.
//!
//! A condition is cut into the disjuncts that read only the state and the others. So the set of
//! conditions that hold on a step is the union of a set for its state and a set for the step
//! itself, and each of those is computed once for many states or steps.

use std::convert::identity;
use std::hash::BuildHasher;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use tlacheck_eval::Formula;

use super::bits;
use super::normal::{Mode, any_part};

#[derive(Debug, Default)]
pub(super) struct Conditions {
    /// Conditions that differ only in the order of their members are one.
    sorts: bool,
    all: IndexSet<Formula, FxBuildHasher>,
    state_parts: Vec<(usize, Formula)>,
    step_parts: Vec<(usize, Formula)>,
}

impl Conditions {
    /// For a symmetry, whose images of a condition come with their members in any order.
    pub(super) fn sorted() -> Conditions {
        Conditions { sorts: true, ..Conditions::default() }
    }

    pub(super) fn get(&self, number: usize) -> Option<&Formula> {
        self.all.get_index(number)
    }

    /// The number of a condition in normal form.
    pub(super) fn number(&mut self, condition: &Formula) -> usize {
        let sorted = self.sorts.then(|| condition.renumbered(&identity, &identity));
        let condition = sorted.as_ref().unwrap_or(condition);
        if let Some(number) = self.all.get_index_of(condition) {
            return number;
        }
        let number = self.all.insert_full(condition.clone()).0;
        for disjunct in Mode::Any.members(condition) {
            let reads_step = any_part(disjunct, &mut |part| matches!(part, Formula::Step(_)));
            let parts = if reads_step { &mut self.step_parts } else { &mut self.state_parts };
            parts.push((number, disjunct.clone()));
        }
        number
    }

    /// The length of a set of conditions.
    pub(super) fn words(&self) -> usize {
        bits::words_for(self.all.len())
    }

    /// Tells one numbering from another.
    pub(super) fn digest(&self) -> u64 {
        FxBuildHasher.hash_one((self.all.len(), &self.state_parts, &self.step_parts))
    }

    /// The conditions that can hold on one step from a state and not on another.
    pub(super) fn step_dependent(&self) -> Vec<u64> {
        bits::set_of(self.words(), self.step_parts.iter().map(|(number, _)| *number))
    }

    /// The state predicates that [`Self::mark_step`] reads.
    pub(super) fn state_predicates_of_steps(&self) -> Vec<usize> {
        let mut predicates = Vec::new();
        for (_, disjunct) in &self.step_parts {
            any_part(disjunct, &mut |part| {
                if let Formula::State(predicate) = part {
                    predicates.push(*predicate);
                }
                false
            });
        }
        predicates
    }

    pub(super) fn mark_state(&self, state: &[u64], set: &mut [u64]) {
        mark(&self.state_parts, state, &[], set);
    }

    pub(super) fn mark_step(&self, state: &[u64], step: &[u64], set: &mut [u64]) {
        mark(&self.step_parts, state, step, set);
    }
}

fn mark(parts: &[(usize, Formula)], state: &[u64], step: &[u64], set: &mut [u64]) {
    for (number, part) in parts {
        set[number / 64] |= u64::from(holds(part, state, step)) << (number % 64);
    }
}

fn holds(condition: &Formula, state: &[u64], step: &[u64]) -> bool {
    match condition {
        Formula::Constant(value) => *value,
        Formula::State(predicate) => bits::contains(state, *predicate),
        Formula::Step(predicate) => bits::contains(step, *predicate),
        Formula::Not(body) => !holds(body, state, step),
        Formula::And(members) => members.iter().all(|member| holds(member, state, step)),
        Formula::Or(members) => members.iter().any(|member| holds(member, state, step)),
        Formula::Always(_) | Formula::Eventually(_) => unreachable!("a condition is not temporal"),
    }
}

/// Demands that some conditions hold on a step and that others do not.
#[derive(Clone, Debug, Default)]
pub(super) struct Guard {
    /// Only for the words of a set of conditions in which something is demanded.
    demands: Vec<Demand>,
}

#[derive(Clone, Copy, Debug)]
struct Demand {
    word: usize,
    present: u64,
    absent: u64,
}

/// Which of the steps from a state pass a guard.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Passing {
    None,
    Some,
    All,
}

impl Guard {
    pub(super) fn demand(&mut self, condition: usize, value: bool) {
        let word = condition / 64;
        let index = self.demands.iter().position(|demand| demand.word == word).unwrap_or_else(|| {
            self.demands.push(Demand { word, present: 0, absent: 0 });
            self.demands.len() - 1
        });
        let demand = &mut self.demands[index];
        *(if value { &mut demand.present } else { &mut demand.absent }) |= 1 << (condition % 64);
    }

    /// Each condition that it asks about, and whether that must hold.
    pub(super) fn demands(&self) -> impl Iterator<Item = (usize, bool)> {
        self.demands.iter().flat_map(|&Demand { word, present, absent }| {
            let of = move |(bits, value): (u64, bool)| {
                (0..64).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| (word * 64 + bit, value))
            };
            [(present, true), (absent, false)].into_iter().flat_map(of)
        })
    }

    pub(super) fn renumbered(&self, image: &dyn Fn(usize) -> usize) -> Guard {
        let mut guard = Guard::default();
        self.demands().for_each(|(condition, value)| guard.demand(image(condition), value));
        guard
    }

    pub(super) fn is_empty(&self) -> bool {
        self.demands.is_empty()
    }

    /// What the conditions of a state alone tell about its steps.
    #[inline]
    pub(super) fn at_state(&self, state: &[u64], step_dependent: &[u64]) -> Passing {
        let mut passing = Passing::All;
        for &Demand { word, present, absent } in &self.demands {
            let missing = present & !state[word];
            if state[word] & absent != 0 || missing & !step_dependent[word] != 0 {
                return Passing::None;
            }
            if (missing | absent) & step_dependent[word] != 0 {
                passing = Passing::Some;
            }
        }
        passing
    }

    #[inline]
    pub(super) fn passes(&self, state: &[u64], step: &[u64]) -> bool {
        self.demands.iter().all(|&Demand { word, present, absent }| {
            let holding = state[word] | step[word];
            present & !holding | absent & holding == 0
        })
    }
}
