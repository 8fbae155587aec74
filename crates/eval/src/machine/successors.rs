//! The states that an expansion has generated.

use crate::value::Value;

/// The variables in which a state differs from its predecessor. From the 64th on they share a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes(pub(super) u64);

impl Changes {
    pub const ALL: Changes = Changes(u64::MAX);
    pub const NONE: Changes = Changes(0);

    #[inline]
    pub fn between(old: &[Value], new: &[Value]) -> Changes {
        let pairs = old.iter().zip(new).enumerate();
        Changes(pairs.fold(0, |bits, (index, (old, new))| bits | u64::from(old != new) << index.min(63)))
    }

    #[inline]
    pub(super) fn add(&mut self, variable: usize) {
        self.0 |= 1 << variable.min(63);
    }

    #[inline]
    pub fn includes(self, variable: usize) -> bool {
        self.0 >> variable.min(63) & 1 == 1
    }
}

/// States in the order in which they were generated, once for each way to reach them.
#[derive(Clone, Debug, Default)]
pub struct Successors {
    /// The variables of one state after another, in the order in which they were made, and spare room.
    cells: Vec<Value>,
    /// How many states the cells hold. Successors that repeat a step share a row.
    pub(super) rows: usize,
    pub fingerprints: Vec<u64>,
    /// The caller will ask [`super::Machine::find_orbits`] for the fingerprints that it needs.
    pub awaits_orbits: bool,
    pub(super) infos: Vec<SuccessorInfo>,
    /// The action and the length of each run of rows.
    runs: Vec<(u32, u32)>,
    /// The middle states of `\cdot`, which count as generated.
    pub middles: u64,
    pub(super) action: u32,
}

/// How a successor was reached, and its place among the cells.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SuccessorInfo {
    pub(super) changes: Changes,
    pub(super) action: u32,
    pub(super) row: u32,
    /// See [`Successors::original`].
    pub(super) original: u32,
}

impl Successors {
    pub fn len(&self) -> usize {
        self.fingerprints.len()
    }

    pub fn is_empty(&self) -> bool {
        self.fingerprints.is_empty()
    }

    /// The state with this index, if states have `width` variables.
    #[inline]
    pub fn state(&self, index: usize, width: usize) -> &[Value] {
        &self.cells[self.infos[index].row as usize * width..][..width]
    }

    /// The action that led to the state with this index; 0 for an initial state.
    #[inline]
    pub fn action(&self, index: usize) -> usize {
        self.infos[index].action as usize
    }

    #[inline]
    pub fn changes(&self, index: usize) -> Changes {
        self.infos[index].changes
    }

    /// The index of the first successor of the same parent that is the same state. A repeat that has
    /// not been noticed is its own original.
    #[inline]
    pub fn original(&self, index: usize) -> usize {
        self.infos[index].original as usize
    }

    /// Numbers of states, each with the action that led to them. Together they are all the states.
    pub fn counts_by_action(&self) -> impl Iterator<Item = (usize, u64)> {
        self.runs.iter().map(|&(action, count)| (action as usize, count.into()))
    }

    /// Makes room for `count` states of `width` variables.
    pub fn reserve(&mut self, count: usize, width: usize) {
        self.cells.reserve(count * width);
        self.fingerprints.reserve(count);
        self.infos.reserve(count);
    }

    pub fn clear(&mut self) {
        self.fingerprints.clear();
        self.infos.clear();
        self.runs.clear();
        (self.rows, self.middles, self.awaits_orbits) = (0, 0, false);
    }

    pub(super) fn running_action(&self) -> usize {
        self.action as usize
    }

    /// Forgets all that was made after the first `count` states.
    #[cold]
    pub(super) fn truncate(&mut self, count: usize) {
        self.fingerprints.truncate(count);
        self.infos.truncate(count);
        self.rows = self.infos.iter().map(|info| info.row as usize + 1).max().unwrap_or(0);
        self.runs.clear();
        self.runs.extend(self.infos.iter().map(|info| (info.action, 1)));
    }

    #[inline]
    pub(super) fn note_run(&mut self, action: u32, count: usize) {
        self.runs.push((action, count as u32));
    }

    /// The variables of all the states, if states have `width` of them.
    pub(super) fn values_mut(&mut self, width: usize) -> &mut [Value] {
        self.cells_up_to(self.rows * width)
    }

    #[inline]
    pub(super) fn cells_up_to(&mut self, end: usize) -> &mut [Value] {
        if self.cells.len() < end {
            self.cells.resize(end.next_multiple_of(256), Value::default());
        }
        &mut self.cells[..end]
    }
}
