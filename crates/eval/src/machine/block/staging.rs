//! The successors of a block. They are made action by action, and handed out state by state.

use std::rc::Rc;

use super::limits::abandon_block;
use super::slot::SlotColumn;
use crate::Value;
use crate::ir::Slot;
use crate::machine::Machine;
use crate::machine::lanes::Lanes;
use crate::machine::state::EvaluationState;
use crate::machine::successors::{Changes, SuccessorInfo, Successors};
use crate::machine::terms::{FingerprintTerms, UnstorableVariable};
use crate::value::{EvalResult, Heap, fingerprint};

/// States are copied in pieces of this many variables, which takes no call.
const PIECE: usize = 8;

pub(super) struct Staging {
    /// The state of each lane.
    parents: Vec<[Value; PIECE]>,
    successors: Vec<StagedSuccessor>,
    counts: [u32; Lanes::COUNT],
    /// The block is given up if it has more successors than this.
    limit: usize,
    /// The action that is running.
    pub(super) action: u32,
    /// The successor that is being made in each lane.
    drafts: [PartialSuccessor; Lanes::COUNT],
}

/// Its variables are in the row that has its index, counted from the block's first.
#[derive(Clone, Copy)]
struct StagedSuccessor {
    fingerprint: u64,
    changes: Changes,
    action: u32,
    lane: u32,
}

#[derive(Clone, Copy, Default)]
struct PartialSuccessor {
    /// Where its variables start among the cells.
    start: usize,
    sum: u64,
    changes: Changes,
}

impl Staging {
    pub(super) fn new(width: usize) -> Staging {
        Staging {
            parents: vec![[Value::default(); PIECE]; Lanes::COUNT * width.div_ceil(PIECE)],
            successors: Vec::new(),
            counts: [0; Lanes::COUNT],
            limit: 0,
            action: 0,
            drafts: [PartialSuccessor::default(); Lanes::COUNT],
        }
    }

    pub(super) fn begin(&mut self, limit: usize) {
        self.successors.clear();
        (self.counts, self.limit) = ([0; Lanes::COUNT], limit);
    }

    /// `state` may go on with anything after the state's variables.
    #[inline]
    pub(super) fn set_parent(&mut self, lane: usize, state: &[Value]) {
        let pieces = self.parents.len() / Lanes::COUNT;
        let parent = &mut self.parents[lane * pieces..][..pieces];
        match state.as_chunks().0.get(..pieces) {
            Some(whole) if pieces == 1 => parent[0] = whole[0],
            Some(whole) => parent.copy_from_slice(whole),
            None => parent.as_flattened_mut()[..state.len()].copy_from_slice(state),
        }
    }

    /// Appends the successors lane by lane, and returns where those of each lane end.
    pub(super) fn sort_into(&self, out: &mut Successors) -> [usize; Lanes::COUNT] {
        let (first, mut end) = (out.len(), out.len());
        let mut places = self.counts.map(|count| {
            end += count as usize;
            end - count as usize
        });
        out.fingerprints.resize(end, 0);
        out.infos.resize(end, SuccessorInfo::default());
        let (fingerprints, infos) = (&mut out.fingerprints[..end], &mut out.infos[..end]);
        for (row, &StagedSuccessor { fingerprint, changes, action, lane }) in
            (first as u32..).zip(&self.successors)
        {
            let place = &mut places[lane as usize % Lanes::COUNT];
            (fingerprints[*place], infos[*place]) = (fingerprint, SuccessorInfo { changes, action, row });
            *place += 1;
        }
        places
    }

    /// Starts a successor in each lane as a copy of its parent, from `start` on.
    #[inline(never)]
    fn copy_parents(&mut self, lanes: Lanes, cells: &mut [Value], mut start: usize, width: usize) {
        let pieces = width.div_ceil(PIECE);
        lanes.for_each(|lane| {
            let (row, parent) = (
                cells[start..][..pieces * PIECE].as_chunks_mut().0,
                &self.parents[lane * pieces..][..pieces],
            );
            // The first piece is copied separately, so that the compiler does not turn the loop into a
            // call.
            row[0] = parent[0];
            if pieces > 1 {
                row[1..].copy_from_slice(&parent[1..]);
            }
            self.drafts[lane] = PartialSuccessor { start, sum: 0, changes: Changes::NONE };
            start += width;
        });
    }

