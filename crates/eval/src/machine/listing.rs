//! Counting, listing and numbering the elements of symbolic sets.

use super::Machine;
use super::combinations::{binomial, combination_at};
use super::elements::Elements;
use super::stream::{Order, Stream};
use crate::value::{Outcome, Shape, Tag, Value};

/// A symbolic set up to this size is listed to iterate over it, since the listing is kept.
pub(super) const MAX_SMALL_SET: u64 = 1 << 14;

/// The compiler lists no larger set of its own accord, since every machine gets a copy.
const MAX_LISTED_AHEAD: usize = 1 << 18;

/// A selection from more candidates than this is not counted one by one.
const MAX_COUNTED: u64 = 1 << 32;

impl Shape {
    /// Whether its elements are those of another set that pass a test.
    pub(super) fn is_selection(self) -> bool {
        matches!(self, Shape::Filter | Shape::Difference | Shape::Intersection)
    }

    /// Whether its size follows from those of its parts.
    pub(super) fn has_size_formula(self) -> bool {
        use Shape::*;
        matches!(self, Interval | PowerSet | SubsetsOfSize | Functions | Product)
    }
}

impl Machine {
    pub(super) fn shape_of(&self, value: Value) -> Option<Shape> {
        value.is(Tag::Symbolic).then(|| self.heap.shape(value))
    }

    /// Whether a set is listed already, or sure to be cheap to list.
    pub(super) fn is_small(&mut self, set: Value) -> Outcome<bool> {
        Ok(self.as_set(set)?.is(Tag::Set)
            || self.heap.listing(set).is_some_and(|listing| listing.is(Tag::Set))
            || self.bound(set)?.is_some_and(|size| size <= MAX_SMALL_SET))
    }

