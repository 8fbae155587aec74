//! Operations on listed and symbolic values that need only the heap. They evaluate no expression.

use super::{EvalFault, EvalResult, Heap, SymbolicShape, Tag, Value, ValueKind};

/// A longer interval is symbolic.
const MAX_LISTED_INTERVAL: i64 = 64;

impl SymbolicShape {
    /// Whether its elements are those of another set that pass a test.
    pub(crate) fn is_selection(self) -> bool {
        matches!(self, SymbolicShape::Filter | SymbolicShape::Difference | SymbolicShape::Intersection)
    }

    /// Whether its size follows from those of its parts.
    pub(crate) fn has_size_formula(self) -> bool {
        use SymbolicShape::*;
        matches!(self, Interval | PowerSet | SubsetsOfSize | Functions | Product)
    }
}

impl Heap {
    /// Fails unless `value` is a set, listed or not.
    pub(crate) fn as_set(&self, value: Value) -> EvalResult {
        if self.kind(value) == ValueKind::Set { Ok(value) } else { Err(self.expected("a set", value)) }
    }

    pub(crate) fn interval_between(&mut self, low: Value, high: Value) -> EvalResult {
        match (self.number(low)?, self.number(high)?) {
            (first, last) if last.saturating_sub(first) >= MAX_LISTED_INTERVAL => {
                self.symbolic(SymbolicShape::Interval, &[low, high])
            }
            (1, last) => self.range(last.max(0) as usize),
            (first, last) => self.interval(first, last),
        }
    }

    /// How many unions, intersections, differences and filters make up `value`, up to `limit`.
    pub(crate) fn operation_count(&self, value: Value, limit: usize) -> usize {
        use SymbolicShape::{Difference, Filter, Intersection, Union};
        let is_derived = value.is(Tag::Symbolic)
            && matches!(self.shape(value), Union | Intersection | Difference | Filter);
        if !is_derived || limit == 0 {
            return 0;
        }
        self.parts(value).iter().fold(1, |count, &part| count + self.operation_count(part, limit - count))
    }

    #[cold]
    pub(crate) fn outside_domain(&self, function: Value, key: Value) -> EvalFault {
        self.fail(format!("{} is not in the domain of {}.", self.show(key), self.describe(function)))
    }

    pub(crate) fn function_domain(&self, function: Value) -> EvalResult {
        match function.tag() {
            Tag::Function => Ok(self.domain(function)),
            Tag::Symbolic if self.shape(function) == SymbolicShape::Lambda => Ok(self.part(function, 0)),
            Tag::Symbolic if self.shape(function) == SymbolicShape::Except => {
                self.function_domain(self.part(function, 0))
            }
            _ => Err(self.expected("a function", function)),
        }
    }

    /// Whether it is a filter or a function that is not listed, and so refers to the program's code.
    pub(crate) fn is_closure(&self, value: Value) -> bool {
        matches!(self.shape_of(value), Some(SymbolicShape::Filter | SymbolicShape::Lambda))
    }

    pub(crate) fn holds_closure(&self, value: Value) -> bool {
        let domain = value.is(Tag::Function).then(|| self.domain(value));
        let mut parts =
            self.holds_symbolic(value).then(|| self.parts(value)).into_iter().flatten().chain(&domain);
        self.is_closure(value) || parts.any(|&part| self.holds_closure(part))
    }

    pub(crate) fn shape_of(&self, value: Value) -> Option<SymbolicShape> {
        value.is(Tag::Symbolic).then(|| self.shape(value))
    }

    #[inline]
    pub(crate) fn part_at(&self, list: Value, number: u64) -> EvalResult {
        self.parts(list).get(number as usize).copied().ok_or_else(|| self.fail("The set is empty."))
    }

    /// The set of the values that the key at this position has in a set of functions.
    pub(crate) fn range_at(&self, functions: Value, position: usize) -> Value {
        self.part(functions, if self.shape(functions) == SymbolicShape::Product { position + 1 } else { 1 })
    }

    /// `element \in low..high`
    #[inline]
    pub(crate) fn is_between(&self, element: Value, low: Value, high: Value) -> EvalResult<bool> {
        let range = self.number(low)?..=self.number(high)?;
        Ok(!range.is_empty() && !self.is_untyped(element) && range.contains(&self.number(element)?))
    }

    /// `element \in {...}`. TLC compares in the written order, so the candidates need not be
    /// comparable with each other.
    #[inline]
    pub(crate) fn is_among(&self, element: Value, candidates: &[Value]) -> EvalResult<bool> {
        Ok(candidates.contains(&element)
            || candidates.iter().try_fold(false, |_, &other| self.equal(element, other))?)
    }

    #[inline]
    pub(crate) fn component(&self, tuple: Value, index: usize, count: usize) -> EvalResult {
        match self.sequence(tuple)? {
            components if components.len() == count => Ok(components[index]),
            _ => Err(self.expected(&format!("a tuple of {count} components"), tuple)),
        }
    }
}
