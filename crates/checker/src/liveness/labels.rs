//! Labels: the distinct bit vectors of states or of steps, stored once and named by number.
//!
//! A label is a row of words: the conditions that hold, then the predicate bits that decide them.

use rustc_hash::FxHashMap;

use super::error::{Result, narrow};
use crate::store::{Checkpoint, Column, Storage};

/// The words that the table of known labels may hold. Past that it starts afresh, and a label may
/// be stored again.
const CACHE_WORDS: usize = 1 << 18;
/// What an entry of that table costs besides its row.
const ENTRY_WORDS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) conditions: usize,
    pub(super) bits: usize,
}

impl Layout {
    /// A row is never empty, so that rows can be counted.
    fn width(self) -> usize {
        (self.conditions + self.bits).max(1)
    }
}

/// The labels of one chunk.
pub(super) struct ChunkLabels {
    layout: Layout,
    rows: Vec<u64>,
    numbers: FxHashMap<Box<[u64]>, u32>,
}

impl ChunkLabels {
    pub(super) fn new(layout: Layout) -> ChunkLabels {
        ChunkLabels { layout, rows: Vec::new(), numbers: FxHashMap::default() }
    }

    /// The number of the label with these bits. If it is new, `mark` fills in its conditions.
    #[inline]
    pub(super) fn number(&mut self, bits: &[u64], mark: impl FnOnce(&mut [u64])) -> u32 {
        if let Some(&number) = self.numbers.get(bits) {
            return number;
        }
        let (number, start) = (self.numbers.len() as u32, self.rows.len());
        self.rows.resize(start + self.layout.width(), 0);
        let (conditions, rest) = self.rows[start..].split_at_mut(self.layout.conditions);
        mark(conditions);
        rest[..self.layout.bits].copy_from_slice(bits);
        self.numbers.insert(bits.into(), number);
        number
    }

    pub(super) fn take_rows(&mut self) -> Vec<u64> {
        self.numbers.clear();
        std::mem::take(&mut self.rows)
    }
}

/// The label of every state, or of every step, of the graph.
pub(super) struct Labels {
    layout: Layout,
    numbers: Column<u32>,
    rows: Column<u64>,
    known: FxHashMap<Box<[u64]>, u32>,
}

impl Labels {
    pub(super) fn open(storage: &Storage, name: &str, layout: Layout) -> Result<Labels> {
        Ok(Labels {
            layout,
            numbers: Column::open(storage, &format!("{name}-labels"))?,
            rows: Column::open(storage, &format!("{name}-bits"))?,
            known: FxHashMap::default(),
        })
    }

    /// Adds items whose labels have these `numbers` among the `rows` of a chunk.
    pub(super) fn append(&mut self, rows: &[u64], numbers: &[u32]) -> Result<()> {
        let rows = rows.chunks_exact(self.layout.width());
        let renumbered = rows.map(|row| self.number(row)).collect::<Result<Vec<u32>>>()?;
        let numbers: Vec<u32> = numbers.iter().map(|&number| renumbered[number as usize]).collect();
        Ok(self.numbers.extend_from_slice(&numbers)?)
    }

    fn number(&mut self, row: &[u64]) -> Result<u32> {
        let bits = &row[self.layout.conditions..];
        if let Some(&number) = self.known.get(bits) {
            return Ok(number);
        }
        if self.known.len() * (bits.len() + ENTRY_WORDS) > CACHE_WORDS {
            self.known.clear();
        }
        let number = narrow(self.rows.len() / row.len(), "combinations of predicates")?;
        self.rows.extend_from_slice(row)?;
        self.known.insert(bits.into(), number);
        Ok(number)
    }

    pub(super) fn save(&mut self, checkpoint: &mut Checkpoint) -> Result<()> {
        self.numbers.save(checkpoint)?;
        Ok(self.rows.save(checkpoint)?)
    }

    pub(super) fn view(&mut self) -> Result<LabelView<'_>> {
        Ok(LabelView { layout: self.layout, numbers: self.numbers.as_slice()?, rows: self.rows.as_slice()? })
    }
}

#[derive(Clone, Copy)]
pub(super) struct LabelView<'a> {
    layout: Layout,
    numbers: &'a [u32],
    rows: &'a [u64],
}

impl<'a> LabelView<'a> {
    #[inline]
    pub(super) fn conditions(&self, item: usize) -> &'a [u64] {
        &self.row(item)[..self.layout.conditions]
    }

    pub(super) fn bits(&self, item: usize) -> &'a [u64] {
        &self.row(item)[self.layout.conditions..][..self.layout.bits]
    }

    #[inline]
    fn row(&self, item: usize) -> &'a [u64] {
        &self.rows[self.numbers[item] as usize * self.layout.width()..]
    }
}
