//! The targets of steps, turned from fingerprints into ids. None of this is checkpointed.

use bytemuck::{Pod, Zeroable};

use super::error::Result;
use super::stack::Stack;
use crate::parallel;
use crate::platform::prefetch;
use crate::store::{Scratch, Storage};

/// The target of a step to a state that is not in the graph yet.
pub(super) const UNEXPANDED: u32 = u32::MAX;
/// How many look-ups ahead a slot is prefetched.
const LOOKAHEAD: usize = 16;
const STEPS_PER_TASK: usize = 1 << 15;

/// A hash whose high bits are good even if the fingerprints are not spread evenly.
#[inline]
pub(super) fn spread(fingerprint: u64) -> u64 {
    fingerprint.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct Slot {
    fingerprint: u64,
    /// One more than the id, and zero in a free slot.
    successor_of_id: u32,
}

pub(super) struct Targets {
    /// An open-addressed table of the first `indexed` states, at most half full.
    slots: Scratch<Slot>,
    indexed: usize,
    ids: Stack<u32>,
    /// No step before this one is [`UNEXPANDED`]. In a breadth-first search, the others are those
    /// of the last level.
    settled: usize,
    storage: Storage,
}

impl Targets {
    pub(super) fn new(storage: &Storage) -> Result<Targets> {
        let (slots, ids) = (Scratch::zeroed(storage, 0)?, Stack::new(storage)?);
        Ok(Targets { slots, indexed: 0, ids, settled: 0, storage: storage.clone() })
    }

    /// The target of each step. A state's fingerprint is the target of its first step.
    pub(super) fn resolve(
        &mut self,
        first_steps: &[u64],
        fingerprints: &[u64],
        threads: usize,
    ) -> Result<&[u32]> {
        if self.indexed < first_steps.len() {
            self.index(first_steps.len(), |id| fingerprints[first_steps[id] as usize])?;
            self.ids.resize(fingerprints.len())?;
            let (slots, ids) = (&*self.slots, &mut *self.ids);
            let tasks = ids[self.settled..]
                .chunks_mut(STEPS_PER_TASK)
                .zip(fingerprints[self.settled..].chunks(STEPS_PER_TASK));
            parallel::for_each(threads, tasks, |(ids, fingerprints)| look_up(slots, fingerprints, ids));
            self.settled += ids[self.settled..].iter().take_while(|&&id| id != UNEXPANDED).count();
        }
        Ok(&self.ids)
    }

    pub(super) fn are_all_expanded(&self) -> bool {
        self.settled == self.ids.len()
    }

    fn index(&mut self, states: usize, fingerprint_of: impl Fn(usize) -> u64) -> Result<()> {
        if self.slots.len() < 2 * states {
            // The old table goes first, to leave its memory to the new one.
            self.slots = Scratch::zeroed(&self.storage, 0)?;
            self.indexed = 0;
            self.slots = Scratch::zeroed(&self.storage, 3 * states)?;
        }
        let slots = &mut *self.slots;
        for id in self.indexed..states {
            prefetch(&slots[home(slots, fingerprint_of((id + LOOKAHEAD).min(states - 1)))]);
            let fingerprint = fingerprint_of(id);
            slots[find(slots, fingerprint)] = Slot { fingerprint, successor_of_id: id as u32 + 1 };
        }
        self.indexed = states;
        Ok(())
    }
}

fn look_up(slots: &[Slot], fingerprints: &[u64], ids: &mut [u32]) {
    for (step, id) in ids.iter_mut().enumerate() {
        if let Some(&ahead) = fingerprints.get(step + LOOKAHEAD) {
            prefetch(&slots[home(slots, ahead)]);
        }
        *id = slots[find(slots, fingerprints[step])].successor_of_id.wrapping_sub(1);
    }
}

#[inline]
fn home(slots: &[Slot], fingerprint: u64) -> usize {
    ((u128::from(spread(fingerprint)) * slots.len() as u128) >> 64) as usize
}

/// The slot that has the fingerprint, or else the free one where it belongs.
#[inline]
fn find(slots: &[Slot], fingerprint: u64) -> usize {
    let mut place = home(slots, fingerprint);
    while { slots[place].fingerprint } != fingerprint && slots[place].successor_of_id != 0 {
        place = if place + 1 == slots.len() { 0 } else { place + 1 };
    }
    place
}
