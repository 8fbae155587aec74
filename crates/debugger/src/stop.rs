//! What there is to see where the run has stopped: the frames, and the values in each.

use std::ops::ControlFlow;
use std::rc::Rc;

use tlacheck_checker::event::TraceState;
use tlacheck_checker::observer::{BehaviorState, Evaluation, Task};
use tlacheck_eval::{BoundValue, Construct, Culprit, Datum, Inspector, ProbeEvent};
use tlacheck_semantic::SymbolId;
use tlacheck_syntax::Span;

use crate::outline::Outline;
use crate::rerun::{Cursor, OpenExpression, Rerunner, Visitor, states_of};
use crate::seek::Depth;
use crate::watch::{Place, States};

/// The moment after all others.
pub(crate) const END: u64 = u64::MAX;

/// An evaluation in which the run has stopped.
pub(crate) struct Visited {
    pub(crate) evaluation: Rc<Evaluation>,
    /// It ends in the current state. Its start may be missing.
    pub(crate) trace: Vec<TraceState>,
}

pub(crate) struct Stop {
    pub(crate) visited: Rc<Visited>,
    pub(crate) moment: u64,
    /// How many expressions are open.
    pub(crate) depth: Depth,
    pub(crate) states: States,
    /// One for each operator, innermost first.
    pub(crate) frames: Vec<Frame>,
    /// The expression that was finished just before, with its value.
    pub(crate) result: Option<(Span, Datum)>,
    /// After `Init` or `Next`, the states that they have made.
    pub(crate) listing: Option<Vec<BehaviorState>>,
}

pub(crate) struct Frame {
    /// The innermost expression, or the call of the next frame.
    pub(crate) span: Span,
    pub(crate) depth: Depth,
    bound: Bound,
}

enum Bound {
    Known(Vec<BoundValue>),
    /// A recursion overwrites them, so they are read at the moment of the call, when they are asked for.
    At(u64),
}

impl Stop {
    pub(crate) fn at(visited: Rc<Visited>, moment: u64, rerunner: &Rerunner) -> Stop {
        let Snapshot { stack, assigned, result, .. } =
            Snapshot::take(rerunner, &visited.evaluation, moment, false);
        let mut frames = Vec::new();
        for (index, open) in stack.iter().enumerate().rev() {
            if frames.is_empty() || open.construct == Construct::Call {
                frames.push(Frame { span: open.span, depth: index + 1, bound: Bound::At(open.moment) });
            }
        }
        let states = states_of(&visited.evaluation, assigned);
        Stop { visited, moment, depth: stack.len(), states, frames, result, listing: None }
    }

    /// A stop at no moment of the evaluation.
    pub(crate) fn after(visited: Rc<Visited>, outline: &Outline) -> Stop {
        let mut states = states_of(&visited.evaluation, vec![None; outline.model.variables.len()]);
        states.next.take_if(|_| matches!(visited.evaluation.task, Task::Next(_)));
        Stop { visited, moment: END, depth: 1, states, frames: Vec::new(), result: None, listing: None }
    }

    pub(crate) fn with_listing(visited: Rc<Visited>, listing: Vec<BehaviorState>, outline: &Outline) -> Stop {
        let span = outline.behavior_span(visited.evaluation.task == Task::Init);
        let frames = Vec::from_iter(span.map(|span| Frame::outside(span, Vec::new())));
        Stop { frames, listing: Some(listing), ..Stop::after(visited, outline) }
    }

    /// For a fault that no rerun has shown. Only the innermost frame has bound values.
    pub(crate) fn from_report(visited: Rc<Visited>, culprit: &Culprit, outline: &Outline) -> Stop {
        let bound_value = |symbol: SymbolId| {
            let (_, value) =
                culprit.bindings.iter().rfind(|(name, _)| *name == outline.model[symbol].name)?;
            Some(BoundValue { symbol, value: value.clone(), is_constant: false })
        };
        let bound = outline.local_scope(culprit.span).bound.into_iter().filter_map(bound_value).collect();
        let callers = culprit.calls.iter().rev().map(|call| Frame::outside(call.span, Vec::new()));
        let frames = std::iter::once(Frame::outside(culprit.span, bound)).chain(callers).collect();
        Stop { frames, ..Stop::after(visited, outline) }
    }

