//! One shard of the seen set.
//!
//! Recent fingerprints are in a table, which doubles until it has two thirds of the budget. The
//! last third holds the old table during growth, and later a Bloom filter of what is on disk. Each
//! time the full-size table fills, it is emptied into a sorted run.

use itertools::Itertools;
use parking_lot::{Mutex, RwLock, RwLockReadGuard};

use super::bloom_filter::BloomFilter;
use super::probe::{self, BUCKET_BYTES, SLOTS};
use super::sorted_run::{SortedRun, Suspect};
use super::table::{self, Table};
use crate::store::error::Result;
use crate::store::mapping;
use crate::store::storage::Storage;

/// The table starts at no less than one page.
const FIRST_BUCKETS: usize = 64;
/// While the tables of all shards are smaller than this, they grow in larger steps.
const SMALL_TABLES_BYTES: usize = 8 << 20;
/// A run is merged with what is newer unless it is more than this many times as large.
const MERGE_RATIO: u64 = 2;

/// Fingerprints must not be zero, and their high bits must be evenly spread.
pub struct Shard {
    /// Held for writing only to swap in a table that was built beforehand, or to clear it.
    table: RwLock<Table>,
    writer: Mutex<ShardWriter>,
}

/// What only the inserting thread needs. It has its own cache lines, as others read the table's lock.
#[repr(align(128))]
struct ShardWriter {
    storage: Storage,
    /// How many shards share the budget.
    shards: usize,
    len: u64,
    in_table: usize,
    full_buckets: usize,
    /// How often the table can still double.
    doublings: u32,
    on_disk: Option<BloomFilter>,
    /// Oldest and largest first.
    runs: Vec<SortedRun>,
}

impl Shard {
    /// One of `shards` shards on this host, with room for `expected` fingerprints if the budget allows.
    pub fn new(storage: &Storage, shards: usize, expected: u64) -> Result<Shard> {
        let full_bytes = mapping::usable_bytes(storage.budget().seen / shards / 3 * 2);
        let full_buckets = (full_bytes / BUCKET_BYTES).max(FIRST_BUCKETS);
        let mut writer = ShardWriter {
            storage: storage.clone(),
            shards,
            len: 0,
            in_table: 0,
            full_buckets,
            doublings: (full_buckets / FIRST_BUCKETS).ilog2(),
            on_disk: None,
            runs: Vec::new(),
        };
        while writer.doublings > 0 && (writer.room() as u64) < expected {
            writer.doublings -= 1;
        }
        Ok(Shard { table: RwLock::new(Table::new(writer.buckets())?), writer: Mutex::new(writer) })
    }

    pub(super) fn table(&self) -> RwLockReadGuard<'_, Table> {
        self.table.read()
    }

    /// Sets `candidates` to the indexes, in order, of the fingerprints that are not in memory.
    pub fn filter(&self, fingerprints: &[u64], candidates: &mut Vec<u32>) {
        let table = self.table();
        let buckets = table.buckets();
        table::find_missing(|_| buckets, fingerprints, candidates);
    }

    /// Adds the fingerprints at `indexes`, and keeps the indexes of those that are new. Of equal
    /// fingerprints the first is the new one. Returns how many the shard had before.
    pub fn insert(&self, fingerprints: &[u64], indexes: &mut Vec<u32>) -> Result<u64> {
        let writer = &mut *self.writer.lock();
        writer.remove_spilled(fingerprints, indexes, 0);
        // Those before `done` have been added.
        let mut done = 0;
        while done < indexes.len() {
            if writer.room() == 0 {
                let made = writer.make_room(&self.table);
                writer.storage.watch(made)?;
                writer.remove_spilled(fingerprints, indexes, done);
            }
            let end = indexes.len().min(done + writer.room());
            let new = self.table().insert_all(fingerprints, &mut indexes[done..end]);
            indexes.drain(done + new..end);
            writer.in_table += new;
            done += new;
        }
        writer.len += done as u64;
        Ok(writer.len - done as u64)
    }

    pub(super) fn sorted(&self) -> Vec<u64> {
        merged(&self.table(), &self.writer.lock().runs).collect()
    }
}

impl ShardWriter {
    fn buckets(&self) -> usize {
        self.full_buckets >> self.doublings
    }

    /// Probes slow down as buckets fill, so a quarter of the slots stay free.
    fn room(&self) -> usize {
        self.buckets() * SLOTS / 4 * 3 - self.in_table
    }

    #[cold]
    fn make_room(&mut self, table: &RwLock<Table>) -> Result<()> {
        if self.doublings == 0 {
            self.spill(&table.read())?;
            table.write().clear();
            self.in_table = 0;
            return Ok(());
        }
        let is_small = self.buckets() * BUCKET_BYTES * self.shards < SMALL_TABLES_BYTES;
        let doublings = self.doublings.saturating_sub(if is_small { 2 } else { 1 });
        let grown = table.read().resized(self.full_buckets >> doublings)?;
        // The old table is unmapped after the lock is released.
        let _old = std::mem::replace(&mut *table.write(), grown);
        self.doublings = doublings;
        Ok(())
    }

    /// Writes the table to a run, merged with those that are not much larger.
    fn spill(&mut self, table: &Table) -> Result<()> {
        let (mut kept, mut len) = (self.runs.len(), self.in_table as u64);
        while kept > 0 && self.runs[kept - 1].len <= MERGE_RATIO * len {
            kept -= 1;
            len += self.runs[kept].len;
        }
        let run = SortedRun::write(&self.storage, merged(table, &self.runs[kept..]), len)?;
        let on_disk = match self.on_disk.take() {
            Some(filter) => filter,
            None => BloomFilter::new(mapping::usable_bytes(self.storage.budget().seen / self.shards / 3))?,
        };
        table.iter().for_each(|fingerprint| on_disk.add(fingerprint));
        tracing::debug!(fingerprints = len, runs = kept + 1, "a shard of the seen set wrote a run");
        self.on_disk = Some(on_disk);
        self.runs.truncate(kept);
        self.runs.push(run);
        Ok(())
    }

    /// Drops from `indexes[start..]` those whose fingerprints are on disk.
    #[inline]
    fn remove_spilled(&self, fingerprints: &[u64], indexes: &mut Vec<u32>, start: usize) {
        let Some(on_disk) = &self.on_disk else { return };
        let candidates = &mut indexes[start..];
        let mut suspects: Vec<Suspect> =
            candidates.iter().map(|&index| fingerprints[index as usize]).zip(0..).collect();
        on_disk.keep_possible(&mut suspects);
        let mut found = vec![false; candidates.len()];
        self.runs.iter().rev().for_each(|run| run.remove_found(&mut suspects, &mut found));
        let kept = probe::retain(candidates, |_, block| {
            found[block].iter().rev().fold(0, |absent, &found| absent << 1 | u64::from(!found))
        });
        indexes.truncate(start + kept);
    }
}

/// The fingerprints of a table and of some runs, in order.
fn merged<'a>(table: &'a Table, runs: &'a [SortedRun]) -> Box<dyn Iterator<Item = u64> + 'a> {
    // The largest run joins last, so that most fingerprints pass through few merges.
    runs.iter().rev().fold(Box::new(table.sorted()), |newer, run| Box::new(newer.merge(run.sorted())))
}
