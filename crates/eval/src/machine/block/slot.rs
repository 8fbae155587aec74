//! The slots of a block, and the parts of their values that constant paths select.

use std::cell::Cell;
use std::rc::Rc;

use super::BlockGenerator;
use crate::Value;
use crate::ir::{InputPath, Slot};
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::machine::successors::Changes;
use crate::value::{Heap, KeySelector};

#[derive(Default)]
pub(super) struct SlotColumn {
    pub(super) column: LaneColumn,
    /// The lanes that have a value. If an action assigns the slot, all active lanes have one or none
    /// has.
    pub(super) known: Cell<Lanes>,
    /// Changes whenever values are replaced.
    version: Cell<u64>,
    /// If the column still has the values of a variable that was kept, that variable's version.
    copied_version: Cell<u64>,
}

impl SlotColumn {
    #[inline(always)]
    pub(super) fn version(&self) -> u64 {
        self.version.get()
    }

    /// Gives these lanes the values of `old`, which is always the same slot.
    #[inline(always)]
    pub(super) fn keep(&self, lanes: Lanes, old: &SlotColumn) {
        self.replace_lanes(lanes);
        if self.copied_version.replace(old.version()) != old.version() {
            self.column.copy_all(&old.column);
        }
    }

    #[inline(always)]
    fn replace_lanes(&self, lanes: Lanes) {
        self.known.set(lanes);
        self.version.update(|version| version + 1);
    }

    /// The column, for the caller to give values to these lanes. The others lose theirs.
    #[inline(always)]
    pub(super) fn bind(&self, lanes: Lanes) -> &LaneColumn {
        self.replace_lanes(lanes);
        self.copied_version.set(0);
        &self.column
    }

    #[inline(always)]
    pub(super) fn unset(&self) {
        self.replace_lanes(Lanes::NONE);
    }

    #[inline(always)]
    pub(super) fn is_unset(&self) -> bool {
        self.known.get().is_empty()
    }

    /// What the slot would hold if the lane's state were evaluated alone.
    #[inline(always)]
    pub(super) fn value(&self, lane: usize) -> Value {
        if self.known.get().contains(lane) { self.column.get(lane) } else { Value::UNSET }
    }
}

/// The variables of the current and the next states.
pub(super) struct LoadedColumns {
    pub(super) current: Vec<Rc<SlotColumn>>,
    pub(super) next: Vec<Rc<SlotColumn>>,
    /// Of the current and of the next states.
    pub(super) levels: [Rc<SlotColumn>; 2],
    reads_level: bool,
    /// For each bit of [`Changes`], the lanes that have it.
    changed: [Cell<Lanes>; 64],
}

impl LoadedColumns {
    pub(super) fn new(variables: usize, reads_level: bool) -> LoadedColumns {
        let row = || (0..variables).map(|_| Rc::default()).collect();
        LoadedColumns {
            current: row(),
            next: row(),
            levels: Default::default(),
            reads_level,
            changed: std::array::from_fn(|_| Cell::default()),
        }
    }

    /// Gives the first `count` lanes their levels, and their next states the ones after those.
    #[inline]
    pub(super) fn set_levels(&self, count: usize, level: impl Fn(usize) -> i64) {
        for (column, step) in self.levels.iter().zip(0..).filter(|_| self.reads_level) {
            let column = column.bind(Lanes::leading(count));
            (0..count)
                .for_each(|lane| column.set(lane, Value::small(level(lane) + step).unwrap_or(Value::UNSET)));
        }
    }

    /// The lanes in which one of these variables has changed.
    #[inline]
    pub(super) fn changing(&self, mut variables: u64) -> Lanes {
        let mut lanes = Lanes::NONE;
        while variables != 0 {
            lanes |= self.changed[variables.trailing_zeros() as usize % 64].get();
            variables &= variables - 1;
        }
        lanes
    }

    pub(super) fn set_changes(&self, changes: &[Changes; Lanes::COUNT]) {
        for (byte, bits) in self.changed[..self.current.len().min(64)].chunks(8).enumerate() {
            let bytes = changes.map(|changes| (changes.0 >> (8 * byte)) as u8);
            bits.iter()
                .enumerate()
                .for_each(|(bit, lanes)| lanes.set(Lanes::all_where(|lane| bytes[lane] & 1 << bit != 0)));
        }
    }

    /// Notes in which variables the current and the next states differ.
    pub(super) fn compare(&self) {
        for (lanes, (old, new)) in self.changed.iter().zip(self.current.iter().zip(&self.next)) {
            lanes.set(old.column.pairs_where(&new.column, |old, new| old != new));
        }
    }
}

