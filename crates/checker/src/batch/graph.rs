//! A batch's part of the graph that liveness is decided on, and of the graph that is dumped.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use tlacheck_eval::{BehaviorPoint, Changes, Check, EvalError, Machine, Permutation};

use super::{Batch, SuccessorStatus};
use crate::event::{GraphPart, GraphState, GraphStep};
use crate::liveness::{Frames, GraphChunk, join_bits};

type Bits = SmallVec<[u64; 4]>;

/// Where it matters, the temporal predicates of initial states as they were when those were found.
/// All batches of a worker share them.
pub(crate) type InitialTruths = Rc<RefCell<FxHashMap<u64, Bits>>>;

/// Any more initial states are read only when they are expanded.
const MAX_INITIAL_TRUTHS: usize = 1 << 16;

fn framed(bits: &[u64], frame: &Permutation) -> Bits {
    bits.iter().copied().chain(Frames::pack(frame)).collect()
}

impl Batch<'_> {
    /// An error comes with the successor that it is about, if any.
    pub(super) fn add_to_liveness_graph(
        &self,
        machine: &mut Machine,
        parent: usize,
        successors: Range<usize>,
        chunk: &mut GraphChunk,
    ) -> Result<(), (Box<EvalError>, Option<usize>)> {
        let point = self.parent(parent);
        let in_state = |error| (Box::new(error), None);
        machine.load(point);
        let mut state_bits = self.state_truths(machine).map_err(in_state)?;
        let stuttering_bits = self.step_truths(machine, point, point).map_err(in_state)?;
        if self.run.reads_on_arrival {
            let count = self.run.program.temporal.state_predicates;
            let fingerprint = machine.fingerprint(point).map_err(in_state)?;
            let when_found = self.initial_truths.borrow_mut().remove(&fingerprint);
            state_bits =
                join_bits(&state_bits, count, when_found.as_ref().unwrap_or(&state_bits), count).into();
        }
        self.add_graph_state(machine, parent, [&state_bits, &stuttering_bits], chunk).map_err(in_state)?;
        for index in successors.filter(|&index| !self.repeats[index] && self.is_in_graph(index)) {
            let step_bits = self.step_truths(machine, self.parent(parent), self.successor(index));
            step_bits
                .and_then(|bits| self.add_graph_step(machine, (parent, index), &bits, chunk))
                .map_err(|error| (Box::new(error), Some(index)))?;
        }
        Ok(())
    }

    fn has_frames(&self) -> bool {
        self.run.reduction.plan.is_some()
    }

    /// The parent is loaded afterwards.
    #[inline]
    pub(super) fn add_graph_state(
        &self,
        machine: &mut Machine,
        parent: usize,
        [state_bits, stuttering_bits]: [&[u64]; 2],
        chunk: &mut GraphChunk,
    ) -> Result<(), EvalError> {
        if !self.has_frames() {
            chunk.add_state(machine.fingerprint(self.parent(parent))?, state_bits, stuttering_bits);
            return Ok(());
        }
        let (fingerprint, frame) = machine.representative(self.parent(parent))?;
        chunk.add_state(fingerprint, &framed(state_bits, &frame), &framed(stuttering_bits, &frame));
        Ok(())
    }

    /// The parent stays loaded.
    #[inline]
    pub(super) fn add_graph_step(
        &self,
        machine: &mut Machine,
        (parent, successor): (usize, usize),
        bits: &[u64],
        chunk: &mut GraphChunk,
    ) -> Result<(), EvalError> {
        if !self.has_frames() {
            chunk.add_step(self.successors.fingerprints[successor], bits);
            return Ok(());
        }
        let (fingerprint, frame) = machine.representative(self.successor(successor))?;
        machine.load(self.parent(parent));
        chunk.add_step(fingerprint, &framed(bits, &frame));
        Ok(())
    }

    /// For an initial state, which is loaded. An error comes up again when the state is expanded.
    pub(super) fn note_initial_truths(&self, machine: &mut Machine, index: usize) {
        if self.run.reads_on_arrival
            && self.initial_truths.borrow().len() < MAX_INITIAL_TRUTHS
            && let Ok(bits) = self.state_truths(machine)
        {
            self.initial_truths.borrow_mut().insert(self.successors.fingerprints[index], bits);
        }
    }

    fn state_truths(&self, machine: &mut Machine) -> Result<Bits, EvalError> {
        let mut bits: Bits = smallvec![0; self.run.program.temporal.state_predicates.div_ceil(64)];
        machine.truths(Check::TemporalState, &mut bits).map(|()| bits)
    }

    /// The state `from` is loaded before and after.
    fn step_truths(
        &self,
        machine: &mut Machine,
        from: BehaviorPoint<'_>,
        to: BehaviorPoint<'_>,
    ) -> Result<Bits, EvalError> {
        let temporal = &self.run.program.temporal;
        let mut bits: Bits = smallvec![0; temporal.step_predicates.div_ceil(64)];
        machine.load_next(BehaviorPoint { level: from.level + 1, ..to });
        machine.truths(Check::TemporalStep, &mut bits)?;
        if self.run.reads_on_arrival {
            machine.load(to);
            let on_arrival = self.state_truths(machine)?;
            machine.load(from);
            bits = join_bits(&bits, temporal.step_predicates, &on_arrival, temporal.state_predicates).into();
        }
        Ok(bits)
    }

    /// Whether the step to this successor is in the liveness graph, apart from stuttering.
    #[inline]
    pub(super) fn is_in_graph(&self, index: usize) -> bool {
        self.statuses[index] != SuccessorStatus::Excluded && self.successors.changes(index) != Changes::NONE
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
        let excluded = status == SuccessorStatus::Excluded;
        if status != SuccessorStatus::Seen {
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
