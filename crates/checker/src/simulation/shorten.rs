//! Cutting the loops and detours out of a counterexample.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use tlacheck_eval::{BehaviorPoint, Changes, EvalError, Machine, Successors, Value};

use super::SimulationState;
use super::checks::{enter, forget};
use super::report::Witness;
use crate::checks::{Checked, StateChecks};
use crate::event::{Ending, Phase, Problem};
use crate::tally::Tally;
use crate::trace::BehaviorState;

/// After generating this many states, the search for shortcuts cuts only loops.
const MAX_GENERATED: u64 = 1 << 20;

/// A state by its index in the behavior, and the action that leads to it.
type Hop = (usize, Option<usize>);

/// The same problem on a shorter behavior, if one is found that shows it when it is checked anew.
pub(super) fn shorten(shared: &SimulationState<'_>, witness: &Witness) -> Option<Witness> {
    if witness.ending != Ending::Finite || witness.behavior.len() < 3 {
        return None;
    }
    let mut shortener = Shortener::new(shared, witness)?;
    let route = shortener.route();
    if route.len() >= witness.behavior.len() {
        return None;
    }
    let problem = shortener.recheck(&route).filter(|problem| is_same(problem, &witness.problem))?;
    let visit = |&(index, action): &Hop| BehaviorState { action, ..witness.behavior[index].clone() };
    Some(Witness::finite(problem, route.iter().map(visit).collect()))
}

fn is_same(one: &Problem, other: &Problem) -> bool {
    use Problem::{ActionProperty, Deadlock, Evaluation, Invariant};
    match (one, other) {
        (Deadlock, Deadlock) => true,
        (Invariant { name, .. }, Invariant { name: other, .. })
        | (ActionProperty { name, .. }, ActionProperty { name: other, .. }) => name == other,
        (Evaluation { during, error }, Evaluation { during: phase, error: other }) => {
            during == phase && error.message == other.message
        }
        _ => false,
    }
}

struct Shortener<'a> {
    shared: &'a SimulationState<'a>,
    witness: &'a Witness,
    /// Its own, so that what it prints and stores goes nowhere.
    machine: Machine,
    tally: Tally,
    states: Vec<Vec<Value>>,
    successors: Successors,
}

