//! Generating the code of actions.

use std::rc::Rc;

use super::CodeGenerator;
use super::loops::DomainCode;
use crate::Value;
use crate::ir::{ActId, ActKind, Guard, NodeId, NodeOrAct, RoutineId, Shortcut, Slot};
use crate::machine::Machine;
use crate::machine::action_code::{ActionCode, Continuation};
use crate::machine::postponed::complete_routine;
use crate::machine::shortcut::ShortcutCode;
use crate::machine::stack::{SHALLOW, StackChecked, with_stack};
use crate::machine::value_code::ValueCode;
use crate::plan::ActionContext;
use crate::value::EvalResult;

/// How many steps a guard may take where it is tried ahead of its place.
pub(in crate::machine) const PRUNING_FUEL: u64 = 100_000;

/// A chain that may be entered again before it has ended.
pub(super) struct ReentrantAction {
    body: ActionCode,
    /// The slots that it binds.
    saved: Vec<Slot>,
}

impl ReentrantAction {
    /// Runs the body after `enter`. `then` sees the bound slots as they were before.
    fn run(
        &self,
        machine: &mut Machine,
        enter: impl FnOnce(&mut Machine),
        then: Continuation<'_>,
    ) -> EvalResult<bool> {
        let save =
            |machine: &Machine| -> Vec<Value> { self.saved.iter().map(|&slot| machine.slot(slot)).collect() };
        let restore = |machine: &mut Machine, values: &[Value]| {
            self.saved.iter().zip(values).for_each(|(&slot, &value)| machine.set_slot(slot, value));
        };
        let outer = save(machine);
        enter(machine);
        let stop = self.body.run(machine, &|machine| {
            let inner = save(machine);
            restore(machine, &outer);
            let stop = with_stack(|| then(machine));
            restore(machine, &inner);
            stop
        });
        restore(machine, &outer);
        stop
    }
}

