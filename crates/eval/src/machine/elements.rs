//! Going through the elements of a set in order, and listing symbolic sets.

use super::Machine;
use crate::value::{Outcome, Shape, Tag, Value};

/// A symbolic set up to this size is listed to iterate over it, since the listing is kept.
const MAX_LISTED_FOR_LOOP: u64 = 1 << 14;

pub(crate) struct Elements {
    /// The listed set that `numbers` indexes, or unset if they are the elements.
    set: Value,
    numbers: std::ops::RangeInclusive<i64>,
    stream: Option<Box<Stream>>,
}

enum Stream {
    /// The functions on a domain with a listed set for each key. The last key changes fastest.
    Functions { domain: Value, ranges: Vec<Value>, digits: Option<Vec<usize>> },
    /// The subsets of a listed set, by size.
    Subsets { set: Value, chosen: Option<Vec<usize>> },
    /// Those of `source` that the symbolic `set` keeps: a filter, intersection or difference.
    Selection { source: Elements, set: Value },
}

impl Elements {
    #[inline]
    pub(super) fn interval(low: i64, high: i64) -> Elements {
        Elements { set: Value::UNSET, numbers: low..=high, stream: None }
    }

    /// The listed set that it goes through, unless it makes the elements one by one.
    #[inline]
    pub(super) fn listed(&self) -> Option<Value> {
        Some(self.set).filter(|&set| set != Value::UNSET)
    }

    fn of(stream: Stream) -> Elements {
        Elements { stream: Some(Box::new(stream)), ..Elements::interval(1, 0) }
    }

    #[inline]
    pub(crate) fn next(&mut self, machine: &mut Machine) -> Outcome<Option<Value>> {
        match (self.numbers.next(), &mut self.stream) {
            (Some(index), _) if self.set != Value::UNSET => {
                Ok(Some(machine.heap.part(self.set, index as usize)))
            }
            (Some(number), _) => machine.burn(1).and_then(|()| machine.heap.integer(number)).map(Some),
            (None, Some(stream)) => stream.next(machine),
            (None, None) => Ok(None),
        }
    }
}

impl Stream {
    fn next(&mut self, machine: &mut Machine) -> Outcome<Option<Value>> {
        machine.burn(4)?;
        let heap = &mut machine.heap;
        let base = heap.stack.len();
        match self {
            Stream::Functions { digits: None, .. } | Stream::Subsets { chosen: None, .. } => Ok(None),
            Stream::Functions { domain, ranges, digits: state @ Some(_) } => {
                let mut digits = state.take().unwrap_or_default();
                for (&range, &digit) in ranges.iter().zip(&digits) {
                    heap.stack.push(heap.part(range, digit));
                }
                if let Some(last) = (0..digits.len()).rfind(|&key| digits[key] + 1 < heap.len(ranges[key])) {
                    digits[last] += 1;
                    digits[last + 1..].fill(0);
                    *state = Some(digits);
                }
                heap.pop_function(*domain, base).map(Some)
            }
            Stream::Subsets { set, chosen: state @ Some(_) } => {
                let chosen = state.take().unwrap_or_default();
                for &index in &chosen {
                    heap.stack.push(heap.part(*set, index));
                }
                *state = next_subset(chosen, heap.len(*set));
                heap.pop_sorted_set(base).map(Some)
            }
            Stream::Selection { source, set } => {
                while let Some(element) = source.next(machine)? {
                    let keeps = match machine.heap.shape(*set) {
                        Shape::Filter => machine.passes(*set, element)?,
                        _ => machine.contains(*set, element)?,
                    };
                    if keeps {
                        return Ok(Some(element));
                    }
                }
                Ok(None)
            }
        }
    }
}

fn next_subset(mut chosen: Vec<usize>, size: usize) -> Option<Vec<usize>> {
    let count = chosen.len();
    let Some(last) = (0..count).rfind(|&place| chosen[place] + count - place < size) else {
        return (count < size).then(|| (0..=count).collect());
    };
    let first = chosen[last] + 1;
    chosen.splice(last.., first..first + count - last);
    Some(chosen)
}

impl Machine {
    #[inline]
    pub(crate) fn elements(&mut self, set: Value) -> Outcome<Elements> {
        if !set.is(Tag::Set) {
            return self.symbolic_elements(set);
        }
        let length = self.heap.len(set);
        self.burn(length as u64)?;
        Ok(Elements { set, numbers: 0..=length as i64 - 1, stream: None })
    }

