//! What the table, the runs and the sketch share: where a fingerprint goes, and batched access.

use std::cell::Cell;

pub(super) const SLOTS: usize = 8;
pub(super) const BUCKET_BYTES: usize = SLOTS * size_of::<u64>();
/// Enough prefetches in flight to hide the latency of memory.
const AHEAD: usize = 32;

/// One of `count` places. A larger fingerprint never gets an earlier place.
#[inline(always)]
pub(super) fn place(fingerprint: u64, count: usize) -> usize {
    ((u128::from(fingerprint) * count as u128) >> 64) as usize
}

/// Visits `0..count` in order, calling `prefetch` for each index a while before.
#[inline(always)]
pub(super) fn prefetching(count: usize, prefetch: impl Fn(usize), mut visit: impl FnMut(usize)) {
    (0..count.min(AHEAD)).for_each(&prefetch);
    for index in 0..count {
        if index + AHEAD < count {
            prefetch(index + AHEAD);
        }
        visit(index);
    }
}

/// Moves the items to keep to the front, in order and without a branch, and returns their number.
#[inline(always)]
pub(super) fn retain<T: Copy>(
    items: &mut [T],
    prefetch: impl Fn(T),
    mut keep: impl FnMut(T) -> bool,
) -> usize {
    let items = Cell::from_mut(items).as_slice_of_cells();
    let mut kept = 0;
    prefetching(
        items.len(),
        |index| prefetch(items[index].get()),
        |index| {
            let item = items[index].get();
            items[kept].set(item);
            kept += usize::from(keep(item));
        },
    );
    kept
}
