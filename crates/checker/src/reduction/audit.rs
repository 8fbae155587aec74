//! Looking for a reachable state in which a model does not respect its declared symmetry.
//!
//! A `CHOOSE` with one candidate, or a fold whose order does not matter, never shows here.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;
use tlacheck_eval::{
    BehaviorPoint, Changes, Check, Machine, Permutation, Program, Successors, SymmetryReview, Value,
};
use tlacheck_syntax::Span;

use crate::replay::Reached;
use crate::run::Run;

/// A sample has a share of the states that the search has generated, and some more.
const SHARE_OF_SEARCH: u64 = 200;
const MAX_GENERATED: u64 = 500_000;

const MAX_INITIAL_STATES: usize = 1024;

/// It takes so many of the oldest states, and then walks as many steps at random, in turn.
const TURN: usize = 24;

struct Audit<'a> {
    program: &'a Program,
    machine: Machine,
    trials: &'a [Permutation],
    /// The indexes of the actions that may get to a suspect.
    suspect_actions: Vec<usize>,
    seen: FxHashSet<u64>,
    frontier: VecDeque<Reached>,
    generated: u64,
}

/// Some states of one level.
struct Generation {
    states: Successors,
    level: u64,
}

/// How many states to generate. A counterexample is real under any symmetry, so less is at stake then.
pub(super) fn sample_size(generated: u64, has_finding: bool) -> u64 {
    (if has_finding { 2_000 } else { 20_000 } + generated / SHARE_OF_SEARCH).min(MAX_GENERATED)
}

/// The place of an action or predicate that treats a state and its image differently.
pub(super) fn find_asymmetry(run: &Run<'_>, review: &SymmetryReview, limit: u64) -> Option<Span> {
    let mut audit = Audit {
        program: &run.program,
        machine: run.machine(),
        trials: &review.trials,
        suspect_actions: review.suspect_actions(run.model, &run.program),
        seen: FxHashSet::default(),
        frontier: VecDeque::new(),
        generated: 0,
    };
    audit.machine.skip_output();
    audit.start(review.named_at_start.is_empty()).and_then(|()| audit.explore(limit)).err()
}

