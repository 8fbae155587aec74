//! A batch's part of the graph that liveness is decided on, and of the graph that is dumped.

use std::ops::Range;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use tlacheck_eval::{Changes, Check, EvalError, Machine, Point};

use super::{Batch, Status};
use crate::event::{GraphPart, GraphState, GraphStep};
use crate::liveness::GraphChunk;

type Bits = SmallVec<[u64; 4]>;

impl Batch<'_> {
    /// An error comes with the successor that it is about, if any.
    pub(super) fn add_to_liveness_graph(
        &self,
        machine: &mut Machine,
        parent: usize,
        successors: Range<usize>,
        chunk: &mut GraphChunk,
    ) -> Result<(), (Box<EvalError>, Option<usize>)> {
        let temporal = &self.run.program.temporal;
        let mut state_bits: Bits = smallvec![0; temporal.state_predicates.div_ceil(64)];
        let mut step_bits: Bits = smallvec![0; temporal.step_predicates.div_ceil(64)];
        let point = self.parent(parent);
        let in_state = |error| (Box::new(error), None);
        let fingerprint = machine.fingerprint(point).map_err(in_state)?;
        machine.truths(Check::TemporalState, &mut state_bits).map_err(in_state)?;
        machine.load_next(Point { level: point.level + 1, ..point });
        machine.truths(Check::TemporalStep, &mut step_bits).map_err(in_state)?;
        chunk.add_state(fingerprint, &state_bits, &step_bits);
        for index in successors.filter(|&index| !self.repeats[index] && self.is_in_graph(index)) {
            machine.load_next(self.successor(index));
            machine
                .truths(Check::TemporalStep, &mut step_bits)
                .map_err(|error| (Box::new(error), Some(index)))?;
            chunk.add_step(self.successors.fingerprints[index], &step_bits);
        }
        Ok(())
    }

    /// Whether the step to this successor is in the liveness graph, apart from stuttering.
    #[inline]
    pub(super) fn is_in_graph(&self, index: usize) -> bool {
        self.statuses[index] != Status::Excluded && self.successors.changes(index) != Changes::NONE
    }

    pub(super) fn add_to_graph(
        &self,
        machine: &mut Machine,
        parent: Option<usize>,
        index: usize,
        graph: &mut GraphPart,
    ) {
        let (status, fingerprint, point) =
            (self.statuses[index], self.successors.fingerprints[index], self.successor(index));
        let excluded = status == Status::Excluded;
        if status != Status::Seen {
            graph.states.push(GraphState {
                fingerprint,
                initial: parent.is_none(),
                excluded,
                variables: machine.bindings(point.state),
            });
        }
        if let Some((from, action)) =
            parent.and_then(|parent| machine.fingerprint(self.parent(parent)).ok()).zip(point.action)
        {
            let action = Arc::new(self.run.program.actions[action].label.clone());
            graph.steps.push(GraphStep { from, to: fingerprint, action, excluded });
        }
    }
}
