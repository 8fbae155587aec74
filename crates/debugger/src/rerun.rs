//! Repeating an evaluation of the run with probes, and following its stack.
//!
//! A *moment* of an evaluation is the number of a probe's event. On a new machine the events are
//! the same each time.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use tlacheck_checker::observer::{BehaviorState, Evaluation, Task};
use tlacheck_eval::{
    BehaviorPoint, Changes, Check, Construct, Datum, EvalError, Inspector, Machine, Probe, ProbeEvent,
    Program, Successors, Value, Yield, compile,
};
use tlacheck_semantic::Model;
use tlacheck_syntax::{Diagnostic, Span};

use crate::watch::States;

pub(crate) const MACHINE_BYTES: usize = 48 << 20;

/// How many initial states or successors are listed. A simulation may have too many initial states
/// to go through, so only that many of them are repeated.
const MAX_LISTED: usize = 10_000;

/// An expression that has been entered and not yet left.
#[derive(Clone, Debug)]
pub(crate) struct OpenExpression {
    pub(crate) span: Span,
    pub(crate) construct: Construct,
    /// When it was entered.
    pub(crate) moment: u64,
    /// The breakpoints that have applied to it.
    pub(crate) breakpoints: Vec<u64>,
}

#[derive(Default)]
pub(crate) struct Cursor {
    /// The first event is 1.
    pub(crate) moment: u64,
    /// The last is the one that is being entered, passed or left.
    pub(crate) stack: Vec<OpenExpression>,
    /// The actions that have passed, and to which evaluation will come back.
    passed: Vec<OpenExpression>,
}

pub(crate) trait Visitor: 'static {
    fn visit(
        &mut self,
        cursor: &mut Cursor,
        event: ProbeEvent,
        inspector: &mut Inspector<'_>,
    ) -> ControlFlow<()>;
}

struct Follower<V> {
    cursor: Cursor,
    visitor: V,
    /// The answer to all further events.
    end: Option<ControlFlow<()>>,
}

impl<V: Visitor> Probe for Follower<V> {
    fn notify(&mut self, event: ProbeEvent, inspector: &mut Inspector<'_>) -> ControlFlow<()> {
        if let Some(end) = self.end {
            return end;
        }
        let cursor = &mut self.cursor;
        cursor.moment += 1;
        match event {
            ProbeEvent::Enter(span, construct) => {
                cursor.stack.push(OpenExpression {
                    span,
                    construct,
                    moment: cursor.moment,
                    breakpoints: Vec::new(),
                });
            }
            ProbeEvent::Resume => cursor.stack.extend(cursor.passed.pop()),
            ProbeEvent::Pass | ProbeEvent::Leave(_) => {}
        }
        let flow = self.visitor.visit(cursor, event, inspector);
        match event {
            ProbeEvent::Pass => cursor.passed.extend(cursor.stack.pop()),
            ProbeEvent::Leave(_) => drop(cursor.stack.pop()),
            ProbeEvent::Enter(..) | ProbeEvent::Resume => {}
        }
        // What the machine evaluates to explain an error is no part of the evaluation.
        let has_failed = event == ProbeEvent::Leave(Yield::Error) && cursor.stack.is_empty();
        self.end = (flow.is_break() || has_failed).then_some(flow);
        flow
    }
}

pub(crate) struct Rerunner {
    program: Arc<Program>,
    is_simulation: bool,
    /// It is kept from one evaluation to the next, so its moments cannot be found again.
    scanner: Option<Machine>,
}