/// Gives each of `variables` that is `wanted` its value in the states of the first `count` lanes.
#[inline]
pub(super) fn load<'s>(
    variables: &[Rc<SlotColumn>],
    wanted: Changes,
    count: usize,
    state: impl Fn(usize) -> &'s [Value],
) {
    let mut states: [&[Value]; Lanes::COUNT] = [&[]; _];
    let states = &mut states[..count];
    states.iter_mut().enumerate().for_each(|(lane, place)| *place = state(lane));
    for (index, variable) in variables.iter().enumerate().filter(|&(index, _)| wanted.includes(index)) {
        let column = variable.bind(Lanes::leading(count));
        states.iter().enumerate().for_each(|(lane, state)| column.set(lane, state[index]));
    }
}

/// Where the values of an [`InputPath`] are found.
#[derive(Clone)]
pub(super) enum InputColumn {
    Slot(Rc<SlotColumn>),
    Part(Rc<SelectedColumn>),
}

/// `whole[key]`, which is selected once for as long as the slot keeps its values.
pub(super) struct SelectedColumn {
    slot: Rc<SlotColumn>,
    version: Cell<u64>,
    known: Cell<Lanes>,
    whole: InputColumn,
    selector: KeySelector,
    column: LaneColumn,
}

impl InputColumn {
    /// The column, and those of `lanes` that have a value in it without any evaluation.
    #[inline(always)]
    pub(super) fn read(&self, heap: &Heap, lanes: Lanes) -> (&LaneColumn, Lanes) {
        match self {
            InputColumn::Slot(slot) => (&slot.column, lanes & slot.known.get()),
            InputColumn::Part(part) => {
                if part.version.get() != part.slot.version.get() || !(lanes - part.known.get()).is_empty() {
                    part.select(heap, lanes);
                }
                (&part.column, lanes & part.known.get())
            }
        }
    }
}

impl SelectedColumn {
    fn select(&self, heap: &Heap, lanes: Lanes) {
        if self.version.replace(self.slot.version.get()) != self.slot.version.get() {
            self.known.set(Lanes::NONE);
        }
        let (wholes, lanes) = self.whole.read(heap, lanes - self.known.get());
        let missing = select_all(heap, &self.selector, lanes, wholes, &self.column);
        self.known.update(|known| known | (lanes - missing));
    }
}

/// Writes the parts that the selector finds, and returns the other lanes. `out` must be another column
/// than `wholes`.
#[inline]
pub(super) fn select_all(
    heap: &Heap,
    selector: &KeySelector,
    mut lanes: Lanes,
    wholes: &LaneColumn,
    out: &LaneColumn,
) -> Lanes {
    // Most lanes have one domain, such as that of a record.
    if lanes.has_several()
        && let Some((domain, position)) = selector.locate(heap, wholes.get(lanes.first()))
    {
        let view = heap.view();
        lanes = lanes.filter(|lane| {
            let (part, is_found) = view.part_on(wholes.get(lane), domain, position);
            out.set(lane, part);
            !is_found
        });
    }
    lanes.filter(|lane| selector.select(heap, wholes.get(lane)).map(|part| out.set(lane, part)).is_none())
}

impl BlockGenerator<'_> {
    pub(super) fn slot_column(&mut self, slot: Slot) -> Rc<SlotColumn> {
        Rc::clone(self.blocks.slots.entry(slot).or_default())
    }

    pub(super) fn slot_columns(&mut self, slots: &[Slot]) -> Vec<Rc<SlotColumn>> {
        slots.iter().map(|&slot| self.slot_column(slot)).collect()
    }

    pub(super) fn constant_column(&mut self, value: Value) -> Rc<SlotColumn> {
        let filled = || SlotColumn {
            column: LaneColumn::filled(value),
            known: Lanes::ALL.into(),
            ..SlotColumn::default()
        };
        Rc::clone(self.blocks.constants.entry(value).or_insert_with(|| Rc::new(filled())))
    }

    pub(super) fn source_of(&mut self, input: &InputPath) -> InputColumn {
        let slot = self.slot_column(input.slot);
        let Some((&key, path)) = input.path.split_last() else { return InputColumn::Slot(slot) };
        if let Some(known) = self.blocks.sources.get(input) {
            return known.clone();
        }
        let part = InputColumn::Part(Rc::new(SelectedColumn {
            slot,
            version: Cell::default(),
            known: Cell::default(),
            whole: self.source_of(&InputPath { slot: input.slot, path: path.into() }),
            selector: KeySelector::new(key),
            column: LaneColumn::default(),
        }));
        self.blocks.sources.insert(input.clone(), part.clone());
        part
    }
}
