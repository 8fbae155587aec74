//! Rebuilding a behavior from the fingerprints of its states, by generating them again.

use tlacheck_eval::{BehaviorPoint, Changes, Check, EvalErrorKind, Machine, Successors, Value};

use crate::batch::Discovery;
use crate::event::{Ending, Finding, Problem};
use crate::run::Run;
use crate::trace::BehaviorState;

/// How many initial states are looked through at a time.
const CHUNK: usize = 4096;

/// When a value outgrows a limit after a state whose text is longer, the trace would bury the error.
const MAX_TEXT_BEFORE_LIMIT: usize = 4000;

pub(crate) struct Replay<'r> {
    run: &'r Run<'r>,
    /// Its own, so that what it prints and stores goes nowhere.
    pub(crate) machine: Machine,
}

/// A state of the replay's machine.
#[derive(Clone, Debug)]
pub(crate) struct Reached {
    pub(crate) state: Vec<Value>,
    pub(crate) level: u64,
    pub(crate) action: Option<usize>,
}

impl Reached {
    pub(crate) fn point(&self) -> BehaviorPoint<'_> {
        BehaviorPoint { state: &self.state, level: self.level, action: self.action }
    }
}

impl<'r> Replay<'r> {
    pub(crate) fn new(run: &'r Run<'r>) -> Replay<'r> {
        Replay { run, machine: run.machine() }
    }

    /// The finding for a discovery. `path` has the fingerprints up to its parent.
    pub(crate) fn finding(&mut self, discovery: Discovery, path: &[u64]) -> Finding {
        if has_outgrown_limit(&discovery) {
            self.run.warn(format!(
                "The {} states before this error grow too large to show. \
                 To see how they grow, end the search earlier with an invariant such as TLCGet(\"level\") < 10.",
                path.len()
            ));
            return Finding::new(discovery.problem, self.run.trace(&[], Ending::Finite));
        }
        // A constraint that reads a count can lead to another state with the same view.
        let ends_right = |behavior: &Vec<BehaviorState>| {
            behavior
                .last()
                .zip(discovery.parent.as_ref())
                .is_none_or(|(last, parent)| last.variables == parent.1.variables)
        };
        let mut behavior = self.behavior(path).filter(ends_right).unwrap_or_else(|| {
            self.run.warn(
                "The steps before these states cannot be generated again, so the trace shows only its end. \
                 That happens when actions depend on registers or have been edited since a checkpoint.",
            );
            discovery.parent.map(|(_, parent)| parent).into_iter().collect()
        });
        behavior.extend(discovery.last);
        Finding::new(discovery.problem, self.run.trace(&behavior, Ending::Finite))
    }

    /// The behavior that the search took through states with these fingerprints.
    pub(crate) fn behavior(&mut self, path: &[u64]) -> Option<Vec<BehaviorState>> {
        self.machine.trim();
        self.machine.host.printed.clear();
        self.machine.host.history.clear();
        let (mut behavior, mut last) = (Vec::new(), None);
        for &fingerprint in path {
            let next = match &last {
                None => self.initial(fingerprint)?,
                Some(last) => self.successors(last, fingerprint).into_iter().next()?,
            };
            behavior.push(self.visit(&next));
            if self.run.program.reads_history() {
                self.machine.host.history.push(self.machine.bindings(&next.state));
            }
            last = Some(next);
        }
        Some(behavior)
    }

    pub(crate) fn visit(&self, reached: &Reached) -> BehaviorState {
        BehaviorState { variables: self.machine.bindings(&reached.state), action: reached.action }
    }

    pub(crate) fn initial(&mut self, fingerprint: u64) -> Option<Reached> {
        let (parts, mut found) = (self.run.program.initial_parts(), None);
        let mut look = |machine: &mut Machine, states: &mut Successors| {
            found = found.take().or_else(|| matching(machine, None, states, fingerprint).into_iter().next());
            states.clear();
            found.is_none()
        };
        let mut states = Successors::default();
        for first in (0..parts).step_by(CHUNK) {
            self.machine.trim();
            // An error comes after the state that the search has found.
            let _ = self.machine.initial_states(
                first..parts.min(first + CHUNK as u64),
                CHUNK,
                &mut states,
                &mut look,
            );
            if !look(&mut self.machine, &mut states) {
                break;
            }
        }
        found
    }

    /// The successors within the constraints that have this fingerprint, in order.
    pub(crate) fn successors(&mut self, from: &Reached, fingerprint: u64) -> Vec<Reached> {
        let mut states = Successors::default();
        // As in the search, where a stored state does not know its action.
        let point = BehaviorPoint { action: None, ..from.point() };
        let _ = self.machine.expand(point, &mut states);
        matching(&mut self.machine, Some(point), &states, fingerprint)
    }
}

fn has_outgrown_limit(Discovery { problem, parent, .. }: &Discovery) -> bool {
    let length = |state: &BehaviorState| -> usize {
        state.variables.iter().map(|(_, value)| value.to_string().len()).sum()
    };
    matches!(problem, Problem::Evaluation { error, .. } if error.kind == EvalErrorKind::TooLarge)
        && parent.as_ref().is_some_and(|(_, state)| length(state) > MAX_TEXT_BEFORE_LIMIT)
}

fn matching(
    machine: &mut Machine,
    from: Option<BehaviorPoint<'_>>,
    states: &Successors,
    fingerprint: u64,
) -> Vec<Reached> {
    let width = machine.program().variables.len();
    let reached = |index: usize| Reached {
        state: states.state(index, width).to_vec(),
        level: from.map_or(1, |from| from.level + 1),
        action: from.map(|_| states.action(index)),
    };
    let all: Vec<Reached> =
        (0..states.len()).filter(|&index| states.fingerprints[index] == fingerprint).map(reached).collect();
    let is_allowed = |next: &&Reached| {
        machine.load(next.point());
        machine.check(Check::Constraint, Changes::ALL).is_ok()
            && from.is_none_or(|from| {
                machine.load(from);
                machine.load_next(next.point());
                machine.check(Check::ActionConstraint, Changes::ALL).is_ok()
            })
    };
    let allowed: Vec<Reached> = all.iter().filter(is_allowed).cloned().collect();
    // A constraint on the clock or the counts may now refuse a step that it once allowed.
    if allowed.is_empty() && machine.program().is_order_sensitive() { all } else { allowed }
}