    fn symbolic_elements(&mut self, set: Value) -> Outcome<Elements> {
        let is_listed = self.heap.listing(self.as_set(set)?).is_some_and(|listing| listing.is(Tag::Set));
        if !is_listed
            && self.bound(set)?.is_some_and(|size| size > MAX_LISTED_FOR_LOOP)
            && let Some(elements) = self.stream(set)?
        {
            return Ok(elements);
        }
        let listed = self.listed(set)?;
        self.elements(listed)
    }

    /// The elements of a symbolic set, made one by one, if its shape and parts allow that.
    fn stream(&mut self, set: Value) -> Outcome<Option<Elements>> {
        let parts = self.heap.parts(set).to_vec();
        let stream = match self.heap.shape(set) {
            Shape::Interval => {
                return Ok(Some(Elements::interval(
                    self.heap.number(parts[0])?,
                    self.heap.number(parts[1])?,
                )));
            }
            Shape::PowerSet => {
                self.listing(parts[0])?.map(|set| Stream::Subsets { set, chosen: Some(Vec::new()) })
            }
            Shape::Functions | Shape::Product => self.factors(set)?.map(|(domain, ranges)| {
                let is_empty = ranges.iter().any(|&range| self.heap.len(range) == 0);
                Stream::Functions { domain, digits: (!is_empty).then(|| vec![0; ranges.len()]), ranges }
            }),
            Shape::Filter | Shape::Difference | Shape::Intersection => match self.source(set)? {
                Some(source) => Some(Stream::Selection { source: self.elements(source)?, set }),
                None => None,
            },
            _ => None,
        };
        Ok(stream.map(Elements::of))
    }

    /// The finite set that a filter, difference or intersection selects from.
    fn source(&mut self, set: Value) -> Outcome<Option<Value>> {
        let candidates = if self.heap.shape(set) == Shape::Intersection { 2 } else { 1 };
        for index in 0..candidates {
            if self.bound(self.heap.part(set, index))?.is_some() {
                return Ok(Some(self.heap.part(set, index)));
            }
        }
        Ok(None)
    }

    /// The listed domain of a set of functions, and the listed range of each key.
    fn factors(&mut self, set: Value) -> Outcome<Option<(Value, Vec<Value>)>> {
        let Some(domain) = self.listing(self.heap.part(set, 0))? else { return Ok(None) };
        let is_product = self.heap.shape(set) == Shape::Product;
        let keys = 0..self.heap.len(domain);
        let range = |key: usize| self.listing(self.heap.part(set, if is_product { key + 1 } else { 1 }));
        let ranges: Vec<Option<Value>> = keys.map(range).collect::<Outcome<_>>()?;
        Ok(ranges.into_iter().collect::<Option<_>>().map(|ranges| (domain, ranges)))
    }

    /// The size of a finite set without evaluating any filter: exact for the shapes that
    /// arithmetic can count, an upper bound for the others. It saturates.
    fn bound(&mut self, set: Value) -> Outcome<Option<u64>> {
        if !self.as_set(set)?.is(Tag::Symbolic) {
            return Ok(Some(self.heap.len(set) as u64));
        }
        let parts = self.heap.parts(set).to_vec();
        Ok(match self.heap.shape(set) {
            Shape::Filter | Shape::Difference | Shape::Intersection => match self.source(set)? {
                Some(source) => self.bound(source)?,
                None => None,
            },
            Shape::Union | Shape::UnionOfAll => {
                let bounds: Vec<Option<u64>> =
                    parts.iter().map(|&part| self.bound(part)).collect::<Outcome<_>>()?;
                bounds.into_iter().try_fold(0, |sum: u64, bound| Some(sum.saturating_add(bound?)))
            }
            _ => self.size(set)?,
        })
    }

