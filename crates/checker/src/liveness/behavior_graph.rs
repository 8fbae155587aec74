//! One simulated behavior, checked as a small graph in memory.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chunk::GraphChunk;
use super::decide::Violation;
use super::error::Result;
use super::graph::Graph;
use super::plan::Plan;
use crate::store::{Budget, Storage};

/// States and steps in turn, starting and ending with a state. States with the same fingerprint
/// are one state of the graph, so the walk has a loop wherever it comes back.
pub(crate) struct BehaviorGraph {
    plan: Arc<Plan>,
    fingerprints: Vec<u64>,
    state_bits: Vec<u64>,
    stuttering_bits: Vec<u64>,
    step_bits: Vec<u64>,
    chunk: GraphChunk,
    /// Its budget has no end, so it never touches a disk.
    storage: Storage,
}

impl BehaviorGraph {
    pub(crate) fn new(plan: &Arc<Plan>) -> BehaviorGraph {
        BehaviorGraph {
            plan: plan.clone(),
            fingerprints: Vec::new(),
            state_bits: Vec::new(),
            stuttering_bits: Vec::new(),
            step_bits: Vec::new(),
            chunk: GraphChunk::new(plan),
            storage: Storage::new(Path::new(""), Budget::new(Some(u64::MAX), 1)),
        }
    }

    pub(crate) fn add_state(&mut self, fingerprint: u64, state_bits: &[u64], stuttering_bits: &[u64]) {
        self.fingerprints.push(fingerprint);
        self.state_bits.extend_from_slice(state_bits);
        self.stuttering_bits.extend_from_slice(stuttering_bits);
    }

    /// Adds the step from the last state to the one that is added next.
    pub(crate) fn add_step(&mut self, step_bits: &[u64]) {
        self.step_bits.extend_from_slice(step_bits);
    }

    pub(crate) fn clear(&mut self) {
        self.fingerprints.clear();
        self.state_bits.clear();
        self.stuttering_bits.clear();
        self.step_bits.clear();
    }

    /// The id of a state in the lasso is the place in the walk where it first occurs.
    pub(crate) fn check(&mut self) -> Result<Option<Violation>> {
        let first_places = self.fill_chunk();
        let mut graph = Graph::open(&self.storage, &self.plan)?;
        graph.append(&self.chunk.pack())?;
        let mut violation = graph.check(1)?;
        for position in violation.iter_mut().flat_map(|violation| &mut violation.lasso.positions) {
            position.state = first_places[position.state as usize] as u64;
        }
        Ok(violation)
    }

    /// Returns the first place of each distinct state.
    fn fill_chunk(&mut self) -> Vec<usize> {
        let mut firsts = FxHashMap::default();
        let first_and_own = |(place, fingerprint)| (*firsts.entry(fingerprint).or_insert(place), place);
        let mut places: Vec<(usize, usize)> =
            self.fingerprints.iter().enumerate().map(first_and_own).collect();
        places.sort_unstable();

        let (state_words, step_words) = (self.plan.state_words(), self.plan.step_words());
        let mut first_places = Vec::new();
        for (first, place) in places {
            if place == first {
                first_places.push(place);
                let state_bits = row(&self.state_bits, state_words, place);
                let stuttering_bits = row(&self.stuttering_bits, step_words, place);
                self.chunk.add_state(self.fingerprints[place], state_bits, stuttering_bits);
            }
            if let Some(&target) = self.fingerprints.get(place + 1) {
                self.chunk.add_step(target, row(&self.step_bits, step_words, place));
            }
        }
        first_places
    }
}

fn row(rows: &[u64], width: usize, index: usize) -> &[u64] {
    &rows[index * width..][..width]
}
