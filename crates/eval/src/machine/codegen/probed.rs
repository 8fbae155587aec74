//! Code whose evaluation can be followed from outside, by a probe or by an explainer.

use std::cell::Cell;
use std::ops::ControlFlow;

use tlacheck_syntax::Span;

use super::CodeGenerator;
use crate::Value;
use crate::ir::{ActId, ActKind, NodeId, Op, ScopeId, ScopeKind};
use crate::machine::Machine;
use crate::machine::action_code::ActionCode;
use crate::machine::probe::{Construct, ProbeEvent, Yield, notify, stop_if_asked};
use crate::machine::stack::with_stack;
use crate::machine::value_code::ValueCode;
use crate::plan::ActionContext;
use crate::value::EvalResult;

/// Where an expression is.
#[derive(Clone, Copy)]
struct ProbedExpression {
    span: Span,
    scope: Option<ScopeId>,
    construct: Construct,
}

/// An expression that has been entered.
#[derive(Clone, Copy)]
struct Entered {
    outer_scope: Option<ScopeId>,
    /// One, and one more for each inlined call that it is the body of.
    events: usize,
}

impl CodeGenerator<'_> {
    pub(super) fn probed_code(&self, id: NodeId, code: ValueCode) -> ValueCode {
        let node = &self.program.ir[id];
        let construct = match node.op {
            Op::Let(_) | Op::Force(_) => return code,
            Op::Use(_) | Op::Call(_) => Construct::Call,
            Op::Constant(_) | Op::Read(_) | Op::Given(_) => Construct::Atom,
            _ => Construct::Expression,
        };
        let location = ProbedExpression { span: node.span, scope: node.scope, construct };
        ValueCode::new(move |machine| {
            let (entered, flow) = enter_probed(machine, location);
            let outcome = stop_if_asked(machine, flow).and_then(|()| with_stack(|| code.run(machine)));
            leave_probed(machine, entered, outcome)
        })
    }

    /// The code of one part of an action, for a caller that goes through the rest of it itself.
    pub(in crate::machine) fn conjunct_code(&mut self, id: ActId) -> ActionCode {
        self.step(id, &ActionContext { is_unknown: true, ..ActionContext::default() }, ActionCode::default())
    }

    pub(super) fn probed_step(&mut self, id: ActId, context: &ActionContext, next: ActionCode) -> ActionCode {
        let act = &self.program.ir[id];
        let construct = match act.kind {
            ActKind::Call(..) => Construct::Call,
            ActKind::Test(_) | ActKind::Assign(..) | ActKind::AssignIn(..) | ActKind::Keep(_) => {
                Construct::Conjunct
            }
            _ => Construct::Compound,
        };
        let location = ProbedExpression { span: act.span, scope: act.scope, construct };
        let body = with_stack(|| self.uncounted_step(id, context, ActionCode::default()));
        ActionCode::new(move |machine, then| {
            let ((entered, flow), has_passed) = (enter_probed(machine, location), Cell::new(false));
            let pass = |machine: &mut Machine| {
                has_passed.set(true);
                let inner_scope = std::mem::replace(&mut machine.probing.scope, entered.outer_scope);
                let flow = notify_all(machine, entered, ProbeEvent::Pass, None);
                let stop = stop_if_asked(machine, flow).and_then(|()| next.run(machine, then));
                machine.probing.scope = inner_scope;
                let flow = notify_all(machine, entered, ProbeEvent::Resume, None);
                stop.and_then(|stop| stop_if_asked(machine, flow).map(|()| stop))
            };
            let stop = stop_if_asked(machine, flow).and_then(|()| with_stack(|| body.run(machine, &pass)));
            leave_probed(machine, entered, stop.map(|_| Value::boolean(has_passed.get()))).and(stop)
        })
    }
}

/// An inlined call has left no node, but a link in the scope of its body.
fn enter_probed(machine: &mut Machine, location: ProbedExpression) -> (Entered, ControlFlow<()>) {
    let (ir, outer_scope) = (&machine.program.ir, machine.probing.scope);
    let chain = |scope: Option<ScopeId>| std::iter::successors(scope, |&link| ir[link].parent);
    let new_links = chain(location.scope).take_while(|&link| chain(outer_scope).all(|open| open != link));
    let call = |link: ScopeId| match ir[link].kind {
        ScopeKind::Call(span) => {
            Some(ProbedExpression { span, scope: ir[link].parent, construct: Construct::Call })
        }
        ScopeKind::Binding(_) => None,
    };
    let calls: Vec<ProbedExpression> = new_links.filter_map(call).collect();
    let mut flow = ControlFlow::Continue(());
    for &ProbedExpression { span, scope, construct } in calls.iter().rev().chain([&location]) {
        machine.probing.scope = scope;
        flow = notify(machine, ProbeEvent::Enter(span, construct), None);
    }
    (Entered { outer_scope, events: calls.len() + 1 }, flow)
}

fn leave_probed(machine: &mut Machine, entered: Entered, outcome: EvalResult) -> EvalResult {
    let result = match outcome {
        Ok(Value::TRUE) => Yield::True,
        Ok(Value::FALSE) => Yield::False,
        Ok(_) => Yield::Value,
        Err(_) => Yield::Error,
    };
    let flow = notify_all(machine, entered, ProbeEvent::Leave(result), outcome.ok());
    machine.probing.scope = entered.outer_scope;
    outcome.and_then(|value| stop_if_asked(machine, flow).map(|()| value))
}

fn notify_all(
    machine: &mut Machine,
    entered: Entered,
    event: ProbeEvent,
    value: Option<Value>,
) -> ControlFlow<()> {
    let mut flow = ControlFlow::Continue(());
    for _ in 0..entered.events {
        flow = notify(machine, event, value);
    }
    flow
}
