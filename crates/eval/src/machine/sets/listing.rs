//! Counting, listing and numbering the elements of symbolic sets.

use super::SymbolicSets;
use super::combinations::{binomial, combination_at};
use super::elements::Elements;
use super::stream::{ElementOrder, ElementStream};
use crate::machine::reclaim::{begin_region, reclaim_if_large};
use crate::value::{EvalResult, SymbolicShape, Tag, Value};

/// A symbolic set up to this size is listed to iterate over it, since the listing is kept.
pub(super) const MAX_SMALL_SET: u64 = 1 << 14;

/// The compiler lists no larger set ahead of time, since every machine gets a copy.
const MAX_LISTED_AHEAD: usize = 1 << 18;

/// A selection from more candidates than this is not counted one by one.
const MAX_COUNTED: u64 = 1 << 32;

impl SymbolicSets<'_> {
    /// Whether a set is listed already, or sure to be cheap to list.
    pub(in crate::machine) fn is_small(&mut self, set: Value) -> EvalResult<bool> {
        Ok(self.machine.heap.as_set(set)?.is(Tag::Set)
            || self.machine.heap.listing(set).is_some_and(|listing| listing.is(Tag::Set))
            || self.bound(set)?.is_some_and(|size| size <= MAX_SMALL_SET))
    }

    /// The size of a finite set without evaluating any filter: exact for the shapes that
    /// arithmetic can count, an upper bound for the others. It saturates.
    pub(in crate::machine) fn bound(&mut self, set: Value) -> EvalResult<Option<u64>> {
        match self.machine.heap.shape_of(set) {
            Some(shape) if shape.is_selection() => match self.bound(self.machine.heap.part(set, 0))? {
                None if shape == SymbolicShape::Intersection => self.bound(self.machine.heap.part(set, 1)),
                bound => Ok(bound),
            },
            Some(SymbolicShape::Union | SymbolicShape::UnionOfAll) => {
                let parts = self.machine.heap.parts(set).to_vec();
                let bounds: Vec<Option<u64>> =
                    parts.iter().map(|&part| self.bound(part)).collect::<EvalResult<_>>()?;
                Ok(bounds.into_iter().try_fold(0, |sum: u64, bound| Some(sum.saturating_add(bound?))))
            }
            _ => self.size(set),
        }
    }

    /// The number of elements, or nothing if it is infinite or unknown. It saturates.
    pub(in crate::machine) fn size(&mut self, set: Value) -> EvalResult<Option<u64>> {
        if !self.machine.heap.as_set(set)?.is(Tag::Symbolic) {
            return Ok(Some(self.machine.heap.len(set) as u64));
        }
        let parts = self.machine.heap.parts(set).to_vec();
        let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(64) as u32);
        Ok(match self.machine.heap.shape(set) {
            SymbolicShape::Interval => Some(
                self.machine
                    .heap
                    .number(parts[1])?
                    .abs_diff(self.machine.heap.number(parts[0])?)
                    .saturating_add(1),
            ),
            SymbolicShape::PowerSet => self.size(parts[0])?.map(|size| power(2, size)),
            SymbolicShape::SubsetsOfSize => {
                let taken = self.machine.heap.number(parts[1])? as u64;
                self.size(parts[0])?.map(|size| binomial(size, taken).unwrap_or(u64::MAX))
            }
            SymbolicShape::Functions => match (self.size(parts[0])?, self.size(parts[1])?) {
                (Some(0), _) => Some(1),
                (None, Some(0)) if self.is_empty(parts[0])? == Some(false) => Some(0),
                (domain, range) => range.zip(domain).map(|(range, domain)| power(range, domain)),
            },
            SymbolicShape::Product => {
                let sizes: Vec<Option<u64>> =
                    parts[1..].iter().map(|&part| self.size(part)).collect::<EvalResult<_>>()?;
                let product =
                    sizes.iter().try_fold(1, |product: u64, size| Some(product.saturating_mul((*size)?)));
                if sizes.contains(&Some(0)) { Some(0) } else { product }
            }
            _ => self.listing(set)?.map(|listed| self.machine.heap.len(listed) as u64),
        })
    }

    /// As [`Self::size`], but a large union or selection is counted without being listed.
    pub(in crate::machine) fn count(&mut self, set: Value) -> EvalResult<Option<u64>> {
        let Some(shape) = self.machine.heap.shape_of(set).filter(|shape| !shape.has_size_formula()) else {
            return self.size(set);
        };
        let Some(bound) = self.bound(set)?.filter(|&bound| bound > self.machine.heap.max_set_size as u64)
        else {
            return self.size(set);
        };
        if self.is_small(set)? {
            return self.size(set);
        }
        let (first, last) =
            (self.machine.heap.part(set, 0), self.machine.heap.part(set, self.machine.heap.len(set) - 1));
        match shape {
            SymbolicShape::Union => {
                let (small, large) =
                    if self.bound(first)? < self.bound(last)? { (first, last) } else { (last, first) };
                let others = self.machine.difference(small, large)?;
                Ok(self.count(large)?.zip(self.count(others)?).map(|(a, b)| a.saturating_add(b)))
            }
            SymbolicShape::Difference if last.is(Tag::Set) && bound < u64::MAX => {
                let removed = self.machine.intersection(last, first)?;
                Ok(self.count(first)?.map(|size| size - self.machine.heap.len(removed) as u64))
            }
            _ if shape.is_selection() && bound <= MAX_COUNTED => {
                let (mut elements, mut count) = (self.machine.elements(set)?, 0);
                while elements.next(self.machine)?.is_some() {
                    count += 1;
                }
                Ok(Some(count))
            }
            _ => self.size(set),
        }
    }

    /// A set with its elements listed, unless it is infinite, too large, or a function.
    #[inline]
    pub(in crate::machine) fn listing(&mut self, set: Value) -> EvalResult<Option<Value>> {
        if !set.is(Tag::Symbolic) {
            return self.machine.heap.as_set(set).map(Some);
        }
        let listing = match self.machine.heap.listing(set) {
            Some(known) => known,
            None => self.list(set)?.unwrap_or(Value::UNSET),
        };
        self.machine.heap.remember_listing(set, listing);
        Ok(Some(listing).filter(|listing| listing.is(Tag::Set)))
    }

    /// As [`Self::listing`], if the set is sure to be small.
    pub(in crate::machine) fn small_listing(&mut self, set: Value) -> EvalResult<Option<Value>> {
        if self.bound(set)?.is_some_and(|size| size <= MAX_SMALL_SET) { self.listing(set) } else { Ok(None) }
    }

    /// As [`Self::listing`], if the set is small enough to be listed before it is needed.
    pub(super) fn early_listing(&mut self, set: Value) -> EvalResult<Option<Value>> {
        match self.machine.heap.shape_of(set).filter(|_| self.machine.heap.listing(set).is_none()) {
            Some(shape) if shape.is_selection() => {
                let Some(stream) = self.stream(set, ElementOrder::Sorted)? else { return Ok(None) };
                let listing =
                    self.sorted_set(stream, MAX_LISTED_AHEAD.min(self.machine.heap.max_set_size))?;
                return Ok(listing.inspect(|&listing| self.machine.heap.remember_listing(set, listing)));
            }
            Some(SymbolicShape::Union | SymbolicShape::UnionOfAll) => {
                for part in self.machine.heap.parts(set).to_vec() {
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

    fn list(&mut self, set: Value) -> EvalResult<Option<Value>> {
        let shape = self.machine.heap.shape(set);
        // TLC does not apply the limit to a `SUBSET`, and some models list one that is a little larger.
        let limit = self.machine.heap.max_set_size.saturating_mul(if shape == SymbolicShape::PowerSet {
            4
        } else {
            1
        });
        if matches!(shape, SymbolicShape::Union | SymbolicShape::UnionOfAll) {
            let parts = self.machine.heap.parts(set).to_vec();
            let parts: Option<Vec<Value>> =
                parts.into_iter().map(|part| self.listing(part)).collect::<EvalResult<_>>()?;
            return parts.map(|parts| self.machine.union_of_all(&parts)).transpose();
        }
        if shape.has_size_formula() {
            match self.size(set)? {
                Some(0) => return self.machine.heap.set([]).map(Some),
                Some(size) if size <= limit as u64 => {}
                _ => return Ok(None),
            }
        }
        self.stream(set, ElementOrder::Sorted)?.map_or(Ok(None), |stream| self.sorted_set(stream, limit))
    }

    fn sorted_set(&mut self, stream: ElementStream, limit: usize) -> EvalResult<Option<Value>> {
        self.push_stream(stream, limit)?.map(|base| self.machine.heap.pop_sorted_set(base)).transpose()
    }

    /// Pushes all the elements and returns where they start, unless they are more than `limit`.
    pub(super) fn push_stream(&mut self, stream: ElementStream, limit: usize) -> EvalResult<Option<usize>> {
        let (base, mut region) = (self.machine.heap.stack.len(), begin_region(self.machine));
        let mut elements = Elements::streamed(stream);
        while let Some(element) = elements.next(self.machine)? {
            if self.machine.heap.stack.len() - base >= limit {
                self.machine.heap.stack.truncate(base);
                reclaim_if_large(self.machine, &mut region, &mut []);
                return Ok(None);
            }
            self.machine.heap.stack.push(element);
        }
        Ok(Some(base))
    }

    /// Whether [`Machine::element_at`] finds the elements of a symbolic set without listing it.
    pub(super) fn is_numbered(&mut self, set: Value) -> EvalResult<bool> {
        Ok(match self.machine.heap.shape(set) {
            SymbolicShape::Interval => true,
            SymbolicShape::PowerSet | SymbolicShape::SubsetsOfSize => {
                self.size(set)?.is_some_and(|size| size < u64::MAX)
                    && self.listing(self.machine.heap.part(set, 0))?.is_some()
            }
            SymbolicShape::Functions | SymbolicShape::Product => {
                self.factors(set, ElementOrder::Sorted)?.is_some()
            }
            _ => false,
        })
    }

    pub(in crate::machine) fn symbolic_element_at(&mut self, set: Value, mut number: u64) -> EvalResult {
        match self.machine.heap.shape(set) {
            SymbolicShape::Interval => {
                let low = self.machine.heap.number(self.machine.heap.part(set, 0))?;
                return self.machine.heap.checked(low.checked_add_unsigned(number));
            }
            shape @ (SymbolicShape::PowerSet | SymbolicShape::SubsetsOfSize) if !self.is_small(set)? => {
                let whole = self.machine.listed(self.machine.heap.part(set, 0))?;
                let size = if shape == SymbolicShape::PowerSet {
                    0
                } else {
                    self.machine.heap.number(self.machine.heap.part(set, 1))?
                };
                if let Some(chosen) = combination_at(self.machine.heap.len(whole), size as usize, number) {
                    return self.machine.heap.subset(whole, &chosen);
                }
            }
            SymbolicShape::Functions | SymbolicShape::Product => {
                let factors = self.factors(set, ElementOrder::Sorted)?;
                if let Some((domain, ranges)) = factors.filter(|it| it.1.iter().all(|range| range.size > 0)) {
                    let base = self.machine.heap.stack.len();
                    for range in ranges.iter().rev() {
                        let value = self.machine.element_at(range.values, number % range.size)?;
                        self.machine.heap.stack.push(value);
                        number /= range.size;
                    }
                    self.machine.heap.stack[base..].reverse();
                    return self.machine.heap.pop_function(domain, base);
                }
            }
            _ => {}
        }
        let listed = self.machine.listed(set)?;
        self.machine.heap.part_at(listed, number)
    }

    /// The elements of a set, if it can be listed and they are at most `limit`.
    pub(in crate::machine) fn few_elements(&mut self, set: Value, limit: usize) -> Option<Vec<Value>> {
        let list = |this: &mut SymbolicSets<'_>| {
            let has_formula = this.machine.heap.shape_of(set).is_some_and(SymbolicShape::has_size_formula);
            if has_formula && this.size(set)?.is_none_or(|size| size > limit as u64) {
                return Ok(None);
            }
            this.early_listing(set)
        };
        let elements = self.attempt(u64::MAX, list).flatten().map(|set| self.machine.heap.parts(set));
        elements.filter(|elements| elements.len() <= limit).map(<[Value]>::to_vec)
    }
}
