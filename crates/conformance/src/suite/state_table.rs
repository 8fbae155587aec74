//! From the fingerprint of a state to its number.

use tlacheck_checker::store::{Result, Scratch, Storage};

/// A hash table that keeps to the budget. Each slot has a fingerprint, which is never 0, and a number.
pub(super) struct StateTable {
    slots: Scratch<[u64; 2]>,
    len: usize,
    storage: Storage,
}

impl StateTable {
    pub(super) fn new(storage: &Storage, expected: usize) -> Result<StateTable> {
        Ok(StateTable {
            slots: Scratch::zeroed(storage, expected * 3 / 2 + 16)?,
            len: 0,
            storage: storage.clone(),
        })
    }

    /// The slot that has the fingerprint, or else the empty one where it belongs.
    #[inline]
    fn slot(&self, fingerprint: u64) -> usize {
        // Under a symmetry, a fingerprint may be the least of several.
        let spread = fingerprint.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = ((u128::from(spread) * self.slots.len() as u128) >> 64) as usize;
        while ![0, fingerprint].contains(&self.slots[slot][0]) {
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        slot
    }

    #[inline]
    pub(super) fn get(&self, fingerprint: u64) -> Option<u32> {
        let [found, number] = self.slots[self.slot(fingerprint)];
        (found != 0).then_some(number as u32)
    }

    /// The fingerprint must be new.
    pub(super) fn insert(&mut self, fingerprint: u64, number: u32) -> Result<()> {
        if self.len >= self.slots.len() / 4 * 3 {
            let old = std::mem::replace(self, StateTable::new(&self.storage, self.len * 2)?);
            old.slots
                .iter()
                .filter(|slot| slot[0] != 0)
                .try_for_each(|slot| self.insert(slot[0], slot[1] as u32))?;
        }
        let slot = self.slot(fingerprint);
        (self.slots[slot], self.len) = ([fingerprint, number.into()], self.len + 1);
        Ok(())
    }
}