    /// The number of elements, or nothing if it is infinite or unknown. It saturates.
    pub(crate) fn size(&mut self, set: Value) -> Outcome<Option<u64>> {
        if !self.as_set(set)?.is(Tag::Symbolic) {
            return Ok(Some(self.heap.len(set) as u64));
        }
        let parts = self.heap.parts(set).to_vec();
        let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(64) as u32);
        Ok(match self.heap.shape(set) {
            Shape::Interval => {
                Some(self.heap.number(parts[1])?.abs_diff(self.heap.number(parts[0])?).saturating_add(1))
            }
            Shape::PowerSet => self.size(parts[0])?.map(|size| power(2, size)),
            Shape::Functions => match (self.size(parts[0])?, self.size(parts[1])?) {
                (Some(0), _) => Some(1),
                (domain, range) => range.zip(domain).map(|(range, domain)| power(range, domain)),
            },
            Shape::Product => {
                let sizes: Vec<Option<u64>> =
                    parts[1..].iter().map(|&part| self.size(part)).collect::<Outcome<_>>()?;
                let product =
                    sizes.iter().try_fold(1, |product: u64, size| Some(product.saturating_mul((*size)?)));
                if sizes.contains(&Some(0)) { Some(0) } else { product }
            }
            _ => self.listing(set)?.map(|listed| self.heap.len(listed) as u64),
        })
    }

    /// A set with its elements listed, unless it is infinite, too large, or a function.
    #[inline]
    pub(super) fn listing(&mut self, set: Value) -> Outcome<Option<Value>> {
        if !set.is(Tag::Symbolic) {
            return self.as_set(set).map(Some);
        }
        let listing = match self.heap.listing(set) {
            Some(known) => known,
            None => self.list(set)?.unwrap_or(Value::UNSET),
        };
        self.heap.remember_listing(set, listing);
        Ok(Some(listing).filter(|listing| listing.is(Tag::Set)))
    }

    /// As [`Machine::listing`], if the set is sure to be small.
    pub(super) fn small_listing(&mut self, set: Value) -> Outcome<Option<Value>> {
        if self.bound(set)?.is_some_and(|size| size <= MAX_LISTED_FOR_LOOP) {
            self.listing(set)
        } else {
            Ok(None)
        }
    }

    fn list(&mut self, set: Value) -> Outcome<Option<Value>> {
        // TLC does not hold a `SUBSET` to the limit, and models rely on it a little way past.
        let slack = if self.heap.shape(set) == Shape::PowerSet { 4 } else { 1 };
        let limit = self.heap.max_set_size.saturating_mul(slack);
        let base = self.heap.stack.len();
        match self.heap.shape(set) {
            Shape::Union | Shape::UnionOfAll => {
                let parts = self.heap.parts(set).to_vec();
                let parts: Option<Vec<Value>> =
                    parts.into_iter().map(|part| self.listing(part)).collect::<Outcome<_>>()?;
                return parts.map(|parts| self.union_of_all(&parts)).transpose();
            }
            Shape::Interval | Shape::PowerSet | Shape::Functions | Shape::Product => match self.size(set)? {
                Some(0) => return self.heap.pop_sorted_set(base).map(Some),
                Some(size) if size <= limit as u64 => {}
                _ => return Ok(None),
            },
            _ => {}
        }
        let Some(mut elements) = self.stream(set)? else { return Ok(None) };
        while let Some(element) = elements.next(self)? {
            if self.heap.stack.len() - base >= limit {
                self.heap.stack.truncate(base);
                return Ok(None);
            }
            self.heap.stack.push(element);
        }
        self.heap.pop_sorted_set(base).map(Some)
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

    /// Adds to the value under construction above `base`, unless that has grown too large.
    #[inline]
    pub(crate) fn push_part(&mut self, base: usize, part: Value) -> Outcome<()> {
        if self.heap.stack.len() - base >= self.heap.max_set_size {
            return Err(self.heap.too_large());
        }
        self.heap.stack.push(part);
        Ok(())
    }

    /// The element with this number. Intervals and sets of functions are not listed to find it.
    pub(crate) fn element_at(&mut self, set: Value, mut number: u64) -> Outcome {
        let shape = set.is(Tag::Symbolic).then(|| self.heap.shape(set));
        if shape == Some(Shape::Interval) {
            let low = self.heap.number(self.heap.part(set, 0))?;
            return self.heap.checked(low.checked_add_unsigned(number));
        }
        if matches!(shape, Some(Shape::Functions | Shape::Product))
            && let Some((domain, ranges)) = self.factors(set)?
            && ranges.iter().all(|&range| self.heap.len(range) > 0)
        {
            let base = self.heap.stack.len();
            for &range in ranges.iter().rev() {
                let size = self.heap.len(range) as u64;
                self.heap.stack.push(self.heap.part(range, (number % size) as usize));
                number /= size;
            }
            self.heap.stack[base..].reverse();
            return self.heap.pop_function(domain, base);
        }
        let listed = self.listed(set)?;
        self.heap
            .parts(listed)
            .get(number as usize)
            .copied()
            .ok_or_else(|| self.heap.fail("The set is empty."))
    }
}
