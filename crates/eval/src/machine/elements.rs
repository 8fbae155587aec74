//! Going through the elements of a set in order.

use std::ops::RangeInclusive;

use super::Machine;
use super::reclaim::Region;
use super::stream::{Draw, Order, Stream};
use crate::value::{Outcome, Tag, Value};

/// A loop with more rounds than this frees the values that its rounds have left behind.
const MAX_SHORT_LOOP: i64 = 256;

/// A long loop over a list or an interval looks at the heap after this many rounds.
const ROUNDS_PER_CHECK: i64 = 64;

pub(crate) struct Elements {
    /// The list that `numbers` indexes, or unset if they are the elements.
    list: Value,
    numbers: RangeInclusive<i64>,
    rest: Option<Box<Rest>>,
}

/// What a long loop has after its current numbers.
struct Rest {
    source: Source,
    region: Option<Region>,
}

enum Source {
    Numbers(RangeInclusive<i64>),
    Stream(Stream),
}

impl Elements {
    #[inline]
    pub(super) fn interval(low: i64, high: i64) -> Elements {
        Elements::numbered(Value::UNSET, low, high)
    }

    #[inline]
    fn numbered(list: Value, low: i64, high: i64) -> Elements {
        if high.saturating_sub(low) < MAX_SHORT_LOOP {
            return Elements { list, numbers: low..=high, rest: None };
        }
        Elements::long(list, Source::Numbers(low..=high))
    }

    pub(super) fn streamed(stream: Stream) -> Elements {
        Elements::long(Value::UNSET, Source::Stream(stream))
    }

    #[cold]
    fn long(list: Value, source: Source) -> Elements {
        Elements {
            list,
            numbers: RangeInclusive::new(1, 0),
            rest: Some(Box::new(Rest { source, region: None })),
        }
    }

    /// The list that it goes through, unless it makes the elements one by one.
    #[inline]
    pub(super) fn listed(&self) -> Option<Value> {
        Some(self.list).filter(|&list| list != Value::UNSET)
    }

    /// Values made since the first call may be freed or moved, as [`super::reclaim`] describes.
    #[inline]
    pub(crate) fn next(&mut self, machine: &mut Machine) -> Outcome<Option<Value>> {
        self.next_keeping(machine, &mut [])
    }

    /// As [`Elements::next`], for a caller that carries `kept` from one round to the next.
    #[inline]
    pub(crate) fn next_keeping(
        &mut self,
        machine: &mut Machine,
        kept: &mut [Value],
    ) -> Outcome<Option<Value>> {
        match self.numbers.next() {
            Some(number) => self.element(machine, number).map(Some),
            None if self.rest.is_none() => Ok(None),
            None => self.next_of_rest(machine, kept),
        }
    }

    #[inline]
    fn element(&self, machine: &mut Machine, number: i64) -> Outcome {
        match self.list {
            Value::UNSET => machine.burn(1).and_then(|()| machine.heap.integer(number)),
            list => Ok(machine.heap.part(list, number as usize)),
        }
    }

    #[inline(never)]
    fn next_of_rest(&mut self, machine: &mut Machine, kept: &mut [Value]) -> Outcome<Option<Value>> {
        let Some(Rest { source, region }) = self.rest.as_deref_mut() else { return Ok(None) };
        let region = region.get_or_insert_with(|| machine.region());
        loop {
            machine.reclaim_if_due(region, kept);
            match source {
                Source::Numbers(later) => {
                    let Some(first) = later.next() else { return Ok(None) };
                    if !later.is_empty() {
                        let last = later.nth(ROUNDS_PER_CHECK as usize).unwrap_or(*later.end());
                        self.numbers = first + 1..=last;
                    }
                    return self.element(machine, first).map(Some);
                }
                Source::Stream(stream) => match stream.draw(machine)? {
                    Draw::Element(element) => return Ok(Some(element)),
                    Draw::Rejected => {}
                    Draw::End => return Ok(None),
                },
            }
        }
    }
}

impl Machine {
    #[inline]
    pub(crate) fn elements(&mut self, set: Value) -> Outcome<Elements> {
        if set.is(Tag::Set) { self.parts_of(set) } else { self.symbolic_elements(set) }
    }

    /// Goes through a listed set or a tuple.
    #[inline]
    pub(super) fn parts_of(&mut self, list: Value) -> Outcome<Elements> {
        let length = self.heap.len(list);
        self.burn(length as u64)?;
        Ok(Elements::numbered(list, 0, length as i64 - 1))
    }

    fn symbolic_elements(&mut self, set: Value) -> Outcome<Elements> {
        match self.stream_or_listing(set, Order::Sorted)? {
            Stream::Parts { list, .. } => self.parts_of(list),
            Stream::Numbers(numbers) => Ok(Elements::interval(*numbers.start(), *numbers.end())),
            stream => Ok(Elements::streamed(stream)),
        }
    }

    /// The listed set of those elements that `keep` accepts.
    #[inline]
    pub(crate) fn select(
        &mut self,
        set: Value,
        mut keep: impl FnMut(&mut Self, Value) -> Outcome<bool>,
    ) -> Outcome {
        let mut elements = self.elements(set)?;
        let base = self.heap.stack.len();
        while let Some(element) = elements.next(self)? {
            if keep(self, element)? {
                self.push_part(base, element)?;
            }
        }
        self.heap.pop_sorted_set(base)
    }

    /// The set of what `image` gives for each element. Only distinct images count against the limit.
    #[inline]
    pub(super) fn map(
        &mut self,
        mut elements: Elements,
        mut image: impl FnMut(&mut Self, Value) -> Outcome,
    ) -> Outcome {
        let (base, limit) = (self.heap.stack.len(), self.heap.max_set_size);
        let mut crowded = base.saturating_add(limit);
        while let Some(element) = elements.next(self)? {
            let value = image(self, element)?;
            self.heap.stack.push(value);
            if self.heap.stack.len() > crowded {
                self.heap.sort_stack(base)?;
                if self.heap.stack.len() - base > limit {
                    return Err(self.heap.too_large());
                }
                crowded = crowded.max(self.heap.stack.len() + limit / 2);
            }
        }
        let set = self.heap.pop_set(base)?;
        if self.heap.len(set) > limit { Err(self.heap.too_large()) } else { Ok(set) }
    }

    /// Adds to the value under construction above `base`, unless that has grown too large.
    #[inline]
    pub(crate) fn push_part(&mut self, base: usize, part: Value) -> Outcome<()> {
        if self.heap.stack.len() - base >= self.heap.max_set_size {
            return Err(self.heap.too_large());
        }
        self.heap.stack.push(part);
        Ok(())
    }
}
