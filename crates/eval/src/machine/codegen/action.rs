//! The code of actions, as chains of steps.

use std::rc::Rc;
use std::sync::Arc;

use super::Code;
use super::loops::Domain;
use super::step::{Step, Then};
use crate::Value;
use crate::ir::{ActId, ActKind, Body, Guard, NodeId, RoutineId, Slot};
use crate::machine::Machine;
use crate::machine::call::with_stack;
use crate::machine::stack::{Deep, SHALLOW};
use crate::plan::Context;
use crate::value::Outcome;

/// How many steps a guard may take where it is tried ahead of its place.
pub(in crate::machine) const PRUNING_FUEL: u64 = 100_000;

/// A chain that may be entered again before it has ended.
pub(super) struct Repeatable {
    body: Step,
    /// The slots that it binds.
    saved: Vec<Slot>,
}

impl Repeatable {
    /// Runs the body after `enter`. `then` sees the bound slots as they were before.
    fn run(&self, machine: &mut Machine, enter: impl FnOnce(&mut Machine), then: Then<'_>) -> Outcome<bool> {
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

impl Machine {
    pub(super) fn enabled_code(&mut self, act: ActId, slots: Vec<Slot>) -> Code {
        let search = self.step(act, &Context::default(), Step::default());
        Code::new(move |machine| {
            slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
            search.run(machine, &|_| Ok(true)).map(Value::boolean)
        })
    }

    pub(super) fn step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        if self.program.has_probes() {
            return self.probed_step(id, context, next);
        }
        let Some(counter) = self.program.ir[id].part.filter(|_| context.counts_ways) else {
            return with_stack(|| self.uncounted_step(id, context, next));
        };
        let count = |counter: usize, next: Step| {
            Step::new(move |machine, then| {
                machine.counts[counter] += 1;
                next.run(machine, then)
            })
        };
        count(counter, with_stack(|| self.uncounted_step(id, context, count(counter + 1, next))))
    }

    pub(super) fn uncounted_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let step = match self.program.guard_of(id) {
            Some(guard) => self.guard_step(guard, context, next),
            None => self.replaying_step(id, context, next),
        };
        if context.depth.max(self.program.ir[id].height) <= SHALLOW {
            return step;
        }
        let deep = Deep::new(step);
        Step::new(move |machine, then| deep.enter(|step| step.run(machine, then)))
    }