impl Audit<'_> {
    /// Unless the initial predicate is known to be asymmetric, it `checks` that too.
    fn start(&mut self, checks: bool) -> Result<(), Span> {
        let (mut states, parts) = (Successors::default(), self.program.initial_parts());
        let first_parts = 0..parts.min(MAX_INITIAL_STATES as u64);
        let outcome =
            self.machine.initial_states(first_parts, MAX_INITIAL_STATES, &mut states, &mut |_, _| false);
        let is_complete = outcome.is_ok() && states.len().max(parts as usize) < MAX_INITIAL_STATES;
        let initial = Generation { states, level: 1 };
        if let Some(place) = self.program.init_place.as_ref().filter(|_| checks && is_complete)
            && self.trials.iter().any(|trial| self.first_unmatched(&initial, &initial, trial).is_some())
        {
            return Err(place.label.span);
        }
        self.enqueue(None, &initial);
        Ok(())
    }

    fn explore(&mut self, limit: u64) -> Result<(), Span> {
        let (mut random, mut new) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
        for step in 0.. {
            let waiting = self.frontier.len();
            if waiting == 0 || self.generated > limit || self.machine.is_full() {
                break;
            }
            let state = match step / TURN % 2 {
                0 => self.frontier.pop_front(),
                _ => self
                    .frontier
                    .swap_remove_back(random.random_range(if new > 0 { waiting - new } else { 0 }..waiting)),
            };
            if let Some(state) = state {
                self.examine(state.point())?;
            }
            new = self.frontier.len() + 1 - waiting;
        }
        Ok(())
    }

    fn points<'g>(&self, generation: &'g Generation) -> impl Iterator<Item = BehaviorPoint<'g>> + use<'g> {
        let (Generation { states, level }, width) = (generation, self.program.variables.len());
        (0..states.len()).map(move |index| BehaviorPoint {
            state: states.state(index, width),
            level: *level,
            action: (*level > 1).then(|| states.action(index)),
        })
    }

    fn enqueue(&mut self, from: Option<BehaviorPoint<'_>>, found: &Generation) {
        for (to, &fingerprint) in self.points(found).zip(&found.states.fingerprints) {
            if !self.seen.contains(&fingerprint)
                && from.is_none_or(|from| self.false_predicate(Check::ActionConstraint, [from, to]).is_none())
                && self.seen.insert(fingerprint)
                && self.false_predicate(Check::Constraint, [to, to]).is_none()
            {
                self.frontier.push_back(Reached { state: to.state.to_vec(), level: to.level, action: None });
            }
        }
    }

    /// Nothing after an error, which is for the search to report.
    fn successors(&mut self, point: BehaviorPoint<'_>, only_suspects: bool) -> Option<Generation> {
        let (mut states, machine) = (Successors::default(), &mut self.machine);
        let mut runs =
            self.suspect_actions.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len());
        match only_suspects {
            true => runs.try_for_each(|run| machine.expand_by(run, point, &mut states)).ok()?,
            false => machine.expand(point, &mut states).ok()?,
        }
        self.generated += 1 + states.len() as u64;
        Some(Generation { states, level: point.level + 1 })
    }

    fn examine(&mut self, point: BehaviorPoint<'_>) -> Result<(), Span> {
        let Some((all, suspect)) = self.successors(point, false).zip(self.successors(point, true)) else {
            return Ok(());
        };
        for trial in self.trials {
            let Ok(state) = self.machine.permuted(point.state, trial) else { continue };
            let image = BehaviorPoint { state: &state, ..point };
            for check in [Check::Invariant, Check::Constraint] {
                self.compare_checks(check, [point, point], [image, image])?;
            }
            if let Some(of_image) = self.successors(image, true)
                && let Some(action) = self.first_unmatched(&suspect, &of_image, trial)
            {
                return Err(self.program.actions[action].label.span);
            }
            self.compare_steps(trial, [point, image], &all)?;
        }
        self.enqueue(Some(point), &all);
        Ok(())
    }

    /// The action of a state, on either side, that the permutation does not match with one on the other.
    fn first_unmatched(
        &mut self,
        states: &Generation,
        images: &Generation,
        trial: &Permutation,
    ) -> Option<usize> {
        let permuted = self.points(states).map(|point| self.machine.permuted(point.state, trial));
        let permuted: Vec<Vec<Value>> = permuted.collect::<Result<_, _>>().ok()?;
        let ours: FxHashSet<&[Value]> = permuted.iter().map(Vec::as_slice).collect();
        let theirs: FxHashSet<&[Value]> = self.points(images).map(|point| point.state).collect();
        let lost = permuted.iter().position(|state| !theirs.contains(&state[..]));
        let gained = || self.points(images).position(|point| !ours.contains(point.state));
        lost.map(|index| states.states.action(index)).or_else(|| Some(images.states.action(gained()?)))
    }

    fn compare_steps(
        &mut self,
        trial: &Permutation,
        [from, image]: [BehaviorPoint<'_>; 2],
        successors: &Generation,
    ) -> Result<(), Span> {
        let checks = [Check::ActionConstraint, Check::ActionProperty];
        for check in checks.into_iter().filter(|&check| !self.program.predicates(check).is_empty()) {
            for to in self.points(successors) {
                let Ok(state) = self.machine.permuted(to.state, trial) else { continue };
                self.generated += 1;
                self.compare_checks(check, [from, to], [image, BehaviorPoint { state: &state, ..to }])?;
            }
        }
        Ok(())
    }

    fn compare_checks(
        &mut self,
        check: Check,
        step: [BehaviorPoint<'_>; 2],
        image: [BehaviorPoint<'_>; 2],
    ) -> Result<(), Span> {
        let only_false = self.false_predicate(check, step).xor(self.false_predicate(check, image));
        only_false.map_or(Ok(()), |predicate| Err(self.program.predicates(check)[predicate].span))
    }

    fn false_predicate(&mut self, check: Check, [from, to]: [BehaviorPoint<'_>; 2]) -> Option<usize> {
        self.machine.load(from);
        self.machine.load_next(to);
        self.machine.check(check, Changes::ALL).err().map(|failed| failed.predicate)
    }
}
