//! Which worker gets which states.

use std::ops::Range;

use bincode::{Decode, Encode};

/// Consecutive ids, dealt out to the workers in turn, a block at a time. A block is one job.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(super) struct Deal {
    pub(super) ids: Range<u64>,
    pub(super) block: u64,
    /// The workers in the order of the blocks are `turn`, `turn + 1` and so on, modulo `players`.
    pub(super) turn: u64,
    pub(super) players: u64,
}

impl Deal {
    pub(super) fn jobs(&self) -> u64 {
        (self.ids.end - self.ids.start).div_ceil(self.block)
    }

    /// The worker that gets `id`, and the ids from there to the end of its block.
    pub(super) fn piece_from(&self, id: u64) -> (usize, Range<u64>) {
        let job = (id - self.ids.start) / self.block;
        let end = self.ids.end.min(self.ids.start + (job + 1) * self.block);
        (((self.turn + job) % self.players) as usize, id..end)
    }

    /// Cuts some of the ids at the ends of blocks, and says who gets each piece.
    pub(super) fn pieces(&self, mut ids: Range<u64>) -> impl Iterator<Item = (usize, Range<u64>)> {
        std::iter::from_fn(move || {
            let (worker, piece) = (!ids.is_empty()).then(|| self.piece_from(ids.start))?;
            ids.start = piece.end.min(ids.end);
            Some((worker, piece.start..ids.start))
        })
    }

    /// The first id from `id` on that `worker` would get if the deal had no end.
    pub(super) fn next_for(&self, worker: usize, id: u64) -> u64 {
        let job = (id - self.ids.start) / self.block;
        let wait = (worker as u64 + self.players - (self.turn + job) % self.players) % self.players;
        id.max(self.ids.start + (job + wait) * self.block)
    }

    /// Takes off the first `jobs` jobs, or all.
    pub(super) fn split_off_front(&mut self, jobs: u64) -> Deal {
        let middle = self.ids.end.min(self.ids.start + jobs * self.block);
        let front = Deal { ids: self.ids.start..middle, ..*self };
        (self.ids.start, self.turn) = (middle, self.turn + front.jobs());
        front
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DEAL: Deal = Deal { ids: 100..135, block: 10, turn: 2, players: 3 };

    #[test]
    fn pieces_end_with_blocks() {
        assert_eq!(
            DEAL.pieces(107..133).collect::<Vec<_>>(),
            [(2, 107..110), (0, 110..120), (1, 120..130), (2, 130..133)]
        );
    }

    #[test]
    fn a_worker_knows_which_state_comes_next() {
        assert_eq!([100, 109, 110, 125].map(|id| DEAL.next_for(2, id)), [100, 109, 130, 130]);
        assert_eq!(DEAL.next_for(1, 100), 120);
    }

    #[test]
    fn splitting_keeps_every_state_with_its_worker() {
        let mut back = DEAL;
        let front = back.split_off_front(2);
        let pieces = front.pieces(front.ids.clone()).chain(back.pieces(back.ids.clone()));
        assert!(pieces.eq(DEAL.pieces(DEAL.ids)));
    }
}
