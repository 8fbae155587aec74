//! Making the elements of a symbolic set one by one.

use std::ops::RangeInclusive;

use super::SymbolicSets;
use super::combinations::next_combination;
use crate::machine::Machine;
use crate::value::{EvalResult, SymbolicShape, Tag, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ElementOrder {
    /// Each element once, in the order of values.
    Sorted,
    /// As an assignment takes them: see [`super::choices`].
    Written,
}

/// All the values that it holds are made before its first element.
pub(super) enum ElementStream {
    Numbers(RangeInclusive<i64>),
    /// The parts of a listed set or a tuple.
    Parts {
        list: Value,
        next: usize,
    },
    /// The functions on a domain. The last key changes fastest.
    Functions {
        domain: Value,
        ranges: Vec<Factor>,
        digits: Option<Vec<u64>>,
    },
    /// The subsets of a listed set by size, up to those with `largest` elements.
    Subsets {
        set: Value,
        chosen: Option<Vec<usize>>,
        largest: usize,
    },
    /// Those of `source` that the symbolic `set` keeps: a filter, intersection or difference.
    Selection {
        source: Box<ElementStream>,
        set: Value,
    },
    /// One stream after another, from the last to the first.
    Chain(Vec<ElementStream>),
}

/// The values that one key of a function can have, which [`Machine::element_at`] finds by number.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    pub(super) values: Value,
    pub(super) size: u64,
}

pub(super) enum StreamItem {
    Element(Value),
    /// A selection has left one out.
    Rejected,
    End,
}

impl ElementStream {
    pub(super) fn draw(&mut self, machine: &mut Machine) -> EvalResult<StreamItem> {
        machine.spend_fuel(if matches!(self, ElementStream::Numbers(_) | ElementStream::Parts { .. }) {
            1
        } else {
            4
        })?;
        let base = machine.heap.stack.len();
        let element = match self {
            ElementStream::Numbers(numbers) => {
                numbers.next().map(|number| machine.heap.integer(number)).transpose()?
            }
            ElementStream::Parts { list, next } => {
                *next += 1;
                machine.heap.parts(*list).get(*next - 1).copied()
            }
            ElementStream::Functions { digits: None, .. } | ElementStream::Subsets { chosen: None, .. } => {
                None
            }
            ElementStream::Functions { domain, ranges, digits: state @ Some(_) } => {
                let mut digits = state.take().unwrap_or_default();
                for (range, &digit) in ranges.iter().zip(&digits) {
                    let value = machine.element_at(range.values, digit)?;
                    machine.heap.stack.push(value);
                }
                if let Some(last) = (0..digits.len()).rfind(|&key| digits[key] + 1 < ranges[key].size) {
                    digits[last] += 1;
                    digits[last + 1..].fill(0);
                    *state = Some(digits);
                }
                Some(machine.heap.pop_function(*domain, base)?)
            }
            ElementStream::Subsets { set, chosen: state @ Some(_), largest } => {
                let chosen = state.take().unwrap_or_default();
                let subset = machine.heap.subset(*set, &chosen)?;
                *state =
                    next_combination(chosen, machine.heap.len(*set)).filter(|next| next.len() <= *largest);
                Some(subset)
            }
            ElementStream::Selection { source, set } => match source.draw(machine)? {
                StreamItem::Element(element) if !machine.sets().selects(*set, element)? => {
                    return Ok(StreamItem::Rejected);
                }
                draw => return Ok(draw),
            },
            ElementStream::Chain(streams) => {
                match streams.last_mut().map(|stream| stream.draw(machine)).transpose()? {
                    Some(StreamItem::End) => {
                        return Ok(streams.pop().map_or(StreamItem::End, |_| StreamItem::Rejected));
                    }
                    draw => return Ok(draw.unwrap_or(StreamItem::End)),
                }
            }
        };
        Ok(element.map_or(StreamItem::End, StreamItem::Element))
    }
}

