//! The code of `EXCEPT` for a block.

use std::rc::Rc;

use super::BlockGenerator;
use super::code::BlockValueCode;
use super::limits::{abandon_block, check_stack};
use super::make::make;
use super::slot::SlotColumn;
use crate::Value;
use crate::ir::{NodeId, Op};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::value::{EvalResult, Tag};

/// `!path = new`, where the slot holds `@`.
struct BlockExceptCode {
    path: Vec<BlockValueCode>,
    slot: Rc<SlotColumn>,
    new: BlockValueCode,
}

/// What one key of a path does to the function of each lane.
#[derive(Default)]
struct KeyEdit {
    /// Those in which the key is in the domain. A path that leads outside one changes nothing.
    lanes: Lanes,
    positions: LaneColumn,
    values: LaneColumn,
}

impl KeyEdit {
    #[inline(always)]
    fn position(&self, lane: usize) -> usize {
        self.positions.get(lane).bits() as usize
    }

    /// Finds the places of the keys, and the values that are there.
    #[inline]
    fn locate(
        &mut self,
        machine: &mut Machine,
        lanes: Lanes,
        functions: &LaneColumn,
        key: &BlockValueCode,
    ) -> EvalResult<()> {
        let keys = key.get_in(machine, lanes, &self.positions)?;
        let view = machine.heap.view();
        self.lanes = lanes.try_filter(|lane| {
            let function = functions.get(lane);
            let position = match view.position(function, keys.get(lane)) {
                None if function.is(Tag::Function) => machine.heap.position(function, keys.get(lane))?,
                None => return Err(abandon_block(machine)),
                found => found,
            };
            let Some(position) = position else { return Ok(false) };
            self.positions.set(lane, Value::from_bits(position as u32));
            self.values.set(lane, machine.heap.part(function, position));
            Ok(true)
        })?;
        Ok(())
    }
}

impl BlockExceptCode {
    /// Replaces the values that lie `depth` keys along the path.
    fn apply(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        values: &LaneColumn,
        depth: usize,
    ) -> EvalResult<()> {
        let Some(key) = self.path.get(depth) else {
            self.slot.bind(lanes).copy_all(values);
            return self.new.write(machine, lanes, values);
        };
        check_stack(machine)?;
        let mut edit = KeyEdit::default();
        edit.locate(machine, lanes, values, key)?;
        self.apply(machine, edit.lanes, &edit.values, depth + 1)?;
        let changed = edit
            .lanes
            .filter(|lane| machine.heap.part(values.get(lane), edit.position(lane)) != edit.values.get(lane));
        make(&mut machine.heap, changed, values, |heap, lane, drafts| {
            let base = heap.push_all_parts(values.get(lane));
            heap.stack[base + edit.position(lane)] = edit.values.get(lane);
            drafts.add_function(heap, heap.domain(values.get(lane)));
        })
    }
}

/// Applies the updates in order, without making a value of the functions between them.
fn apply_all(
    machine: &mut Machine,
    lanes: Lanes,
    functions: &LaneColumn,
    updates: &[BlockExceptCode],
) -> EvalResult<()> {
    let mut edits: Vec<KeyEdit> = Vec::with_capacity(updates.len());
    for update in updates {
        let mut edit = KeyEdit::default();
        edit.locate(machine, lanes, functions, &update.path[0])?;
        for earlier in &edits {
            let same = edit.positions.pairs_where(&earlier.positions, |a, b| a == b);
            edit.values.copy_lanes(same & edit.lanes & earlier.lanes, &earlier.values);
        }
        update.apply(machine, edit.lanes, &edit.values, 1)?;
        edits.push(edit);
    }
    make(&mut machine.heap, lanes, functions, |heap, lane, drafts| {
        let base = heap.push_all_parts(functions.get(lane));
        for edit in edits.iter().filter(|edit| edit.lanes.contains(lane)) {
            heap.stack[base + edit.position(lane)] = edit.values.get(lane);
        }
        drafts.add_function(heap, heap.domain(functions.get(lane)));
    })
}

impl BlockGenerator<'_> {
    pub(super) fn except_values(&mut self, id: NodeId) -> BlockValueCode {
        let program = self.program;
        let (mut updates, mut function) = (Vec::new(), id);
        while let (Op::Except(slot), [inner, path @ .., new]) =
            (&program.ir[function].op, &program.ir[function].operands[..])
        {
            let path = path.iter().map(|&key| self.normal_values(key, Some(id))).collect();
            updates.push(BlockExceptCode {
                path,
                slot: self.slot_column(*slot),
                new: self.normal_values(*new, None),
            });
            function = *inner;
        }
        updates.reverse();
        let function = self.values(function, Some(id));
        BlockValueCode::new(move |machine, lanes, out| {
            function.write(machine, lanes, out)?;
            match &updates[..] {
                [only] => only.apply(machine, lanes, out, 0),
                _ => apply_all(machine, lanes, out, &updates),
            }
        })
    }
}
