//! The fingerprints that a worker has lately sent to their shards. They cannot be new again.

use tlacheck_checker::search::KnownStates;
use tlacheck_checker::store::ones;

/// A larger table finds a few more repeats, and loses more in misses of the processor's cache.
const MAX_SLOTS: usize = 1 << 16;

/// Each fingerprint has one slot, and takes it from the last. No fingerprint is zero.
pub(super) struct RecentFingerprints {
    slots: Vec<u64>,
    shift: u32,
}

impl RecentFingerprints {
    pub(super) fn new(bytes: usize) -> RecentFingerprints {
        let bits = (bytes / size_of::<u64>()).clamp(2, MAX_SLOTS).ilog2();
        RecentFingerprints { slots: vec![0; 1 << bits], shift: u64::BITS - bits }
    }
}

impl KnownStates for RecentFingerprints {
    fn filter(&mut self, fingerprints: &[u64], candidates: &mut Vec<u32>) {
        candidates.clear();
        // Gathering bits first spares a branch that cannot be predicted.
        for (first, block) in (0..).step_by(64).zip(fingerprints.chunks(64)) {
            let is_missing =
                |fingerprint: u64| self.slots[(fingerprint >> self.shift) as usize] != fingerprint;
            let missing = block.iter().rfold(0, |bits, &it| bits << 1 | u64::from(is_missing(it)));
            candidates.extend(ones(missing).map(|offset| first + offset as u32));
        }
    }

    fn remember(&mut self, fingerprints: &[u64], candidates: &mut Vec<u32>) {
        let mut kept = 0;
        for place in 0..candidates.len() {
            let fingerprint = fingerprints[candidates[place] as usize];
            let old = std::mem::replace(&mut self.slots[(fingerprint >> self.shift) as usize], fingerprint);
            candidates[kept] = candidates[place];
            kept += usize::from(old != fingerprint);
        }
        candidates.truncate(kept);
    }
}
