//! A block of states that are evaluated together. Each state has a lane, as in a vector instruction.

use std::cell::{Cell, OnceCell};
use std::hint::select_unpredictable;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub, SubAssign};

use wide::u8x16;

use crate::Value;

/// A set of lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lanes(u64);

impl Lanes {
    pub const COUNT: usize = 64;
    pub const NONE: Lanes = Lanes(0);
    pub(super) const ALL: Lanes = Lanes(u64::MAX);

    /// The first `count` lanes.
    #[inline]
    pub fn leading(count: usize) -> Lanes {
        Lanes(!u64::MAX.unbounded_shl(count as u32))
    }

    #[inline(always)]
    pub(super) fn only(lane: usize) -> Lanes {
        Lanes(1 << (lane % Lanes::COUNT))
    }

    /// Adds the lane if `is_member`, without a branch.
    #[inline(always)]
    pub(super) fn add_if(&mut self, is_member: bool, lane: usize) {
        *self = select_unpredictable(is_member, *self | Lanes::only(lane), *self);
    }

    /// Tests every lane. A test without branches or lookups compiles to vector instructions.
    #[inline(always)]
    pub(super) fn all_where(test: impl Fn(usize) -> bool) -> Lanes {
        let bytes: [u8; Lanes::COUNT] = std::array::from_fn(|lane| u8::from(test(lane)).wrapping_neg());
        let quarters =
            bytes.as_chunks().0.iter().map(|&quarter| u64::from(u8x16::from_array(quarter).to_bitmask()));
        Lanes(quarters.enumerate().fold(0, |lanes, (index, bits)| lanes | bits << (16 * index)))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub(super) fn has_several(self) -> bool {
        self.0 & self.0.wrapping_sub(1) != 0
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline(always)]
    pub fn contains(self, lane: usize) -> bool {
        self.0 >> (lane % Lanes::COUNT) & 1 == 1
    }

    /// The lowest lane, of a set that has one.
    #[inline(always)]
    pub(super) fn first(self) -> usize {
        self.0.trailing_zeros() as usize % Lanes::COUNT
    }

    #[inline(always)]
    pub(super) fn take_first(&mut self) -> usize {
        let first = self.first();
        self.0 &= self.0.wrapping_sub(1);
        first
    }

    #[inline(always)]
    pub fn for_each(mut self, mut each: impl FnMut(usize)) {
        while !self.is_empty() {
            each(self.take_first());
        }
    }

    #[inline(always)]
    pub(super) fn try_for_each<E>(mut self, mut each: impl FnMut(usize) -> Result<(), E>) -> Result<(), E> {
        while !self.is_empty() {
            each(self.take_first())?;
        }
        Ok(())
    }

    /// It does not branch on the results, so the work for one lane overlaps that for the next.
    #[inline(always)]
    pub fn filter(self, mut test: impl FnMut(usize) -> bool) -> Lanes {
        let mut passed = Lanes::NONE;
        self.for_each(|lane| passed.add_if(test(lane), lane));
        passed
    }

    #[inline(always)]
    pub(super) fn try_filter<E>(self, mut test: impl FnMut(usize) -> Result<bool, E>) -> Result<Lanes, E> {
        let mut passed = Lanes::NONE;
        self.try_for_each(|lane| test(lane).map(|holds| passed.add_if(holds, lane)))?;
        Ok(passed)
    }
}

impl BitAnd for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn bitand(self, other: Lanes) -> Lanes {
        Lanes(self.0 & other.0)
    }
}

impl BitOr for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn bitor(self, other: Lanes) -> Lanes {
        Lanes(self.0 | other.0)
    }
}

impl Sub for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn sub(self, other: Lanes) -> Lanes {
        Lanes(self.0 & !other.0)
    }
}

impl BitOrAssign for Lanes {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Lanes) {
        *self = *self | other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Lanes) {
        *self = *self - other;
    }
}

/// A word for each lane. Those of lanes that are not in use are arbitrary, and may be no values.
#[derive(Clone)]
#[repr(align(16))]
pub(super) struct LaneColumn([Cell<Value>; Lanes::COUNT]);

impl Default for LaneColumn {
    #[inline(always)]
    fn default() -> LaneColumn {
        LaneColumn::filled(Value::default())
    }
}

/// A column that is initialized only if it is needed.
pub(super) type ScratchColumn = OnceCell<LaneColumn>;

impl LaneColumn {
    #[inline(always)]
    pub(super) fn filled(value: Value) -> LaneColumn {
        LaneColumn(std::array::from_fn(|_| Cell::new(value)))
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Value {
        self.0[lane % Lanes::COUNT].get()
    }

    #[inline(always)]
    pub(super) fn set(&self, lane: usize, value: Value) {
        self.0[lane % Lanes::COUNT].set(value);
    }

    #[inline(always)]
    pub(super) fn try_fill<E>(
        &self,
        lanes: Lanes,
        mut value: impl FnMut(usize) -> Result<Value, E>,
    ) -> Result<(), E> {
        lanes.try_for_each(|lane| value(lane).map(|value| self.set(lane, value)))
    }

    #[inline]
    pub(super) fn set_truths(&self, lanes: Lanes, holding: Lanes) {
        lanes.for_each(|lane| self.set(lane, Value::boolean(holding.contains(lane))));
    }

    #[inline]
    pub(super) fn copy_lanes(&self, lanes: Lanes, source: &LaneColumn) {
        if !std::ptr::eq(self, source) {
            lanes.for_each(|lane| self.set(lane, source.get(lane)));
        }
    }

    #[inline]
    pub(super) fn copy_all(&self, source: &LaneColumn) {
        let values: [Value; Lanes::COUNT] = std::array::from_fn(|lane| source.get(lane));
        self.0.iter().zip(values).for_each(|(cell, value)| cell.set(value));
    }

    /// See [`Lanes::all_where`].
    #[inline(always)]
    pub(super) fn lanes_where(&self, test: impl Fn(Value) -> bool) -> Lanes {
        Lanes::all_where(|lane| test(self.get(lane)))
    }

    #[inline(always)]
    pub(super) fn pairs_where(&self, other: &LaneColumn, test: impl Fn(Value, Value) -> bool) -> Lanes {
        Lanes::all_where(|lane| test(self.get(lane), other.get(lane)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn leading_lanes_reach_both_ends() {
        assert_eq!([0, 1, 63, 64].map(|count| Lanes::leading(count).0), [0, 1, u64::MAX >> 1, u64::MAX]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn testing_all_lanes_at_once_agrees_with_testing_each(bits: u64) {
            prop_assert_eq!(Lanes::all_where(|lane| Lanes(bits).contains(lane)), Lanes(bits));
            prop_assert_eq!(Lanes::ALL.filter(|lane| Lanes(bits).contains(lane)), Lanes(bits));
        }
    }
}
