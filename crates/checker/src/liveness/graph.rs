//! The stored graph of the states that have been expanded.

use std::sync::Arc;

use super::chunk::{PackedChunk, state_layout, step_layout};
use super::decide::{self, Violation};
use super::error::{GraphError, Result, narrow};
use super::labels::Labels;
use super::plan::Plan;
use super::targets::Targets;
use super::view::View;
use crate::store::{Checkpoint, Column, Storage};

/// States get the ids 0, 1, 2... as they are appended. No fingerprint comes twice, and each
/// state is an initial one or the target of a step from an earlier one. The initial states come
/// first, or else are listed.
pub(crate) struct Graph {
    plan: Arc<Plan>,
    storage: Storage,
    /// The digest of the plan, on which the meaning of the labels depends.
    digest: Column<u64>,
    listed_initial: Column<u32>,
    first_steps: Column<u64>,
    fingerprints: Column<u64>,
    state_labels: Labels,
    step_labels: Labels,
    targets: Targets,
    /// How many threads may decide it. That changes no answer.
    pub(crate) threads: usize,
}

impl Graph {
    /// The graph is empty in a new run, and as it was saved in a recovered one.
    pub(crate) fn open(storage: &Storage, plan: &Arc<Plan>) -> Result<Graph> {
        let mut digest = Column::open(storage, "graph-plan")?;
        if digest.is_empty() {
            digest.push(plan.digest)?;
        } else if digest.as_slice()? != [plan.digest] {
            return Err(GraphError::OtherPlan);
        }
        Ok(Graph {
            plan: plan.clone(),
            storage: storage.clone(),
            digest,
            listed_initial: Column::open(storage, "graph-initial")?,
            first_steps: Column::open(storage, "graph-first-steps")?,
            fingerprints: Column::open(storage, "graph-targets")?,
            state_labels: Labels::open(storage, "graph-state", state_layout(plan))?,
            step_labels: Labels::open(storage, "graph-step", step_layout(plan))?,
            targets: Targets::new(storage)?,
            threads: 1,
        })
    }

    pub(crate) fn states(&self) -> u64 {
        self.first_steps.len() as u64
    }

    pub(crate) fn append(&mut self, chunk: &PackedChunk) -> Result<()> {
        narrow(self.first_steps.len() + chunk.first_steps.len(), "states")?;
        for first_step in &chunk.first_steps {
            self.first_steps.push((self.fingerprints.len() + first_step) as u64)?;
        }
        self.fingerprints.extend_from_slice(&chunk.targets)?;
        self.state_labels.append(&chunk.state_rows, &chunk.state_numbers)?;
        self.step_labels.append(&chunk.step_rows, &chunk.step_numbers)
    }

    /// Says that the last `count` states are initial ones.
    pub(crate) fn list_as_initial(&mut self, count: u64) -> Result<()> {
        Ok((self.states() - count..self.states()).try_for_each(|id| self.listed_initial.push(id as u32))?)
    }

    pub(crate) fn fingerprint(&mut self, id: u64) -> Result<u64> {
        let first_step = self.first_steps.as_slice()?[id as usize];
        Ok(self.fingerprints.as_slice()?[first_step as usize])
    }

    pub(crate) fn save(&mut self, checkpoint: &mut Checkpoint) -> Result<()> {
        for column in [&mut self.digest, &mut self.first_steps, &mut self.fingerprints] {
            column.save(checkpoint)?;
        }
        self.listed_initial.save(checkpoint)?;
        self.state_labels.save(checkpoint)?;
        self.step_labels.save(checkpoint)
    }

    /// Looks for a fair behavior that violates a property, among the states appended so far.
    ///
    /// Steps to other states are left out, so a violation is real however much is still missing.
    pub(crate) fn check(&mut self, initial_states: u64) -> Result<Option<Violation>> {
        let threads = self.threads;
        decide::find_violation(&self.view(initial_states)?, threads)
    }

    /// Whether the states appended so far have any fair behavior. If not, every property holds.
    pub(crate) fn has_fair_behavior(&mut self, initial_states: u64) -> Result<bool> {
        if self.plan.temporal.fairness.is_empty() {
            return Ok(self.states() > 0);
        }
        decide::has_fair_behavior(&self.view(initial_states)?)
    }

    /// Whether every step leads to a state of the graph. Only then is a check without a violation
    /// a proof.
    pub(crate) fn is_complete(&mut self) -> Result<bool> {
        self.targets.resolve(self.first_steps.as_slice()?, self.fingerprints.as_slice()?, self.threads)?;
        Ok(self.targets.are_all_expanded())
    }

    fn view(&mut self, initial_states: u64) -> Result<View<'_>> {
        let initial_states = self.states().min(initial_states) as usize;
        let first_steps = self.first_steps.as_slice()?;
        Ok(View {
            plan: &self.plan,
            storage: &self.storage,
            initial_states,
            listed_initial: self.listed_initial.as_slice()?,
            first_steps,
            targets: self.targets.resolve(first_steps, self.fingerprints.as_slice()?, self.threads)?,
            state_labels: self.state_labels.view()?,
            step_labels: self.step_labels.view()?,
        })
    }
}
