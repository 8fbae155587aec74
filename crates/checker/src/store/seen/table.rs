//! The fingerprints in memory: an open-addressed table whose buckets are cache lines.
//!
//! One thread writes while others read. A slot goes from zero to its fingerprint and stays so, so
//! a reader with relaxed loads can at worst miss a fingerprint that is being added.

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::probe::{BLOCK, BUCKET_BYTES, SLOTS, blocks, holds, ones, place, retain, visit};
use crate::platform::{self, HUGE_PAGE, prefetch};
use crate::store::error::Result;
use crate::store::mapping::AtomicWords;

pub(super) type Bucket = [AtomicU64; SLOTS];

/// A new table is filled this many buckets at a time, while their fresh page is in the cache.
const PAGE_BUCKETS: usize = HUGE_PAGE / BUCKET_BYTES;

/// Slots fill from the front of a bucket. A full bucket overflows into the next, and the last into
/// the first. The owner keeps the table from filling up.
pub(super) struct Table(AtomicWords);

impl Table {
    pub(super) fn new(buckets: usize) -> Result<Table> {
        let words = AtomicWords::new(buckets * SLOTS)?;
        platform::populate(words.get());
        Ok(Table(words))
    }

    #[inline]
    pub(super) fn buckets(&self) -> &[Bucket] {
        self.0.get().as_chunks().0
    }

    /// Adds the fingerprints at `indexes`, moves the new ones to the front, and returns their number.
    pub(super) fn insert_all(&self, fingerprints: &[u64], indexes: &mut [u32]) -> usize {
        let buckets = self.buckets();
        let home = |index: u32| &buckets[place(fingerprints[index as usize], buckets.len())];
        // All slots of a block are chosen before any is written, so that the searches overlap.
        let mut chosen = [0u8; BLOCK];
        retain(indexes, |indexes, block| {
            visit(
                indexes,
                block.clone(),
                |index| prefetch(home(index)),
                |offset, index| {
                    chosen[offset] = slot_for(home(index), fingerprints[index as usize]) as u8;
                },
            );
            let mut new = 0;
            for (offset, (&index, &slot)) in indexes[block].iter().zip(&chosen).enumerate() {
                let fingerprint = fingerprints[index as usize];
                let added = put(&home(index)[usize::from(slot) % SLOTS], fingerprint);
                new |= u64::from(added.unwrap_or_else(|| insert(buckets, fingerprint))) << offset;
            }
            new
        })
    }

    /// A copy with more buckets. Places keep their order, so each page of it is filled from one
    /// range of this table. The few fingerprints that belong across a border are added afterwards.
    pub(super) fn resized(&self, buckets: usize) -> Result<Table> {
        let (table, mut across_borders) = (Table(AtomicWords::new(buckets * SLOTS)?), Vec::new());
        let (old, new) = (self.buckets(), table.buckets());
        let in_old = |index: usize| (index as u128 * old.len() as u128 / new.len() as u128) as usize;
        for (start, page) in (0..).step_by(PAGE_BUCKETS).zip(new.chunks(PAGE_BUCKETS)) {
            platform::populate(page.as_flattened());
            for fingerprint in old[in_old(start)..in_old(start + page.len())].iter().flat_map(entries) {
                let onward =
                    page.get(place(fingerprint, new.len()).wrapping_sub(start)..).unwrap_or_default();
                if !onward.iter().any(|bucket| add(bucket, fingerprint).is_some()) {
                    across_borders.push(fingerprint);
                }
            }
        }
        for fingerprint in across_borders {
            insert(new, fingerprint);
        }
        Ok(table)
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// All fingerprints, nearly in order.
    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        self.buckets().iter().flat_map(entries)
    }

    /// All fingerprints in order. None passes a bucket that has room, so short groups are sorted.
    pub(super) fn sorted(&self) -> impl Iterator<Item = u64> {
        const GROUP: usize = 4;
        let buckets = self.buckets();
        let mut next = 0;
        let mut wrapped = Vec::new();
        let groups = std::iter::from_fn(move || {
            let start = next;
            let mut group = Vec::with_capacity(2 * GROUP * SLOTS);
            while next < buckets.len() && (next < start + GROUP || is_full(&buckets[next - 1])) {
                group.extend(entries(&buckets[next]));
                next += 1;
            }
            if start == 0 {
                wrapped.extend(group.extract_if(.., |entry| place(*entry, buckets.len()) >= next));
            }
            if next == buckets.len() {
                group.append(&mut wrapped);
            }
            group.sort_unstable();
            (start < next).then_some(group)
        });
        groups.flatten()
    }
}

