//! The code that tells a probe where evaluation is.

use std::cell::Cell;
use std::ops::ControlFlow;

use tlacheck_syntax::Span;

use super::Code;
use super::step::Step;
use crate::Value;
use crate::ir::{ActId, ActKind, NodeId, Op, ScopeId, ScopeKind};
use crate::machine::probe::{Construct, ProbeEvent, Yield};
use crate::machine::{Machine, with_stack};
use crate::plan::Context;
use crate::value::Outcome;

/// Where an expression is.
#[derive(Clone, Copy)]
struct Location {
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

impl Machine {
    pub(super) fn probed_code(&self, id: NodeId, code: Code) -> Code {
        let node = &self.program.ir[id];
        let construct = match node.op {
            Op::Let(_) | Op::Force(_) => return code,
            Op::Use(_) | Op::Call(_) => Construct::Call,
            Op::Constant(_) | Op::Read(_) | Op::Given(_) => Construct::Atom,
            _ => Construct::Expression,
        };
        let location = Location { span: node.span, scope: node.scope, construct };
        Code::new(move |machine| {
            let (entered, flow) = machine.enter_probed(location);
            let outcome = machine.obey(flow).and_then(|()| with_stack(|| code.run(machine)));
            machine.leave_probed(entered, outcome)
        })
    }

    pub(super) fn probed_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let act = &self.program.ir[id];
        let construct = match act.kind {
            ActKind::Call(..) => Construct::Call,
            ActKind::Test(_) | ActKind::Assign(..) | ActKind::AssignIn(..) | ActKind::Keep(_) => {
                Construct::Conjunct
            }
            _ => Construct::Compound,
        };
        let location = Location { span: act.span, scope: act.scope, construct };
        let body = with_stack(|| self.uncounted_step(id, context, Step::default()));
        Step::new(move |machine, then| {
            let ((entered, flow), has_passed) = (machine.enter_probed(location), Cell::new(false));
            let pass = |machine: &mut Machine| {
                has_passed.set(true);
                let inner_scope = std::mem::replace(&mut machine.probing.scope, entered.outer_scope);
                let flow = machine.notify_all(entered, ProbeEvent::Pass, None);
                let stop = machine.obey(flow).and_then(|()| next.run(machine, then));
                machine.probing.scope = inner_scope;
                let flow = machine.notify_all(entered, ProbeEvent::Resume, None);
                stop.and_then(|stop| machine.obey(flow).map(|()| stop))
            };
            let stop = machine.obey(flow).and_then(|()| with_stack(|| body.run(machine, &pass)));
            machine.leave_probed(entered, stop.map(|_| Value::boolean(has_passed.get()))).and(stop)
        })
    }

    /// An inlined call has left no node, but a link in the scope of its body.
    fn enter_probed(&mut self, location: Location) -> (Entered, ControlFlow<()>) {
        let (ir, outer_scope) = (&self.program.ir, self.probing.scope);
        let chain = |scope: Option<ScopeId>| std::iter::successors(scope, |&link| ir[link].parent);
        let new_links = chain(location.scope).take_while(|&link| chain(outer_scope).all(|open| open != link));
        let call = |link: ScopeId| match ir[link].kind {
            ScopeKind::Call(span) => {
                Some(Location { span, scope: ir[link].parent, construct: Construct::Call })
            }
            ScopeKind::Binding(_) => None,
        };
        let calls: Vec<Location> = new_links.filter_map(call).collect();
        let mut flow = ControlFlow::Continue(());
        for &Location { span, scope, construct } in calls.iter().rev().chain([&location]) {
            self.probing.scope = scope;
            flow = self.notify(ProbeEvent::Enter(span, construct), None);
        }
        (Entered { outer_scope, events: calls.len() + 1 }, flow)
    }

    fn leave_probed(&mut self, entered: Entered, outcome: Outcome) -> Outcome {
        let result = match outcome {
            Ok(Value::TRUE) => Yield::True,
            Ok(Value::FALSE) => Yield::False,
            Ok(_) => Yield::Value,
            Err(_) => Yield::Error,
        };
        let flow = self.notify_all(entered, ProbeEvent::Leave(result), outcome.ok());
        self.probing.scope = entered.outer_scope;
        outcome.and_then(|value| self.obey(flow).map(|()| value))
    }

    fn notify_all(&mut self, entered: Entered, event: ProbeEvent, value: Option<Value>) -> ControlFlow<()> {
        (0..entered.events).map(|_| self.notify(event, value)).fold(ControlFlow::Continue(()), |_, last| last)
    }
}
