//! Making the states of a search for a log, and checking them.

use std::rc::Rc;

use tlacheck_checker::event::{Finding, Phase, Problem, Trace, TraceState};
use tlacheck_eval::{ActionLabel, BehaviorPoint, Changes, Check, EvalError, Machine, NamedSteps, Successors};

use super::{Ended, MAX_STATES, Search};
use crate::logs::candidates::{ActionSet, Past};
use crate::logs::entry::EntryKind;
use crate::logs::report::{LogVerdict, Violation};

/// How many initial states are made at a time.
const INITIAL_CHUNK: usize = 1024;

/// A way to get to a state.
struct Arrival<'a> {
    to: BehaviorPoint<'a>,
    /// The state before, and which of its steps this is. An initial state has neither.
    from: Option<(BehaviorPoint<'a>, &'a NamedSteps, usize)>,
    past: Past,
}

impl Search<'_> {
    /// Begins a behavior: the next states are initial ones, and come before the entry at `position`.
    pub(super) fn begin(&mut self, machine: &mut Machine, position: u64) -> Ended {
        let program = &self.run.program;
        self.earlier_taken.add_all(&self.taken);
        (self.backlog, self.abandoned_violation, self.has_skipped_silent_steps) = (None, None, false);
        self.next.reset(position);
        let (mut states, mut outcome) = (Successors::default(), Ok(()));
        let made = machine.initial_states(
            0..program.initial_parts(),
            INITIAL_CHUNK,
            &mut states,
            &mut |machine, states| {
                outcome = self.add_initial(machine, states);
                outcome.is_ok()
            },
        );
        outcome?;
        made.map_err(|error| self.failed(machine, Phase::Init, error, None))?;
        self.add_initial(machine, &mut states)
    }

    fn add_initial(&mut self, machine: &mut Machine, states: &mut Successors) -> Ended {
        self.check_cutoff()?;
        if self.next.candidates.len() >= MAX_STATES {
            self.defer(machine, |search| &search.next, 0)?;
            self.next.reset(self.next.position);
        }
        let program = &self.run.program;
        for (index, &fingerprint) in states.fingerprints.iter().enumerate() {
            let state = states.state(index, program.variables.len());
            if self.entry.kind != EntryKind::Initial || self.entry.agrees(machine, state) {
                let taken = ActionSet::empty(program);
                let past = Past { fingerprint, level: 1, silent_steps: 0, taken, violation: None };
                self.arrive(
                    machine,
                    Arrival { to: BehaviorPoint { state, level: 1, action: None }, from: None, past },
                )?;
            }
        }
        states.clear();
        Ok(())
    }

    /// Adds the successors of a current state: to the next states over the entry, and to the current
    /// ones over silent steps.
    pub(super) fn expand(&mut self, machine: &mut Machine, index: usize) -> Ended {
        let (state, past) =
            (self.current.candidates.point(index).state, self.current.candidates.pasts[index].clone());
        let state = smallvec::SmallVec::<[_; 32]>::from_slice(state);
        let from = BehaviorPoint { state: &state, level: past.level, action: None };
        if self.entry.kind == EntryKind::AnyStep && self.entry.agrees(machine, &state) {
            let past = Past { silent_steps: 0, ..past.clone() };
            if self.is_new(&past)? {
                self.next.candidates.push(&state, past);
            }
        }
        let mut steps = std::mem::take(&mut self.steps);
        let made = machine.named_steps(from, &self.entry.queries, &mut steps);
        made.map_err(|error| self.failed(machine, Phase::Next, error, Some(from)))?;
        for step in 0..steps.len() {
            if self.entry.agrees(machine, steps.successors.state(step, state.len())) {
                self.arrive(machine, arrival(from, &past, &steps, step, 0))?;
            }
        }
        if !self.names.silent_actions.is_empty() {
            self.take_silent_steps(machine, from, &past, &mut steps)?;
        }
        self.steps = steps;
        Ok(())
    }

    fn take_silent_steps(
        &mut self,
        machine: &mut Machine,
        from: BehaviorPoint<'_>,
        past: &Past,
        steps: &mut NamedSteps,
    ) -> Ended {
        self.check_cutoff()?;
        let made = machine.named_steps(from, &self.names.silent_actions, steps);
        made.map_err(|error| self.failed(machine, Phase::Next, error, Some(from)))?;
        for step in (0..steps.len()).filter(|&step| steps.successors.changes(step) != Changes::NONE) {
            let arrival = arrival(from, past, steps, step, past.silent_steps.saturating_add(1));
            if past.silent_steps < self.names.rules.max_silent {
                self.arrive(machine, arrival)?;
            } else if !self.current.keys.contains(&key(&arrival.past, self.current.position)) {
                self.has_skipped_silent_steps = true;
            }
        }
        Ok(())
    }

    /// Checks a step and its state, and adds the state if it is new.
    fn arrive(&mut self, machine: &mut Machine, mut arrival: Arrival<'_>) -> Ended {
        let (check, changes) = match arrival.from {
            Some((_, steps, step)) => (Check::ActionProperty, steps.successors.changes(step)),
            None => (Check::InitialProperty, Changes::ALL),
        };
        // Another step to a known state adds nothing, whatever its check would say.
        let layer = if arrival.past.silent_steps > 0 { &self.current } else { &self.next };
        if layer.keys.contains(&key(&arrival.past, layer.position)) {
            return Ok(());
        }
        self.require(machine, check, Changes::ALL, &mut arrival);
        if self.is_new(&arrival.past)? {
            self.require(machine, Check::Invariant, changes, &mut arrival);
            let layer = if arrival.past.silent_steps > 0 { &mut self.current } else { &mut self.next };
            layer.candidates.push(arrival.to.state, arrival.past);
        }
        Ok(())
    }

    fn is_new(&mut self, past: &Past) -> Ended<bool> {
        let layer = if past.silent_steps > 0 { &mut self.current } else { &mut self.next };
        let key = key(past, layer.position);
        Ok(layer.keys.insert(key) && self.backlog.as_mut().map_or(Ok(true), |backlog| backlog.visit(key))?)
    }

    /// A behavior that violates something goes on, since the log may yet show that it did not happen.
    #[inline]
    fn require(&mut self, machine: &mut Machine, check: Check, changes: Changes, arrival: &mut Arrival<'_>) {
        if arrival.past.violation.is_some() || self.run.program.predicates(check).is_empty() {
            return;
        }
        match arrival.from.filter(|_| check == Check::ActionProperty) {
            Some((from, ..)) => {
                machine.load(from);
                machine.load_next(arrival.to);
            }
            None => machine.load(arrival.to),
        }
        if let Err(breach) = machine.check(check, changes) {
            let problem = tlacheck_checker::problem(machine, check, breach);
            let before = arrival.from.map(|(from, ..)| (from, None));
            let last = (arrival.to, arrival.from.map(|(_, steps, step)| machine.step_label(steps, step)));
            let violation = Rc::new(self.violation(machine, problem, before.into_iter().chain([last])));
            self.first_violation.get_or_insert_with(|| Rc::clone(&violation));
            arrival.past.violation = Some(violation);
        }
    }

    /// An action without a value says nothing about the log, so it is never a rejection.
    #[cold]
    fn failed(
        &self,
        machine: &Machine,
        during: Phase,
        error: EvalError,
        at: Option<BehaviorPoint<'_>>,
    ) -> LogVerdict {
        let states = at.into_iter().map(|point| (point, None));
        LogVerdict::Violated(Box::new(self.violation(machine, Problem::Evaluation { during, error }, states)))
    }

    #[cold]
    fn violation<'p>(
        &self,
        machine: &Machine,
        problem: Problem,
        states: impl Iterator<Item = (BehaviorPoint<'p>, Option<ActionLabel>)>,
    ) -> Violation {
        let states = states.map(|(point, action)| TraceState {
            action,
            variables: machine.bindings(point.state),
            alias: None,
        });
        let trace = Trace { states: states.collect(), ..Trace::default() };
        Violation { line: self.entry.line, finding: Finding::new(problem, trace) }
    }
}

fn arrival<'a>(
    from: BehaviorPoint<'a>,
    past: &Past,
    steps: &'a NamedSteps,
    step: usize,
    silent_steps: u32,
) -> Arrival<'a> {
    let (successors, level) = (&steps.successors, past.level + 1);
    Arrival {
        to: BehaviorPoint {
            state: successors.state(step, from.state.len()),
            level,
            action: Some(successors.action(step)),
        },
        from: Some((from, steps, step)),
        past: Past {
            fingerprint: successors.fingerprints[step],
            level,
            silent_steps,
            taken: past.taken.with(steps.action(step)),
            violation: past.violation.clone(),
        },
    }
}

/// Tells a state from itself before another entry, and from itself after a violation. It is never 0.
fn key(past: &Past, position: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let place = 2 * position + u64::from(past.violation.is_some());
    past.fingerprint.wrapping_add(place.wrapping_mul(ODD)).max(1)
}
