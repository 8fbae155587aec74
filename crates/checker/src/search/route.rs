//! Two of the stages: routing a batch's fingerprints to their shards, and deduplicating them there.

use tlacheck_eval::Machine;

use super::stages::PendingBatch;
use crate::store::codec::{Decode, Encode};
use crate::store::{Result, SeenSet, Shard, ones, shard_of};

/// What a worker can tell by itself of the states that earlier batches have had.
pub trait KnownStates {
    /// Sets `candidates` to the indexes, in order, of the fingerprints that may be new.
    fn filter(&mut self, fingerprints: &[u64], candidates: &mut Vec<u32>);

    /// Is told the candidates that go to their shards, and may drop repeats among them.
    fn remember(&mut self, _fingerprints: &[u64], _candidates: &mut Vec<u32>) {}
}

impl KnownStates for &SeenSet {
    fn filter(&mut self, fingerprints: &[u64], candidates: &mut Vec<u32>) {
        SeenSet::filter(self, fingerprints, candidates);
    }
}

/// The fingerprints of a batch that may be new, by shard, and within a shard in the batch's order.
pub struct Routed {
    fingerprints: Vec<u64>,
    /// Where each shard's fingerprints start, and where the last end.
    starts: Vec<usize>,
}

impl Routed {
    pub fn of_shard(&self, shard: usize) -> &[u64] {
        &self.fingerprints[self.starts[shard]..self.starts[shard + 1]]
    }
}

/// Which of its fingerprints a shard has found to be new.
#[derive(Clone, Encode, Decode)]
pub struct Answer {
    /// How many the shard had before. The sum over all shards is the id of the batch's first new state.
    known: u64,
    /// A bit for each fingerprint.
    new: Vec<u64>,
}

impl Answer {
    /// Adds the `candidates` among the fingerprints. A shard must get its batches in the order of the jobs.
    pub fn deduplicate(shard: &Shard, fingerprints: &[u64], candidates: &mut Vec<u32>) -> Result<Answer> {
        let known = shard.insert(fingerprints, candidates)?;
        let mut new = vec![0; fingerprints.len().div_ceil(64)];
        candidates.iter().for_each(|&index| insert_bit(&mut new, index));
        Ok(Answer { known, new })
    }
}

impl PendingBatch<'_> {
    /// Routes the successors that are within the constraints, and that may be new.
    pub fn route(&mut self, machine: &mut Machine, shards: usize, known: &mut impl KnownStates) -> Routed {
        self.find_candidates(machine, known);
        let PendingBatch { batch, indexes, routed_indexes, shard_starts, .. } = self;
        let all = &batch.successors.fingerprints;
        let mut starts = vec![0; shards + 1];
        indexes.iter().for_each(|&index| starts[shard_of(all[index as usize], shards) + 1] += 1);
        (0..shards).for_each(|shard| starts[shard + 1] += starts[shard]);

        let (mut fingerprints, mut next) = (vec![0; indexes.len()], starts.clone());
        routed_indexes.resize(indexes.len(), 0);
        for &index in indexes.iter() {
            let place = &mut next[shard_of(all[index as usize], shards)];
            (fingerprints[*place], routed_indexes[*place]) = (all[index as usize], index);
            *place += 1;
        }
        shard_starts.clone_from(&starts);
        Routed { fingerprints, starts }
    }

    /// Takes the answer of every shard, each with the shard's number.
    pub fn accept(&mut self, answers: impl IntoIterator<Item = (usize, Answer)>) {
        let mut is_new = vec![0; self.batch.successors.len().div_ceil(64)];
        self.first_id = 0;
        for (shard, Answer { known, new }) in answers {
            self.first_id += known;
            let asked = &self.routed_indexes[self.shard_starts[shard]..];
            for (bits, asked) in new.into_iter().zip(asked.chunks(64)) {
                ones(bits).for_each(|offset| insert_bit(&mut is_new, asked[offset]));
            }
        }
        self.indexes.clear();
        for (first, bits) in (0..).step_by(64).zip(is_new) {
            self.indexes.extend(ones(bits).map(|offset| first + offset as u32));
        }
    }

    /// Both stages at once, where there is one worker and one shard.
    pub(super) fn deduplicate_alone(&mut self, machine: &mut Machine, mut seen: &SeenSet) -> Result<()> {
        self.find_candidates(machine, &mut seen);
        self.first_id = seen.shards[0].insert(&self.batch.successors.fingerprints, &mut self.indexes)?;
        Ok(())
    }

    fn find_candidates(&mut self, machine: &mut Machine, known: &mut impl KnownStates) {
        self.batch
            .find_candidates(machine, &mut self.indexes, |all, candidates| known.filter(all, candidates));
        known.remember(&self.batch.successors.fingerprints, &mut self.indexes);
    }
}

#[inline]
fn insert_bit(set: &mut [u64], index: u32) {
    set[index as usize / 64] |= 1 << (index % 64);
}
