//! Reading the metadata of format 1, in which one host and several each had their own.
//!
//! No field of these types may be added, removed or moved.

use std::ops::Range;

use super::Metadata;
use crate::options::Order;
use crate::record::Record;
use crate::store::codec::{Decode, Encode};
use crate::store::{Result, SavedCheckpoint};

/// What follows the module's name in the header of a search on several hosts.
pub(super) const SEVERAL_HOSTS: &str = " (on several hosts)";

#[derive(Decode)]
struct OneHost {
    record: Record,
    parts_taken: Option<u64>,
    states_taken: u64,
    _level: u64,
    _level_start: u64,
    next_temporal_check: u64,
}

/// Each worker had a share.
#[derive(Decode)]
struct SeveralHosts {
    record: Record,
    workers: u64,
    /// The level that was being expanded, or 0 for the initial predicate.
    level: u64,
    parts_taken: u64,
    this_level: Vec<QueuedIds>,
    next_level: Vec<QueuedIds>,
    _next_share: u64,
}

/// Consecutive ids, whose blocks went to the queues of the shares in turn.
#[derive(Clone, Encode, Decode)]
pub(super) struct QueuedIds {
    ids: Range<u64>,
    block: u64,
    first_share: u64,
    shares: u64,
}

/// The metadata as format 2 has it, and the ids of the queued states, which format 1 did not store with them.
pub(super) fn read(saved: &SavedCheckpoint) -> Result<(Metadata, Vec<QueuedIds>)> {
    let distinct = saved.header().distinct;
    let metadata = |record, parts_taken, states_taken, next_temporal_check, shares| Metadata {
        record,
        parts_taken,
        // It is not known, so an unfinished enumeration starts again.
        parts: 0,
        states_taken,
        next_temporal_check,
        order: Order::ByLevels,
        first_format: 1,
        shares,
        token: 0,
    };
    if !saved.header().spec.ends_with(SEVERAL_HOSTS) {
        let OneHost { record, parts_taken, states_taken, next_temporal_check, .. } = saved.metadata()?;
        let all = QueuedIds { ids: states_taken..distinct, block: u64::MAX, first_share: 0, shares: 1 };
        return Ok((metadata(record, parts_taken, states_taken, next_temporal_check, 1), vec![all]));
    }
    let SeveralHosts { record, workers, level, parts_taken, this_level, next_level, .. } =
        saved.metadata()?;
    let queued = [this_level, next_level].concat();
    let states_taken = queued.first().map_or(distinct, |partition| partition.ids.start);
    Ok((metadata(record, (level == 0).then_some(parts_taken), states_taken, u64::MAX, workers), queued))
}

/// The ids in the queue of a share, in order. No segment reaches across two of these ranges.
pub(super) fn ids_of(partitions: &[QueuedIds], share: u64) -> impl Iterator<Item = Range<u64>> {
    partitions.iter().flat_map(move |&QueuedIds { ref ids, block, first_share, shares }| {
        let (block, shares) = (block.max(1), shares.max(1));
        let blocks =
            (0..(ids.end - ids.start).div_ceil(block)).filter(move |it| (first_share + it) % shares == share);
        blocks
            .map(move |it| ids.start + it * block)
            .map(move |start| start..ids.end.min(start.saturating_add(block)))
    })
}
