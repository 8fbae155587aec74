//! The code of actions for a block, as chains of steps.

use std::rc::Rc;
use std::sync::Arc;

use super::code::{Test, Values};
use super::rounds::{Domain, Rounds};
use super::single::single_values;
use super::slot::SlotColumn;
use super::step::{Step, Then};
use crate::Value;
use crate::ir::{ActId, ActKind, Guard, Ir, NodeId, Slot};
use crate::machine::Machine;
use crate::machine::call::with_stack;
use crate::machine::codegen::PRUNING_FUEL;
use crate::machine::lanes::{Column, Lanes, Scratch};
use crate::plan::Context;
use crate::value::Outcome;

/// Whether there is code for blocks. Actions that enter themselves again, and `\cdot`, have none.
pub(super) fn has_code(ir: &Ir, root: ActId) -> bool {
    let mut pending = vec![root];
    while let Some(act) = pending.pop() {
        match &ir[act].kind {
            ActKind::Forall(..) if ir[act].guard.is_some() => {}
            ActKind::Forall(..) | ActKind::Call(..) | ActKind::Middle => return false,
            kind => pending.extend(kind.children()),
        }
    }
    true
}

fn tested(test: Test, next: Step) -> Step {
    Step::new(move |machine, lanes, then| {
        let holding = test.passing(machine, lanes)?;
        next.run(machine, holding, then)
    })
}

/// A guard that is tried ahead of its place. Only the lanes in which it has no value pass unjudged.
fn early(guard: Test) -> Test {
    Test::new(move |machine, lanes| {
        let mut attempt =
            |lanes: Lanes| machine.attempt(PRUNING_FUEL, |machine| guard.passing(machine, lanes));
        Ok(attempt(lanes)
            .unwrap_or_else(|| lanes.filter(|lane| attempt(Lanes::only(lane)) != Some(Lanes::NONE))))
    })
}

/// `x' = e`: assigns if the slot is unset, and tests otherwise.
fn assignment(slot: Rc<SlotColumn>, values: Values, next: Step) -> Step {
    Step::new(move |machine, lanes, then| {
        let scratch = Scratch::new();
        let values = values.get(machine, lanes, &scratch)?;
        if !slot.is_unset() {
            let equal =
                lanes.try_filter(|lane| machine.heap.equal(slot.column.get(lane), values.get(lane)))?;
            return next.run(machine, equal, then);
        }
        slot.bind(lanes).copy_all(values);
        let stopped = next.run(machine, lanes, then);
        slot.unset();
        stopped
    })
}

fn for_each(
    machine: &mut Machine,
    lanes: Lanes,
    (domain, slot): (&Domain, &SlotColumn),
    listing: fn(&mut Machine, Value) -> Outcome<Option<Value>>,
    body: &Step,
    then: Then<'_>,
) -> Outcome<Lanes> {
    let (mut rounds, mut stopped) = (Rounds::new(), Lanes::NONE);
    rounds.start(machine, lanes, domain, u32::MAX, listing)?;
    if rounds.admitted != lanes {
        return Err(machine.give_up());
    }
    while let Some(lanes) = rounds.next(machine, lanes - stopped, slot)? {
        stopped |= body.run(machine, lanes, then)?;
    }
    Ok(stopped)
}

impl Machine {
    pub(super) fn enabled_test(&mut self, id: NodeId, act: ActId, slots: &[Slot]) -> Test {
        if !has_code(&self.program.ir, act) {
            return single_values(id).into_test(true);
        }
        let (slots, search) =
            (self.slot_columns(slots), self.block_step(act, &Context::default(), Step::End));
        Test::new(move |machine, lanes| {
            slots.iter().for_each(|slot| slot.unset());
            search.run(machine, lanes, &|_, lanes| Ok(lanes))
        })
    }

