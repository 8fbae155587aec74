//! The set of the fingerprints that have been seen, in shards that share nothing.
//!
//! No part of it is in a checkpoint: a recovery rebuilds it from the trace log.

mod bloom_filter;
mod probe;
mod shard;
mod sorted_run;
mod table;

use itertools::Itertools;
use smallvec::SmallVec;

pub use self::probe::ones;
pub use self::shard::Shard;
use super::error::Result;
use super::storage::Storage;

/// The low bits that choose a shard. A shard places its fingerprints by the other bits.
const SHARD_BITS: u32 = 16;

/// Which of `shards` shards a fingerprint belongs to.
#[inline(always)]
pub fn shard_of(fingerprint: u64, shards: usize) -> usize {
    ((fingerprint % (1 << SHARD_BITS)) as usize * shards) >> SHARD_BITS
}

/// All shards of a search on one host.
pub struct SeenSet {
    pub(crate) shards: Vec<Shard>,
}

impl SeenSet {
    /// An empty set that has room for `expected` fingerprints, if the budget allows.
    pub fn new(storage: &Storage, shards: usize, expected: u64) -> Result<SeenSet> {
        let shard = |_| Shard::new(storage, shards, expected / shards as u64);
        Ok(SeenSet { shards: (0..shards).map(shard).collect::<Result<_>>()? })
    }

    /// Sets `candidates` to the indexes, in order, of the fingerprints that may be new. It looks
    /// only in memory, and any number of threads may do so while others insert.
    pub(crate) fn filter(&self, fingerprints: &[u64], candidates: &mut Vec<u32>) {
        assert!(u32::try_from(fingerprints.len()).is_ok(), "a batch has too many fingerprints");
        let tables: SmallVec<[_; 8]> = self.shards.iter().map(Shard::table).collect();
        let buckets: SmallVec<[_; 8]> = tables.iter().map(|table| table.buckets()).collect();
        match buckets[..] {
            [only] => table::find_missing(|_| only, fingerprints, candidates),
            ref all => table::find_missing(|it| all[shard_of(it, all.len())], fingerprints, candidates),
        }
    }

    /// Adds fingerprints in no particular order, as a recovery does.
    pub fn restore(&self, fingerprints: &[u64]) -> Result<()> {
        let mut indexes = vec![Vec::new(); self.shards.len()];
        for (index, &fingerprint) in (0..).zip(fingerprints) {
            indexes[shard_of(fingerprint, self.shards.len())].push(index);
        }
        // Threads that start at different shards seldom wait for each other.
        let first = fingerprints.first().map_or(0, |&first| shard_of(first, self.shards.len()));
        for shard in (first..self.shards.len()).chain(0..first) {
            self.shards[shard].insert(fingerprints, &mut indexes[shard])?;
        }
        Ok(())
    }

    /// The smallest distance between two fingerprints. It reads them all, in order.
    pub(crate) fn closest_distance(&self) -> Option<u64> {
        let all = self.shards.iter().map(Shard::sorted).kmerge();
        all.tuple_windows().map(|(low, high)| high - low).min()
    }
}
