//! The set of the fingerprints that have been seen.
//!
//! Recent fingerprints are in a table, which doubles until it has two thirds of the budget. The
//! last third holds the old table during growth, and later a sketch of what is on disk. Each time
//! the full-size table fills, it is emptied into a sorted run. No part of this is in a checkpoint:
//! the set is rebuilt from the trace log.

mod probe;
mod run;
mod sketch;
mod table;

use std::sync::Arc;

use itertools::Itertools;
use parking_lot::{Mutex, RwLock};

use self::probe::{BUCKET_BYTES, SLOTS};
use self::run::{Run, Suspect};
use self::sketch::Sketch;
use self::table::Table;
use super::error::Result;
use super::storage::Storage;

/// The table starts at no less than one page.
const FIRST_BUCKETS: usize = 64;
const SMALL_TABLE_BYTES: usize = 8 << 20;
/// A run is merged with what is newer unless it is more than this many times as large.
const MERGE_RATIO: u64 = 2;

/// Any number of threads may [`filter`](SeenSet::filter) while one [`commit`](SeenSet::commit)s.
///
/// Fingerprints must not be zero, and their high bits must be evenly spread. (So share them out
/// among hosts by their low bits.)
pub struct SeenSet {
    /// Held for writing only to swap parts that were built beforehand.
    parts: RwLock<Parts>,
    fill: Mutex<Fill>,
    storage: Storage,
    /// How many threads fill a larger table.
    pub threads: usize,
}

/// Says how much had gone to disk when a batch was filtered.
#[derive(Clone, Copy, Debug)]
pub struct Ticket {
    spills: u64,
}

struct Parts {
    table: Table,
    sketch: Option<Arc<Sketch>>,
    /// Oldest and largest first.
    runs: Vec<Run>,
}

/// On a cache line of its own, as the committer writes it while others read `parts`.
#[repr(align(64))]
#[derive(Clone, Copy)]
struct Fill {
    in_table: usize,
    full_buckets: usize,
    /// How often the table can still double.
    doublings: u32,
}

impl Fill {
    fn buckets(&self) -> usize {
        self.full_buckets >> self.doublings
    }

    /// Probes slow down as buckets fill, so a quarter of the slots stay free.
    fn room(&self) -> usize {
        self.buckets() * SLOTS / 4 * 3 - self.in_table
    }
}

impl SeenSet {
    /// An empty set.
    pub fn new(storage: &Storage) -> Result<SeenSet> {
        SeenSet::with_room(storage, 0)
    }

    /// The set of `fingerprints`, which are distinct: those of a recovered trace log.
    pub fn rebuild(storage: &Storage, fingerprints: &[u64]) -> Result<SeenSet> {
        let set = SeenSet::with_room(storage, fingerprints.len())?;
        let mut indexes = Vec::new();
        for batch in fingerprints.chunks(4096) {
            indexes.clear();
            indexes.extend(0..batch.len() as u32);
            let ticket = set.parts.read().ticket();
            set.commit(ticket, batch, &mut indexes)?;
        }
        Ok(set)
    }

    fn with_room(storage: &Storage, room: usize) -> Result<SeenSet> {
        let full_buckets = (storage.budget().seen / 3 * 2 / BUCKET_BYTES).max(FIRST_BUCKETS);
        let mut fill = Fill { in_table: 0, full_buckets, doublings: (full_buckets / FIRST_BUCKETS).ilog2() };
        while fill.doublings > 0 && fill.room() < room {
            fill.doublings -= 1;
        }
        let parts = Parts { table: Table::new(fill.buckets())?, sketch: None, runs: Vec::new() };
        Ok(SeenSet {
            parts: RwLock::new(parts),
            fill: Mutex::new(fill),
            storage: storage.clone(),
            threads: 1,
        })
    }

    /// Sets `survivors` to the indexes, in order, of the fingerprints that may be new.
    pub fn filter(&self, fingerprints: &[u64], survivors: &mut Vec<u32>) -> Ticket {
        assert!(u32::try_from(fingerprints.len()).is_ok(), "a batch has too many fingerprints");
        let parts = self.parts.read();
        parts.table.find_missing(fingerprints, survivors);
        parts.remove_spilled(Ticket { spills: 0 }, fingerprints, survivors, 0);
        parts.ticket()
    }

