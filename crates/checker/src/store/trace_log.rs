//! The fingerprint and the parent of every state, by the state's id.
//!
//! Each worker appends to a partition of its own, so logging a state never waits.

use parking_lot::Mutex;

use super::checkpoint::Checkpoint;
use super::column::Column;
use super::error::Result;
use super::manifest::Manifest;
use super::storage::Storage;

/// The parent to log for an initial state.
pub const NO_PARENT: u64 = u64::MAX;

/// The number of parents in a block, which can be decoded by itself.
const BLOCK: usize = 64;

/// A state's fingerprint, and its parent's id.
pub type LogEntry = (u64, u64);

pub struct TraceLog {
    partitions: Vec<Mutex<LogPartition>>,
    storage: Storage,
}

/// Some of the states, in the order of their ids. A parent takes only a byte if it is near the one
/// before. It has cache lines of its own, since its neighbors belong to other threads.
#[repr(align(128))]
struct LogPartition {
    fingerprints: Column<u64>,
    /// Each parent's difference from the one before it in its block, as a zigzag varint.
    parents: Column<u8>,
    /// Where each block starts in `parents`.
    blocks: Column<u64>,
    /// For each range of consecutive ids, its first id and that state's place in this partition.
    ranges: Column<[u64; 2]>,
    last_parent: u64,
    /// The id that would continue the last range.
    next_id: Option<u64>,
}

impl TraceLog {
    /// The log of the recovered checkpoint, or else an empty one, for this many writers.
    pub fn open(storage: &Storage, writers: usize) -> Result<TraceLog> {
        let saved = saved_partitions(storage.recovered()).map(|(number, _)| number + 1).max();
        let partitions =
            (0..writers.max(saved.unwrap_or(0))).map(|number| LogPartition::open(storage, number));
        let partitions = partitions.map(|partition| partition.map(Mutex::new)).collect::<Result<_>>()?;
        Ok(TraceLog { partitions, storage: storage.clone() })
    }

    /// Logs states whose ids count from `first_id`, and are larger than all that `writer` has logged.
    pub fn append(&self, writer: usize, first_id: u64, links: &[LogEntry]) -> Result<()> {
        if links.is_empty() { Ok(()) } else { self.partitions[writer].lock().append(first_id, links) }
    }

    /// The link of a state, if this log has it.
    pub fn get(&self, id: u64) -> Result<Option<LogEntry>> {
        self.partitions.iter().find_map(|partition| partition.lock().get(id).transpose()).transpose()
    }

    /// The number of states in it.
    pub fn states(&self) -> u64 {
        self.partitions.iter().map(|partition| partition.lock().fingerprints.len() as u64).sum()
    }

    /// Shows `read` the fingerprints of one partition after another.
    pub fn read_fingerprints(&self, mut read: impl FnMut(&[u64]) -> Result<()>) -> Result<()> {
        self.partitions.iter().try_for_each(|partition| read(partition.lock().fingerprints.as_slice()?))
    }

    /// Adds a copy of another log, whose states are not in this one.
    pub fn absorb(&mut self, other: TraceLog) -> Result<()> {
        for source in other.partitions.into_iter().map(Mutex::into_inner) {
            if !source.fingerprints.is_empty() {
                let copy = source.copy(&self.storage, self.partitions.len())?;
                self.partitions.push(Mutex::new(copy));
            }
        }
        Ok(())
    }

    pub fn save(&self, checkpoint: &mut Checkpoint) -> Result<()> {
        self.partitions.iter().try_for_each(|partition| partition.lock().save(checkpoint))
    }
}

/// The number of each partition in a checkpoint, and how many states it has.
pub(super) fn saved_partitions(manifest: &Manifest) -> impl Iterator<Item = (usize, u64)> {
    manifest.columns.iter().filter_map(|column| {
        let number = match column.name.strip_prefix("trace-")?.strip_suffix("fingerprints")? {
            "" => 0,
            number => number.strip_suffix('-')?.parse::<u16>().ok()?.into(),
        };
        Some((number, column.extent.bytes / size_of::<u64>() as u64))
    })
}

