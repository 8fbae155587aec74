//! A run of consecutive states and their steps, packed by one worker.

use std::sync::Arc;

use super::labels::{ChunkLabels, Layout};
use super::plan::Plan;
use super::targets::spread;
use crate::store::codec::{Decode, Encode};

const RECENT_BITS: u32 = 9;

/// What a [`GraphChunk`] held, ready to be sent and to be appended to the graph.
#[derive(Encode, Decode)]
pub(crate) struct PackedChunk {
    pub(super) first_steps: Vec<usize>,
    pub(super) state_numbers: Vec<u32>,
    pub(super) state_rows: Vec<u64>,
    pub(super) targets: Vec<u64>,
    pub(super) step_numbers: Vec<u32>,
    pub(super) step_rows: Vec<u64>,
}

/// Fill it, and then pack it.
pub(crate) struct GraphChunk {
    plan: Arc<Plan>,
    /// For each state, the place of its first step, which is its stuttering step.
    first_steps: Vec<usize>,
    state_numbers: Vec<u32>,
    state_labels: ChunkLabels,
    targets: Vec<u64>,
    step_numbers: Vec<u32>,
    step_labels: ChunkLabels,
    /// The bits of a step's label: the step's own, then those of its state that conditions read.
    label_bits: Vec<u64>,
    /// Places of steps, by hash. A repeated step that this misses costs only its space.
    recent: Box<[u32; 1 << RECENT_BITS]>,
}

pub(super) fn state_layout(plan: &Plan) -> Layout {
    Layout { conditions: plan.conditions.words(), bits: plan.state_words() }
}

pub(super) fn step_layout(plan: &Plan) -> Layout {
    Layout { conditions: plan.conditions.words(), bits: plan.step_words() + plan.read_by_steps.len() }
}

impl GraphChunk {
    pub(crate) fn new(plan: &Arc<Plan>) -> GraphChunk {
        GraphChunk {
            plan: plan.clone(),
            first_steps: Vec::new(),
            state_numbers: Vec::new(),
            state_labels: ChunkLabels::new(state_layout(plan)),
            targets: Vec::new(),
            step_numbers: Vec::new(),
            step_labels: ChunkLabels::new(step_layout(plan)),
            label_bits: vec![0; step_layout(plan).bits],
            recent: Box::new([0; 1 << RECENT_BITS]),
        }
    }

    /// Starts the state with the next id. The bits have [`Plan::state_words`] and
    /// [`Plan::step_words`] words.
    pub(crate) fn add_state(&mut self, fingerprint: u64, state_bits: &[u64], stuttering_bits: &[u64]) {
        let plan = &*self.plan;
        let number = self.state_labels.number(state_bits, |set| plan.conditions.mark_state(state_bits, set));
        self.state_numbers.push(number);
        self.first_steps.push(self.targets.len());
        let read = state_bits.iter().zip(&plan.read_by_steps).map(|(bits, read)| bits & read);
        self.label_bits[plan.step_words()..].iter_mut().zip(read).for_each(|(word, bits)| *word = bits);
        self.add_step(fingerprint, stuttering_bits);
    }

    /// Adds a step from the last state to the one with this fingerprint. Steps may be repeated.
    pub(crate) fn add_step(&mut self, target: u64, step_bits: &[u64]) {
        let (plan, step_words) = (&*self.plan, self.plan.step_words());
        self.label_bits[..step_words].copy_from_slice(step_bits);
        let state_bits = &self.label_bits[step_words..];
        let mark = |set: &mut [u64]| plan.conditions.mark_step(state_bits, step_bits, set);
        let number = self.step_labels.number(&self.label_bits, mark);

        let first = *self.first_steps.last().expect("a step follows its state");
        let recent = &mut self.recent[(spread(target ^ u64::from(number)) >> (64 - RECENT_BITS)) as usize];
        let place = *recent as usize;
        let is_repeated =
            place >= first && self.targets.get(place) == Some(&target) && self.step_numbers[place] == number;
        if !is_repeated {
            *recent = self.targets.len() as u32;
            self.targets.push(target);
            self.step_numbers.push(number);
        }
    }

    /// Leaves the chunk empty.
    pub(crate) fn pack(&mut self) -> PackedChunk {
        PackedChunk {
            first_steps: std::mem::take(&mut self.first_steps),
            state_numbers: std::mem::take(&mut self.state_numbers),
            state_rows: self.state_labels.take_rows(),
            targets: std::mem::take(&mut self.targets),
            step_numbers: std::mem::take(&mut self.step_numbers),
            step_rows: self.step_labels.take_rows(),
        }
    }
}