    /// Adds the survivors of a filter, or some of them, and keeps in `survivors` those that are new.
    /// Of equal fingerprints the first is the new one.
    pub fn commit(&self, mut ticket: Ticket, fingerprints: &[u64], survivors: &mut Vec<u32>) -> Result<()> {
        let mut fill = self.fill.lock();
        // The survivors before `done` have been added.
        let mut done = 0;
        loop {
            let parts = self.parts.read();
            parts.remove_spilled(ticket, fingerprints, survivors, done);
            ticket = parts.ticket();
            let end = survivors.len().min(done + fill.room());
            let new = parts.table.insert_all(fingerprints, &mut survivors[done..end]);
            drop(parts);
            survivors.drain(done + new..end);
            fill.in_table += new;
            done += new;
            if done == survivors.len() {
                return Ok(());
            }
            if fill.room() == 0 {
                self.storage.watch(self.make_room(&mut fill))?;
            }
        }
    }

    /// The smallest distance between two fingerprints. It reads them all, in order.
    pub fn closest_distance(&self) -> Option<u64> {
        let _no_commit = self.fill.lock();
        self.parts.read().sorted(0).tuple_windows().map(|(low, high)| high - low).min()
    }

    #[cold]
    fn make_room(&self, fill: &mut Fill) -> Result<()> {
        if fill.doublings == 0 {
            self.spill(fill.in_table as u64)?;
            fill.in_table = 0;
            return Ok(());
        }
        // Every worker waits while the table grows, and a small one wastes little by growing faster.
        let steps = if fill.buckets() * BUCKET_BYTES < SMALL_TABLE_BYTES { 2 } else { 1 };
        let grown = Fill { doublings: fill.doublings.saturating_sub(steps), ..*fill };
        let table = self.parts.read().table.resized(grown.buckets(), self.threads)?;
        // The old table is unmapped after the lock is released.
        let _old = std::mem::replace(&mut self.parts.write().table, table);
        *fill = grown;
        Ok(())
    }

    /// Empties the table into a run, merged with those that are not much larger.
    fn spill(&self, mut len: u64) -> Result<()> {
        let parts = self.parts.read();
        let mut kept = parts.runs.len();
        while kept > 0 && parts.runs[kept - 1].len <= MERGE_RATIO * len {
            kept -= 1;
            len += parts.runs[kept].len;
        }
        let run = Run::write(&self.storage, parts.sorted(kept), len, parts.ticket().spills + 1)?;
        let sketch = match &parts.sketch {
            Some(sketch) => Arc::clone(sketch),
            None => Arc::new(Sketch::new(self.storage.budget().seen / 3)?),
        };
        parts.table.iter().for_each(|fingerprint| sketch.add(fingerprint));
        drop(parts);
        tracing::debug!(fingerprints = len, runs = kept + 1, "the seen set wrote a run");

        let mut parts = self.parts.write();
        let _merged = parts.runs.split_off(kept);
        parts.runs.push(run);
        parts.sketch = Some(sketch);
        parts.table.clear();
        drop(parts);
        Ok(())
    }
}

impl Parts {
    #[inline]
    fn ticket(&self) -> Ticket {
        Ticket { spills: self.runs.last().map_or(0, |run| run.spill) }
    }

    /// Drops from `survivors[start..]` those that went to disk after `since`.
    #[inline]
    fn remove_spilled(&self, since: Ticket, fingerprints: &[u64], survivors: &mut Vec<u32>, start: usize) {
        let Some(sketch) = self.sketch.as_ref().filter(|_| self.ticket().spills > since.spills) else {
            return;
        };
        let candidates = &mut survivors[start..];
        let mut suspects: Vec<Suspect> = candidates
            .iter()
            .enumerate()
            .map(|(at, &index)| (fingerprints[index as usize], at as u32))
            .collect();
        sketch.keep_possible(&mut suspects);
        let mut found = vec![false; candidates.len()];
        for run in self.runs.iter().rev().take_while(|run| run.spill > since.spills) {
            run.remove_found(&mut suspects, &mut found);
        }
        let kept = probe::retain(candidates, |_, block| {
            found[block].iter().rev().fold(0, |absent, &found| absent << 1 | u64::from(!found))
        });
        survivors.truncate(start + kept);
    }

    /// The fingerprints of the table and of the runs from `first_run` on, in order.
    fn sorted(&self, first_run: usize) -> Box<dyn Iterator<Item = u64> + '_> {
        // The largest run joins last, so that most fingerprints pass through few merges.
        let newest_first = self.runs[first_run..].iter().rev();
        newest_first.fold(Box::new(self.table.sorted()), |newer, run| Box::new(newer.merge(run.sorted())))
    }
}
