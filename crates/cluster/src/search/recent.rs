//! The fingerprints that a worker has lately asked about. Asking again would only hear "seen".

/// A larger table finds a few more repeats, and loses more in misses of the processor's cache.
const MAX_SLOTS: usize = 1 << 16;

/// Each fingerprint has one slot, and takes it from the last. No fingerprint is zero.
pub(super) struct Recent {
    slots: Vec<u64>,
    shift: u32,
}

impl Recent {
    pub(super) fn new(bytes: usize) -> Recent {
        let bits = (bytes / size_of::<u64>()).clamp(2, MAX_SLOTS).ilog2();
        Recent { slots: vec![0; 1 << bits], shift: u64::BITS - bits }
    }

    /// Sets `indexes` to those of the fingerprints that are not here.
    pub(super) fn find_missing(&self, fingerprints: &[u64], indexes: &mut Vec<u32>) {
        indexes.clear();
        // Gathering bits first spares a branch that cannot be predicted.
        for (first, block) in (0..).step_by(64).zip(fingerprints.chunks(64)) {
            let is_missing =
                |fingerprint: u64| self.slots[(fingerprint >> self.shift) as usize] != fingerprint;
            let missing = block.iter().rfold(0, |bits, &it| bits << 1 | u64::from(is_missing(it)));
            indexes.extend(ones(missing).map(|offset| first + offset));
        }
    }

    /// Adds the fingerprints at `indexes`, and calls `added` for each that was not here by then.
    #[inline]
    pub(super) fn add(&mut self, fingerprints: &[u64], indexes: &[u32], mut added: impl FnMut(u32, u64)) {
        for block in indexes.chunks(64) {
            let mut missing = 0;
            for (offset, &index) in block.iter().enumerate() {
                let fingerprint = fingerprints[index as usize];
                let old =
                    std::mem::replace(&mut self.slots[(fingerprint >> self.shift) as usize], fingerprint);
                missing |= u64::from(old != fingerprint) << offset;
            }
            for index in ones(missing).map(|offset| block[offset as usize]) {
                added(index, fingerprints[index as usize]);
            }
        }
    }
}

/// The positions of the bits that are set.
#[inline]
pub(super) fn ones(bits: u64) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(bits), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(u64::trailing_zeros)
}
