//! Caches of branching actions: their steps are recorded once for the values that they read.

use std::cell::RefCell;

use super::action::Context;
use super::memo::{for_key_length, key_of, pays};
use super::step::{Step, Then};
use crate::Value;
use crate::ir::{Act, ActId, ActKind, Input, Ir, Slot};
use crate::machine::Machine;
use crate::value::Outcome;

/// An action with more steps than this for one key is not recorded.
const MAX_RECORDED_STEPS: usize = 1 << 12;
const NOT_RECORDED: Value = Value::from_bits(u32::MAX);

/// How to record and replay one action.
struct Plan {
    key: Vec<Input>,
    /// The slots whose values make up a recorded step.
    outputs: Vec<Slot>,
    /// The slots that every step keeps, with the slots of their old values.
    kept: Vec<(Slot, Slot)>,
}

impl Plan {
    fn new(ir: &Ir, act: &Act, context: &Context) -> Option<Plan> {
        let branches = matches!(
            act.kind,
            ActKind::Any(_) | ActKind::Exists(..) | ActKind::Forall(..) | ActKind::Call(..)
        );
        if !branches || !context.replays || context.may != context.must {
            return None;
        }
        let is_new = |slot: &Slot| !context.must.contains(slot);
        let kept: Vec<(Slot, Slot)> = act.only_kept(ir).into_iter().filter(|pair| is_new(&pair.0)).collect();
        let outputs = act
            .may
            .iter()
            .copied()
            .filter(|slot| is_new(slot) && kept.iter().all(|pair| pair.0 != *slot))
            .collect();

        let mut key = key_of(ir, &act.inputs)?;
        key.retain(|input| !(is_new(&input.slot) && act.may.contains(&input.slot)));
        let copied = act.kept.iter().filter(|pair| !kept.contains(pair)).map(|pair| pair.1);
        for slot in copied.chain(act.may.intersection(&context.must).copied()) {
            key.retain(|input| input.slot != slot);
            key.push(Input { slot, path: Default::default() });
        }
        key.sort_by_key(|input| input.slot);
        let is_worthwhile = key.len() <= super::memo::MAX_KEY
            && pays(&key, act.cost / 2)
            && context.key.as_ref() != Some(&key);
        is_worthwhile.then_some(Plan { key, outputs, kept })
    }

    /// Returns where the recording starts: the number of steps, then their outputs.
    fn record(&self, machine: &mut Machine, body: &Step) -> Option<usize> {
        let (base, steps) = (machine.heap.stack.len(), RefCell::new((0, Vec::new())));
        let outcome = body.run(machine, &|machine| {
            let (count, values) = &mut *steps.borrow_mut();
            *count += 1;
            values.extend(self.outputs.iter().map(|&slot| machine.slot(slot)));
            Ok(*count > MAX_RECORDED_STEPS)
        });
        // After a fault the action is run for real, so that the steps before the fault are taken.
        if outcome.map_err(|fault| machine.discard(fault, base)) != Ok(false) {
            return None;
        }
        let ((count, values), recorded) = (steps.into_inner(), &mut machine.generated.recorded);
        let start = recorded.len();
        recorded.push(Value::from_bits(count as u32));
        recorded.extend(values);
        Some(start)
    }

    #[inline]
    fn replay(&self, machine: &mut Machine, start: usize, next: &Step, then: Then<'_>) -> Outcome<bool> {
        let count = machine.generated.recorded[start].bits() as usize;
        if count == 0 {
            return Ok(false);
        }
        self.kept.iter().for_each(|&(slot, old)| machine.set_slot(slot, machine.slot(old)));
        let mut stop = Ok(false);
        for step in 0..count {
            let first = start + 1 + step * self.outputs.len();
            for (offset, &slot) in self.outputs.iter().enumerate() {
                machine.set_slot(slot, machine.generated.recorded[first + offset]);
            }
            stop = next.run(machine, then);
            if !matches!(stop, Ok(false)) {
                break;
            }
        }
        self.outputs.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
        self.kept.iter().for_each(|&(slot, _)| machine.set_slot(slot, Value::UNSET));
        stop
    }
}

impl Machine {
    /// The step of an action, behind a cache if it can have one that may pay.
    pub(super) fn replaying_step(&mut self, id: ActId, context: &Context, next: Step) -> Step {
        let ir = &self.program.ir;
        let Some(plan) = Plan::new(ir, &ir[id], context) else { return self.direct_step(id, context, next) };
        let body =
            self.direct_step(id, &Context { key: Some(plan.key.clone()), ..context.clone() }, Step::End);
        for_key_length!(plan.key.len(), self.replaying(plan, body, next))
    }

    fn replaying<const K: usize>(&mut self, mut plan: Plan, body: Step, next: Step) -> Step {
        let (key, cache) = self.keyed_cache::<K>(&plan.key);
        let next = next.keeping(&plan.kept).inspect(|_| plan.kept.clear()).unwrap_or(next);
        Step::new(move |machine, then| {
            let start = if cache.is_asleep() { None } else { key.read(machine) }.and_then(|key| {
                let record = || {
                    Ok::<_, ()>(
                        plan.record(machine, &body)
                            .map_or(NOT_RECORDED, |start| Value::from_bits(start as u32)),
                    )
                };
                cache.get(&key).or_else(|| cache.fill(key, record).ok())
            });
            match start {
                Some(start) if start != NOT_RECORDED => {
                    plan.replay(machine, start.bits() as usize, &next, then)
                }
                _ => body.run(machine, &|machine| next.run(machine, then)),
            }
        })
    }
}
