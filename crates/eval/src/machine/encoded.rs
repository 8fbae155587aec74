//! The cells of segments that a machine has written, so that it need not decode those again.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::value::{Segment, Value, fingerprint};

/// A queue gives segments back in their order, but other workers take some. So many may be skipped.
const MAX_SKIPPED: usize = 64;

/// Smaller segments are decoded about as fast as they would be found.
const MIN_STATES: u32 = 16;

#[derive(Default)]
pub(super) struct EncodedSegments {
    /// Oldest first, each with a hash of its segment.
    cells: VecDeque<(u128, Box<[Value]>)>,
    bytes: usize,
    /// That of the heap when the cells were made.
    generation: u32,
}

/// Two unrelated hashes, so that a wrong match is far less likely than a collision of fingerprints.
fn hash_of(segment: &Segment) -> u128 {
    let sums = segment.words.iter().zip(0u64..).fold([0u64; 2], |[plain, weighted], (&word, place)| {
        [plain.wrapping_add(word.into()), weighted.wrapping_add(u64::from(word) * (place & 0xffff_ffff))]
    });
    u128::from(FxBuildHasher.hash_one(&segment.words)) << 64 | u128::from(fingerprint::pair(sums[0], sums[1]))
}

impl EncodedSegments {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Keeps the cells, unless all together would take more than `room` bytes.
    pub(super) fn add(&mut self, segment: &Segment, cells: &[Value], generation: u32, room: usize) {
        if generation != self.generation {
            *self = EncodedSegments { generation, ..EncodedSegments::default() };
        }
        if segment.states >= MIN_STATES && self.bytes + size_of_val(cells) <= room {
            self.bytes += size_of_val(cells);
            self.cells.push_back((hash_of(segment), cells.into()));
        }
    }

    /// The cells of the segment, if they are among the oldest. Those before them are dropped.
    pub(super) fn take(&mut self, segment: &Segment, generation: u32) -> Option<Box<[Value]>> {
        (generation == self.generation && segment.states >= MIN_STATES && !self.cells.is_empty())
            .then_some(())?;
        let hash = hash_of(segment);
        let place = self.cells.iter().take(MAX_SKIPPED).position(|entry| entry.0 == hash)?;
        let taken = self.cells.drain(..=place).inspect(|entry| self.bytes -= size_of_val(&*entry.1));
        taken.fold(None, |_, entry| Some(entry.1))
    }
}
