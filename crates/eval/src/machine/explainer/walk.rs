//! Going through the branches of an action, and noting the names, choices and false conjuncts of each.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use tlacheck_semantic::Model;

use super::VISIT_FUEL;
use super::readings::{reads_next_state, variable_in};
use super::scopes::{BoundName, Call, Surroundings};
use crate::ir::{ActId, ActKind, NodeId, ScopeId, Slot};
use crate::machine::action_code::Continuation;
use crate::machine::explain::holds;
use crate::machine::{Machine, with_stack};
use crate::value::{EvalFault, EvalResult, Value};
use crate::{ActionLabel, Outcome, Program};

/// A branch with more false conjuncts than this is no near miss, so it is not followed to its end.
const MAX_FAILURES: usize = 6;

/// What is known of the branch that is being followed.
#[derive(Clone, Default)]
pub(super) struct Branch {
    /// The named actions that it has entered.
    pub(super) actions: Vec<ActionLabel>,
    pub(super) choices: Vec<BoundName>,
    pub(super) failures: Vec<(ActId, Outcome)>,
    pub(super) held: usize,
    /// The conjuncts after its last failure have not been tried.
    pub(super) is_cut_short: bool,
}

/// What a walk does at a false conjunct.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnFailure {
    /// It tries the next branch. Such a walk also enters guards, to see what their `\E` chooses.
    Backtrack,
    /// The branch ends there.
    End,
    /// The branch goes on, to see how much else holds.
    Continue,
}

/// What the caller of a walk decides.
#[derive(Clone, Copy)]
pub(super) struct WalkRules<'a> {
    pub(super) on_failure: OnFailure,
    /// A branch that enters a named action which this refuses is dropped.
    pub(super) wanted: &'a dyn Fn(&ActionLabel) -> bool,
    /// Takes a branch that has ended, and says whether to stop.
    pub(super) end: &'a dyn Fn(&mut Machine, &Branch) -> bool,
}

pub(super) struct Walk<'a> {
    model: &'a Model,
    rules: WalkRules<'a>,
    branch: RefCell<Branch>,
    /// Of the whole action.
    variables_set: usize,
}

/// Where a part of an action stands.
#[derive(Clone, Copy)]
struct Position {
    scope: Option<ScopeId>,
    /// It is all that an alternative does, so a definition that starts here names the step.
    is_alternative: bool,
}

