//! The fingerprints in memory: an open-addressed table whose buckets are cache lines.
//!
//! One thread writes while others read. A slot goes from zero to its fingerprint and stays so, so
//! a reader with relaxed loads can at worst miss a fingerprint that is being added.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::probe::{SLOTS, place, prefetching, retain};
use crate::platform::prefetch;
use crate::store::error::Result;
use crate::store::mapping::AtomicWords;

type Bucket = [AtomicU64; SLOTS];

/// Slots fill from the front of a bucket. A full bucket overflows into the next, and the last into
/// the first. The owner keeps the table from filling up.
pub(super) struct Table(AtomicWords);

impl Table {
    pub(super) fn new(buckets: usize) -> Result<Table> {
        Ok(Table(AtomicWords::new(buckets * SLOTS)?))
    }

    #[inline]
    fn buckets(&self) -> &[Bucket] {
        self.0.get().as_chunks().0
    }

    /// Sets `missing` to the indexes of the fingerprints that are not in the table.
    pub(super) fn find_missing(&self, fingerprints: &[u64], missing: &mut Vec<u32>) {
        let buckets = self.buckets();
        missing.resize(fingerprints.len(), 0);
        let out = missing.as_mut_slice();
        let mut count = 0;
        prefetching(
            fingerprints.len(),
            |index| prefetch(&buckets[place(fingerprints[index], buckets.len())]),
            |index| {
                out[count] = index as u32;
                count += usize::from(!contains(buckets, fingerprints[index]));
            },
        );
        missing.truncate(count);
    }

    /// Adds the fingerprints at `indexes`, moves the new ones to the front, and returns their number.
    pub(super) fn insert_all(&self, fingerprints: &[u64], indexes: &mut [u32]) -> usize {
        let buckets = self.buckets();
        retain(
            indexes,
            |index| prefetch(&buckets[place(fingerprints[index as usize], buckets.len())]),
            |index| insert(buckets, fingerprints[index as usize]),
        )
    }

    /// A copy with more buckets. Places keep their order, so both tables are swept once.
    pub(super) fn resized(&self, buckets: usize) -> Result<Table> {
        let table = Table::new(buckets)?;
        let buckets = table.buckets();
        self.iter().for_each(|fingerprint| {
            insert(buckets, fingerprint);
        });
        Ok(table)
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// All fingerprints, nearly in order.
    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        self.buckets().iter().flat_map(entries)
    }

    /// All fingerprints in order. None passes a bucket that has room, so short stretches are sorted.
    pub(super) fn sorted(&self) -> impl Iterator<Item = u64> {
        const STRETCH: usize = 4;
        let buckets = self.buckets();
        let mut next = 0;
        let mut wrapped = Vec::new();
        let stretches = std::iter::from_fn(move || {
            let start = next;
            let mut stretch = Vec::with_capacity(2 * STRETCH * SLOTS);
            while next < buckets.len() && (next < start + STRETCH || is_full(&buckets[next - 1])) {
                stretch.extend(entries(&buckets[next]));
                next += 1;
            }
            if start == 0 {
                wrapped.extend(stretch.extract_if(.., |entry| place(*entry, buckets.len()) >= next));
            }
            if next == buckets.len() {
                stretch.append(&mut wrapped);
            }
            stretch.sort_unstable();
            (start < next).then_some(stretch)
        });
        stretches.flatten()
    }
}

fn entries(bucket: &Bucket) -> impl Iterator<Item = u64> {
    bucket.iter().map(|slot| slot.load(Relaxed)).take_while(|&entry| entry != 0)
}

#[inline(always)]
fn is_full(bucket: &Bucket) -> bool {
    bucket[SLOTS - 1].load(Relaxed) != 0
}

#[inline(always)]
fn following(index: usize, buckets: &[Bucket]) -> usize {
    if index + 1 == buckets.len() { 0 } else { index + 1 }
}

/// Looks at every slot, as a branch on the place of the match would be mispredicted.
#[inline(always)]
fn matches(bucket: &Bucket, fingerprint: u64) -> usize {
    bucket.iter().map(|slot| usize::from(slot.load(Relaxed) == fingerprint)).sum()
}

#[inline(always)]
fn contains(buckets: &[Bucket], fingerprint: u64) -> bool {
    let mut index = place(fingerprint, buckets.len());
    loop {
        let found = matches(&buckets[index], fingerprint);
        // One test, which nearly always passes: it was found, or the bucket has room.
        if found >= usize::from(is_full(&buckets[index])) {
            return found != 0;
        }
        index = following(index, buckets);
    }
}

/// Returns whether the fingerprint is new.
#[inline(always)]
fn insert(buckets: &[Bucket], fingerprint: u64) -> bool {
    debug_assert_ne!(fingerprint, 0);
    let mut index = place(fingerprint, buckets.len());
    loop {
        let bucket = &buckets[index];
        // The slot that has the fingerprint, or else the first free one.
        let mut slot = SLOTS;
        for (position, entry) in bucket.iter().enumerate().rev() {
            let entry = entry.load(Relaxed);
            slot = std::hint::select_unpredictable(entry.min(entry ^ fingerprint) == 0, position, slot);
        }
        if let Some(slot) = bucket.get(slot) {
            let new = slot.load(Relaxed) == 0;
            slot.store(fingerprint, Relaxed);
            return new;
        }
        index = following(index, buckets);
    }
}
