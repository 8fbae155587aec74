//! Going through a set in each lane, in rounds: first every lane's first element, then the second, and so on.

use super::BlockGenerator;
use super::code::BlockValueCode;
use super::slot::SlotColumn;
use crate::Value;
use crate::ir::{Binary, NodeId, Op};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes, ScratchColumn};
use crate::value::{EvalResult, Heap, Tag};

/// The sets that a loop goes through. An interval is not built.
pub(super) enum BlockDomain {
    Interval([BlockValueCode; 2]),
    Set(BlockValueCode),
}

pub(super) struct BlockRounds {
    /// Each lane's listed set, or the first number of its interval.
    pub(super) sets: LaneColumn,
    pub(super) lengths: [u32; Lanes::COUNT],
    /// The lanes that take part. The others have sets that are not listed or too long.
    pub(super) admitted: Lanes,
    /// Those with an element for the coming round.
    unfinished: Lanes,
    round: u32,
    is_interval: bool,
}

impl BlockRounds {
    #[inline]
    pub(super) fn new() -> BlockRounds {
        BlockRounds {
            sets: LaneColumn::default(),
            lengths: [0; Lanes::COUNT],
            admitted: Lanes::NONE,
            unfinished: Lanes::NONE,
            round: 0,
            is_interval: false,
        }
    }

    /// `listing` gives the listed form of a symbolic set, if the loop may go through that.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        machine: &mut Machine,
        lanes: Lanes,
        domain: &BlockDomain,
        longest: u32,
        listing: impl Fn(&mut Machine, Value) -> EvalResult<Option<Value>>,
    ) -> EvalResult<()> {
        let BlockRounds { sets, lengths, unfinished, .. } = self;
        let mut admit = |lane: usize, set: Value, length: u32| {
            sets.set(lane, set);
            lengths[lane] = length;
            unfinished.add_if(length > 0 && length <= longest, lane);
            length <= longest
        };
        self.admitted = match domain {
            BlockDomain::Interval([low, high]) => {
                self.is_interval = true;
                let scratch = ScratchColumn::new();
                let (low, high) = (low.get_in(machine, lanes, sets)?, high.get(machine, lanes, &scratch)?);
                lanes.filter(|lane| {
                    let bounds = low.get(lane).as_small().zip(high.get(lane).as_small());
                    bounds.is_some_and(|(first, last)| {
                        admit(lane, low.get(lane), (last - first + 1).max(0) as u32)
                    })
                })
            }
            BlockDomain::Set(set) => {
                let column = set.get_in(machine, lanes, sets)?;
                lanes.try_filter(|lane| {
                    let set = column.get(lane);
                    let listed = if set.is(Tag::Set) { Some(set) } else { listing(machine, set)? };
                    Ok(listed.is_some_and(|set| admit(lane, set, machine.heap.len(set) as u32)))
                })?
            }
        };
        Ok(())
    }

    /// An admitted lane's elements as bits, if they are consecutive numbers from 0 to 63.
    #[inline(always)]
    pub(super) fn indexes(&self, heap: &Heap, lane: usize) -> Option<u64> {
        let (set, length) = (self.sets.get(lane), self.lengths[lane]);
        let first = if self.is_interval { set.as_small()? } else { heap.is_range(set).then_some(1)? };
        let fits = length == 0 || (first >= 0 && first + i64::from(length) <= 64);
        fits.then(|| (!u64::MAX.unbounded_shl(length)).wrapping_shl(first as u32))
    }

    /// Binds `slot` to the next element in those of `open` that have one, and returns them, unless
    /// none has.
    #[inline]
    pub(super) fn next(
        &mut self,
        machine: &mut Machine,
        open: Lanes,
        slot: &SlotColumn,
    ) -> EvalResult<Option<Lanes>> {
        let (lanes, round) = (open & self.unfinished, self.round);
        if lanes.is_empty() {
            return Ok(None);
        }
        machine.spend_fuel(1)?;
        let (elements, heap) = (slot.bind(lanes), &machine.heap);
        self.round += 1;
        self.unfinished = lanes.filter(|lane| {
            let set = self.sets.get(lane);
            elements
                .set(lane, if self.is_interval { set.plus(round) } else { heap.part(set, round as usize) });
            self.lengths[lane] > round + 1
        });
        Ok(Some(lanes))
    }
}

impl BlockGenerator<'_> {
    pub(super) fn domain_values(&mut self, node: NodeId) -> BlockDomain {
        match self.program.ir[node].op {
            Op::Binary(Binary::Interval) => BlockDomain::Interval(self.operand_values(node)),
            _ => BlockDomain::Set(self.values(node, None)),
        }
    }
}

/// The listing that the code for one state would go through, if it would not stream the set.
pub(super) fn loop_listing(machine: &mut Machine, set: Value) -> EvalResult<Option<Value>> {
    machine.elements(set).map(|elements| elements.listed())
}

/// The same for an assignment, whose list may be a tuple.
pub(super) fn choice_listing(machine: &mut Machine, set: Value) -> EvalResult<Option<Value>> {
    machine.choices(set).map(|elements| elements.listed())
}
