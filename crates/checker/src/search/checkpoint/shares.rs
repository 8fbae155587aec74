//! Finding the shares of a checkpoint, and making one host's stores from any number of them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use parking_lot::Mutex;

use super::format_1::{self, QueuedIds};
use super::{ShareMetadata, share_title};
use crate::event::Failure;
use crate::run::Run;
use crate::search::stores::Stores;
use crate::store::codec::{Decode, Encode};
use crate::store::{self, Queue, QueueEntry, Recovery, SavedCheckpoint, Storage, TraceLog};

/// What a host needs to know in order to recover its part of a checkpoint.
#[derive(Clone, Encode, Decode)]
pub struct Shares {
    pub(super) run_id: String,
    pub(super) number: u64,
    pub count: u64,
    pub(super) token: u64,
    /// In format 1, the ids of the queued states, and the number of states in each level.
    pub(super) format_1: Option<(Vec<QueuedIds>, Vec<u64>)>,
}

impl Shares {
    /// Those in a folder of runs, by their indexes. The first share is not among them.
    pub fn find(&self, runs_folder: &Path) -> store::Result<BTreeMap<u64, SavedCheckpoint>> {
        let index_of = |saved: &SavedCheckpoint| match self.format_1 {
            Some(_) => (1..self.count).find(|&index| saved.header().spec == share_title(&self.run_id, index)),
            None => {
                saved.metadata::<ShareMetadata>().ok().filter(|it| it.token == self.token).map(|it| it.index)
            }
        };
        let folders = if self.count > 1 { store::run_folders(runs_folder)? } else { Vec::new() };
        let checkpoints =
            folders.iter().filter_map(|folder| SavedCheckpoint::numbered(folder, self.number).ok());
        Ok(checkpoints.filter_map(|saved| Some((index_of(&saved)?, saved))).collect())
    }

    /// The refusal for a share that no host has found.
    pub fn missing(&self, index: u64) -> Failure {
        Failure::System(format!(
            "cannot recover the run {}: it has {} shares, and there is no readable one that `tlacheck runs` \
             lists as \"{}\". Copy that folder from its host into the -metadir.",
            self.run_id,
            self.count,
            share_title(&self.run_id, index)
        ))
    }

    /// Goes on in the folder of the first of these shares, and copies the others into it.
    pub fn merge(&self, run: &Run<'_>, shares: Vec<(u64, Recovery)>) -> Result<Stores, Failure> {
        let resume = |(index, recovery): (u64, Recovery)| Ok((index, recovery.resume(run.budget)?));
        let shares = shares.into_iter().map(resume).collect::<store::Result<Vec<(u64, Storage)>>>()?;
        let Some(((_, storage), others)) = shares.split_first() else { return Ok(Stores::new(run)?) };
        let mut log = TraceLog::open(storage, run.workers)?;
        others.iter().try_for_each(|(_, other)| log.absorb(TraceLog::open(other, 0)?))?;
        let is_ready = others.is_empty() && self.format_1.is_none();
        Ok(Stores {
            storage: storage.clone(),
            log,
            frontier: Mutex::new(if is_ready {
                Queue::open(storage)?
            } else {
                self.merge_queues(storage, &shares)?
            }),
            order: run.options.order,
            absorbed: Mutex::new(others.iter().map(|(_, other)| other.clone()).collect()),
            samples: Default::default(),
        })
    }

    fn merge_queues(&self, storage: &Storage, shares: &[(u64, Storage)]) -> Result<Queue, Failure> {
        let (partitions, levels) = self.format_1.as_ref().map_or((&[][..], &[][..]), |it| (&it.0, &it.1));
        let level_ends = levels.iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });
        let level_ends: Vec<u64> = level_ends.collect();
        let mut sources = Vec::new();
        for (index, storage) in shares {
            let ids = self.format_1.is_some().then(|| (0..0, format_1::ids_of(partitions, *index)));
            sources.push(ShareQueue { queue: Queue::open(storage)?, ids, level_ends: &level_ends });
        }
        // The next entry of each source, by its first id.
        let (mut heads, mut merged) = (BTreeMap::new(), Queue::empty(storage));
        for (number, source) in sources.iter_mut().enumerate() {
            heads.extend(source.next()?.map(|entry| ((entry.first_id, number), entry)));
        }
        while let Some(((_, number), entry)) = heads.pop_first() {
            merged.push(entry)?;
            heads.extend(sources[number].next()?.map(|entry| ((entry.first_id, number), entry)));
        }
        Ok(merged)
    }
}

/// The queue of one share.
struct ShareQueue<'a, Ids> {
    queue: Queue,
    /// In format 1, the ids of its states: the rest of one range, and the ranges after that.
    ids: Option<(Range<u64>, Ids)>,
    level_ends: &'a [u64],
}

impl<Ids: Iterator<Item = Range<u64>>> ShareQueue<'_, Ids> {
    fn next(&mut self) -> Result<Option<QueueEntry>, Failure> {
        let Some(mut entry) = self.queue.pop_oldest()? else { return Ok(None) };
        if let Some((range, later)) = &mut self.ids {
            if range.is_empty() {
                *range = later.next().ok_or_else(|| Failure::internal("a queue has more states than ids"))?;
            }
            entry.first_id = range.start;
            entry.level = 1 + self.level_ends.partition_point(|&end| end <= range.start) as u64;
            range.start = entry.end_id();
        }
        Ok(Some(entry))
    }
}
