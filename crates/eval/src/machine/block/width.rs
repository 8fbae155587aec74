//! How many states go into a block.

/// Fewer states than this are faster one by one.
const MIN_LANES: usize = 4;

/// This many narrow blocks are taken anyway. Most runs then never generate the code for one state.
const NARROW_BLOCKS: u32 = 1000;

/// After this many states without a failure, blocks get twice as wide.
const STATES_BEFORE_WIDENING: usize = 512;

/// Halves the width after each failure. That finds the state with an error quickly, and it suits states
/// with very many successors.
pub(super) struct BlockWidth {
    width: usize,
    widest: usize,
    since_change: usize,
    narrow_blocks: u32,
}

impl BlockWidth {
    pub(super) fn new(widest: usize) -> BlockWidth {
        BlockWidth { width: widest, widest, since_change: 0, narrow_blocks: 0 }
    }

    /// How many of the `available` states to take as a block, unless the next one goes alone.
    #[inline]
    pub(super) fn take(&mut self, available: usize) -> Option<usize> {
        if self.since_change >= STATES_BEFORE_WIDENING {
            (self.width, self.since_change) = ((2 * self.width).clamp(1, self.widest), 0);
        }
        let lanes = self.width.min(available);
        self.narrow_blocks = self.narrow_blocks.saturating_add(u32::from(lanes < MIN_LANES));
        let is_worthwhile = self.width >= MIN_LANES && self.pays_for(lanes);
        self.since_change += if is_worthwhile { lanes } else { 1 };
        is_worthwhile.then_some(lanes)
    }

    #[inline]
    pub(super) fn pays_for(&self, lanes: usize) -> bool {
        lanes >= MIN_LANES || self.narrow_blocks < NARROW_BLOCKS
    }

    pub(super) fn note_failure(&mut self) {
        (self.width, self.since_change) = (self.width / 2, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_narrow_after_failures_and_widen_again() {
        let mut width = BlockWidth::new(64);
        let mut widths = Vec::new();
        while let Some(lanes) = width.take(100) {
            widths.push(lanes);
            width.note_failure();
        }
        assert_eq!(widths, [64, 32, 16, 8, 4]);
        assert_eq!((0..2 * STATES_BEFORE_WIDENING).filter_map(|_| width.take(100)).max(), Some(64));
    }

    #[test]
    fn a_long_narrow_search_goes_state_by_state() {
        let mut width = BlockWidth::new(64);
        assert_eq!(width.take(1), Some(1));
        assert_eq!((0..NARROW_BLOCKS).map(|_| width.take(1)).last(), Some(None));
        assert_eq!(width.take(10), Some(10));
    }
}