impl CodeGenerator<'_> {
    pub(super) fn enabled_code(&mut self, act: ActId, slots: Vec<Slot>) -> ValueCode {
        let search = self.step(act, &ActionContext::default(), ActionCode::default());
        ValueCode::new(move |machine| {
            slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
            search.run(machine, &|_| Ok(true)).map(Value::boolean)
        })
    }

    pub(super) fn step(&mut self, id: ActId, context: &ActionContext, next: ActionCode) -> ActionCode {
        if self.program.has_probes() {
            return self.probed_step(id, context, next);
        }
        let Some(counter) = self.program.ir[id].part.filter(|_| context.counts_ways) else {
            return with_stack(|| self.uncounted_step(id, context, next));
        };
        let count = |counter: usize, next: ActionCode| {
            ActionCode::new(move |machine, then| {
                machine.counts[counter] += 1;
                next.run(machine, then)
            })
        };
        count(counter, with_stack(|| self.uncounted_step(id, context, count(counter + 1, next))))
    }

    pub(super) fn uncounted_step(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        let step = match self.program.guard_of(id) {
            Some(guard) => self.guard_step(guard, context, next),
            None => self.replaying_step(id, context, next),
        };
        if context.depth.max(self.program.ir[id].height) <= SHALLOW {
            return step;
        }
        let deep = StackChecked::new(step);
        ActionCode::new(move |machine, then| deep.enter(|step| step.run(machine, then)))
    }

    pub(super) fn direct_step(&mut self, id: ActId, context: &ActionContext, next: ActionCode) -> ActionCode {
        let program = self.program;
        let kind = &program.ir[id].kind;
        if matches!(kind, ActKind::Any(_) | ActKind::Exists(..))
            && !program.ir[id].is_hidden
            && context.may_be_complete(self.program.layout)
        {
            let branches = self.structured_step(id, context, ActionCode::default());
            return ActionCode::new(move |machine, then| match machine.state.is_complete() {
                true => Ok(branches.run(machine, &|_| Ok(true))? && next.run(machine, then)?),
                false => branches.run(machine, &|machine| next.run(machine, then)),
            });
        }
        self.structured_step(id, context, next)
    }

    fn guard_step(&mut self, guard: Guard, context: &ActionContext, next: ActionCode) -> ActionCode {
        let test = |this: &mut Self, next: ActionCode| {
            let holds = this.cached_code(guard.holds);
            ActionCode::new(move |machine, then| {
                if holds.test(machine, guard.holds)? { next.run(machine, then) } else { Ok(false) }
            })
        };
        let Some(ways) = context.counted(guard, self.program.layout).ways else {
            return test(self, next);
        };
        let once = context.may_be_complete(self.program.layout).then(|| test(self, next.clone()));
        let ways = self.cached_code(ways);
        ActionCode::new(move |machine, then| {
            if let Some(once) = once.as_ref().filter(|_| machine.state.is_complete()) {
                return once.run(machine, then);
            }
            let ways = ways.run(machine)?;
            for _ in 0..machine.heap.number(ways)? {
                if next.run(machine, then)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    fn structured_step(&mut self, id: ActId, context: &ActionContext, next: ActionCode) -> ActionCode {
        if self.draws
            && context.counts_ways
            && let Some(step) = self.random_step(id, context, &next)
        {
            return step;
        }
        let program = self.program;
        match program.ir[id].kind {
            ActKind::Test(holds) => self.guard_step(Guard { holds, ways: None }, context, next),
            ActKind::Assign(slot, value) => self.assign_step(id, slot, value, next),
            ActKind::AssignIn(slot, set) => self.assign_in_step(id, slot, set, next),
            ActKind::Keep(ref pairs) => keep_step(id, pairs, context, next),
            ActKind::All(ref parts) => match &parts[..] {
                [guard, rest @ ..] if program.ir[*guard].guard.is_some() => {
                    let rest = self.optional_sequence(rest, &context.after(&program.ir, *guard), next);
                    self.step(*guard, context, rest)
                }
                _ => self.sequence_step(parts, context, next),
            },
            ActKind::Any(ref parts) => self.any_step(parts, context, next),
            ActKind::Exists(slot, set, body) => {
                let (domain, body) = (self.domain_code(set), self.step(body, &context.in_loop(), next));
                let written = ActionCode::new(move |machine, then| {
                    for_each_element(machine, id, &domain, slot, &body, then)
                });
                self.behind_shortcut(id, written)
            }
            ActKind::Forall(slot, set, body) => self.forall_step(id, slot, set, body, context, next),
            ActKind::If(node, then, otherwise) => {
                let condition = self.cached_code(node);
                let branches = [self.step(otherwise, context, next.clone()), self.step(then, context, next)];
                ActionCode::new(move |machine, then| {
                    branches[usize::from(condition.test(machine, node)?)].run(machine, then)
                })
            }
            ActKind::Let(ref slots, body) => self.step(body, context, next).after_unsetting(slots),
            ActKind::Prune(node) => {
                let code = self.cached_code(node);
                ActionCode::new(move |machine, then| {
                    match machine.attempt(PRUNING_FUEL, |machine| code.run(machine)) {
                        Some(Value::FALSE) => Ok(false),
                        _ => next.run(machine, then),
                    }
                })
            }
            ActKind::Call(routine, ref arguments, _) => self.call_step(id, routine, arguments, context, next),
            ActKind::Middle if context.counts_ways => ActionCode::new(move |machine, then| {
                machine.state.count_middle();
                next.run(machine, then)
            }),
            ActKind::Middle => next,
        }
    }

    pub(super) fn sequence_step(
        &mut self,
        parts: &[ActId],
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        let contexts = context.along(&self.program.ir, parts);
        parts.iter().zip(&contexts).rev().fold(next, |next, (&part, context)| self.step(part, context, next))
    }

    fn behind_shortcut(&mut self, id: ActId, written: ActionCode) -> ActionCode {
        let Some(Shortcut { finds_witness, .. }) = self.program.shortcut(id) else { return written };
        let shortcut = ShortcutCode::new(self.cached_code(finds_witness));
        ActionCode::new(move |machine, then| {
            let is_found = shortcut.attempt(machine, |machine, code| code.test(machine, finds_witness))?;
            if is_found == Some(false) { Ok(false) } else { written.run(machine, then) }
        })
    }

    fn assign_step(&mut self, id: ActId, slot: Slot, value: NodeId, next: ActionCode) -> ActionCode {
        let value = self.cached_code(value);
        ActionCode::new(move |machine, then| {
            let value = value.normal(machine)?;
            match machine.slot(slot) {
                Value::UNSET => next.run_with(machine, slot, value, then),
                assigned => {
                    Ok(machine.at(id, machine.heap.equal(assigned, value))? && next.run(machine, then)?)
                }
            }
        })
    }

    fn assign_in_step(&mut self, id: ActId, slot: Slot, set: NodeId, next: ActionCode) -> ActionCode {
        let (domain, set) = (self.domain_code(set).for_assignment(), self.cached_code(set));
        ActionCode::new(move |machine, then| match machine.slot(slot) {
            Value::UNSET => {
                let stop = for_each_element(machine, id, &domain, slot, &next, then);
                machine.set_slot(slot, Value::UNSET);
                stop
            }
            assigned => {
                let holds = set.run(machine).and_then(|set| machine.contains(set, assigned));
                Ok(machine.at(id, holds)? && next.run(machine, then)?)
            }
        })
    }

    fn forall_step(
        &mut self,
        id: ActId,
        slot: Slot,
        set: NodeId,
        body: ActId,
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        fn each(
            machine: &mut Machine,
            round: (&ReentrantAction, Slot),
            elements: &[Value],
            then: Continuation<'_>,
        ) -> EvalResult<bool> {
            let Some((&element, rest)) = elements.split_first() else { return then(machine) };
            round.0.run(machine, |machine| machine.set_slot(round.1, element), &|machine| {
                each(machine, round, rest, then)
            })
        }
        let mut inner = context.in_loop();
        inner.may.extend(&self.program.ir[body].may);
        let saved = self.program.ir.bound_within(NodeOrAct::Action(id)).into_iter().collect();
        let (set, round) = (
            self.cached_code(set),
            ReentrantAction { body: self.step(body, &inner, ActionCode::default()), saved },
        );
        ActionCode::new(move |machine, then| {
            let set = set.run(machine).and_then(|set| machine.listed(set));
            let set = machine.at(id, set)?;
            let elements = machine.heap.parts(set).to_vec();
            each(machine, (&round, slot), &elements, &|machine| next.run(machine, then))
        })
    }

    fn call_step(
        &mut self,
        id: ActId,
        routine: RoutineId,
        arguments: &[NodeId],
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        let arguments = self.arguments(arguments, None);
        let (parameters, counts_ways) = (self.program.ir[routine].parameters.clone(), context.counts_ways);
        ActionCode::new(move |machine, then| {
            let callee = action_routine(machine, routine, counts_ways);
            let callee = machine.at(id, callee)?;
            let stop = machine.with_arguments(routine, &arguments, |machine, base| {
                let values = machine.heap.stack.split_off(base);
                let enter = |machine: &mut Machine| {
                    parameters.iter().zip(values).for_each(|(&slot, value)| machine.set_slot(slot, value))
                };
                callee.run(machine, enter, &|machine| next.run(machine, then))
            });
            machine.at(id, stop)
        })
    }
}

#[inline]
fn for_each_element(
    machine: &mut Machine,
    id: ActId,
    domain: &DomainCode,
    slot: Slot,
    body: &ActionCode,
    then: Continuation<'_>,
) -> EvalResult<bool> {
    let elements = domain.elements(machine);
    let mut elements = machine.at(id, elements)?;
    while let Some(element) = elements.next(machine).map_err(|fault| machine.blame(id.into(), fault))? {
        machine.set_slot(slot, element);
        if body.run(machine, then)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn action_routine(
    machine: &mut Machine,
    routine: RoutineId,
    counts_ways: bool,
) -> EvalResult<Rc<ReentrantAction>> {
    if let Some(known) = machine.generated.action_routines.get(&routine) {
        return Ok(Rc::clone(known));
    }
    complete_routine(machine, routine)?;
    let ir = &machine.program.ir;
    let Some(body @ NodeOrAct::Action(act)) = ir[routine].body else {
        return Err(machine.heap.fail(format!("{} is used before it is defined.", ir[routine].name)));
    };
    let saved = ir[routine].parameters.iter().copied().chain(ir.bound_within(body)).collect();
    let context = ActionContext { is_unknown: true, counts_ways, ..ActionContext::default() };
    let callee = Rc::new(ReentrantAction {
        body: machine.generator().step(act, &context, ActionCode::default()),
        saved,
    });
    machine.generated.action_routines.insert(routine, Rc::clone(&callee));
    Ok(callee)
}

fn keep_step(id: ActId, pairs: &[(Slot, Slot)], context: &ActionContext, next: ActionCode) -> ActionCode {
    let (free, uncertain): (Vec<_>, Vec<_>) = pairs.iter().partition(|(slot, _)| context.is_free(*slot));
    if let Some(emit) = next.keeping(pairs).filter(|_| uncertain.is_empty()) {
        return emit;
    }
    let next = uncertain.into_iter().fold(next, |next, (slot, old): (Slot, Slot)| {
        ActionCode::new(move |machine, then| match (machine.slot(slot), machine.slot(old)) {
            (Value::UNSET, value) => next.run_with(machine, slot, value, then),
            (assigned, value) => {
                Ok(machine.at(id, machine.heap.equal(assigned, value))? && next.run(machine, then)?)
            }
        })
    });
    ActionCode::new(move |machine, then| {
        free.iter().for_each(|&(slot, old)| machine.set_slot(slot, machine.slot(old)));
        let stop = next.run(machine, then);
        free.iter().for_each(|&(slot, _)| machine.set_slot(slot, Value::UNSET));
        stop
    })
}
