//! From a violation or an error that the run has found, to the moment at which it arose.

use std::ops::ControlFlow;
use std::rc::Rc;

use tlacheck_checker::event::{Finding, Phase, Problem};
use tlacheck_checker::observer::{BehaviorState, Evaluation, Task};
use tlacheck_eval::{Check, Environment, Inspector, ProbeEvent, Program, Yield};
use tlacheck_syntax::Span;

use crate::outline::Outline;
use crate::rerun::{Cursor, Rerunner, Visitor};
use crate::stop::{Stop, Visited};

pub(crate) fn stop_at(
    finding: &Finding,
    environment: &Environment,
    rerunner: &Rerunner,
    outline: &Outline,
) -> Stop {
    let visit = |task: &Task| Rc::new(visited(finding, task, environment, rerunner.program()));
    let tasks = tasks(&finding.problem, rerunner);
    let Some(culprit) = tlacheck_report::culprit(&finding.problem) else {
        return Stop::after(visit(&tasks[0]), outline);
    };
    for visited in tasks.iter().map(visit) {
        let (fault, outcome) =
            rerunner.rerun(&visited.evaluation, LastFault { span: culprit.span, moment: None });
        // With registers or random values, the rerun may go another way than the run.
        let is_same = match (&finding.problem, outcome) {
            (Problem::Evaluation { error, .. }, outcome) => {
                outcome.is_err_and(|it| it.message == error.message)
            }
            (_, outcome) => outcome == Ok(false),
        };
        if let Some(moment) = fault.moment.filter(|_| is_same) {
            return Stop::at(visited, moment, rerunner);
        }
    }
    Stop::from_report(visit(&tasks[0]), culprit, outline)
}

/// The evaluations that may have shown the problem. There is at least one.
fn tasks(problem: &Problem, rerunner: &Rerunner) -> Vec<Task> {
    let checks = |checks: &[Check]| checks.iter().copied().map(Task::Check).collect();
    let actions = rerunner.program().actions.len();
    match problem {
        Problem::Assumption { .. } => checks(&[Check::Assumption]),
        Problem::Invariant { .. } => checks(&[Check::Invariant]),
        Problem::InitialProperty { .. } => checks(&[Check::InitialProperty]),
        Problem::ActionProperty { .. } => checks(&[Check::ActionProperty]),
        Problem::Postcondition { .. } | Problem::NeverPossible { .. } => checks(&[Check::Postcondition]),
        Problem::Deadlock | Problem::Temporal { .. } => vec![Task::Next(0..actions)],
        Problem::Evaluation { during, .. } => match during {
            Phase::Assumption => checks(&[Check::Assumption]),
            Phase::Init => vec![Task::Init],
            Phase::Next => {
                // A simulation tries the actions in any order.
                let single =
                    (0..actions).filter(|_| rerunner.is_simulation()).map(|action| action..action + 1);
                std::iter::once(0..actions).chain(single).map(Task::Next).collect()
            }
            Phase::Constraint(_) => checks(&[Check::Constraint, Check::ActionConstraint]),
            Phase::Invariant(_) => checks(&[Check::Invariant, Check::InitialProperty]),
            Phase::ActionProperty(_) => checks(&[Check::ActionProperty]),
            Phase::Temporal => checks(&[Check::TemporalState]),
            Phase::Postcondition(_) => checks(&[Check::Postcondition]),
        },
    }
}

/// The task on the last state of the finding's trace, or on its last step.
fn visited(finding: &Finding, task: &Task, environment: &Environment, program: &Program) -> Visited {
    let mut trace = finding.trace.states.clone();
    let visit = |state: &tlacheck_checker::event::TraceState| BehaviorState {
        variables: state.variables.clone(),
        action: program.actions.iter().position(|action| Some(&action.label) == state.action.as_ref()),
    };
    let is_step =
        matches!(task, Task::Check(Check::ActionProperty | Check::ActionConstraint)) && trace.len() > 1;
    let next = trace.pop_if(|_| is_step).as_ref().map(visit);
    let mut environment = environment.clone();
    environment.history = trace.iter().map(|state| state.variables.clone()).collect();
    let level = trace.len().max(usize::from(*task == Task::Init)) as u64;
    let evaluation =
        Evaluation { task: task.clone(), level, state: trace.last().map(visit), next, environment };
    Visited { evaluation: Rc::new(evaluation), trace }
}

/// Finds where the expression at `span` is left with the error, or the FALSE, that ends the evaluation.
struct LastFault {
    span: Span,
    moment: Option<u64>,
}

impl Visitor for LastFault {
    fn visit(&mut self, cursor: &mut Cursor, event: ProbeEvent, _: &mut Inspector<'_>) -> ControlFlow<()> {
        let is_culprit = cursor.stack.last().is_some_and(|open| open.span == self.span);
        match event {
            ProbeEvent::Enter(..) => self.moment = None,
            ProbeEvent::Leave(Yield::False | Yield::Error) if is_culprit => {
                self.moment = self.moment.or(Some(cursor.moment))
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }
}