impl Rerunner {
    /// `original` is the run's program.
    pub(crate) fn new(
        model: &Model,
        original: &Program,
        is_simulation: bool,
    ) -> Result<Rerunner, Diagnostic> {
        let mut settings = original.debugging_settings();
        let labels =
            |program: &Program| program.actions.iter().map(|action| action.label.clone()).collect_vec();
        // Without folding, a model may pass a limit on size, or split into other actions.
        let program = match compile(model, settings.clone()) {
            Ok(program) if labels(&program) == labels(original) => program,
            _ => {
                settings.debugging.iter_mut().for_each(|debugging| debugging.keeps_source = false);
                compile(model, settings)?
            }
        };
        if program.actions.len() != original.actions.len() {
            return Err(Diagnostic::error("The model's actions differ from one compilation to the next."));
        }
        Ok(Rerunner { program, is_simulation, scanner: None })
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn is_simulation(&self) -> bool {
        self.is_simulation
    }

    /// Also gives the outcome: whether the predicates hold, and true for any other task.
    pub(crate) fn rerun<V: Visitor>(
        &self,
        evaluation: &Evaluation,
        visitor: V,
    ) -> (V, Result<bool, EvalError>) {
        self.follow(&mut Machine::new(&self.program, MACHINE_BYTES), evaluation, visitor)
    }

    /// As [`Rerunner::rerun`], but fast, and the moments mean nothing afterwards.
    pub(crate) fn scan<V: Visitor>(&mut self, evaluation: &Evaluation, visitor: V) -> V {
        let known = self.scanner.take().filter(|machine| machine.host.draws == evaluation.environment.draws);
        let mut machine = known.unwrap_or_else(|| Machine::new(&self.program, MACHINE_BYTES));
        machine.trim();
        let (visitor, outcome) = self.follow(&mut machine, evaluation, visitor);
        self.scanner = outcome.is_ok().then_some(machine);
        visitor
    }

    fn follow<V: Visitor>(
        &self,
        machine: &mut Machine,
        evaluation: &Evaluation,
        visitor: V,
    ) -> (V, Result<bool, EvalError>) {
        let follower = Rc::new(RefCell::new(Follower { cursor: Cursor::default(), visitor, end: None }));
        machine.set_environment(evaluation.environment.clone());
        machine.set_probe(Some(follower.clone()));
        let mut count = 0;
        let outcome = evaluate(machine, evaluation, &mut |_, _, _| {
            count += 1;
            count < MAX_LISTED || !self.is_simulation
        });
        machine.set_probe(None);
        machine.host.printed.clear();
        let follower = Rc::into_inner(follower).expect("the machine has let go of its probe");
        (follower.into_inner().visitor, outcome)
    }

    /// The different states that an evaluation makes, as far as the constraints allow them.
    pub(crate) fn states(&self, evaluation: &Evaluation) -> Vec<BehaviorState> {
        let (mut machine, mut states) = (Machine::new(&self.program, MACHINE_BYTES), Vec::new());
        machine.set_environment(evaluation.environment.clone());
        machine.host.draws = false;
        // After an error, the states before it are listed. The run will report it.
        let _ = evaluate(&mut machine, evaluation, &mut |machine, from, to| {
            machine.load(to);
            let mut is_allowed = machine.check(Check::Constraint, Changes::ALL).is_ok();
            if let Some(from) = from.filter(|_| is_allowed) {
                machine.load(from);
                machine.load_next(to);
                is_allowed = machine.check(Check::ActionConstraint, Changes::ALL).is_ok();
            }
            states.extend(
                is_allowed
                    .then(|| BehaviorState { variables: machine.bindings(to.state), action: to.action }),
            );
            states.len() < MAX_LISTED
        });
        states.into_iter().unique_by(|state| (state.action, state.variables.clone())).collect()
    }
}

/// Takes a state with the one before it, and says whether to go on.
type Take<'a> = &'a mut dyn FnMut(&mut Machine, Option<BehaviorPoint<'_>>, BehaviorPoint<'_>) -> bool;

fn evaluate(machine: &mut Machine, evaluation: &Evaluation, take: Take<'_>) -> Result<bool, EvalError> {
    let mut import = |visit: &Option<BehaviorState>| {
        visit.as_ref().map(|visit| machine.state(&visit.variables)).transpose()
    };
    let values: [Option<Vec<Value>>; 2] = [import(&evaluation.state)?, import(&evaluation.next)?];
    let point = |index: usize, visit: &Option<BehaviorState>| {
        let (state, action) = (values[index].as_deref()?, visit.as_ref()?.action);
        Some(BehaviorPoint { state, level: evaluation.level + index as u64, action })
    };
    let (current, next) = (point(0, &evaluation.state), point(1, &evaluation.next));
    let (width, mut states) = (machine.program().variables.len(), Successors::default());
    match (&evaluation.task, current) {
        (Task::Check(check), _) => {
            current.inspect(|&point| machine.load(point));
            next.inspect(|&point| machine.load_next(point));
            let mut truths =
                (0..machine.program().predicates(*check).len()).map(|it| machine.holds(*check, it));
            truths.find(|truth| truth != &Ok(true)).unwrap_or(Ok(true))
        }
        (Task::Next(actions), Some(from)) => {
            let outcome = machine.expand_by(actions.clone(), from, &mut states);
            let successor = |index: usize| BehaviorPoint {
                state: states.state(index, width),
                level: from.level + 1,
                action: Some(states.action(index)),
            };
            (0..states.len()).all(|index| take(machine, Some(from), successor(index)));
            outcome.map(|()| true)
        }
        (Task::Init | Task::Next(_), _) => {
            let parts = 0..machine.program().initial_parts();
            let outcome = machine.initial_states(parts, 1, &mut states, &mut |machine, states| {
                let goes_on = take(
                    machine,
                    None,
                    BehaviorPoint { state: states.state(0, width), level: 1, action: None },
                );
                states.clear();
                goes_on
            });
            outcome.map(|()| true)
        }
    }
}

/// The states of an evaluation in which the variables have got the values in `assigned`.
pub(crate) fn states_of(evaluation: &Evaluation, assigned: Vec<Option<Datum>>) -> States {
    let nothing = vec![None; assigned.len()];
    let (current, next) = match evaluation.task {
        Task::Init => (Some(assigned), None),
        Task::Next(_) => (evaluation.state.as_ref().map(values), Some(assigned)),
        Task::Check(_) => (evaluation.state.as_ref().map(values), evaluation.next.as_ref().map(values)),
    };
    States { level: evaluation.level, current: current.unwrap_or(nothing), next }
}

pub(crate) fn values(state: &BehaviorState) -> Vec<Option<Datum>> {
    state.variables.iter().map(|(_, value)| Some(value.clone())).collect()
}
