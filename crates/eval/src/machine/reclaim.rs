//! Freeing the values that a long loop has left behind, while it runs.
//!
//! Values that are older than the loop stay where they are, so whatever called it may hold any
//! handle. A value that the loop made survives a round only if one of the *roots* reaches it: the
//! slots, the heap's stack, the registers, the successors so far, the steps that are being
//! recorded, or what the loop itself keeps. Survivors move, and every cache is emptied. Anything
//! else that holds on to a handle from round to round must call [`crate::value::Heap::pin`].

use super::Machine;
use crate::value::Value;

/// A loop frees nothing until it has filled this share of the machine's budget, within bounds.
const BUDGET_SHARE: usize = 12;
const MIN_BYTES: usize = 16 << 10;
const MAX_BYTES: usize = 64 << 20;

/// Where the values and recordings of a loop begin.
pub(super) struct LoopRegion {
    floor: usize,
    recorded: usize,
    successors: usize,
    program_size: usize,
}

pub(super) fn begin_region(machine: &Machine) -> LoopRegion {
    LoopRegion {
        floor: machine.heap.top(),
        recorded: machine.caches.recorded.len(),
        successors: machine.state.out.len(),
        program_size: machine.program.ir.size(),
    }
}

#[inline]
pub(super) fn reclaim_if_due(machine: &mut Machine, region: &mut LoopRegion, kept: &mut [Value]) {
    if machine.heap.bytes_above(region.floor) > MIN_BYTES && machine.is_full() {
        reclaim_if_large(machine, region, kept);
    }
}

pub(super) fn reclaim_if_large(machine: &mut Machine, region: &mut LoopRegion, kept: &mut [Value]) {
    if machine.heap.bytes_above(region.floor) <= (machine.budget / BUDGET_SHARE).clamp(MIN_BYTES, MAX_BYTES) {
        return;
    }
    // A symmetry remembers the values of the states that it has seen.
    let has_new_states =
        machine.state.out.len() != region.successors || machine.heap.is_pinned_above(region.floor);
    // The program's constants cannot move either.
    if (machine.program.symmetry.is_none() || !has_new_states)
        && machine.program.ir.size() == region.program_size
    {
        reclaim(machine, region, kept);
    }
    *region = begin_region(machine);
}

#[cold]
fn reclaim(machine: &mut Machine, region: &LoopRegion, kept: &mut [Value]) {
    let mut registers: Vec<Value> = machine.host.registers.drain(..).flat_map(<[Value; 2]>::from).collect();
    let successors = machine.state.out.values_mut(machine.program.layout.variables);
    let roots = [kept, &mut machine.state.slots, &mut registers, successors, &mut machine.caches.recording];
    machine.heap.compact(region.floor, roots);
    machine.host.registers.extend(registers.as_chunks().0.iter().map(|&[key, value]| (key, value)));
    machine.caches.recorded.truncate(region.recorded);
    machine.caches.budget.clear_caches();
    machine.state.epoch += 1;
}
