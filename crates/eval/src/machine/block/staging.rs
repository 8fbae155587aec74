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
    /// Where the successors of each action start. The last one is running.
    action_starts: Vec<usize>,
    /// How many rows the successors have taken.
    rows: usize,
    /// For each successor, its index among those that are handed out.
    places: Vec<u32>,
    /// The successor that is being made in each lane.
    drafts: [PartialSuccessor; Lanes::COUNT],
}

#[derive(Clone, Copy)]
struct StagedSuccessor {
    fingerprint: u64,
    changes: Changes,
    action: u32,
    lane: u32,
    /// The row of its variables, counted from the block's first.
    row: u32,
    /// The staged successor that it repeats, or itself.
    original: u32,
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
            action_starts: Vec::new(),
            rows: 0,
            places: Vec::new(),
            drafts: [PartialSuccessor::default(); Lanes::COUNT],
        }
    }

    pub(super) fn begin(&mut self, limit: usize) {
        self.successors.clear();
        self.action_starts.clear();
        (self.counts, self.limit, self.rows) = ([0; Lanes::COUNT], limit, 0);
    }

    #[inline]
    pub(super) fn begin_action(&mut self) {
        self.action_starts.push(self.successors.len());
    }

    #[inline]
    fn action(&self) -> u32 {
        self.action_starts.len() as u32 - 1
    }

    /// Gives the running action the successors of an earlier one.
    #[inline]
    pub(super) fn repeat(&mut self, earlier: usize, out: &mut Successors) {
        let (steps, action) = (self.action_starts[earlier]..self.action_starts[earlier + 1], self.action());
        if !steps.is_empty() {
            out.note_run(action, steps.len());
        }
        for step in steps {
            self.counts[self.successors[step].lane as usize % Lanes::COUNT] += 1;
            self.successors.push(StagedSuccessor { action, ..self.successors[step] });
        }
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
    pub(super) fn sort_into(&mut self, out: &mut Successors) -> [usize; Lanes::COUNT] {
        let (first_row, mut end) = (out.rows as u32, out.len());
        let mut places = self.counts.map(|count| {
            end += count as usize;
            end - count as usize
        });
        out.fingerprints.resize(end, 0);
        out.infos.resize(end, SuccessorInfo::default());
        let (fingerprints, infos) = (&mut out.fingerprints[..end], &mut out.infos[..end]);
        self.places.resize(self.successors.len(), 0);
        for (index, &StagedSuccessor { fingerprint, changes, action, lane, row, original }) in
            self.successors.iter().enumerate()
        {
            let place = &mut places[lane as usize % Lanes::COUNT];
            self.places[index] = *place as u32;
            let (row, original) = (first_row + row, self.places[original as usize]);
            (fingerprints[*place], infos[*place]) =
                (fingerprint, SuccessorInfo { changes, action, row, original });
            *place += 1;
        }
        out.rows += self.rows;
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

    /// Gives a variable its new values in the lanes where it changes.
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
        let ((key, old_terms), has_orbits) = (terms.of_variable(variable), terms.has_orbits());
        lanes.try_for_each(|lane| {
            let (draft, value) = (&mut self.drafts[lane], values.get(lane));
            if !heap.is_storable(value) {
                return Err(UnstorableVariable(variable));
            }
            cells[draft.start + variable] = value;
            draft.changes.add(variable);
            // Without a key, the sum only serves to notice repeats.
            let term = match key {
                Some(key) => fingerprint::pair(key, heap.fingerprint(value)).wrapping_sub(old_terms(lane)),
                None if has_orbits => u64::from(value.bits()) << (variable % 32),
                None => 0,
            };
            draft.sum = draft.sum.wrapping_add(term);
            Ok(())
        })
    }

    #[inline(always)]
    fn push(&mut self, lanes: Lanes, fingerprint: impl Fn(usize, u64) -> u64) {
        let (action, first, first_row) = (self.action(), self.successors.len() as u32, self.rows as u32);
        let Staging { successors, counts, drafts, .. } = self;
        let mut rest = lanes;
        successors.extend((0..lanes.len() as u32).map(|offset| {
            let lane = rest.take_first();
            counts[lane] += 1;
            StagedSuccessor {
                fingerprint: fingerprint(lane, drafts[lane].sum),
                changes: drafts[lane].changes,
                action,
                lane: lane as u32,
                row: first_row + offset,
                original: first + offset,
            }
        }));
        self.rows += lanes.len();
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
    if staging.rows > staging.limit || outputs.iter().any(|output| output.values.is_unset()) {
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
    let start = (out.rows + staging.rows) * width;
    out.note_run(staging.action(), lanes.len());
    // The last piece of a state runs over into the next.
    let cells = out.cells_up_to(start + lanes.len() * width + PIECE);
    staging.copy_parents(lanes, cells, start, width);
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
