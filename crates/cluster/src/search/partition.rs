//! Which member's frontier gets which new states.

use bincode::{Decode, Encode};

/// Blocks of consecutive ids go to the members in turn. A block is about one job.
#[derive(Clone, Copy, Encode, Decode)]
pub(super) struct Partition {
    pub(super) block: u64,
    pub(super) members: u64,
}

impl Partition {
    pub(super) fn member(self, id: u64) -> usize {
        (id / self.block % self.members) as usize
    }

    pub(super) fn block_end(self, id: u64) -> u64 {
        (id / self.block + 1) * self.block
    }

    /// The first id from `id` on that goes to `member`.
    pub(super) fn next_for(self, member: usize, id: u64) -> u64 {
        let blocks_to_wait = (member as u64 + self.members - self.member(id) as u64) % self.members;
        id.max((id / self.block + blocks_to_wait) * self.block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_member_knows_which_state_comes_next() {
        let partition = Partition { block: 10, members: 3 };
        assert_eq!([0, 19, 20, 35].map(|id| partition.member(id)), [0, 1, 2, 0]);
        assert_eq!([0, 10, 19, 20, 35].map(|id| partition.next_for(1, id)), [10, 10, 19, 40, 40]);
        assert_eq!([0, 9, 10].map(|id| partition.block_end(id)), [10, 10, 20]);
    }
}
