//! Finding the moment of an evaluation at which to stop next.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tlacheck_checker::observer::{Evaluation, Task};
use tlacheck_eval::{Construct, Inspector, ProbeEvent, Yield};

use crate::breakpoints::{Breakpoints, Filter, LineBreakpoint};
use crate::error::WatchError;
use crate::files::contains;
use crate::link::Signals;
use crate::outline::Outline;
use crate::rerun::{Cursor, OpenExpression, Rerunner, Visitor, states_of};
use crate::watch::{Place, Situation, Watches};

/// Which expressions end a step: those with at most this many on the stack, themselves included.
pub(crate) type Depth = usize;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    /// The first breakpoint, or end of a step, after a moment.
    After(u64, Depth),
    /// The last end of a step before a moment.
    Before(u64, Depth),
    /// The last breakpoint before a moment, or else the start.
    BreakpointBefore(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Step,
    Breakpoint(u64),
    Unsatisfied,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sought {
    Found(u64, Cause),
    Nothing,
    /// An urgent request has come.
    Interrupted,
}

/// All that a search for a moment needs, apart from the evaluation.
pub(crate) struct Seeker {
    pub(crate) outline: Rc<Outline>,
    pub(crate) watches: Rc<RefCell<Watches>>,
    pub(crate) breakpoints: Rc<Breakpoints>,
    pub(crate) signals: Arc<Signals>,
    /// How often each breakpoint has applied.
    pub(crate) counts: FxHashMap<u64, u64>,
    /// The first error of each condition that has had one.
    pub(crate) errors: FxHashMap<String, WatchError>,
}

impl Seeker {
    pub(crate) fn seek(
        &mut self,
        rerunner: &mut Rerunner,
        evaluation: &Rc<Evaluation>,
        target: Target,
    ) -> Sought {
        let search = |is_exact: bool| Search {
            seeker: Seeker {
                outline: Rc::clone(&self.outline),
                watches: Rc::clone(&self.watches),
                breakpoints: Rc::clone(&self.breakpoints),
                signals: Arc::clone(&self.signals),
                counts: self.counts.clone(),
                errors: self.errors.clone(),
            },
            evaluation: Rc::clone(evaluation),
            target,
            is_exact,
            sought: Sought::Nothing,
        };
        let scanned = match target {
            Target::After(_, 0) if !self.breakpoints.needs_probes() => return Sought::Nothing,
            Target::After(0, 0) => Some(rerunner.scan(evaluation, search(false))),
            _ => None,
        };
        let is_final = |search: &Search| !matches!(search.sought, Sought::Found(..));
        let search = scanned.filter(is_final).unwrap_or_else(|| rerunner.rerun(evaluation, search(true)).0);
        if !matches!(search.sought, Sought::Interrupted) {
            *self = search.seeker;
        }
        search.sought
    }

    /// A condition without a value counts as false.
    pub(crate) fn holds(&mut self, condition: &str, situation: &Situation<'_>) -> bool {
        match self.watches.borrow_mut().holds(condition, situation) {
            Ok(truth) => truth,
            // It may be meant for a part of the line where more names are bound.
            Err(WatchError::Invalid(_)) => false,
            Err(error) => {
                self.errors.entry(condition.to_owned()).or_insert(error);
                false
            }
        }
    }
}

struct Search {
    seeker: Seeker,
    evaluation: Rc<Evaluation>,
    target: Target,
    /// The moments must stay those of every other rerun.
    is_exact: bool,
    sought: Sought,
}

impl Visitor for Search {
    fn visit(
        &mut self,
        cursor: &mut Cursor,
        event: ProbeEvent,
        inspector: &mut Inspector<'_>,
    ) -> ControlFlow<()> {
        if self.seeker.signals.is_interrupted() && matches!(self.target, Target::After(..)) {
            self.sought = Sought::Interrupted;
            return ControlFlow::Break(());
        }
        let is_step = matches!(event, ProbeEvent::Enter(..)) && is_shown(&self.seeker.outline, &cursor.stack);
        let step_within = |depth: Depth| (is_step && cursor.stack.len() <= depth).then_some(Cause::Step);
        let cause = match self.target {
            Target::Before(end, _) | Target::BreakpointBefore(end) if cursor.moment >= end => {
                return ControlFlow::Break(());
            }
            Target::Before(_, depth) => step_within(depth),
            Target::BreakpointBefore(_) => {
                let start = step_within(Depth::MAX).filter(|_| matches!(self.sought, Sought::Nothing));
                self.breakpoint(cursor, (event, is_step), false, inspector).or(start)
            }
            Target::After(start, depth) => {
                let (step, is_new) = (step_within(depth), cursor.moment > start);
                self.breakpoint(cursor, (event, is_step), is_new, inspector).or(step).filter(|_| is_new)
            }
        };
        let Some(cause) = cause else { return ControlFlow::Continue(()) };
        self.sought = Sought::Found(cursor.moment, cause);
        if matches!(self.target, Target::After(..)) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Search {
    fn breakpoint(
        &mut self,
        cursor: &mut Cursor,
        (event, is_step): (ProbeEvent, bool),
        is_counted: bool,
        inspector: &mut Inspector<'_>,
    ) -> Option<Cause> {
        let (breakpoints, top) = (Rc::clone(&self.seeker.breakpoints), cursor.stack.len().checked_sub(1)?);
        if event == ProbeEvent::Leave(Yield::False) && cursor.stack[top].construct == Construct::Conjunct {
            let condition = breakpoints.filter(Filter::Unsatisfied)?;
            let is_action = !matches!(self.evaluation.task, Task::Check(_));
            return (is_action && self.holds(condition, &cursor.stack, inspector))
                .then_some(Cause::Unsatisfied);
        }
        let has_step = matches!(self.evaluation.task, Task::Next(_)) || self.evaluation.next.is_some();
        let (level, mut cause) = (self.evaluation.level + u64::from(has_step), None);
        for breakpoint in breakpoints.lines.iter().filter(|_| is_step) {
            if applies(breakpoint, &cursor.stack)
                && self.holds(breakpoint.condition.as_deref(), &cursor.stack, inspector)
            {
                cursor.stack[top].breakpoints.push(breakpoint.id);
                let count = self.seeker.counts.entry(breakpoint.id).or_default();
                *count += u64::from(is_counted);
                if breakpoint.hits.is_none_or(|hits| hits.allows(level, *count)) {
                    cause = Some(Cause::Breakpoint(breakpoint.id));
                }
            }
        }
        cause
    }

    fn holds(
        &mut self,
        condition: Option<&str>,
        stack: &[OpenExpression],
        inspector: &mut Inspector<'_>,
    ) -> bool {
        let (Some(condition), Some((top, outer))) = (condition, stack.split_last()) else { return true };
        let calls = outer.iter().filter(|open| open.construct == Construct::Call).map(|open| open.span);
        let situation = Situation {
            place: Place { span: Some(top.span), instances: self.seeker.outline.instances(calls) },
            bound: &if self.is_exact { inspector.bound_values_on_copy() } else { inspector.bound_values() },
            states: &states_of(&self.evaluation, inspector.assigned()),
            environment: &self.evaluation.environment,
        };
        self.seeker.holds(condition, &situation)
    }
}

/// A breakpoint that has applied to an expression does not apply again to its parts. It does apply
/// to the same expression deeper in a recursion.
fn applies(breakpoint: &LineBreakpoint, stack: &[OpenExpression]) -> bool {
    let Some((top, outer)) = stack.split_last().filter(|(top, _)| breakpoint.covers(top.span)) else {
        return false;
    };
    let last = outer.iter().rfind(|open| open.breakpoints.contains(&breakpoint.id));
    last.is_none_or(|last| last.span == top.span || !contains(last.span, top.span))
}

/// Whether the innermost expression is one that a person would want to stop at.
fn is_shown(outline: &Outline, stack: &[OpenExpression]) -> bool {
    let Some((top, outer)) = stack.split_last() else { return false };
    // Several nodes of one operator may stand for the same text.
    let same_operator = outer.rsplit(|open| open.construct == Construct::Call).next().unwrap_or_default();
    let is_repeated = outer.last().into_iter().chain(same_operator).any(|open| open.span == top.span);
    let starts_line = |parent: &OpenExpression| {
        contains(parent.span, top.span) && outline.files.line(parent.span) < outline.files.line(top.span)
    };
    outline.files.is_on_disk(top.span.file)
        && !is_repeated
        && (top.construct != Construct::Atom || outer.last().is_none_or(starts_line))
}
