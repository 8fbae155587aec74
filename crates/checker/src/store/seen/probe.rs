//! What the table, the runs and the Bloom filter share: where a fingerprint goes, and batched access.
//!
//! The loops here gather their results as bits of a word. A branch on a result would be
//! mispredicted, and a store whose address depends on one holds up all later loads on processors
//! that do not speculate past stores.

use std::hint::select_unpredictable;
use std::ops::Range;

pub(super) const SLOTS: usize = 8;
pub(super) const BUCKET_BYTES: usize = SLOTS * size_of::<u64>();
/// The items whose results fit in a word.
pub(super) const BLOCK: usize = 64;
/// Enough prefetches in flight to hide the latency of memory.
const AHEAD: usize = 32;

/// One of `count` places. A larger fingerprint never gets an earlier place.
#[inline(always)]
pub(super) fn place(fingerprint: u64, count: usize) -> usize {
    ((u128::from(fingerprint) * count as u128) >> 64) as usize
}

/// Whether one of the slots holds the fingerprint. It looks at them all.
#[inline(always)]
pub(super) fn holds(slots: impl Iterator<Item = u64>, fingerprint: u64) -> bool {
    slots.fold(0, |found, slot| select_unpredictable(slot == fingerprint, slot, found)) != 0
}

/// Cuts `0..count` into blocks.
#[inline(always)]
pub(super) fn blocks(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count.div_ceil(BLOCK)).map(move |block| block * BLOCK..count.min((block + 1) * BLOCK))
}

/// Visits the items of a block with their offsets in it, and prefetches for those that come later.
#[inline(always)]
pub(super) fn visit<T: Copy>(
    items: &[T],
    block: Range<usize>,
    prefetch: impl Fn(T),
    mut visit: impl FnMut(usize, T),
) {
    if block.start == 0 {
        items.iter().take(AHEAD).for_each(|&item| prefetch(item));
    }
    let later = items.get(block.start + AHEAD..).unwrap_or_default();
    for (offset, &item) in items[block].iter().enumerate() {
        if let Some(&later) = later.get(offset) {
            prefetch(later);
        }
        visit(offset, item);
    }
}

/// The positions of the bits that are set, lowest first.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(position)
    })
}

/// Moves the items to keep to the front, in order, and returns their number. For each block,
/// `choose` gives a bit for each item to keep.
#[inline(always)]
pub(super) fn retain<T: Copy>(items: &mut [T], mut choose: impl FnMut(&[T], Range<usize>) -> u64) -> usize {
    let mut kept = 0;
    for block in blocks(items.len()) {
        for offset in ones(choose(items, block.clone())) {
            items[kept] = items[block.start + offset];
            kept += 1;
        }
    }
    kept
}
