//! Choosing between evaluating all of an expression now, and only the parts that are needed later.
//!
//! To evaluate all of it is faster if most parts are needed. But that may fail, or never end, where the
//! needed parts alone have values. So each such place in the code has a limited allowance of steps.

use std::cell::Cell;

use super::Machine;
use super::value_code::ValueCode;
use crate::Value;
use crate::value::EvalResult;

const FIRST_STEPS: u64 = 1 << 12;

/// This bounds the stack that an attempt without an end can take.
const MOST_STEPS: u64 = 1 << 18;

pub(super) struct FuelAllowance {
    steps: Cell<u64>,
    /// After an attempt has run out of steps, the next waits for twice as many.
    needed: Cell<u64>,
}

impl Default for FuelAllowance {
    fn default() -> FuelAllowance {
        FuelAllowance { steps: FIRST_STEPS.into(), needed: 0.into() }
    }
}

impl FuelAllowance {
    #[inline]
    pub(super) fn grant(&self, steps: u64) {
        self.steps.update(|own| own.saturating_add(steps).min(MOST_STEPS));
    }

    /// The value of `code`, if it has one that the steps pay for.
    #[inline]
    pub(super) fn try_whole(&self, machine: &mut Machine, code: &ValueCode) -> EvalResult<Option<Value>> {
        let (steps, fuel, base) = (self.steps.get(), machine.fuel, machine.heap.stack.len());
        if steps < self.needed.get() {
            return Ok(None);
        }
        let granted = steps.min(fuel);
        let was_muted = std::mem::replace(&mut machine.fault_trace.is_muted, true);
        machine.fuel = granted;
        let outcome = code.run(machine);
        let (spent, is_spent) = (granted - machine.fuel, machine.fuel == 0);
        (machine.fuel, machine.fault_trace.is_muted) = (fuel - spent, was_muted);
        match outcome {
            Ok(value) => {
                // Attempts at the same place inside this one have paid already.
                self.steps.update(|left| left.min(steps - spent));
                self.needed.set(0);
                Ok(Some(value))
            }
            Err(fault) if machine.fuel == 0 => Err(fault),
            Err(fault) => {
                machine.discard(fault, base);
                self.needed.set(if is_spent { steps.saturating_mul(2) } else { u64::MAX });
                self.steps.set(0);
                Ok(None)
            }
        }
    }
}
