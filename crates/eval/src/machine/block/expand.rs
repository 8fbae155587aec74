//! The successors of a block of states, and the initial states of a block of parts.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::action::has_code;
use super::code::Values;
use super::slot::load;
use super::step::{Output, Step};
use crate::Value;
use crate::ir::ActId;
use crate::machine::lanes::{Lanes, Scratch};
use crate::machine::{Changes, Machine, Successors};
use crate::plan::Context;
use crate::value::Outcome;

/// A block may have this many times the successors that its caller wants at a time.
const MAX_CHUNKS: usize = 2;

/// The chain of each action.
pub(super) type Steps = [Step];

impl Machine {
    /// Appends the successors of the first few of `states`, in order, and calls `done` for each of
    /// those with where its successors end. Says false, and does nothing, if the first state is
    /// for [`Machine::expand`]. `chunk` is how many successors the caller wants at a time.
    pub fn expand_block(
        &mut self,
        states: &[Value],
        chunk: usize,
        out: &mut Successors,
        done: impl FnMut(usize),
    ) -> bool {
        let Some(actions) = self.block_actions() else { return false };
        let width = self.program.layout.variables;
        let Some(count) = self.blocks.stride.take(states.len() / width) else { return false };
        let state = |lane: usize| &states[lane * width..][..width];
        self.load_block(count, state);
        for lane in 0..count {
            self.terms.split(&mut self.heap, lane, state(lane));
            self.blocks.staging.set_parent(lane, &states[lane * width..]);
        }
        let ends = self.generate_block(&actions, count, chunk, out, |_| Ok(()));
        ends.map(|ends| ends.into_iter().take(count).for_each(done)).is_some()
    }

    /// Appends the initial states of the first few of `parts`, and returns how many parts those are.
    /// A caller with a small `chunk` wants no state to be made ahead.
    pub(in crate::machine) fn initial_block(
        &mut self,
        parts: Range<u64>,
        chunk: usize,
        out: &mut Successors,
    ) -> Option<u64> {
        if chunk < Lanes::COUNT {
            return None;
        }
        let rest = self.block_init()?;
        let count = self.blocks.stride.take((parts.end - parts.start).min(Lanes::COUNT as u64) as usize)?;
        let nothing = vec![Value::default(); self.program.layout.variables];
        self.load_block(count, |_| &nothing);
        self.terms.clear(count);
        (0..count).for_each(|lane| self.blocks.staging.set_parent(lane, &nothing));
        let program = Arc::clone(&self.program);
        let choose = |this: &mut Machine| {
            let mut period = 1;
            for &(slot, set, size) in program.init.iter().flat_map(|init| &init.choices).rev() {
                let (slot, lanes) = (this.slot_column(slot), Lanes::leading(count));
                slot.bind(lanes).try_fill(lanes, |lane| {
                    this.element_at(set, (parts.start + lane as u64) / period % size)
                })?;
                period *= size;
            }
            Ok(())
        };
        self.generate_block(&rest, count, chunk, out, choose).map(|_| count as u64)
    }

    /// Returns where the successors of each lane end.
    fn generate_block(
        &mut self,
        actions: &Steps,
        count: usize,
        chunk: usize,
        out: &mut Successors,
        prepare: impl FnOnce(&mut Machine) -> Outcome<()>,
    ) -> Option<[usize; Lanes::COUNT]> {
        let (first, counts) = (out.len(), self.counts.clone());
        self.blocks.loaded.next.iter().for_each(|slot| slot.unset());
        self.blocks.staging.begin(chunk.saturating_mul(MAX_CHUNKS));
        std::mem::swap(&mut self.out, out);
        let ends = self.attempt_block(|this| {
            prepare(this)?;
            for (action, step) in (0..).zip(actions) {
                this.blocks.staging.action = action;
                step.run(this, Lanes::leading(count), &|this, _| Err(this.give_up()))?;
            }
            let ends = this.blocks.staging.sort_into(&mut this.out);
            this.apply_block_view(first).map(|()| ends)
        });
        std::mem::swap(&mut self.out, out);
        if ends.is_none() {
            out.truncate(first);
            self.counts = counts;
            self.blocks.stride.note_failure();
        }
        ends
    }

    /// Replaces the fingerprints from `first` on with those of the view, if there is one.
    fn apply_block_view(&mut self, first: usize) -> Outcome<()> {
        let Some(view) = self.block_view() else { return Ok(()) };
        let (width, loaded, scratch) =
            (self.program.layout.variables, Rc::clone(&self.blocks.loaded), Scratch::new());
        for start in (first..self.out.len()).step_by(Lanes::COUNT) {
            let lanes = Lanes::leading((self.out.len() - start).min(Lanes::COUNT));
            self.blocks.epoch += 1;
            load(&loaded.current, Changes::ALL, lanes.len(), |lane| self.out.state(start + lane, width));
            let views = view.get(self, lanes, &scratch)?;
            lanes.try_for_each(|lane| {
                if self.heap.holds_symbolic(views.get(lane)) {
                    return Err(self.give_up());
                }
                self.out.fingerprints[start + lane] = self.terms.of_view(&mut self.heap, views.get(lane));
                Ok(())
            })?;
        }
        Ok(())
    }

    fn block_view(&mut self) -> Option<Values> {
        let view = self.program.view?;
        Some(self.blocks.view.clone().unwrap_or_else(|| {
            let values = self.normal_values(view, None);
            self.blocks.view.insert(values).clone()
        }))
    }

    #[inline]
    pub(super) fn block_actions(&mut self) -> Option<Rc<Steps>> {
        if self.blocks.actions.is_none() {
            let acts: Vec<ActId> = self.program.actions.iter().map(|action| action.act).collect();
            self.blocks.actions = Some(self.chains(&acts, &Context::of_next(&self.program)));
        }
        self.blocks.actions.clone().flatten()
    }

    fn block_init(&mut self) -> Option<Rc<Steps>> {
        if self.blocks.init.is_none() {
            let rest = self.program.init.as_ref()?.rest;
            self.blocks.init = Some(self.chains(&[rest], &Context::of_init(&self.program)));
        }
        self.blocks.init.clone().flatten()
    }

    #[cold]
    fn chains(&mut self, acts: &[ActId], context: &Context) -> Option<Rc<Steps>> {
        let program = Arc::clone(&self.program);
        let ir = &program.ir;
        let is_possible = self.blocks.is_allowed
            && program.view.is_none_or(|view| program.reads_variables_alone(&ir[view].inputs))
            && acts.iter().all(|&act| program.reads_variables_alone(&ir[act].inputs) && has_code(ir, act));
        let next = program.layout.next_slots().zip(&self.blocks.loaded.next).enumerate();
        let emit = Step::Emit(
            next.map(|(variable, (slot, values))| Output { variable, slot, values: Rc::clone(values) })
                .collect(),
        );
        let chain = |&act: &ActId| {
            self.block_step(act, context, emit.keeping(&ir[act].only_kept(ir)).unwrap_or_default())
        };
        is_possible.then(|| acts.iter().map(chain).collect())
    }
}
