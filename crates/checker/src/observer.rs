//! Letting a debugger follow a run, which has one worker then.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use tlacheck_eval::{BehaviorPoint, Check, Environment, Machine, Program};
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

use crate::event::{Finding, TraceState};
use crate::run::Run;
pub use crate::trace::BehaviorState;

/// The run waits for each call to return. Every `trace` gives the behavior up to the evaluation's
/// current state, or as much of its end as can be rebuilt.
pub trait Observer: Debug + Send + Sync {
    /// An error ends the run.
    fn started(&self, model: &Model, program: &Arc<Program>, is_simulation: bool) -> Result<(), Diagnostic>;

    fn wants_evaluations(&self) -> bool;

    fn evaluating(&self, evaluation: Evaluation, trace: &mut dyn FnMut() -> Vec<TraceState>);

    fn wants_choices(&self) -> bool;

    /// A simulation is about to take one of the states that `evaluation` makes. Without an answer
    /// it takes a random one.
    fn choose(&self, evaluation: Evaluation, trace: &mut dyn FnMut() -> Vec<TraceState>) -> Option<Choice>;

    /// The finding has been reported.
    fn found(&self, finding: &Finding, environment: Environment);
}

/// Something that the run evaluates, with all that it takes to evaluate it again.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub task: Task,
    /// Of the current state, or of the initial states that are being made. 0 if there is no state.
    pub level: u64,
    pub state: Option<BehaviorState>,
    /// For a check of a step.
    pub next: Option<BehaviorState>,
    pub environment: Environment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Task {
    Init,
    /// The actions with these indexes.
    Next(Range<usize>),
    Check(Check),
}

/// How a simulated behavior goes on.
#[derive(Clone, Debug)]
pub enum Choice {
    /// With a successor of its last state, or with an initial state.
    Take(BehaviorState),
    /// From this many of its first states.
    Keep(usize),
}

/// Gives the states that lead to an evaluation. It may leave out the current one, or all.
pub(crate) type Recall<'a> = &'a mut dyn FnMut(&mut Machine) -> Vec<BehaviorState>;

impl Evaluation {
    pub(crate) fn new(
        task: Task,
        machine: &Machine,
        [state, next]: [Option<BehaviorPoint<'_>>; 2],
    ) -> Evaluation {
        let visit = |point: BehaviorPoint<'_>| BehaviorState {
            variables: machine.bindings(point.state),
            action: point.action,
        };
        Evaluation {
            level: state.map_or(u64::from(task == Task::Init), |point| point.level),
            state: state.map(visit),
            next: next.map(visit),
            environment: machine.environment(),
            task,
        }
    }
}

impl Run<'_> {
    #[inline]
    pub(crate) fn is_observed(&self) -> bool {
        self.options.observer.is_some()
    }

    /// Shows the observer a task that needs no state.
    pub(crate) fn show_start(&self, task: Task, machine: &mut Machine) {
        self.show(task, machine, [None, None], &mut |_| Vec::new());
    }

    /// Shows the observer each list of checks on the state `to`, or on the step to it.
    #[cold]
    pub(crate) fn show_checks(
        &self,
        checks: &[Check],
        machine: &mut Machine,
        (from, to): (Option<BehaviorPoint<'_>>, BehaviorPoint<'_>),
        recall: Recall<'_>,
    ) {
        for &check in checks {
            let states = match (check, from) {
                (Check::ActionConstraint | Check::ActionProperty, None)
                | (Check::InitialProperty, Some(_)) => continue,
                (Check::ActionConstraint | Check::ActionProperty, _) => [from, Some(to)],
                _ => [Some(to), None],
            };
            self.show(Task::Check(check), machine, states, recall);
        }
    }

    #[cold]
    pub(crate) fn show(
        &self,
        task: Task,
        machine: &mut Machine,
        states: [Option<BehaviorPoint<'_>>; 2],
        recall: Recall<'_>,
    ) {
        let is_empty = matches!(task, Task::Check(check) if self.program.predicates(check).is_empty());
        if let Some(observer) =
            self.options.observer.as_ref().filter(|it| !is_empty && it.wants_evaluations())
        {
            let evaluation = Evaluation::new(task, machine, states);
            observer.evaluating(evaluation, &mut || self.trace_to(states[0], machine, recall));
        }
    }

    pub(crate) fn trace_to(
        &self,
        point: Option<BehaviorPoint<'_>>,
        machine: &mut Machine,
        recall: Recall<'_>,
    ) -> Vec<TraceState> {
        let Some(point) = point else { return Vec::new() };
        let mut behavior = recall(machine);
        if (behavior.len() as u64) < point.level {
            behavior.push(BehaviorState { variables: machine.bindings(point.state), action: point.action });
        }
        let state = |visit: BehaviorState| TraceState {
            action: visit.action.map(|action| self.program.actions[action].label.clone()),
            variables: visit.variables,
            alias: None,
        };
        behavior.into_iter().map(state).collect()
    }
}