    /// The indexes of the frames that are worth showing. Nobody calls a formula of the configuration,
    /// and the use of an instance's definition has the place of that definition's body.
    pub(crate) fn shown_frames(&self, outline: &Outline) -> Vec<usize> {
        let is_shown = |&index: &usize| {
            let span = self.frames[index].span;
            index == 0 || !(outline.is_declaration(span) || outline.is_instance_body(span))
        };
        (0..self.frames.len()).filter(is_shown).collect()
    }

    pub(crate) fn place(&self, frame: usize, outline: &Outline) -> Place {
        let calls = self.frames[frame + 1..].iter().rev().map(|frame| frame.span);
        Place { span: Some(self.frames[frame].span), instances: outline.instances(calls) }
    }

    /// They include those of the callers.
    pub(crate) fn bound_values(&mut self, frame: usize, rerunner: &Rerunner) -> Vec<BoundValue> {
        let bound = &mut self.frames[frame].bound;
        let values = match bound {
            Bound::Known(values) => values.clone(),
            Bound::At(moment) => Snapshot::take(rerunner, &self.visited.evaluation, *moment, true).bound,
        };
        *bound = Bound::Known(values.clone());
        values
    }

    /// The level of the state with this index in the trace.
    pub(crate) fn level_of(&self, index: usize) -> u64 {
        (self.visited.evaluation.level + 1 + index as u64)
            .saturating_sub(self.visited.trace.len() as u64)
            .max(index as u64 + 1)
    }

    /// A state of the trace, and the step from it.
    pub(crate) fn trace_states(&self, index: usize) -> States {
        let values =
            |state: &TraceState| state.variables.iter().map(|(_, value)| Some(value.clone())).collect();
        let trace = &self.visited.trace;
        States {
            level: self.level_of(index),
            current: values(&trace[index]),
            next: trace.get(index + 1).map(values),
        }
    }
}

impl Frame {
    fn outside(span: Span, bound: Vec<BoundValue>) -> Frame {
        Frame { span, depth: 0, bound: Bound::Known(bound) }
    }
}

/// An evaluation at one moment.
struct Snapshot {
    moment: u64,
    wants_bound: bool,
    stack: Vec<OpenExpression>,
    assigned: Vec<Option<Datum>>,
    bound: Vec<BoundValue>,
    result: Option<(Span, Datum)>,
}

impl Snapshot {
    fn take(rerunner: &Rerunner, evaluation: &Evaluation, moment: u64, wants_bound: bool) -> Snapshot {
        let (stack, bound, result) = Default::default();
        let assigned = vec![None; rerunner.program().variables.len()];
        rerunner.rerun(evaluation, Snapshot { moment, wants_bound, stack, assigned, bound, result }).0
    }
}

impl Visitor for Snapshot {
    fn visit(
        &mut self,
        cursor: &mut Cursor,
        event: ProbeEvent,
        inspector: &mut Inspector<'_>,
    ) -> ControlFlow<()> {
        let is_near = cursor.moment + 1 >= self.moment;
        if let Some(top) = cursor.stack.last().filter(|_| is_near) {
            match event {
                ProbeEvent::Pass => self.result = Some((top.span, Datum::Boolean(true))),
                ProbeEvent::Leave(_) => self.result = inspector.value().map(|value| (top.span, value)),
                ProbeEvent::Enter(..) | ProbeEvent::Resume => {}
            }
        }
        if cursor.moment < self.moment {
            return ControlFlow::Continue(());
        }
        (self.stack, self.assigned) = (cursor.stack.clone(), inspector.assigned());
        if self.wants_bound {
            self.bound = inspector.bound_values();
        }
        ControlFlow::Break(())
    }
}