impl Walk<'_> {
    /// Goes through the branches of `root`. The calls in `named` have no say in the names of steps.
    pub(super) fn run(
        model: &Model,
        machine: &mut Machine,
        (root, named): (ActId, Option<ScopeId>),
        rules: WalkRules<'_>,
    ) -> EvalResult<()> {
        let program = Arc::clone(&machine.program);
        let choices = Surroundings::of(model, &program.ir, named).quantified;
        let branch = RefCell::new(Branch { choices, ..Branch::default() });
        let walk = Walk { model, rules, branch, variables_set: variables_set(&program, root) };
        let mut body = &program.ir[root];
        while let ActKind::Let(_, inner) = body.kind {
            body = &program.ir[inner];
        }
        let is_alternative = !Surroundings::between(model, &program.ir, named, body.scope).calls.is_empty();
        walk.visit(machine, root, Position { scope: named, is_alternative }, &|it| Ok(walk.finish(it)))
            .map(drop)
    }

    fn finish(&self, machine: &mut Machine) -> bool {
        (self.rules.end)(machine, &self.branch.borrow())
    }

    fn visit(
        &self,
        machine: &mut Machine,
        act: ActId,
        outer: Position,
        then: Continuation<'_>,
    ) -> EvalResult<bool> {
        machine.spend_fuel(VISIT_FUEL)?;
        let program = Arc::clone(&machine.program);
        let scope = program.ir[act].scope;
        let Surroundings { calls, quantified } =
            Surroundings::between(self.model, &program.ir, outer.scope, scope);
        // An operator that sets only a few of the variables is a helper, such as `Send(m)`.
        let names_step =
            |_: &Call| outer.is_alternative && 2 * variables_set(&program, act) >= self.variables_set;
        let here = Position { scope, is_alternative: outer.is_alternative && calls.is_empty() };
        let action = calls.into_iter().next().filter(names_step).map(|call| ActionLabel {
            name: self.model[call.symbol].name.clone(),
            arguments: call.arguments(self.model, machine),
            span: program.ir[act].span,
            declaration: self.model[call.symbol].span,
        });
        if !action.as_ref().is_none_or(self.rules.wanted) {
            return Ok(false);
        }
        let (actions, choices) = {
            let branch = &mut *self.branch.borrow_mut();
            let lengths = (branch.actions.len(), branch.choices.len());
            branch.actions.extend(action);
            branch.choices.extend(quantified);
            lengths
        };
        let stop = with_stack(|| self.visit_parts(machine, act, here, then));
        let branch = &mut *self.branch.borrow_mut();
        branch.actions.truncate(actions);
        branch.choices.truncate(choices);
        stop
    }

    fn visit_parts(
        &self,
        machine: &mut Machine,
        act: ActId,
        here: Position,
        then: Continuation<'_>,
    ) -> EvalResult<bool> {
        let (program, base) = (Arc::clone(&machine.program), machine.heap.stack.len());
        let alternative = Position { is_alternative: true, ..here };
        match program.ir[act].kind {
            ActKind::All(ref parts) => {
                let effects = parts.iter().filter(|&&part| !is_guard(&program, part)).count();
                let each = Position { is_alternative: here.is_alternative && effects == 1, ..here };
                self.visit_all(machine, parts, each, then)
            }
            ActKind::Let(ref slots, body) => {
                slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
                self.visit(machine, body, here, then)
            }
            _ if self.rules.on_failure != OnFailure::Backtrack && is_guard(&program, act) => {
                self.visit_conjunct(machine, act, then)
            }
            ActKind::Any(ref parts) if !parts.is_empty() => {
                for &part in parts {
                    if self.visit(machine, part, alternative, then)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            ActKind::If(condition, yes, no) => match holds(machine, condition) {
                Ok(truth) => self.visit(machine, if truth { yes } else { no }, alternative, then),
                Err(fault) => {
                    error(machine, fault, base).and_then(|error| self.fail(machine, act, error, None))
                }
            },
            ActKind::Exists(slot, domain, body) => {
                let visit = |machine: &mut Machine| self.visit(machine, body, alternative, then);
                match for_each_element(machine, slot, domain, &visit) {
                    Ok(Some(stop)) => Ok(stop),
                    Ok(None) => self.fail(machine, act, Outcome::Empty, None),
                    Err(fault) => {
                        error(machine, fault, base).and_then(|it| self.fail(machine, act, it, None))
                    }
                }
            }
            _ => self.visit_conjunct(machine, act, then),
        }
    }

    fn visit_all(
        &self,
        machine: &mut Machine,
        parts: &[ActId],
        each: Position,
        then: Continuation<'_>,
    ) -> EvalResult<bool> {
        let Some((&first, rest)) = parts.split_first() else { return then(machine) };
        self.visit(machine, first, each, &|machine| self.visit_all(machine, rest, each, then))
    }

    /// Runs the machine's own code for a part whose inside is not followed.
    fn visit_conjunct(&self, machine: &mut Machine, act: ActId, then: Continuation<'_>) -> EvalResult<bool> {
        let (has_held, base) = (Cell::new(false), machine.heap.stack.len());
        let stop = machine.generator().conjunct_code(act).run(machine, &|machine| {
            has_held.set(true);
            self.branch.borrow_mut().held += 1;
            let stop = then(machine);
            self.branch.borrow_mut().held -= 1;
            stop
        });
        match stop {
            Ok(stop) if has_held.get() => Ok(stop),
            Ok(_) => self.fail(machine, act, Outcome::False, Some(then)),
            Err(fault) => error(machine, fault, base).and_then(|it| self.fail(machine, act, it, Some(then))),
        }
    }

    /// `then` is the rest of the branch, if that makes sense without `act`.
    fn fail(
        &self,
        machine: &mut Machine,
        act: ActId,
        outcome: Outcome,
        then: Option<Continuation<'_>>,
    ) -> EvalResult<bool> {
        if self.rules.on_failure == OnFailure::Backtrack {
            return Ok(false);
        }
        let then = {
            let branch = &mut *self.branch.borrow_mut();
            branch.failures.push((act, outcome));
            let goes_on =
                self.rules.on_failure == OnFailure::Continue && branch.failures.len() <= MAX_FAILURES;
            branch.is_cut_short = !goes_on || then.is_none();
            then.filter(|_| goes_on)
        };
        let stop = match then {
            Some(then) => then(machine),
            None => Ok(self.finish(machine)),
        };
        let branch = &mut *self.branch.borrow_mut();
        branch.failures.pop();
        branch.is_cut_short = false;
        stop
    }
}

/// Says whether `visit` has stopped it. Nothing if the set is empty.
fn for_each_element(
    machine: &mut Machine,
    slot: Slot,
    domain: NodeId,
    visit: Continuation<'_>,
) -> EvalResult<Option<bool>> {
    let domain = machine.generator().plain_code(domain).run(machine)?;
    let (mut elements, mut stop) = (machine.choices(domain)?, None);
    while stop != Some(true)
        && let Some(element) = elements.next(machine)?
    {
        machine.set_slot(slot, element);
        stop = Some(visit(machine)?);
    }
    Ok(stop)
}

/// The outcome that a fault stands for. Only the end of the fuel ends a walk.
fn error(machine: &mut Machine, fault: EvalFault, base: usize) -> EvalResult<Outcome> {
    if machine.fuel == 0 {
        return Err(fault);
    }
    Ok(Outcome::Error(machine.suspend(fault, base).into_message()))
}

/// Whether it is about the current state alone.
pub(super) fn is_guard(program: &Program, act: ActId) -> bool {
    program.ir[act].guard.is_some() && !reads_next_state(program, &program.ir[act].inputs)
}

/// How many variables of the next state it assigns or tests.
fn variables_set(program: &Program, act: ActId) -> usize {
    let slots = &program.ir.slots_read(&program.ir[act].inputs) | &program.ir[act].may;
    slots.into_iter().filter(|&slot| variable_in(program, slot).is_some_and(|it| it.1)).count()
}
