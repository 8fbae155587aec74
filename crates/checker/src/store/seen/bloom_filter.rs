//! A Bloom filter of the fingerprints on disk, which spares most new states a look at the runs.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::probe::{place, retain, visit};
use crate::platform::prefetch;
use crate::store::error::Result;
use crate::store::mapping::AtomicWords;

/// Each fingerprint sets three bits of one word. When it is crowded it only excludes less.
pub(super) struct BloomFilter(AtomicWords);

impl BloomFilter {
    pub(super) fn new(bytes: usize) -> Result<BloomFilter> {
        Ok(BloomFilter(AtomicWords::new((bytes / size_of::<u64>()).max(1))?))
    }

    /// Only one thread adds at a time.
    pub(super) fn add(&self, fingerprint: u64) {
        let word = self.word(fingerprint);
        word.store(word.load(Relaxed) | bits(fingerprint), Relaxed);
    }

    /// Drops the items whose fingerprints were certainly never added.
    pub(super) fn keep_possible<T: Copy>(&self, items: &mut Vec<(u64, T)>) {
        let kept = retain(items, |items, block| {
            let mut possible = 0;
            let fetch = |(fingerprint, _)| prefetch(self.word(fingerprint));
            visit(items, block, fetch, |offset, (fingerprint, _)| {
                let unset = !self.word(fingerprint).load(Relaxed) & bits(fingerprint);
                possible |= u64::from(unset == 0) << offset;
            });
            possible
        });
        items.truncate(kept);
    }

    #[inline]
    fn word(&self, fingerprint: u64) -> &AtomicU64 {
        let words = self.0.get();
        &words[place(fingerprint, words.len())]
    }
}

/// The high bits chose the word, and the lowest chose the shard.
#[inline]
fn bits(fingerprint: u64) -> u64 {
    1 << (fingerprint >> 16 & 63) | 1 << (fingerprint >> 22 & 63) | 1 << (fingerprint >> 28 & 63)
}