/// Sets `missing` to the indexes of the fingerprints that are not in their tables.
#[inline]
pub(super) fn find_missing<'a>(
    table_of: impl Fn(u64) -> &'a [Bucket],
    fingerprints: &[u64],
    missing: &mut Vec<u32>,
) {
    let home = |fingerprint: u64| {
        let buckets = table_of(fingerprint);
        &buckets[place(fingerprint, buckets.len())]
    };
    missing.clear();
    let mut finish = |(start, mut absent, unsure): (usize, u64, u64)| {
        for offset in ones(unsure) {
            let fingerprint = fingerprints[start + offset];
            absent ^= u64::from(has_overflowed(table_of(fingerprint), fingerprint)) << offset;
        }
        missing.extend(ones(absent).map(|offset| (start + offset) as u32));
    };
    // A block is finished after the next one, when the buckets it overflowed into have arrived.
    let mut unfinished = (0, 0, 0);
    for block in blocks(fingerprints.len()) {
        let (start, mut absent, mut full) = (block.start, 0, 0);
        let fetch = |fingerprint| prefetch(home(fingerprint));
        visit(fingerprints, block, fetch, |offset, fingerprint| {
            let bucket = home(fingerprint);
            absent |= u64::from(!holds(slots(bucket), fingerprint)) << offset;
            full |= u64::from(is_full(bucket)) << offset;
        });
        for fingerprint in ones(absent & full).map(|offset| fingerprints[start + offset]) {
            let buckets = table_of(fingerprint);
            prefetch(&buckets[following(place(fingerprint, buckets.len()), buckets)]);
        }
        finish(std::mem::replace(&mut unfinished, (start, absent, absent & full)));
    }
    finish(unfinished);
}

#[inline(always)]
fn slots(bucket: &Bucket) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
    bucket.iter().map(|slot| slot.load(Relaxed))
}

fn entries(bucket: &Bucket) -> impl Iterator<Item = u64> {
    slots(bucket).take_while(|&entry| entry != 0)
}

#[inline(always)]
fn is_full(bucket: &Bucket) -> bool {
    bucket[SLOTS - 1].load(Relaxed) != 0
}

#[inline(always)]
fn following(index: usize, buckets: &[Bucket]) -> usize {
    if index + 1 == buckets.len() { 0 } else { index + 1 }
}

/// Whether the fingerprint is in a bucket after its own, which is full.
#[inline]
fn has_overflowed(buckets: &[Bucket], fingerprint: u64) -> bool {
    let mut index = place(fingerprint, buckets.len());
    loop {
        index = following(index, buckets);
        let found = holds(slots(&buckets[index]), fingerprint);
        if found | !is_full(&buckets[index]) {
            return found;
        }
    }
}

/// The slot that has the fingerprint, or else the first free one, or else the last.
#[inline(always)]
fn slot_for(bucket: &Bucket, fingerprint: u64) -> usize {
    slots(bucket).enumerate().rev().skip(1).fold(SLOTS - 1, |slot, (position, entry)| {
        select_unpredictable(suits(entry, fingerprint), position, slot)
    })
}

#[inline(always)]
fn suits(entry: u64, fingerprint: u64) -> bool {
    select_unpredictable(entry == fingerprint, 0, entry) == 0
}

/// Puts the fingerprint in the slot and says whether it is new, unless another one is there.
#[inline(always)]
fn put(slot: &AtomicU64, fingerprint: u64) -> Option<bool> {
    debug_assert_ne!(fingerprint, 0);
    let entry = slot.load(Relaxed);
    suits(entry, fingerprint).then(|| {
        slot.store(fingerprint, Relaxed);
        entry == 0
    })
}

/// As [`put`], for any slot of the bucket.
#[inline(always)]
fn add(bucket: &Bucket, fingerprint: u64) -> Option<bool> {
    put(&bucket[slot_for(bucket, fingerprint)], fingerprint)
}

/// Returns whether the fingerprint is new.
#[inline]
fn insert(buckets: &[Bucket], fingerprint: u64) -> bool {
    let mut index = place(fingerprint, buckets.len());
    loop {
        if let Some(new) = add(&buckets[index], fingerprint) {
            return new;
        }
        index = following(index, buckets);
    }
}
