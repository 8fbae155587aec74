//! Temporal properties on one behavior, which has a loop wherever it comes back to a state.

use std::sync::Arc;

use tlacheck_eval::{BehaviorPoint, Check, EvalError, Machine, Program};

use super::report::Witness;
use crate::event::Problem;
use crate::liveness::{BehaviorGraph, GraphError, Plan, Violation};
use crate::trace::BehaviorState;
use crate::unfold::unfold;

/// About what a state takes in the walk and in its graph, apart from its bits.
const BYTES_PER_STATE: usize = 128;

/// Follows a behavior, leaving out its stuttering steps.
pub(super) struct TemporalMonitor {
    walk: BehaviorGraph,
    /// For each state of the walk, its hash and its index in the behavior.
    places: Vec<(u64, usize)>,
    state_bits: Vec<u64>,
    step_bits: Vec<u64>,
}

impl TemporalMonitor {
    pub(super) fn new(program: &Program, plan: &Arc<Plan>) -> TemporalMonitor {
        TemporalMonitor {
            walk: BehaviorGraph::new(plan),
            places: Vec::new(),
            state_bits: vec![0; program.temporal.state_predicates.div_ceil(64)],
            step_bits: vec![0; program.temporal.step_predicates.div_ceil(64)],
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.places.len() * (BYTES_PER_STATE + 16 * (self.state_bits.len() + 2 * self.step_bits.len()))
    }

    /// Without `from`, a new behavior starts.
    pub(super) fn add(
        &mut self,
        machine: &mut Machine,
        from: Option<BehaviorPoint<'_>>,
        to: BehaviorPoint<'_>,
    ) -> Result<(), EvalError> {
        match from {
            None => {
                self.walk.clear();
                self.places.clear();
            }
            Some(from) if from.state == to.state => return Ok(()),
            Some(from) => {
                machine.load(from);
                machine.load_next(to);
                machine.truths(Check::TemporalStep, &mut self.step_bits)?;
                self.walk.add_step(&self.step_bits);
            }
        }
        machine.load(to);
        machine.truths(Check::TemporalState, &mut self.state_bits)?;
        machine.load_next(BehaviorPoint { level: to.level + 1, ..to });
        machine.truths(Check::TemporalStep, &mut self.step_bits)?;
        let hash = exact_hash(machine, to);
        self.walk.add_state(hash, &self.state_bits, &self.step_bits);
        self.places.push((hash, to.level as usize - 1));
        Ok(())
    }

    pub(super) fn check(&mut self) -> Result<Option<Violation>, GraphError> {
        self.walk.check()
    }

    /// The lasso of a violation, put together from the states and steps of the behavior.
    pub(super) fn witness(
        &self,
        program: &Program,
        violation: Violation,
        visits: &[BehaviorState],
    ) -> Witness {
        let steps: rustc_hash::FxHashMap<(u64, u64), usize> =
            self.places.windows(2).map(|pair| ((pair[0].0, pair[1].0), pair[1].1)).collect();
        let (positions, loop_start) = (&violation.lasso.positions, violation.lasso.loop_start);
        let hash = |index: usize| self.places[positions[index].state as usize].0;
        let step = |index: usize| {
            let next = if index + 1 == positions.len() { loop_start } else { index + 1 };
            steps.get(&(hash(index), hash(next))).map(|&reached| visits[reached].clone())
        };
        let (behavior, ending) = unfold(program, &violation.lasso, visits[0].clone(), step);
        Witness { problem: Problem::Temporal { names: violation.names }, behavior, ending }
    }
}

/// A fingerprint would merge states under a symmetry or a view, and so make loops that are not real.
fn exact_hash(machine: &mut Machine, point: BehaviorPoint<'_>) -> u64 {
    point.state.iter().fold(0, |hash, &value| super::mix(hash ^ machine.hash(value)))
}