    pub(super) fn block_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let count = |counter: Option<usize>, next: Step| match counter {
            Some(counter) => Step::new(move |machine, lanes, then| {
                machine.counts[counter] += lanes.len() as u64;
                next.run(machine, lanes, then)
            }),
            None => next,
        };
        let counter = self.program.ir[id].part.filter(|_| context.counts_ways);
        let next = count(counter.map(|counter| counter + 1), next);
        let step = with_stack(|| match self.program.guard_of(id) {
            Some(guard) => self.block_guard(guard, context, next),
            None => self.block_replay(id, context, next),
        });
        count(counter, step)
    }

    /// The step of an action without a cache.
    pub(super) fn direct_block_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let branches = matches!(self.program.ir[id].kind, ActKind::Any(_) | ActKind::Exists(..));
        if !(branches && context.may_be_complete(self.program.layout)) {
            return self.structured_block_step(id, context, next);
        }
        let branches = self.structured_block_step(id, context, Step::End);
        Step::new(move |machine, lanes, then| {
            if !machine.is_block_complete() {
                return branches.run(machine, lanes, &|machine, lanes| next.run(machine, lanes, then));
            }
            let holding = branches.run(machine, lanes, &|_, lanes| Ok(lanes))?;
            next.run(machine, holding, then)
        })
    }

    fn is_block_complete(&self) -> bool {
        self.blocks.loaded.next.iter().all(|slot| !slot.is_unset())
    }

    fn block_guard(&mut self, guard: Guard, context: &Context, next: Step) -> Step {
        let layout = self.program.layout;
        let Some(ways) = context.counted(guard, layout).ways else {
            return tested(self.test(guard.holds, None), next);
        };
        let once =
            context.may_be_complete(layout).then(|| tested(self.test(guard.holds, None), next.clone()));
        let ways = self.values(ways, None);
        Step::new(move |machine, lanes, then| {
            if let Some(once) = once.as_ref().filter(|_| machine.is_block_complete()) {
                return once.run(machine, lanes, then);
            }
            let counts = Column::default();
            counts.copy_all(ways.get_in(machine, lanes, &counts)?);
            if !(lanes - counts.lanes_where(|count| count.as_small().is_some())).is_empty() {
                return Err(machine.give_up());
            }
            let (mut open, mut stopped, mut done) = (lanes, Lanes::NONE, Value::ZERO);
            loop {
                let unfinished =
                    counts.lanes_where(|count| count.bits().cast_signed() > done.bits().cast_signed());
                open = (open & unfinished) - stopped;
                if open.is_empty() {
                    return Ok(stopped);
                }
                stopped |= next.run(machine, open, then)?;
                done = done.plus(1);
            }
        })
    }

    fn structured_block_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let program = Arc::clone(&self.program);
        match program.ir[id].kind {
            ActKind::Test(holds) => tested(self.test(holds, None), next),
            ActKind::Assign(slot, value) => {
                assignment(self.slot_column(slot), self.normal_values(value, None), next)
            }
            ActKind::AssignIn(slot, set) => self.block_choice(slot, set, next),
            ActKind::Keep(ref pairs) => self.block_keep(pairs, context, next),
            ActKind::All(ref parts) => {
                let parts = parts.iter().zip(context.along(&program.ir, parts));
                parts.rev().fold(next, |next, (&part, context)| self.block_step(part, &context, next))
            }
            ActKind::Any(ref parts) => {
                let branches: Vec<Step> =
                    parts.iter().map(|&part| self.block_step(part, context, next.clone())).collect();
                Step::new(move |machine, lanes, then| {
                    let run =
                        |stopped, branch: &Step| Ok(stopped | branch.run(machine, lanes - stopped, then)?);
                    branches.iter().try_fold(Lanes::NONE, run)
                })
            }
            ActKind::Exists(slot, set, body) => {
                let (domain, slot) = (self.domain_values(set), self.slot_column(slot));
                let body = self.block_step(body, &context.in_loop(), next);
                Step::new(move |machine, lanes, then| {
                    for_each(machine, lanes, (&domain, &slot), Machine::loop_listing, &body, then)
                })
            }
            ActKind::If(condition, then, otherwise) => {
                let condition = self.test(condition, None);
                let [yes, no] =
                    [then, otherwise].map(|branch| self.block_step(branch, context, next.clone()));
                Step::new(move |machine, lanes, then| {
                    let holding = condition.passing(machine, lanes)?;
                    Ok(yes.run(machine, holding, then)? | no.run(machine, lanes - holding, then)?)
                })
            }
            ActKind::Let(ref slots, body) => {
                let (slots, body) = (self.slot_columns(slots), self.block_step(body, context, next));
                Step::new(move |machine, lanes, then| {
                    slots.iter().for_each(|slot| slot.unset());
                    body.run(machine, lanes, then)
                })
            }
            ActKind::Prune(guard) => tested(early(self.test(guard, None)), next),
            ActKind::Forall(..) | ActKind::Call(..) | ActKind::Middle => {
                Step::new(|machine, _, _| Err(machine.give_up()))
            }
        }
    }

    /// `x' \in S`
    fn block_choice(&mut self, slot: Slot, set: NodeId, next: Step) -> Step {
        let (slot, domain, sets) = (self.slot_column(slot), self.domain_values(set), self.values(set, None));
        Step::new(move |machine, lanes, then| {
            if slot.is_unset() {
                let stopped =
                    for_each(machine, lanes, (&domain, &slot), Machine::choice_listing, &next, then);
                slot.unset();
                return stopped;
            }
            let scratch = Scratch::new();
            let sets = sets.get(machine, lanes, &scratch)?;
            let members = lanes.try_filter(|lane| machine.contains(sets.get(lane), slot.column.get(lane)))?;
            next.run(machine, members, then)
        })
    }

    pub(super) fn block_keep(&mut self, pairs: &[(Slot, Slot)], context: &Context, next: Step) -> Step {
        let (free, doubtful): (Vec<_>, Vec<_>) = pairs.iter().partition(|(slot, _)| context.is_free(*slot));
        if let Some(emit) = next.keeping(pairs).filter(|_| doubtful.is_empty()) {
            return emit;
        }
        let mut columns = |(slot, old): (Slot, Slot)| (self.slot_column(slot), self.slot_column(old));
        let next = doubtful
            .into_iter()
            .map(&mut columns)
            .fold(next, |next, (slot, old)| assignment(slot, Values::Slot(old), next));
        let free: Vec<_> = free.into_iter().map(columns).collect();
        if free.is_empty() {
            return next;
        }
        Step::new(move |machine, lanes, then| {
            free.iter().for_each(|(slot, old)| slot.bind(lanes).copy_all(&old.column));
            let stopped = next.run(machine, lanes, then);
            free.iter().for_each(|(slot, _)| slot.unset());
            stopped
        })
    }
}
