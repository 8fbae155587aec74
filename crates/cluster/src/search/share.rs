//! What one worker stores: the fingerprints that it owns, the states that it is to expand, and the
//! parents of the states that it has found.

use std::collections::BTreeMap;

use bincode::Encode;
use tlacheck_checker::store::{Checkpoint, Column, Header, Queue, Result, SeenSet, Storage, TraceLog};
use tlacheck_eval::Segment;

use super::deal::Deal;
use super::message::{Answer, LEADER};

/// The low bits that choose an owner. The seen set goes by the high ones.
const OWNER_BITS: u32 = 20;

#[inline]
pub(super) fn owner(fingerprint: u64, workers: usize) -> usize {
    (((fingerprint % (1 << OWNER_BITS)) * workers as u64) >> OWNER_BITS) as usize
}

pub(super) struct Share {
    pub(super) storage: Storage,
    worker: usize,
    seen: SeenSet,
    /// The contents of `seen`, from which a recovery rebuilds it.
    owned: Column<u64>,
    queue: Queue,
    /// Segments that wait for earlier ones, by their first id, and the id that the queue needs next.
    early: BTreeMap<u64, Segment>,
    next_id: u64,
    log: TraceLog,
    /// For each batch in the log, the id of its first state and where that is.
    batches: Column<[u64; 2]>,
    fingerprints: Vec<u64>,
    survivors: Vec<u32>,
}

/// What the header of a checkpoint calls a worker's share, since members may keep their folders
/// side by side. `subject` is the spec for the leader, and the leader's run for the others.
pub(super) fn title(subject: &str, worker: usize) -> String {
    match worker {
        LEADER => format!("{subject} (on several hosts)"),
        _ => format!("{subject} (share {worker})"),
    }
}

impl Share {
    pub(super) fn open(storage: Storage, worker: usize) -> Result<Share> {
        let mut owned = Column::open(&storage, "owned-fingerprints")?;
        Ok(Share {
            worker,
            seen: SeenSet::rebuild(&storage, owned.as_slice()?)?,
            owned,
            queue: Queue::open(&storage)?,
            early: BTreeMap::new(),
            next_id: 0,
            log: TraceLog::open(&storage)?,
            batches: Column::open(&storage, "trace-batches")?,
            fingerprints: Vec::new(),
            survivors: Vec::new(),
            storage,
        })
    }

    /// Adds the fingerprints of a query to those seen.
    pub(super) fn answer(&mut self, job: u64, query: &[u8]) -> Result<Answer> {
        let Share { seen, owned, fingerprints, survivors, .. } = self;
        fingerprints.clear();
        fingerprints.extend(query.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)));
        seen.commit(seen.filter(fingerprints, survivors), fingerprints, survivors)?;
        let mut answer =
            Answer { job, known: owned.len() as u64, new: vec![0; fingerprints.len().div_ceil(64)] };
        for index in survivors.iter().map(|&index| index as usize) {
            answer.new[index / 64] |= 1 << (index % 64);
            owned.push(fingerprints[index])?;
        }
        Ok(answer)
    }

    /// From now on the states that arrive are those of `deal`.
    pub(super) fn expect(&mut self, deal: &Deal) {
        self.next_id = deal.next_for(self.worker, deal.ids.start);
    }

    pub(super) fn enqueue(&mut self, deal: &Deal, first_id: u64, segment: Segment) -> Result<()> {
        self.early.insert(first_id, segment);
        while let Some(segment) = self.early.remove(&self.next_id) {
            self.next_id = deal.next_for(self.worker, self.next_id + u64::from(segment.states));
            self.queue.push(segment)?;
        }
        Ok(())
    }

    /// The segments of the next job, unless the queue does not have exactly that many states for it.
    pub(super) fn dequeue(&mut self, states: u64) -> Result<Option<Vec<Segment>>> {
        let (mut segments, mut taken) = (Vec::new(), 0);
        while taken < states
            && let Some(segment) = self.queue.pop()?
        {
            taken += u64::from(segment.states);
            segments.push(segment);
        }
        Ok((taken == states).then_some(segments))
    }

    /// Logs the fingerprints and parents of new states, whose ids count from `first_id`.
    pub(super) fn log(&mut self, first_id: u64, links: &[(u64, u64)]) -> Result<()> {
        if !links.is_empty() {
            self.batches.push([first_id, self.log.len()])?;
        }
        links.iter().try_for_each(|&(fingerprint, parent)| self.log.push(fingerprint, parent))
    }

    /// The fingerprint and the parent of a state, if this worker has logged it.
    pub(super) fn link(&mut self, id: u64) -> Result<Option<(u64, u64)>> {
        let batches = self.batches.as_slice()?;
        let (before, after) = batches.split_at(batches.partition_point(|batch| batch[0] <= id));
        let end = after.first().map_or(self.log.len(), |batch| batch[1]);
        let place = before.last().map(|[first_id, start]| start + (id - first_id));
        place.filter(|&place| place < end).map(|place| self.log.get(place)).transpose()
    }

    /// Adds a checkpoint beside the last. The header's `spec` is the subject of its [`title`].
    pub(super) fn save(&mut self, header: Header, metadata: &impl Encode) -> Result<()> {
        let mut checkpoint = Checkpoint::begin(&self.storage);
        self.owned.save(&mut checkpoint)?;
        self.queue.save(&mut checkpoint)?;
        self.log.save(&mut checkpoint)?;
        self.batches.save(&mut checkpoint)?;
        let header = Header { spec: title(&header.spec, self.worker), ..header };
        checkpoint.commit_beside_older(header, metadata).map(drop)
    }

    pub(super) fn drop_older(&self) -> Result<()> {
        Checkpoint::drop_older(&self.storage)
    }
}