    /// Gives a variable its new values in the lanes where it changes, without a symmetry.
    #[inline(never)]
    fn assign(
        &mut self,
        heap: &mut Heap,
        terms: &FingerprintTerms,
        lanes: Lanes,
        output: &NextVariable,
        cells: &mut [Value],
    ) -> Result<(), UnstorableVariable> {
        let (variable, values) = (output.variable, &output.values.column);
        let (key, old_terms) = terms.of_variable(variable);
        lanes.try_for_each(|lane| {
            let (draft, value) = (&mut self.drafts[lane], values.get(lane));
            let term =
                fingerprint::pair(key, heap.fingerprint_in_state(value).ok_or(UnstorableVariable(variable))?);
            cells[draft.start + variable] = value;
            draft.sum = draft.sum.wrapping_add(term).wrapping_sub(old_terms(lane));
            draft.changes.add(variable);
            Ok(())
        })
    }

    #[inline(always)]
    fn push(&mut self, lanes: Lanes, fingerprint: impl Fn(usize, u64) -> u64) {
        let Staging { successors, counts, drafts, action, .. } = self;
        let mut rest = lanes;
        successors.extend((0..lanes.len()).map(|_| {
            let lane = rest.take_first();
            counts[lane] += 1;
            StagedSuccessor {
                fingerprint: fingerprint(lane, drafts[lane].sum),
                changes: drafts[lane].changes,
                action: *action,
                lane: lane as u32,
            }
        }));
    }
}

/// Takes the next states of `lanes` as successors.
#[inline(never)]
pub(super) fn stage_successors(
    machine: &mut Machine,
    lanes: Lanes,
    outputs: &[NextVariable],
) -> EvalResult<()> {
    let staging = &machine.blocks.staging;
    if staging.successors.len() > staging.limit || outputs.iter().any(|output| output.values.is_unset()) {
        return Err(abandon_block(machine));
    }
    make_successors(machine, lanes, outputs).map_err(|_| abandon_block(machine))
}

#[inline]
fn make_successors(
    machine: &mut Machine,
    lanes: Lanes,
    outputs: &[NextVariable],
) -> Result<(), UnstorableVariable> {
    let Machine { heap, state: EvaluationState { terms, out, .. }, blocks, program, .. } = machine;
    let (staging, width) = (&mut blocks.staging, program.layout.variables);
    let start = (out.len() + staging.successors.len()) * width;
    out.note_run(staging.action, lanes.len());
    // The last piece of a state runs over into the next.
    let cells = out.cells_up_to(start + lanes.len() * width + PIECE);
    staging.copy_parents(lanes, cells, start, width);
    if terms.symmetry().is_some() {
        lanes.try_for_each(|lane| {
            let draft = &mut staging.drafts[lane];
            let assigned = outputs.iter().map(|output| (output.variable, output.values.column.get(lane)));
            (draft.sum, draft.changes) = terms.step(heap, lane, &mut cells[draft.start..], assigned)?;
            Ok(())
        })?;
        staging.push(lanes, |_, fingerprint| fingerprint);
        return Ok(());
    }
    for output in outputs {
        let old = &blocks.loaded.current[output.variable].column;
        let changed = lanes - old.pairs_where(&output.values.column, |old, new| old == new);
        staging.assign(heap, terms, changed, output, cells)?;
    }
    staging.push(lanes, |lane, difference| terms.seal(lane, difference));
    Ok(())
}

/// A variable of the next state.
#[derive(Clone)]
pub(super) struct NextVariable {
    pub(super) variable: usize,
    pub(super) slot: Slot,
    pub(super) values: Rc<SlotColumn>,
}
