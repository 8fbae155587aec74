//! A list of segments that keeps to the budget, and is read in any order.

use tlacheck_checker::store::{Column, Result, Storage};
use tlacheck_eval::Segment;

/// Each segment holds one state, or one value.
pub(crate) struct SegmentColumn {
    words: Column<u32>,
    /// Where the words of each segment end.
    ends: Column<u64>,
}

impl SegmentColumn {
    pub(crate) fn open(storage: &Storage, name: &str) -> Result<SegmentColumn> {
        let words = Column::open(storage, &format!("{name}-words"))?;
        Ok(SegmentColumn { words, ends: Column::open(storage, &format!("{name}-ends"))? })
    }

    pub(crate) fn push(&mut self, segment: &Segment) -> Result<()> {
        self.words.extend_from_slice(&segment.words)?;
        self.ends.push(self.words.len() as u64)
    }

    pub(crate) fn get(&mut self, index: usize) -> Result<Segment> {
        let ends = self.ends.as_slice()?;
        let start = index.checked_sub(1).map_or(0, |before| ends[before]);
        let words = self.words.as_slice()?[start as usize..ends[index] as usize].to_vec();
        Ok(Segment { states: 1, words })
    }
}
