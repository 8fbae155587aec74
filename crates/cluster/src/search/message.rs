//! What flows between the operators.

use std::ops::Range;
use std::time::Duration;

use bincode::{Decode, Encode};
use tlacheck_checker::search::{Answer, BatchId, BatchReport, JobContext, ShareLabel};
use tlacheck_eval::Registers;

use super::partition::Partition;

pub(super) const LEADER: usize = 0;

/// From the leader to every worker. It is carried out once all states of earlier epochs are in
/// their frontiers, so a checkpoint has nothing under way.
#[derive(Clone, Encode, Decode)]
pub(super) enum Command {
    Expand(Epoch),
    /// Drop the rest of the epoch. This one does not wait.
    Halt,
    /// Send the fingerprints at these places of your trace log to their shards.
    Restore(Range<u64>),
    /// Reply with the path back from this state, as far as you have it.
    TraceBack(u64),
    GiveRegisters,
    /// Reply with all fingerprints of your trace log.
    GiveFingerprints,
    /// The leader has done the items before this one alone.
    SkipTo(u64),
    Save(ShareLabel),
    DropOlderCheckpoints,
    Discard,
    Leave,
}

#[derive(Clone, Encode, Decode)]
pub(super) struct Epoch {
    pub(super) items_left: EpochItems,
    pub(super) job_size: u64,
    pub(super) context: JobContext,
    /// The id of the first new state, and where the new states go.
    pub(super) first_new_id: u64,
    pub(super) partition: Partition,
}

#[derive(Clone, Encode, Decode)]
pub(super) enum EpochItems {
    /// Of the initial predicate. The workers take their jobs in turn.
    Parts(Range<u64>),
    /// The entries of the frontiers that start before this id.
    StatesBefore(u64),
}

/// To the owner of a shard.
#[derive(Encode, Decode)]
pub(super) struct Query {
    /// The batch, and the worker that has it. A recovery needs no answer.
    pub(super) asker: Option<(BatchId, usize)>,
    pub(super) fingerprints: Vec<u64>,
}

/// A shard answers a worker's queries in their order.
#[derive(Encode, Decode)]
pub(super) struct ShardAnswer {
    pub(super) shard: usize,
    pub(super) answer: Answer,
}

/// To the leader.
#[derive(Encode, Decode)]
pub(super) enum Reply {
    /// With the time that the worker has spent on the batch.
    Report(Box<BatchReport>, Duration),
    /// The fingerprints from a state back, and the id before the last of them.
    Path(Vec<u64>, u64),
    Registers(usize, Registers),
    Fingerprints(Vec<u64>),
}
