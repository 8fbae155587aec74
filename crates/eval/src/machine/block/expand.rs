//! The successors of a block of states, and the initial states of a block of parts.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::BlockGenerator;
use super::action::has_code;
use super::action_code::BlockActionCode;
use super::code::BlockValueCode;
use super::limits::{abandon_block, attempt_block};
use super::orbits::finish_successors;
use super::slot::load;
use super::staging::NextVariable;
use crate::Value;
use crate::ir::ActId;
use crate::machine::Machine;
use crate::machine::lanes::{Lanes, ScratchColumn};
use crate::machine::successors::{Changes, Successors};
use crate::plan::ActionContext;
use crate::value::EvalResult;

/// A block may have this many times the successors that its caller wants at a time.
const MAX_CHUNKS: usize = 2;

/// The code of each action.
pub(super) type BlockActions = [BlockAction];

pub(super) enum BlockAction {
    Chain(BlockActionCode),
    /// It has the same steps as the earlier action with this number.
    Repeat(usize),
}

impl BlockGenerator<'_> {
    fn block_view(&mut self) -> Option<BlockValueCode> {
        let view = self.program.evaluated_view()?;
        Some(self.blocks.view.clone().unwrap_or_else(|| {
            let values = self.normal_values(view, None);
            self.blocks.view.insert(values).clone()
        }))
    }

    fn block_init(&mut self) -> Option<Rc<BlockActions>> {
        if self.blocks.init.is_none() {
            let rest = self.program.init.as_ref()?.rest;
            self.blocks.init = Some(self.chains(&[rest], &ActionContext::of_init(self.program)));
        }
        self.blocks.init.clone().flatten()
    }

    #[cold]
    fn chains(&mut self, acts: &[ActId], context: &ActionContext) -> Option<Rc<BlockActions>> {
        let program = self.program;
        let ir = &program.ir;
        let is_possible = self.blocks.is_allowed
            && program.evaluated_view().is_none_or(|view| program.reads_variables_alone(&ir[view].inputs))
            && acts.iter().all(|&act| program.reads_states_alone(&ir[act].inputs) && has_code(ir, act));
        let next = program.layout.next_slots().zip(&self.blocks.loaded.next).enumerate();
        let emit = BlockActionCode::Emit(
            next.map(|(variable, (slot, values))| NextVariable { variable, slot, values: Rc::clone(values) })
                .collect(),
        );
        let mut firsts: FxHashMap<ActId, usize> = FxHashMap::default();
        let chain = |(number, &act): (usize, &ActId)| match *firsts.entry(act).or_insert(number) {
            first if first < number => BlockAction::Repeat(first),
            _ => {
                let emit = emit.keeping(&ir[act].only_kept(ir)).unwrap_or_default();
                BlockAction::Chain(self.block_step(act, context, emit))
            }
        };
        is_possible.then(|| acts.iter().enumerate().map(chain).collect())
    }
}

/// Appends the initial states of the first few of `parts`, and returns how many parts those are.
/// A caller with a small `chunk` wants no state to be made ahead.
pub(in crate::machine) fn initial_block(
    machine: &mut Machine,
    parts: Range<u64>,
    chunk: usize,
    out: &mut Successors,
) -> Option<u64> {
    if chunk < Lanes::COUNT {
        return None;
    }
    let rest = machine.block_generator().block_init()?;
    let count = machine.blocks.width.take((parts.end - parts.start).min(Lanes::COUNT as u64) as usize)?;
    let nothing = vec![Value::default(); machine.program.layout.variables];
    machine.load_block(count, |_| &nothing);
    // The initial predicate assigns the next state, and sees the level 0 there.
    machine.blocks.loaded.set_levels(count, |_| -1);
    machine.state.terms.clear(count);
    (0..count).for_each(|lane| machine.blocks.staging.set_parent(lane, &nothing));
    let program = Arc::clone(&machine.program);
    let choose = |machine: &mut Machine| {
        let mut period = 1;
        for &(slot, set, size) in program.init.iter().flat_map(|init| &init.choices).rev() {
            let (slot, lanes) = (machine.block_generator().slot_column(slot), Lanes::leading(count));
            slot.bind(lanes).try_fill(lanes, |lane| {
                machine.element_at(set, (parts.start + lane as u64) / period % size)
            })?;
            period *= size;
        }
        Ok(())
    };
    generate_block(machine, &rest, count, chunk, out, choose).map(|_| count as u64)
}

/// Returns where the successors of each lane end.
pub(super) fn generate_block(
    machine: &mut Machine,
    actions: &BlockActions,
    count: usize,
    chunk: usize,
    out: &mut Successors,
    prepare: impl FnOnce(&mut Machine) -> EvalResult<()>,
) -> Option<[usize; Lanes::COUNT]> {
    let (first, counts) = (out.len(), machine.counts.clone());
    machine.blocks.loaded.next.iter().for_each(|slot| slot.unset());
    machine.blocks.staging.begin(chunk.saturating_mul(MAX_CHUNKS));
    std::mem::swap(&mut machine.state.out, out);
    let ends = attempt_block(machine, |machine| {
        prepare(machine)?;
        for action in actions {
            machine.blocks.staging.begin_action();
            match action {
                BlockAction::Chain(step) => {
                    step.run(machine, Lanes::leading(count), &|machine, _| Err(abandon_block(machine)))?;
                }
                &BlockAction::Repeat(first) => machine.blocks.staging.repeat(first, &mut machine.state.out),
            }
        }
        let ends = machine.blocks.staging.sort_into(&mut machine.state.out);
        finish_successors(machine, first, &ends[..count]);
        apply_block_view(machine, first).map(|()| ends)
    });
    std::mem::swap(&mut machine.state.out, out);
    if ends.is_none() {
        out.truncate(first);
        machine.counts = counts;
        machine.blocks.width.note_failure();
    }
    ends
}

/// Replaces the fingerprints from `first` on with those of the view, if there is one.
fn apply_block_view(machine: &mut Machine, first: usize) -> EvalResult<()> {
    let view = machine.state.terms.needs_view().then(|| machine.block_generator().block_view());
    let Some(view) = view.flatten() else { return Ok(()) };
    let (width, loaded, scratch) =
        (machine.program.layout.variables, Rc::clone(&machine.blocks.loaded), ScratchColumn::new());
    for start in (first..machine.state.out.len()).step_by(Lanes::COUNT) {
        let lanes = Lanes::leading((machine.state.out.len() - start).min(Lanes::COUNT));
        machine.blocks.epoch += 1;
        load(&loaded.current, Changes::ALL, lanes.len(), |lane| machine.state.out.state(start + lane, width));
        let views = view.get(machine, lanes, &scratch)?;
        lanes.try_for_each(|lane| {
            if machine.heap.holds_symbolic(views.get(lane)) {
                return Err(abandon_block(machine));
            }
            machine.state.out.fingerprints[start + lane] =
                machine.state.terms.of_view(&mut machine.heap, views.get(lane));
            Ok(())
        })?;
    }
    Ok(())
}

#[inline]
pub(super) fn block_actions(machine: &mut Machine) -> Option<Rc<BlockActions>> {
    if machine.blocks.actions.is_none() {
        let acts: Vec<ActId> = machine.program.actions.iter().map(|action| action.act).collect();
        let context = ActionContext::of_next(&machine.program);
        machine.blocks.actions = Some(machine.block_generator().chains(&acts, &context));
    }
    machine.blocks.actions.clone().flatten()
}
