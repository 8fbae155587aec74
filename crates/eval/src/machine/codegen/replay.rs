//! Caches of branching actions: their steps are recorded once for the values that they read.

use std::cell::Cell;

use super::CodeGenerator;
use crate::Value;
use crate::ir::ActId;
use crate::machine::Machine;
use crate::machine::action_code::{ActionCode, Continuation};
use crate::machine::cache::Caches;
use crate::plan::{ActionContext, ReplayPlan, for_key_length};
use crate::value::EvalResult;

/// An action with more steps than this for one key is not recorded.
const MAX_RECORDED_STEPS: usize = 1 << 12;
const NOT_RECORDED: Value = Value::from_bits(u32::MAX);

impl ReplayPlan {
    /// Returns where the recording starts: the number of steps, then their outputs.
    fn record(&self, machine: &mut Machine, body: &ActionCode) -> Option<usize> {
        let (base, first, count) = (machine.heap.stack.len(), machine.caches.recording.len(), Cell::new(0));
        let outcome = body.run(machine, &|machine| {
            count.update(|count| count + 1);
            machine
                .caches
                .recording
                .extend(self.outputs.iter().map(|slot| machine.state.slots[slot.0 as usize]));
            Ok(count.get() > MAX_RECORDED_STEPS)
        });
        // After a fault the action is run for real, so that the steps before the fault are taken.
        if outcome.map_err(|fault| machine.discard(fault, base)) != Ok(false) {
            machine.caches.recording.truncate(first);
            return None;
        }
        let Caches { recorded, recording, .. } = &mut machine.caches;
        let start = recorded.len();
        recorded.push(Value::from_bits(count.get() as u32));
        recorded.extend(recording.drain(first..));
        Some(start)
    }

    #[inline]
    fn replay(
        &self,
        machine: &mut Machine,
        start: usize,
        next: &ActionCode,
        then: Continuation<'_>,
    ) -> EvalResult<bool> {
        let count = machine.caches.recorded[start].bits() as usize;
        if count == 0 {
            return Ok(false);
        }
        self.kept.iter().for_each(|&(slot, old)| machine.set_slot(slot, machine.slot(old)));
        let mut stop = Ok(false);
        for step in 0..count {
            let first = start + 1 + step * self.outputs.len();
            for (offset, &slot) in self.outputs.iter().enumerate() {
                machine.set_slot(slot, machine.caches.recorded[first + offset]);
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

impl CodeGenerator<'_> {
    /// The step of an action, behind a cache if it can have one that may pay.
    pub(super) fn replaying_step(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        let ir = &self.program.ir;
        let Some(plan) = ReplayPlan::of(ir, &ir[id], context) else {
            return self.direct_step(id, context, next);
        };
        let body = self.direct_step(
            id,
            &ActionContext { key: Some(plan.key.clone()), ..context.clone() },
            ActionCode::End,
        );
        for_key_length!(plan.key.len(), self.replaying(plan, body, next))
    }

    fn replaying<const K: usize>(
        &mut self,
        mut plan: ReplayPlan,
        body: ActionCode,
        next: ActionCode,
    ) -> ActionCode {
        let (key, cache) = self.keyed_cache::<K>(&plan.key);
        let next = next.keeping(&plan.kept).inspect(|_| plan.kept.clear()).unwrap_or(next);
        ActionCode::new(move |machine, then| {
            let start = if cache.is_bypassed() { None } else { key.read(machine) }.and_then(|key| {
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
