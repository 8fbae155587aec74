//! What a search needs to go back: the states that it has put off, and the entries since then.

use tlacheck_checker::run::Run;
use tlacheck_checker::store::{Budget, Column, Queue, QueueEntry, Result, Shard, Storage};
use tlacheck_eval::{Machine, Segment};

use super::entries::RawEntry;
use super::records::Form;
use crate::segment_column::SegmentColumn;

/// All of it goes to disk when its budget is spent.
pub(super) struct Backlog {
    /// The level of a queue's entry is the position of the log's entry that its states come before.
    deferred: Queue,
    seen: Shard,
    /// The position of the first entry that is kept.
    first: u64,
    values: SegmentColumn,
    /// The line and the form of each.
    places: Column<[u64; 2]>,
    indexes: Vec<u32>,
}

impl Backlog {
    /// It has yet to be given the entry at `position`.
    pub(super) fn new(run: &Run<'_>, position: u64) -> Result<Backlog> {
        let Budget { seen, queue, columns, workers, .. } = run.budget;
        let [seen, queue, columns] = [seen, queue, columns].map(|share| share / workers);
        let storage = Storage::new(&run.options.runs_folder, Budget { seen, queue, columns, ..run.budget });
        Ok(Backlog {
            deferred: Queue::empty(&storage),
            seen: Shard::new(&storage, 1, 0)?,
            first: position,
            values: SegmentColumn::open(&storage, "entry")?,
            places: Column::open(&storage, "entry-places")?,
            indexes: Vec::new(),
        })
    }

    pub(super) fn has_states(&self) -> bool {
        !self.deferred.is_empty()
    }

    pub(super) fn defer(&mut self, position: u64, segment: Segment) -> Result<()> {
        if segment.states == 0 {
            return Ok(());
        }
        self.deferred.push(QueueEntry { first_id: 0, level: position, segment })
    }

    /// The states that were put off last, with their position.
    pub(super) fn resume(&mut self) -> Result<Option<(u64, Segment)>> {
        Ok(self.deferred.pop_newest()?.map(|entry| (entry.level, entry.segment)))
    }

    /// Says whether the key is new.
    pub(super) fn visit(&mut self, key: u64) -> Result<bool> {
        self.indexes.clear();
        self.indexes.push(0);
        self.seen.insert(&[key], &mut self.indexes)?;
        Ok(!self.indexes.is_empty())
    }

    pub(super) fn keep(&mut self, machine: &mut Machine, entry: RawEntry) -> Result<()> {
        self.values.push(&machine.encode(1, &[entry.value]))?;
        self.places.push([entry.line, entry.form as u64])
    }

    /// The line, the form and the value of an entry that is kept.
    pub(super) fn entry(&mut self, position: u64) -> Result<(u64, Form, Segment)> {
        let index = (position - self.first) as usize;
        let [line, form] = self.places.as_slice()?[index];
        Ok((line, Form::ALL[form as usize], self.values.get(index)?))
    }
}