impl SymbolicSets<'_> {
    /// Whether a selection keeps this element of its source.
    fn selects(&mut self, set: Value, element: Value) -> EvalResult<bool> {
        match self.machine.heap.shape(set) {
            SymbolicShape::Filter => self.passes(set, element),
            _ => self.machine.contains(set, element),
        }
    }

    /// A small set is listed, since the listing is kept. A large one is not, if that can be avoided.
    pub(super) fn stream_or_listing(&mut self, set: Value, order: ElementOrder) -> EvalResult<ElementStream> {
        let order =
            if order == ElementOrder::Written && self.may_repeat(set) { order } else { ElementOrder::Sorted };
        if (order == ElementOrder::Written || (!self.is_small(set)? && self.bound(set)?.is_some()))
            && let Some(stream) = self.stream(set, order)?
        {
            return Ok(stream);
        }
        Ok(ElementStream::Parts { list: self.machine.listed(set)?, next: 0 })
    }

    /// The elements of a symbolic set, if its shape and parts allow making them one by one.
    pub(super) fn stream(&mut self, set: Value, order: ElementOrder) -> EvalResult<Option<ElementStream>> {
        let parts = self.machine.heap.parts(set).to_vec();
        Ok(match self.machine.heap.shape(set) {
            SymbolicShape::Interval => Some(ElementStream::Numbers(
                self.machine.heap.number(parts[0])?..=self.machine.heap.number(parts[1])?,
            )),
            SymbolicShape::PowerSet => self.listing(parts[0])?.map(|set| ElementStream::Subsets {
                set,
                chosen: Some(Vec::new()),
                largest: usize::MAX,
            }),
            SymbolicShape::SubsetsOfSize => {
                let size = self.machine.heap.number(parts[1])? as usize;
                self.listing(parts[0])?.map(|set| ElementStream::Subsets {
                    set,
                    chosen: (size <= self.machine.heap.len(set)).then(|| (0..size).collect()),
                    largest: size,
                })
            }
            SymbolicShape::Functions | SymbolicShape::Product => {
                self.factors(set, order)?.map(|(domain, ranges)| {
                    let is_empty = ranges.iter().any(|range| range.size == 0);
                    ElementStream::Functions {
                        domain,
                        digits: (!is_empty).then(|| vec![0; ranges.len()]),
                        ranges,
                    }
                })
            }
            SymbolicShape::Filter | SymbolicShape::Difference | SymbolicShape::Intersection => {
                match self.source(set)? {
                    Some(source) => Some(ElementStream::Selection {
                        source: Box::new(self.stream_or_listing(source, order)?),
                        set,
                    }),
                    None => None,
                }
            }
            SymbolicShape::Union | SymbolicShape::UnionOfAll
                if order == ElementOrder::Written && self.bound(set)?.is_some() =>
            {
                let operands = self.operands_as_written(set).into_iter().rev();
                Some(ElementStream::Chain(
                    operands.map(|part| self.stream_or_listing(part, order)).collect::<EvalResult<_>>()?,
                ))
            }
            _ => None,
        })
    }

    /// The finite set that a filter, difference or intersection selects from.
    pub(super) fn source(&mut self, set: Value) -> EvalResult<Option<Value>> {
        let candidates = if self.machine.heap.shape(set) == SymbolicShape::Intersection { 2 } else { 1 };
        for index in 0..candidates {
            if self.bound(self.machine.heap.part(set, index))?.is_some() {
                return Ok(Some(self.machine.heap.part(set, index)));
            }
        }
        Ok(None)
    }

    /// The listed domain of a set of functions, and the range of each key.
    pub(super) fn factors(
        &mut self,
        set: Value,
        order: ElementOrder,
    ) -> EvalResult<Option<(Value, Vec<Factor>)>> {
        let Some(domain) = self.listing(self.machine.heap.part(set, 0))? else { return Ok(None) };
        let keys = 0..self.machine.heap.len(domain);
        let range = |key: usize| self.factor(self.machine.heap.range_at(set, key), order);
        let ranges: Vec<Option<Factor>> = keys.map(range).collect::<EvalResult<_>>()?;
        Ok(ranges.into_iter().collect::<Option<_>>().map(|ranges| (domain, ranges)))
    }

    pub(super) fn factor(&mut self, set: Value, order: ElementOrder) -> EvalResult<Option<Factor>> {
        let list = if order == ElementOrder::Written && self.may_repeat(set) {
            self.written_listing(set)?
        } else if set.is(Tag::Symbolic) && !self.is_small(set)? && self.is_numbered(set)? {
            return Ok(self.size(set)?.map(|size| Factor { values: set, size }));
        } else {
            self.listing(set)?
        };
        Ok(list.map(|values| Factor { values, size: self.machine.heap.len(values) as u64 }))
    }
}