    pub(super) fn direct_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let program = Arc::clone(&self.program);
        let kind = &program.ir[id].kind;
        if matches!(kind, ActKind::Any(_) | ActKind::Exists(..))
            && context.may_be_complete(self.program.layout)
        {
            let branches = self.structured_step(id, context, Step::default());
            return Step::new(move |machine, then| match machine.is_complete() {
                true => Ok(branches.run(machine, &|_| Ok(true))? && next.run(machine, then)?),
                false => branches.run(machine, &|machine| next.run(machine, then)),
            });
        }
        self.structured_step(id, context, next)
    }

    #[inline]
    pub(super) fn is_complete(&self) -> bool {
        let layout = self.program.layout;
        !self.slots[layout.next()..layout.next() + layout.variables].contains(&Value::UNSET)
    }

    fn guard_step(&mut self, guard: Guard, context: &Context, next: Step) -> Step {
        let test = |this: &mut Self, next: Step| {
            let holds = this.cached_code(guard.holds);
            Step::new(
                move |machine, then| {
                    if holds.test(machine, guard.holds)? { next.run(machine, then) } else { Ok(false) }
                },
            )
        };
        let Some(ways) = context.counted(guard, self.program.layout).ways else {
            return test(self, next);
        };
        let once = context.may_be_complete(self.program.layout).then(|| test(self, next.clone()));
        let ways = self.cached_code(ways);
        Step::new(move |machine, then| {
            if let Some(once) = once.as_ref().filter(|_| machine.is_complete()) {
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

    fn structured_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        if self.host.draws
            && context.counts_ways
            && let Some(step) = self.random_step(id, context, &next)
        {
            return step;
        }
        let program = Arc::clone(&self.program);
        match program.ir[id].kind {
            ActKind::Test(holds) => self.guard_step(Guard { holds, ways: None }, context, next),
            ActKind::Assign(slot, value) => self.assign_step(id, slot, value, next),
            ActKind::AssignIn(slot, set) => self.assign_in_step(id, slot, set, next),
            ActKind::Keep(ref pairs) => keep_step(id, pairs, context, next),
            ActKind::All(ref parts) => self.sequence_step(parts, context, next),
            ActKind::Any(ref parts) => self.any_step(parts, context, next),
            ActKind::Exists(slot, set, body) => {
                let (domain, body) = (self.domain_code(set), self.step(body, &context.in_loop(), next));
                Step::new(move |machine, then| machine.for_each(id, &domain, slot, &body, then))
            }
            ActKind::Forall(slot, set, body) => self.forall_step(id, slot, set, body, context, next),
            ActKind::If(node, then, otherwise) => {
                let condition = self.cached_code(node);
                let branches = [self.step(otherwise, context, next.clone()), self.step(then, context, next)];
                Step::new(move |machine, then| {
                    branches[usize::from(condition.test(machine, node)?)].run(machine, then)
                })
            }
            ActKind::Let(ref slots, body) => self.step(body, context, next).after_unsetting(slots),
            ActKind::Prune(node) => {
                let code = self.cached_code(node);
                Step::new(move |machine, then| {
                    match machine.attempt(PRUNING_FUEL, |machine| code.run(machine)) {
                        Some(Value::FALSE) => Ok(false),
                        _ => next.run(machine, then),
                    }
                })
            }
            ActKind::Call(routine, ref arguments, _) => self.call_step(id, routine, arguments, context, next),
            ActKind::Middle if context.counts_ways => Step::new(move |machine, then| {
                machine.count_middle();
                next.run(machine, then)
            }),
            ActKind::Middle => next,
        }
    }

    pub(super) fn sequence_step(&mut self, parts: &[ActId], context: &Context, next: Step) -> Step {
        let contexts = context.along(&self.program.ir, parts);
        parts.iter().zip(&contexts).rev().fold(next, |next, (&part, context)| self.step(part, context, next))
    }

    fn assign_step(&mut self, id: ActId, slot: Slot, value: NodeId, next: Step) -> Step {
        let value = self.cached_code(value);
        Step::new(move |machine, then| {
            let value = value.normal(machine)?;
            match machine.slot(slot) {
                Value::UNSET => next.run_with(machine, slot, value, then),
                assigned => {
                    Ok(machine.at(id, machine.heap.equal(assigned, value))? && next.run(machine, then)?)
                }
            }
        })
    }

    fn assign_in_step(&mut self, id: ActId, slot: Slot, set: NodeId, next: Step) -> Step {
        let (domain, set) = (self.domain_code(set).for_assignment(), self.cached_code(set));
        Step::new(move |machine, then| match machine.slot(slot) {
            Value::UNSET => {
                let stop = machine.for_each(id, &domain, slot, &next, then);
                machine.set_slot(slot, Value::UNSET);
                stop
            }
            assigned => {
                let holds = set.run(machine).and_then(|set| machine.contains(set, assigned));
                Ok(machine.at(id, holds)? && next.run(machine, then)?)
            }
        })
    }

    #[inline]
    fn for_each(
        &mut self,
        id: ActId,
        domain: &Domain,
        slot: Slot,
        body: &Step,
        then: Then<'_>,
    ) -> Outcome<bool> {
        let elements = domain.elements(self);
        let mut elements = self.at(id, elements)?;
        while let Some(element) = elements.next(self).map_err(|fault| self.blame(id.into(), fault))? {
            self.set_slot(slot, element);
            if body.run(self, then)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn forall_step(
        &mut self,
        id: ActId,
        slot: Slot,
        set: NodeId,
        body: ActId,
        context: &Context,
        next: Step,
    ) -> Step {
        fn each(
            machine: &mut Machine,
            round: (&Repeatable, Slot),
            elements: &[Value],
            then: Then<'_>,
        ) -> Outcome<bool> {
            let Some((&element, rest)) = elements.split_first() else { return then(machine) };
            round.0.run(machine, |machine| machine.set_slot(round.1, element), &|machine| {
                each(machine, round, rest, then)
            })
        }
        let mut inner = context.in_loop();
        inner.may.extend(&self.program.ir[body].may);
        let saved = self.program.ir.bound_within(Body::Action(id)).into_iter().collect();
        let (set, round) =
            (self.cached_code(set), Repeatable { body: self.step(body, &inner, Step::default()), saved });
        Step::new(move |machine, then| {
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
        context: &Context,
        next: Step,
    ) -> Step {
        let arguments = self.arguments(arguments, None);
        let (parameters, counts_ways) = (self.program.ir[routine].parameters.clone(), context.counts_ways);
        Step::new(move |machine, then| {
            let callee = machine.action_routine(routine, counts_ways);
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

    fn action_routine(&mut self, routine: RoutineId, counts_ways: bool) -> Outcome<Rc<Repeatable>> {
        if let Some(known) = self.generated.action_routines.get(&routine) {
            return Ok(Rc::clone(known));
        }
        self.complete_routine(routine)?;
        let ir = &self.program.ir;
        let Some(body @ Body::Action(act)) = ir[routine].body else {
            return Err(self.heap.fail(format!("{} is used before it is defined.", ir[routine].name)));
        };
        let saved = ir[routine].parameters.iter().copied().chain(ir.bound_within(body)).collect();
        let context = Context { is_unknown: true, counts_ways, ..Context::default() };
        let callee = Rc::new(Repeatable { body: self.step(act, &context, Step::default()), saved });
        self.generated.action_routines.insert(routine, Rc::clone(&callee));
        Ok(callee)
    }
}

fn keep_step(id: ActId, pairs: &[(Slot, Slot)], context: &Context, next: Step) -> Step {
    let (free, doubtful): (Vec<_>, Vec<_>) = pairs.iter().partition(|(slot, _)| context.is_free(*slot));
    if let Some(emit) = next.keeping(pairs).filter(|_| doubtful.is_empty()) {
        return emit;
    }
    let next = doubtful.into_iter().fold(next, |next, (slot, old): (Slot, Slot)| {
        Step::new(move |machine, then| match (machine.slot(slot), machine.slot(old)) {
            (Value::UNSET, value) => next.run_with(machine, slot, value, then),
            (assigned, value) => {
                Ok(machine.at(id, machine.heap.equal(assigned, value))? && next.run(machine, then)?)
            }
        })
    });
    Step::new(move |machine, then| {
        free.iter().for_each(|&(slot, old)| machine.set_slot(slot, machine.slot(old)));
        let stop = next.run(machine, then);
        free.iter().for_each(|&(slot, _)| machine.set_slot(slot, Value::UNSET));
        stop
    })
}
