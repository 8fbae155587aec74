//! Going through the elements of a set in order.

use std::ops::RangeInclusive;

use super::SymbolicSets;
use super::stream::{ElementOrder, ElementStream, StreamItem};
use crate::machine::Machine;
use crate::machine::reclaim::{LoopRegion, begin_region, reclaim_if_due};
use crate::value::{EvalResult, Value};

/// A loop with more rounds than this frees the values that its rounds have left behind.
const MAX_SHORT_LOOP: i64 = 256;

/// A long loop over a list or an interval looks at the heap after this many rounds.
const ROUNDS_PER_CHECK: i64 = 64;

pub(in crate::machine) struct Elements {
    /// The list that `numbers` indexes, or unset if they are the elements.
    list: Value,
    numbers: RangeInclusive<i64>,
    rest: Option<Box<LongLoop>>,
}

/// What a long loop has after its current numbers.
struct LongLoop {
    source: ElementSource,
    region: Option<LoopRegion>,
}

enum ElementSource {
    Numbers(RangeInclusive<i64>),
    Stream(ElementStream),
}

impl Elements {
    #[inline]
    pub(in crate::machine) fn interval(low: i64, high: i64) -> Elements {
        Elements::numbered(Value::UNSET, low, high)
    }

    #[inline]
    pub(in crate::machine) fn numbered(list: Value, low: i64, high: i64) -> Elements {
        if high.saturating_sub(low) < MAX_SHORT_LOOP {
            return Elements { list, numbers: low..=high, rest: None };
        }
        Elements::long(list, ElementSource::Numbers(low..=high))
    }

    pub(super) fn streamed(stream: ElementStream) -> Elements {
        Elements::long(Value::UNSET, ElementSource::Stream(stream))
    }

    #[cold]
    fn long(list: Value, source: ElementSource) -> Elements {
        Elements {
            list,
            numbers: RangeInclusive::new(1, 0),
            rest: Some(Box::new(LongLoop { source, region: None })),
        }
    }

    /// The list that it goes through, unless it makes the elements one by one.
    #[inline]
    pub(in crate::machine) fn listed(&self) -> Option<Value> {
        Some(self.list).filter(|&list| list != Value::UNSET)
    }

    /// Values made since the first call may be freed or moved, as [`crate::machine::reclaim`] describes.
    #[inline]
    pub(in crate::machine) fn next(&mut self, machine: &mut Machine) -> EvalResult<Option<Value>> {
        self.next_keeping(machine, &mut [])
    }

    /// As [`Elements::next`], for a caller that carries `kept` from one round to the next.
    #[inline]
    pub(in crate::machine) fn next_keeping(
        &mut self,
        machine: &mut Machine,
        kept: &mut [Value],
    ) -> EvalResult<Option<Value>> {
        match self.numbers.next() {
            Some(number) => self.element(machine, number).map(Some),
            None if self.rest.is_none() => Ok(None),
            None => self.next_of_rest(machine, kept),
        }
    }

    #[inline]
    fn element(&self, machine: &mut Machine, number: i64) -> EvalResult {
        match self.list {
            Value::UNSET => machine.spend_fuel(1).and_then(|()| machine.heap.integer(number)),
            list => Ok(machine.heap.part(list, number as usize)),
        }
    }

    #[inline(never)]
    fn next_of_rest(&mut self, machine: &mut Machine, kept: &mut [Value]) -> EvalResult<Option<Value>> {
        let Some(LongLoop { source, region }) = self.rest.as_deref_mut() else { return Ok(None) };
        let region = region.get_or_insert_with(|| begin_region(machine));
        loop {
            reclaim_if_due(machine, region, kept);
            match source {
                ElementSource::Numbers(later) => {
                    let Some(first) = later.next() else { return Ok(None) };
                    if !later.is_empty() {
                        let last = later.nth(ROUNDS_PER_CHECK as usize).unwrap_or(*later.end());
                        self.numbers = first + 1..=last;
                    }
                    return self.element(machine, first).map(Some);
                }
                ElementSource::Stream(stream) => match stream.draw(machine)? {
                    StreamItem::Element(element) => return Ok(Some(element)),
                    StreamItem::Rejected => {}
                    StreamItem::End => return Ok(None),
                },
            }
        }
    }
}

impl SymbolicSets<'_> {
    pub(in crate::machine) fn symbolic_elements(&mut self, set: Value) -> EvalResult<Elements> {
        match self.stream_or_listing(set, ElementOrder::Sorted)? {
            ElementStream::Parts { list, .. } => self.machine.parts_of(list),
            ElementStream::Numbers(numbers) => Ok(Elements::interval(*numbers.start(), *numbers.end())),
            stream => Ok(Elements::streamed(stream)),
        }
    }
}