impl LogPartition {
    fn open(storage: &Storage, number: usize) -> Result<LogPartition> {
        let prefix = if number == 0 { "trace".to_owned() } else { format!("trace-{number}") };
        let mut partition = LogPartition {
            fingerprints: Column::open(storage, &format!("{prefix}-fingerprints"))?,
            parents: Column::open(storage, &format!("{prefix}-parents"))?,
            blocks: Column::open(storage, &format!("{prefix}-blocks"))?,
            ranges: Column::open(storage, &format!("{prefix}-batches"))?,
            last_parent: 0,
            next_id: None,
        };
        if let Some(last) = partition.fingerprints.len().checked_sub(1) {
            partition.last_parent = partition.link_at(last)?.1;
            // In format 1, the log of one host has all the states and names no range.
            if partition.ranges.is_empty() {
                partition.ranges.push([0, 0])?;
            }
        }
        Ok(partition)
    }

    fn append(&mut self, first_id: u64, links: &[LogEntry]) -> Result<()> {
        if self.next_id.replace(first_id + links.len() as u64) != Some(first_id) {
            self.ranges.push([first_id, self.fingerprints.len() as u64])?;
        }
        links.iter().try_for_each(|&link| self.push(link))
    }

    #[inline]
    fn push(&mut self, (fingerprint, parent): LogEntry) -> Result<()> {
        if self.fingerprints.len().is_multiple_of(BLOCK) {
            self.blocks.push(self.parents.len() as u64)?;
            self.last_parent = 0;
        }
        let difference = parent.wrapping_sub(self.last_parent) as i64;
        let mut code = (difference << 1 ^ difference >> 63) as u64;
        while code >= 0x80 {
            self.parents.push(code as u8 | 0x80)?;
            code >>= 7;
        }
        self.parents.push(code as u8)?;
        self.last_parent = parent;
        self.fingerprints.push(fingerprint)
    }

    fn get(&mut self, id: u64) -> Result<Option<LogEntry>> {
        let ranges = self.ranges.as_slice()?;
        let (before, after) = ranges.split_at(ranges.partition_point(|range| range[0] <= id));
        let end = after.first().map_or(self.fingerprints.len() as u64, |range| range[1]);
        let place = before.last().map(|[first_id, start]| start.saturating_add(id - first_id));
        place.filter(|&place| place < end).map(|place| self.link_at(place as usize)).transpose()
    }

    fn link_at(&mut self, place: usize) -> Result<LogEntry> {
        let fingerprint = self.fingerprints.as_slice()?[place];
        let start = self.blocks.as_slice()?[place / BLOCK] as usize;
        let codes = self.parents.as_slice()?[start..].split_inclusive(|&byte| byte < 0x80);
        let parent = codes.take(place % BLOCK + 1).fold(0u64, |parent, bytes| {
            let code = bytes.iter().rev().fold(0, |code, &byte| code << 7 | u64::from(byte & 0x7f));
            parent.wrapping_add(code >> 1 ^ (code & 1).wrapping_neg())
        });
        Ok((fingerprint, parent))
    }

    fn copy(mut self, storage: &Storage, number: usize) -> Result<LogPartition> {
        let mut copy = LogPartition { last_parent: self.last_parent, ..LogPartition::open(storage, number)? };
        copy.fingerprints.extend_from_slice(self.fingerprints.as_slice()?)?;
        copy.parents.extend_from_slice(self.parents.as_slice()?)?;
        copy.blocks.extend_from_slice(self.blocks.as_slice()?)?;
        copy.ranges.extend_from_slice(self.ranges.as_slice()?)?;
        Ok(copy)
    }

    fn save(&mut self, checkpoint: &mut Checkpoint) -> Result<()> {
        if self.fingerprints.is_empty() {
            return Ok(());
        }
        self.fingerprints.save(checkpoint)?;
        self.parents.save(checkpoint)?;
        self.blocks.save(checkpoint)?;
        self.ranges.save(checkpoint)
    }
}
