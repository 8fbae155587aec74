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
pub(super) struct Region {
    floor: usize,
    recorded: usize,
    successors: usize,
    program_size: usize,
}

impl Machine {
    pub(super) fn region(&self) -> Region {
        Region {
            floor: self.heap.top(),
            recorded: self.generated.recorded.len(),
            successors: self.out.len(),
            program_size: self.program.ir.size(),
        }
    }

    #[inline]
    pub(super) fn reclaim_if_due(&mut self, region: &mut Region, kept: &mut [Value]) {
        if self.heap.bytes_above(region.floor) > MIN_BYTES && self.is_full() {
            self.reclaim_if_large(region, kept);
        }
    }

    pub(super) fn reclaim_if_large(&mut self, region: &mut Region, kept: &mut [Value]) {
        if self.heap.bytes_above(region.floor) <= (self.budget / BUDGET_SHARE).clamp(MIN_BYTES, MAX_BYTES) {
            return;
        }
        // A symmetry remembers the values of the states that it has seen.
        let has_new_states = self.out.len() != region.successors || self.heap.is_pinned_above(region.floor);
        // The program's constants cannot move either.
        if (self.program.symmetry.is_none() || !has_new_states)
            && self.program.ir.size() == region.program_size
        {
            self.reclaim(region, kept);
        }
        *region = self.region();
    }

    #[cold]
    fn reclaim(&mut self, region: &Region, kept: &mut [Value]) {
        let mut registers: Vec<Value> = self.host.registers.drain(..).flat_map(<[Value; 2]>::from).collect();
        let successors = self.out.values_mut(self.program.layout.variables);
        let roots = [kept, &mut self.slots, &mut registers, successors, &mut self.generated.recording];
        self.heap.compact(region.floor, roots);
        self.host.registers.extend(registers.as_chunks().0.iter().map(|&[key, value]| (key, value)));
        self.generated.recorded.truncate(region.recorded);
        self.generated.room.empty_caches();
        self.epoch += 1;
    }
}
