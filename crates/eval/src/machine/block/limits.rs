//! Giving a block up when it meets a fault, or takes too many steps or too much stack.

use crate::machine::Machine;
use crate::machine::stack::with_stack;
use crate::value::{EvalFault, EvalResult};

/// How far the stack may grow during a block. Its frames are much larger than those for one state.
const STACK_BYTES: usize = 512 << 10;

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

/// Runs code for a block. Gives nothing if that meets a fault or runs out of fuel.
pub(super) fn attempt_block<T>(
    machine: &mut Machine,
    run: impl FnOnce(&mut Machine) -> EvalResult<T>,
) -> Option<T> {
    with_stack(|| {
        machine.blocks.stack_floor = stack_address().saturating_sub(STACK_BYTES);
        machine.attempt(machine.blocks.fuel, |machine| {
            let outcome = run(machine);
            if machine.fuel == 0 {
                machine.blocks.fuel = machine.blocks.fuel.saturating_mul(2);
            }
            outcome
        })
    })
}

#[inline(always)]
pub(super) fn check_stack(machine: &Machine) -> EvalResult<()> {
    if stack_address() < machine.blocks.stack_floor { Err(abandon_block(machine)) } else { Ok(()) }
}

/// Leaves the block to the code for one state, which also makes the message for a fault.
#[cold]
pub(super) fn abandon_block(machine: &Machine) -> EvalFault {
    machine.heap.fail("")
}
