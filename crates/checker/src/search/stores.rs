//! What one host stores of a search, apart from its shards of the seen set.

use parking_lot::Mutex;

use super::growth::LevelSamples;
use crate::event::Failure;
use crate::options::Order;
use crate::run::Run;
use crate::store::codec::Encode;
use crate::store::{Checkpoint, Header, NO_PARENT, Queue, QueueEntry, Result, Storage, TraceLog};

pub struct Stores {
    pub storage: Storage,
    pub log: TraceLog,
    /// The states that wait to be expanded here, in the order of their ids.
    pub(super) frontier: Mutex<Queue>,
    pub(super) order: Order,
    /// The folders whose contents a recovery has copied into this one.
    pub(super) absorbed: Mutex<Vec<Storage>>,
    pub(super) samples: LevelSamples,
}

impl Stores {
    pub fn new(run: &Run<'_>) -> Result<Stores> {
        let storage = Storage::new(&run.options.runs_folder, run.budget);
        Ok(Stores {
            log: TraceLog::open(&storage, run.workers)?,
            frontier: Mutex::new(Queue::empty(&storage)),
            order: run.options.order,
            absorbed: Mutex::default(),
            samples: LevelSamples::default(),
            storage,
        })
    }

    /// Adds to the frontier. Entries must come in the order of their ids.
    pub fn push(&self, entries: impl IntoIterator<Item = QueueEntry>) -> Result<()> {
        let mut frontier = self.frontier.lock();
        entries
            .into_iter()
            .inspect(|entry| self.samples.observe(entry))
            .try_for_each(|entry| frontier.push(entry))
    }

    /// The states of the next job: about `wanted`, from entries that start before `end_id`.
    pub fn take(&self, wanted: u64, end_id: u64) -> Result<Vec<QueueEntry>> {
        let mut frontier = self.frontier.lock();
        if self.order == Order::NewestFirst {
            return Ok(Vec::from_iter(frontier.pop_newest()?));
        }
        let mut entries = Vec::from_iter(frontier.pop_oldest_if(|entry| entry.first_id < end_id)?);
        while let Some((first, last)) = entries.first().zip(entries.last())
            && last.end_id() < end_id.min(first.first_id.saturating_add(wanted))
            && let Some(next) =
                frontier.pop_oldest_if(|next| (next.first_id, next.level) == (last.end_id(), last.level))?
        {
            entries.push(next);
        }
        Ok(entries)
    }

    /// Appends to `path` the fingerprints of a state and of its ancestors, as far as this host has
    /// logged them. Returns the id of the first that it has not, or [`NO_PARENT`].
    pub fn trace_back(&self, mut id: u64, path: &mut Vec<u64>) -> Result<u64> {
        while id != NO_PARENT
            && let Some((fingerprint, parent)) = self.log.get(id)?
        {
            path.push(fingerprint);
            id = parent;
        }
        Ok(id)
    }

    /// The fingerprints of the states from an initial one to this one, where one host has all.
    pub(super) fn path(&self, id: u64) -> std::result::Result<Vec<u64>, Failure> {
        let mut path = Vec::new();
        if self.trace_back(id, &mut path)? != NO_PARENT {
            return Err(Failure::internal("the trace log has lost states"));
        }
        path.reverse();
        Ok(path)
    }

    /// Adds the stores to a checkpoint, and commits it beside the last.
    pub(super) fn save(
        &self,
        mut checkpoint: Checkpoint,
        number: u64,
        header: Header,
        metadata: &impl Encode,
    ) -> Result<()> {
        self.log.save(&mut checkpoint)?;
        self.frontier.lock().save(&mut checkpoint)?;
        checkpoint.commit(number, header, metadata)
    }

    /// For when every host has the newest checkpoint.
    pub fn drop_older_checkpoints(&self) -> Result<()> {
        self.absorbed.lock().drain(..).for_each(|storage| storage.discard());
        Checkpoint::drop_older(&self.storage)
    }

    /// Removes all files of a finished run.
    pub fn discard(&self) {
        self.absorbed.lock().drain(..).for_each(|storage| storage.discard());
        self.storage.discard();
    }
}