impl<'a> Shortener<'a> {
    fn new(shared: &'a SimulationState<'a>, witness: &'a Witness) -> Option<Shortener<'a>> {
        let mut machine = shared.machine(0);
        let states = witness.behavior.iter().map(|visit| machine.state(&visit.variables).ok());
        let states = states.collect::<Option<_>>()?;
        let (tally, successors) = Default::default();
        Some(Shortener { shared, witness, machine, tally, states, successors })
    }

    /// The shortest way to the end through the states of the behavior.
    fn route(&mut self) -> Vec<Hop> {
        let is_about_step = matches!(
            self.witness.problem,
            Problem::ActionProperty { .. }
                | Problem::Evaluation { during: Phase::ActionProperty(_) | Phase::Constraint(_), .. }
        );
        let last = self.states.len() - 1;
        let goal = last - usize::from(is_about_step);
        let mut route = self.search(goal);
        if is_about_step {
            route.push((last, self.witness.behavior[last].action));
        }
        route
    }

    /// Breadth-first, with each state standing for its last occurrence, which cuts the loops.
    fn search(&mut self, goal: usize) -> Vec<Hop> {
        let latest: FxHashMap<Vec<Value>, usize> = self.states[..=goal].iter().cloned().zip(0..).collect();
        let start = latest[&self.states[0]];
        // For each state that has been reached, the one before it and the action between them.
        let mut origins: FxHashMap<usize, Hop> = [(start, (start, None))].into_iter().collect();
        let (mut queue, mut generated) = (VecDeque::from([(start, 1)]), 0);
        while let Some((here, level)) = queue.pop_front().filter(|_| !origins.contains_key(&goal)) {
            let mut hops = vec![(latest[&self.states[here + 1]], self.witness.behavior[here + 1].action)];
            if generated < MAX_GENERATED && !self.shared.run.is_cancelled() {
                let is_open =
                    |state: &[Value]| latest.get(state).copied().filter(|to| !origins.contains_key(to));
                hops.extend(self.shortcuts((here, origins[&here].1), level, is_open));
                generated += self.successors.len() as u64;
            }
            for (to, action) in hops {
                origins.entry(to).or_insert_with(|| {
                    queue.push_back((to, level + 1));
                    (here, action)
                });
            }
        }
        let backwards = std::iter::successors(Some(goal), |at| (*at != start).then(|| origins[at].0));
        let mut route: Vec<Hop> = backwards.map(|at| (at, origins[&at].1)).collect();
        route.reverse();
        route
    }

    /// The steps from a state to those that `find` knows, if they are allowed or show the problem.
    fn shortcuts(&mut self, from: Hop, level: u64, find: impl Fn(&[Value]) -> Option<usize>) -> Vec<Hop> {
        let (width, last) = (self.states[0].len(), self.states.len() - 1);
        // The successors before an error are as good as any.
        let _ = self.expand(from, level, None);
        let hop = |index: usize| {
            Some((find(self.successors.state(index, width))?, Some(self.successors.action(index))))
        };
        let mut hops: Vec<Hop> = (0..self.successors.len()).filter_map(hop).collect();
        hops.retain(|&to| match self.check_step(from, to, level) {
            Ok(is_allowed) => is_allowed,
            Err(problem) => to.0 == last && is_same(&problem, &self.witness.problem),
        });
        self.machine.host.printed.clear();
        hops
    }

    /// By one action, or by all.
    fn expand(&mut self, from: Hop, level: u64, action: Option<usize>) -> Result<(), EvalError> {
        let actions = action.map_or(0..self.machine.program().actions.len(), |action| action..action + 1);
        self.successors.clear();
        self.machine.expand_by(actions, point(&self.states, from, level), &mut self.successors)
    }

    fn check_step(&mut self, from: Hop, to: Hop, level: u64) -> Checked<bool> {
        let (from, to) = (point(&self.states, from, level), point(&self.states, to, level + 1));
        StateChecks { machine: &mut self.machine, tally: &mut self.tally }.simulated_step(
            from,
            to,
            Changes::ALL,
        )
    }

    /// The problem at the end of a route, if it is a behavior and has none before. The levels and
    /// the past are no longer what they were, and any predicate or action may read them.
    fn recheck(&mut self, route: &[Hop]) -> Option<Problem> {
        let program = &self.shared.run.program;
        let (regenerates, keeps_history) = (program.steps_depend_on_past(), program.reads_history());
        self.machine.set_registers(&self.shared.registers);
        forget(&mut self.machine);
        for (level, pair) in (1..).zip(route.windows(2)) {
            let (from, to) = (pair[0], pair[1]);
            enter(&mut self.machine, point(&self.states, from, level), keeps_history);
            if regenerates && !self.leads(from, to, level) {
                return None;
            }
            match self.check_step(from, to, level) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(problem) => return (level as usize + 1 == route.len()).then_some(*problem),
            }
        }
        let (last, level) = (*route.last()?, route.len() as u64);
        enter(&mut self.machine, point(&self.states, last, level), keeps_history);
        match self.expand(last, level, None) {
            Ok(()) => self.successors.is_empty().then_some(Problem::Deadlock),
            Err(error) => Some(Problem::Evaluation { during: Phase::Next, error }),
        }
    }

    fn leads(&mut self, from: Hop, (to, action): Hop, level: u64) -> bool {
        let _ = self.expand(from, level, action);
        let wanted = &self.states[to];
        (0..self.successors.len()).any(|index| self.successors.state(index, wanted.len()) == wanted)
    }
}

fn point(states: &[Vec<Value>], (index, action): Hop, level: u64) -> BehaviorPoint<'_> {
    BehaviorPoint { state: &states[index], level, action }
}
