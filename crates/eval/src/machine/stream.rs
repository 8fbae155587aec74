//! Making the elements of a symbolic set one by one.

use std::ops::RangeInclusive;

use super::Machine;
use super::combinations::next_combination;
use crate::value::{Outcome, Shape, Tag, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// Each element once, in the order of values.
    Sorted,
    /// As an assignment takes them: see [`super::choices`].
    Written,
}

/// All the values that it holds are made before its first element.
pub(super) enum Stream {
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
        source: Box<Stream>,
        set: Value,
    },
    /// One stream after another, from the last to the first.
    Chain(Vec<Stream>),
}

/// The values that one key of a function can have, which [`Machine::element_at`] finds by number.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    pub(super) values: Value,
    pub(super) size: u64,
}

pub(super) enum Draw {
    Element(Value),
    /// A selection has left one out.
    Rejected,
    End,
}

impl Stream {
    pub(super) fn draw(&mut self, machine: &mut Machine) -> Outcome<Draw> {
        machine.burn(if matches!(self, Stream::Numbers(_) | Stream::Parts { .. }) { 1 } else { 4 })?;
        let base = machine.heap.stack.len();
        let element = match self {
            Stream::Numbers(numbers) => {
                numbers.next().map(|number| machine.heap.integer(number)).transpose()?
            }
            Stream::Parts { list, next } => {
                *next += 1;
                machine.heap.parts(*list).get(*next - 1).copied()
            }
            Stream::Functions { digits: None, .. } | Stream::Subsets { chosen: None, .. } => None,
            Stream::Functions { domain, ranges, digits: state @ Some(_) } => {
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
            Stream::Subsets { set, chosen: state @ Some(_), largest } => {
                let chosen = state.take().unwrap_or_default();
                let subset = machine.heap.subset(*set, &chosen)?;
                *state =
                    next_combination(chosen, machine.heap.len(*set)).filter(|next| next.len() <= *largest);
                Some(subset)
            }
            Stream::Selection { source, set } => match source.draw(machine)? {
                Draw::Element(element) if !machine.selects(*set, element)? => return Ok(Draw::Rejected),
                draw => return Ok(draw),
            },
            Stream::Chain(streams) => {
                match streams.last_mut().map(|stream| stream.draw(machine)).transpose()? {
                    Some(Draw::End) => return Ok(streams.pop().map_or(Draw::End, |_| Draw::Rejected)),
                    draw => return Ok(draw.unwrap_or(Draw::End)),
                }
            }
        };
        Ok(element.map_or(Draw::End, Draw::Element))
    }
}

impl Machine {
    /// Whether a selection keeps this element of its source.
    fn selects(&mut self, set: Value, element: Value) -> Outcome<bool> {
        match self.heap.shape(set) {
            Shape::Filter => self.passes(set, element),
            _ => self.contains(set, element),
        }
    }

    /// A small set is listed, since the listing is kept. A large one is not, if that can be avoided.
    pub(super) fn stream_or_listing(&mut self, set: Value, order: Order) -> Outcome<Stream> {
        let order = if order == Order::Written && self.may_repeat(set) { order } else { Order::Sorted };
        if (order == Order::Written || (!self.is_small(set)? && self.bound(set)?.is_some()))
            && let Some(stream) = self.stream(set, order)?
        {
            return Ok(stream);
        }
        Ok(Stream::Parts { list: self.listed(set)?, next: 0 })
    }

    /// The elements of a symbolic set, if its shape and parts allow making them one by one.
    pub(super) fn stream(&mut self, set: Value, order: Order) -> Outcome<Option<Stream>> {
        let parts = self.heap.parts(set).to_vec();
        Ok(match self.heap.shape(set) {
            Shape::Interval => {
                Some(Stream::Numbers(self.heap.number(parts[0])?..=self.heap.number(parts[1])?))
            }
            Shape::PowerSet => self.listing(parts[0])?.map(|set| Stream::Subsets {
                set,
                chosen: Some(Vec::new()),
                largest: usize::MAX,
            }),
            Shape::SubsetsOfSize => {
                let size = self.heap.number(parts[1])? as usize;
                self.listing(parts[0])?.map(|set| Stream::Subsets {
                    set,
                    chosen: (size <= self.heap.len(set)).then(|| (0..size).collect()),
                    largest: size,
                })
            }
            Shape::Functions | Shape::Product => self.factors(set, order)?.map(|(domain, ranges)| {
                let is_empty = ranges.iter().any(|range| range.size == 0);
                Stream::Functions { domain, digits: (!is_empty).then(|| vec![0; ranges.len()]), ranges }
            }),
            Shape::Filter | Shape::Difference | Shape::Intersection => match self.source(set)? {
                Some(source) => {
                    Some(Stream::Selection { source: Box::new(self.stream_or_listing(source, order)?), set })
                }
                None => None,
            },
            Shape::Union | Shape::UnionOfAll if order == Order::Written && self.bound(set)?.is_some() => {
                let operands = self.operands_as_written(set).into_iter().rev();
                Some(Stream::Chain(
                    operands.map(|part| self.stream_or_listing(part, order)).collect::<Outcome<_>>()?,
                ))
            }
            _ => None,
        })
    }

    /// The finite set that a filter, difference or intersection selects from.
    pub(super) fn source(&mut self, set: Value) -> Outcome<Option<Value>> {
        let candidates = if self.heap.shape(set) == Shape::Intersection { 2 } else { 1 };
        for index in 0..candidates {
            if self.bound(self.heap.part(set, index))?.is_some() {
                return Ok(Some(self.heap.part(set, index)));
            }
        }
        Ok(None)
    }

    /// The set of the values that the key at this position has in a set of functions.
    pub(super) fn range_at(&self, functions: Value, position: usize) -> Value {
        self.heap.part(functions, if self.heap.shape(functions) == Shape::Product { position + 1 } else { 1 })
    }

    /// The listed domain of a set of functions, and the range of each key.
    pub(super) fn factors(&mut self, set: Value, order: Order) -> Outcome<Option<(Value, Vec<Factor>)>> {
        let Some(domain) = self.listing(self.heap.part(set, 0))? else { return Ok(None) };
        let keys = 0..self.heap.len(domain);
        let range = |key: usize| self.factor(self.range_at(set, key), order);
        let ranges: Vec<Option<Factor>> = keys.map(range).collect::<Outcome<_>>()?;
        Ok(ranges.into_iter().collect::<Option<_>>().map(|ranges| (domain, ranges)))
    }

    pub(super) fn factor(&mut self, set: Value, order: Order) -> Outcome<Option<Factor>> {
        let list = if order == Order::Written && self.may_repeat(set) {
            self.written_listing(set)?
        } else if set.is(Tag::Symbolic) && !self.is_small(set)? && self.is_numbered(set)? {
            return Ok(self.size(set)?.map(|size| Factor { values: set, size }));
        } else {
            self.listing(set)?
        };
        Ok(list.map(|values| Factor { values, size: self.heap.len(values) as u64 }))
    }
}
