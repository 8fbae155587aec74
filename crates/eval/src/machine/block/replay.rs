//! Caches of branching actions for a block: their steps are recorded once for the values that they read.

use std::cell::RefCell;
use std::rc::Rc;

use super::BlockGenerator;
use super::action_code::{BlockActionCode, BlockContinuation};
use super::limits::abandon_block;
use super::slot::SlotColumn;
use crate::Value;
use crate::ir::{ActId, InputPath};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::plan::{ActionContext, ReplayPlan, for_key_length};
use crate::value::EvalResult;

/// The most words that the recordings of one block may take.
const MAX_RECORDED_WORDS: usize = 1 << 20;

/// A recording is the number of steps, and then the outputs of each.
struct BlockReplay {
    body: BlockActionCode,
    outputs: Vec<Rc<SlotColumn>>,
    /// What follows the body, and what follows a replayed step, which has yet to keep variables.
    after_body: BlockActionCode,
    after_replay: BlockActionCode,
    /// The steps that are being recorded, each as its lane and its outputs.
    pending: RefCell<Vec<Value>>,
}

impl BlockReplay {
    /// Writes where the recording of each lane starts.
    fn record(&self, machine: &mut Machine, lanes: Lanes, starts: &LaneColumn) -> EvalResult<()> {
        self.pending.borrow_mut().clear();
        self.body.run(machine, lanes, &|machine, lanes| {
            let mut pending = self.pending.borrow_mut();
            if pending.len() > MAX_RECORDED_WORDS || self.outputs.iter().any(|output| output.is_unset()) {
                return Err(abandon_block(machine));
            }
            lanes.for_each(|lane| {
                pending.push(Value::from_bits(lane as u32));
                pending.extend(self.outputs.iter().map(|output| output.column.get(lane)));
            });
            Ok(Lanes::NONE)
        })?;
        let (pending, width) = (self.pending.borrow(), self.outputs.len());
        let steps = || pending.chunks_exact(1 + width).map(|step| (step[0].bits() as usize, &step[1..]));
        let (mut counts, mut ends) = ([0; Lanes::COUNT], [0; Lanes::COUNT]);
        steps().for_each(|(lane, _)| counts[lane] += 1);
        let recorded = &mut machine.caches.recorded;
        lanes.for_each(|lane| {
            starts.set(lane, Value::from_bits(recorded.len() as u32));
            recorded.push(Value::from_bits(counts[lane] as u32));
            ends[lane] = recorded.len();
            recorded.resize(recorded.len() + counts[lane] * width, Value::UNSET);
        });
        for (lane, outputs) in steps() {
            recorded[ends[lane]..][..width].copy_from_slice(outputs);
            ends[lane] += width;
        }
        Ok(())
    }

    /// Takes the first step of every lane, then the second, and so on.
    fn replay(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        starts: &LaneColumn,
        then: BlockContinuation<'_>,
    ) -> EvalResult<Lanes> {
        let start = |lane: usize| starts.get(lane).bits() as usize;
        let mut open = lanes.filter(|lane| machine.caches.recorded[start(lane)].bits() > 0);
        let (mut stopped, mut step) = (Lanes::NONE, 0);
        while !open.is_empty() {
            self.outputs.iter().for_each(|output| _ = output.bind(open));
            let unfinished = open.filter(|lane| {
                let recording = &machine.caches.recorded[start(lane)..];
                let values = &recording[1 + step * self.outputs.len()..];
                self.outputs.iter().zip(values).for_each(|(output, &value)| output.column.set(lane, value));
                recording[0].bits() as usize > step + 1
            });
            let outcome = self.after_replay.run(machine, open, then);
            self.outputs.iter().for_each(|output| output.unset());
            stopped |= outcome?;
            (open, step) = (unfinished - stopped, step + 1);
        }
        Ok(stopped)
    }
}

impl BlockGenerator<'_> {
    /// The step of an action, behind a cache if it can have one that may pay.
    pub(super) fn block_replay(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let ir = &self.program.ir;
        // All lanes must have the same slots assigned, whichever way each has taken.
        let is_uniform = |plan: &ReplayPlan| plan.outputs.iter().all(|slot| ir[id].must.contains(slot));
        let Some(plan) = ReplayPlan::of(ir, &ir[id], context).filter(is_uniform) else {
            return self.direct_block_step(id, context, next);
        };
        let replay = BlockReplay {
            body: self.direct_block_step(
                id,
                &ActionContext { key: Some(plan.key.clone()), ..context.clone() },
                BlockActionCode::End,
            ),
            outputs: self.slot_columns(&plan.outputs),
            after_replay: self.block_keep(&plan.kept, context, next.clone()),
            after_body: next,
            pending: RefCell::default(),
        };
        for_key_length!(plan.key.len(), self.replaying_block(&plan.key, replay))
    }

    fn replaying_block<const K: usize>(&mut self, key: &[InputPath], replay: BlockReplay) -> BlockActionCode {
        let memo = self.memo::<K>(key, None);
        BlockActionCode::new(move |machine, lanes, then| {
            let after_body = |machine: &mut Machine, lanes| replay.after_body.run(machine, lanes, then);
            if memo.is_bypassed(lanes) {
                return replay.body.run(machine, lanes, &after_body);
            }
            let starts = LaneColumn::default();
            let rest = memo
                .look_up(machine, lanes, &starts, |machine, lanes| replay.record(machine, lanes, &starts))?;
            let stopped = replay.replay(machine, lanes - rest, &starts, then)?;
            Ok(stopped | replay.body.run(machine, rest, &after_body)?)
        })
    }
}
