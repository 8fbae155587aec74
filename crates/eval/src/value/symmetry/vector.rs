//! Hashes that are computed several at a time.

/// As many hashes as the widest vector instructions take.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct HashVector(pub(super) [u64; HashVector::LENGTH]);

impl HashVector {
    pub(super) const LENGTH: usize = 8;

    #[inline(always)]
    pub(super) fn filled(hash: u64) -> HashVector {
        HashVector([hash; HashVector::LENGTH])
    }

    #[inline(always)]
    pub(super) fn map(mut self, change: impl Fn(u64) -> u64) -> HashVector {
        for index in 0..HashVector::LENGTH {
            self.0[index] = change(self.0[index]);
        }
        self
    }

    #[inline(always)]
    pub(super) fn zip(mut self, other: HashVector, combine: impl Fn(u64, u64) -> u64) -> HashVector {
        for index in 0..HashVector::LENGTH {
            self.0[index] = combine(self.0[index], other.0[index]);
        }
        self
    }
}

/// The first `count` hashes, in vectors that are filled up with the first hash.
pub(super) fn vectors(count: usize, hash: impl Fn(usize) -> u64) -> impl Iterator<Item = HashVector> {
    (0..count).step_by(HashVector::LENGTH).map(move |start| {
        HashVector(std::array::from_fn(|index| hash(if start + index < count { start + index } else { 0 })))
    })
}

#[inline(always)]
pub(super) fn hash_at(vectors: &[HashVector], index: usize) -> u64 {
    vectors[index / HashVector::LENGTH].0[index % HashVector::LENGTH]
}

/// Runs code that is compiled twice: also with vector multiplication, for the processors that have it.
/// That holds only for what is inlined into `run`.
#[inline(always)]
pub(super) fn with_widest_vectors<T>(run: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512dq") {
        #[target_feature(enable = "avx512dq")]
        fn widely<T>(run: impl FnOnce() -> T) -> T {
            run()
        }
        // SAFETY: the processor has the feature.
        return unsafe { widely(run) };
    }
    run()
}