    /// The size of a finite set without evaluating any filter: exact for the shapes that
    /// arithmetic can count, an upper bound for the others. It saturates.
    pub(super) fn bound(&mut self, set: Value) -> Outcome<Option<u64>> {
        match self.shape_of(set) {
            Some(shape) if shape.is_selection() => match self.bound(self.heap.part(set, 0))? {
                None if shape == Shape::Intersection => self.bound(self.heap.part(set, 1)),
                bound => Ok(bound),
            },
            Some(Shape::Union | Shape::UnionOfAll) => {
                let parts = self.heap.parts(set).to_vec();
                let bounds: Vec<Option<u64>> =
                    parts.iter().map(|&part| self.bound(part)).collect::<Outcome<_>>()?;
                Ok(bounds.into_iter().try_fold(0, |sum: u64, bound| Some(sum.saturating_add(bound?))))
            }
            _ => self.size(set),
        }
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
            Shape::SubsetsOfSize => {
                let taken = self.heap.number(parts[1])? as u64;
                self.size(parts[0])?.map(|size| binomial(size, taken).unwrap_or(u64::MAX))
            }
            Shape::Functions => match (self.size(parts[0])?, self.size(parts[1])?) {
                (Some(0), _) => Some(1),
                (None, Some(0)) if self.is_empty(parts[0])? == Some(false) => Some(0),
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

    /// As [`Machine::size`], but a large union or selection is counted without being listed.
    pub(crate) fn count(&mut self, set: Value) -> Outcome<Option<u64>> {
        let Some(shape) = self.shape_of(set).filter(|shape| !shape.has_size_formula()) else {
            return self.size(set);
        };
        let Some(bound) = self.bound(set)?.filter(|&bound| bound > self.heap.max_set_size as u64) else {
            return self.size(set);
        };
        if self.is_small(set)? {
            return self.size(set);
        }
        let (first, last) = (self.heap.part(set, 0), self.heap.part(set, self.heap.len(set) - 1));
        match shape {
            Shape::Union => {
                let (small, large) =
                    if self.bound(first)? < self.bound(last)? { (first, last) } else { (last, first) };
                let others = self.difference(small, large)?;
                Ok(self.count(large)?.zip(self.count(others)?).map(|(a, b)| a.saturating_add(b)))
            }
            Shape::Difference if last.is(Tag::Set) && bound < u64::MAX => {
                let removed = self.intersection(last, first)?;
                Ok(self.count(first)?.map(|size| size - self.heap.len(removed) as u64))
            }
            _ if shape.is_selection() && bound <= MAX_COUNTED => {
                let (mut elements, mut count) = (self.elements(set)?, 0);
                while elements.next(self)?.is_some() {
                    count += 1;
                }
                Ok(Some(count))
            }
            _ => self.size(set),
        }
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
        if self.bound(set)?.is_some_and(|size| size <= MAX_SMALL_SET) { self.listing(set) } else { Ok(None) }
    }

    /// As [`Machine::listing`], if the set is small enough to be listed before it is needed.
    pub(super) fn early_listing(&mut self, set: Value) -> Outcome<Option<Value>> {
        match self.shape_of(set).filter(|_| self.heap.listing(set).is_none()) {
            Some(shape) if shape.is_selection() => {
                let Some(stream) = self.stream(set, Order::Sorted)? else { return Ok(None) };
                let listing = self.sorted_set(stream, MAX_LISTED_AHEAD.min(self.heap.max_set_size))?;
                return Ok(listing.inspect(|&listing| self.heap.remember_listing(set, listing)));
            }
            Some(Shape::Union | Shape::UnionOfAll) => {
                for part in self.heap.parts(set).to_vec() {
                    if self.early_listing(part)?.is_none() {
                        return Ok(None);
                    }
                }
            }
            Some(_) if self.size(set)?.is_none_or(|size| size > MAX_LISTED_AHEAD as u64) => return Ok(None),
            _ => {}
        }
        self.listing(set)
    }

    fn list(&mut self, set: Value) -> Outcome<Option<Value>> {
        let shape = self.heap.shape(set);
        // TLC does not hold a `SUBSET` to the limit, and models rely on it a little way past.
        let limit = self.heap.max_set_size.saturating_mul(if shape == Shape::PowerSet { 4 } else { 1 });
        if matches!(shape, Shape::Union | Shape::UnionOfAll) {
            let parts = self.heap.parts(set).to_vec();
            let parts: Option<Vec<Value>> =
                parts.into_iter().map(|part| self.listing(part)).collect::<Outcome<_>>()?;
            return parts.map(|parts| self.union_of_all(&parts)).transpose();
        }
        if shape.has_size_formula() {
            match self.size(set)? {
                Some(0) => return self.heap.set([]).map(Some),
                Some(size) if size <= limit as u64 => {}
                _ => return Ok(None),
            }
        }
        self.stream(set, Order::Sorted)?.map_or(Ok(None), |stream| self.sorted_set(stream, limit))
    }

    fn sorted_set(&mut self, stream: Stream, limit: usize) -> Outcome<Option<Value>> {
        self.push_stream(stream, limit)?.map(|base| self.heap.pop_sorted_set(base)).transpose()
    }

    /// Pushes all the elements and returns where they start, unless they are more than `limit`.
    pub(super) fn push_stream(&mut self, stream: Stream, limit: usize) -> Outcome<Option<usize>> {
        let (base, mut region) = (self.heap.stack.len(), self.region());
        let mut elements = Elements::streamed(stream);
        while let Some(element) = elements.next(self)? {
            if self.heap.stack.len() - base >= limit {
                self.heap.stack.truncate(base);
                self.reclaim_if_large(&mut region, &mut []);
                return Ok(None);
            }
            self.heap.stack.push(element);
        }
        Ok(Some(base))
    }

    /// Whether [`Machine::element_at`] finds the elements of a symbolic set without listing it.
    pub(super) fn is_numbered(&mut self, set: Value) -> Outcome<bool> {
        Ok(match self.heap.shape(set) {
            Shape::Interval => true,
            Shape::PowerSet | Shape::SubsetsOfSize => {
                self.size(set)?.is_some_and(|size| size < u64::MAX)
                    && self.listing(self.heap.part(set, 0))?.is_some()
            }
            Shape::Functions | Shape::Product => self.factors(set, Order::Sorted)?.is_some(),
            _ => false,
        })
    }

    /// The element with this number, of a set or a tuple.
    #[inline]
    pub(crate) fn element_at(&mut self, set: Value, number: u64) -> Outcome {
        if set.is(Tag::Symbolic) { self.symbolic_element_at(set, number) } else { self.part_at(set, number) }
    }

    #[inline]
    fn part_at(&self, list: Value, number: u64) -> Outcome {
        self.heap.parts(list).get(number as usize).copied().ok_or_else(|| self.heap.fail("The set is empty."))
    }

    fn symbolic_element_at(&mut self, set: Value, mut number: u64) -> Outcome {
        match self.heap.shape(set) {
            Shape::Interval => {
                let low = self.heap.number(self.heap.part(set, 0))?;
                return self.heap.checked(low.checked_add_unsigned(number));
            }
            shape @ (Shape::PowerSet | Shape::SubsetsOfSize) if !self.is_small(set)? => {
                let whole = self.listed(self.heap.part(set, 0))?;
                let size =
                    if shape == Shape::PowerSet { 0 } else { self.heap.number(self.heap.part(set, 1))? };
                if let Some(chosen) = combination_at(self.heap.len(whole), size as usize, number) {
                    return self.heap.subset(whole, &chosen);
                }
            }
            Shape::Functions | Shape::Product => {
                let factors = self.factors(set, Order::Sorted)?;
                if let Some((domain, ranges)) = factors.filter(|it| it.1.iter().all(|range| range.size > 0)) {
                    let base = self.heap.stack.len();
                    for range in ranges.iter().rev() {
                        let value = self.element_at(range.values, number % range.size)?;
                        self.heap.stack.push(value);
                        number /= range.size;
                    }
                    self.heap.stack[base..].reverse();
                    return self.heap.pop_function(domain, base);
                }
            }
            _ => {}
        }
        let listed = self.listed(set)?;
        self.part_at(listed, number)
    }
}
