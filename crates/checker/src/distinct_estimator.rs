//! Counting distinct hashes in bounded memory, by keeping the smallest.

use crate::store::codec::{Decode, Encode};

/// Up to this many, the count is exact. Past it, the error is about 3 percent.
const KEPT: usize = 1024;

#[derive(Clone, Debug, Default, Encode, Decode)]
pub(crate) struct DistinctEstimator {
    /// In order.
    smallest: Vec<u64>,
}

impl DistinctEstimator {
    pub(crate) fn of(hashes: &[u64]) -> DistinctEstimator {
        let mut estimator = DistinctEstimator::default();
        estimator.merge(&DistinctEstimator { smallest: hashes.to_vec() });
        estimator
    }

    pub(crate) fn hashes(&self) -> &[u64] {
        &self.smallest
    }

    /// Whether the hash has changed the estimator.
    #[inline]
    pub(crate) fn insert(&mut self, hash: u64) -> bool {
        if self.smallest.get(KEPT - 1).is_some_and(|&largest| hash >= largest) {
            return false;
        }
        let Err(place) = self.smallest.binary_search(&hash) else { return false };
        self.smallest.insert(place, hash);
        self.smallest.truncate(KEPT);
        true
    }

    pub(crate) fn merge(&mut self, other: &DistinctEstimator) {
        for &hash in &other.smallest {
            self.insert(hash);
        }
    }

    pub(crate) fn estimate(&self) -> u64 {
        match self.smallest.get(KEPT - 1) {
            Some(&largest) => ((KEPT - 1) as f64 * u64::MAX as f64 / largest as f64) as u64,
            None => self.smallest.len() as u64,
        }
    }
}
