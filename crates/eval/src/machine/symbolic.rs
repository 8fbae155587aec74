//! Sets and functions that are described instead of listed.
//!
//! `SUBSET S`, `[S -> T]` and their like first give a symbolic value, which answers membership by
//! its structure. It is listed when it is stored, and a small one when it is compared or iterated.

use std::rc::Rc;

use super::Machine;
use crate::value::{Kind, Outcome, Shape, Tag, Value};

/// A longer interval is symbolic.
const MAX_LISTED_INTERVAL: i64 = 64;

/// A set that a recursion derives from another again and again is listed once it consists of more
/// operations than this, since every use of it goes through all of them.
pub(super) const MAX_OPERATIONS: usize = 12;

impl Machine {
    /// The normal form: listed, unless it is infinite or too large.
    #[inline]
    pub(crate) fn normal(&mut self, value: Value) -> Outcome {
        if value.is(Tag::Symbolic) { Ok(self.listing(value)?.unwrap_or(value)) } else { Ok(value) }
    }

    /// Fails unless `value` is a set, listed or not.
    pub(crate) fn as_set(&self, value: Value) -> Outcome {
        if self.heap.kind(value) == Kind::Set { Ok(value) } else { Err(self.heap.expected("a set", value)) }
    }

    /// Fails unless `value` is a set that can be listed.
    pub(crate) fn listed(&mut self, set: Value) -> Outcome {
        match self.normal(self.as_set(set)?)? {
            listed if listed.is(Tag::Set) => Ok(listed),
            _ if self.bound(set)?.is_some() => Err(self.heap.too_large()),
            _ => Err(self.heap.fail(format!("The elements of {} cannot be listed.", self.heap.show(set)))),
        }
    }

    /// Fails unless `set` can be counted. It saturates.
    #[inline]
    pub(crate) fn cardinality(&mut self, set: Value) -> Outcome<u64> {
        let size = match set.tag() {
            // Two unlisted elements may be the same.
            Tag::Set => {
                Some(self.heap.len(set) as u64).filter(|&size| size < 2 || !self.heap.holds_symbolic(set))
            }
            _ => self.count(set)?,
        };
        size.ok_or_else(|| self.heap.expected("a set that can be counted", set))
    }

    pub(crate) fn interval(&mut self, low: Value, high: Value) -> Outcome {
        match (self.heap.number(low)?, self.heap.number(high)?) {
            (first, last) if last.saturating_sub(first) >= MAX_LISTED_INTERVAL => {
                self.heap.symbolic(Shape::Interval, &[low, high])
            }
            (1, last) => self.heap.range(last.max(0) as usize),
            (first, last) => self.heap.interval(first, last),
        }
    }

    pub(crate) fn union(&mut self, a: Value, b: Value) -> Outcome {
        if a.is(Tag::Set) && b.is(Tag::Set) {
            return self.heap.union(a, b);
        }
        self.derived(Shape::Union, self.as_set(a)?, self.as_set(b)?)
    }

    fn derived(&mut self, shape: Shape, a: Value, b: Value) -> Outcome {
        let set = self.heap.symbolic(shape, &[a, b])?;
        self.simplified(set, MAX_OPERATIONS)
    }

    /// The listing of a small set that consists of more than `most` operations, or else `value`.
    pub(super) fn simplified(&mut self, value: Value, most: usize) -> Outcome {
        if self.operations(value, most + 1) <= most {
            return Ok(value);
        }
        let base = self.heap.stack.len();
        match self.small_listing(value) {
            Err(fault) if self.calls.is_fatal || self.fuel == 0 => Err(fault),
            listing => Ok(listing.map_err(|fault| self.discard(fault, base)).ok().flatten().unwrap_or(value)),
        }
    }

    /// How many unions, intersections, differences and filters make up `value`, up to `limit`.
    fn operations(&self, value: Value, limit: usize) -> usize {
        use Shape::{Difference, Filter, Intersection, Union};
        let is_derived = value.is(Tag::Symbolic)
            && matches!(self.heap.shape(value), Union | Intersection | Difference | Filter);
        if !is_derived || limit == 0 {
            return 0;
        }
        self.heap.parts(value).iter().fold(1, |count, &part| count + self.operations(part, limit - count))
    }

    pub(crate) fn intersection(&mut self, a: Value, b: Value) -> Outcome {
        match (self.as_set(a)?.tag(), self.as_set(b)?.tag()) {
            (Tag::Set, Tag::Set) => self.heap.intersection(a, b),
            (Tag::Set, _) => self.select(a, |this, element| this.contains(b, element)),
            (_, Tag::Set) => self.select(b, |this, element| this.contains(a, element)),
            _ => self.derived(Shape::Intersection, a, b),
        }
    }

    pub(crate) fn difference(&mut self, a: Value, b: Value) -> Outcome {
        match (self.as_set(a)?.tag(), self.as_set(b)?.tag()) {
            (Tag::Set, Tag::Set) => self.heap.difference(a, b),
            (Tag::Set, _) => self.select(a, |this, element| Ok(!this.contains(b, element)?)),
            _ => self.derived(Shape::Difference, a, b),
        }
    }

    /// The union of sets that may be symbolic.
    pub(crate) fn union_of_all(&mut self, sets: &[Value]) -> Outcome {
        if !sets.iter().try_fold(true, |listed, &set| Ok(self.as_set(set)?.is(Tag::Set) && listed))? {
            return self.heap.symbolic(Shape::UnionOfAll, sets);
        }
        let base = self.heap.stack.len();
        for &set in sets {
            self.burn(self.heap.len(set) as u64)?;
            self.heap.push_parts(set, 0..self.heap.len(set));
        }
        self.heap.pop_set(base)
    }

    #[inline]
    pub(crate) fn contains(&mut self, set: Value, element: Value) -> Outcome<bool> {
        if set.is(Tag::Set) { self.heap.contains(set, element) } else { self.symbolic_contains(set, element) }
    }

    fn symbolic_contains(&mut self, set: Value, element: Value) -> Outcome<bool> {
        self.as_set(set)?;
        let (cache, key) = (&self.generated.membership, [set, element]);
        if !element.is_object() || !self.program.settings.caches || cache.is_asleep() {
            return self.fits(set, element);
        }
        let known = cache.get(&key);
        let fill = || {
            Rc::clone(&self.generated.membership).fill(key, || self.fits(set, element).map(Value::boolean))
        };
        Ok(known.map_or_else(fill, Ok)? == Value::TRUE)
    }

    fn fits(&mut self, set: Value, element: Value) -> Outcome<bool> {
        let part = |this: &Self, index: usize| this.heap.part(set, index);
        let shape = self.heap.shape(set);
        let kind = match shape {
            Shape::Naturals | Shape::Integers | Shape::Reals | Shape::Interval => Some(Kind::Integer),
            Shape::Strings => Some(Kind::String),
            Shape::PowerSet | Shape::SubsetsOfSize => Some(Kind::Set),
            Shape::Sequences | Shape::Functions | Shape::Product => Some(Kind::Function),
            _ => None,
        };
        if kind.is_some_and(|kind| {
            kind != self.heap.kind(element) || (kind == Kind::Function && element.is(Tag::Symbolic))
        }) {
            let (element_text, set_text) = (|| self.heap.describe(element), || self.heap.show(set));
            return match self.heap.is_untyped(element) {
                true => Ok(false),
                false => Err(self.heap.fail(format!(
                    "Cannot tell whether {} is in {}.",
                    element_text(),
                    set_text()
                ))),
            };
        }
        Ok(match shape {
            Shape::Integers | Shape::Reals | Shape::Strings | Shape::Anything => true,
            Shape::Naturals => self.heap.number(element)? >= 0,
            Shape::Interval => (self.heap.number(part(self, 0))?..=self.heap.number(part(self, 1))?)
                .contains(&self.heap.number(element)?),
            Shape::PowerSet => self.is_subset(element, part(self, 0))?,
            Shape::SubsetsOfSize => {
                self.cardinality(element)? == self.heap.number(part(self, 1))? as u64
                    && self.is_subset(element, part(self, 0))?
            }
            Shape::Sequences => {
                self.heap.is_sequence(element) && self.values_fit(element, |this, _| part(this, 0))?
            }
            Shape::Functions => {
                self.has_domain(element, part(self, 0))?
                    && self.values_fit(element, |this, _| part(this, 1))?
            }
            Shape::Product => {
                self.heap.domain(element) == part(self, 0)
                    && self.values_fit(element, |this, index| part(this, index + 1))?
            }
            Shape::Union | Shape::UnionOfAll => self.any_contains(set, element)?,
            Shape::Intersection => {
                self.contains(part(self, 0), element)? && self.contains(part(self, 1), element)?
            }
            Shape::Difference => {
                self.contains(part(self, 0), element)? && !self.contains(part(self, 1), element)?
            }
            Shape::Filter => self.contains(part(self, 0), element)? && self.passes(set, element)?,
            Shape::Lambda | Shape::Except | Shape::Choices => return Err(self.heap.expected("a set", set)),
        })
    }

    pub(super) fn passes(&mut self, filter: Value, element: Value) -> Outcome<bool> {
        let truth = self.apply_closure(filter, element)?;
        self.heap.truth(truth)
    }

    /// An operand that holds the element decides, even if an earlier one could not tell.
    fn any_contains(&mut self, union: Value, element: Value) -> Outcome<bool> {
        if let Some(listing) =
            self.heap.listing(union).filter(|it| it.is(Tag::Set) && self.heap.len(union) > 2)
        {
            return self.heap.contains(listing, element);
        }
        let (base, mut doubt) = (self.heap.stack.len(), None);
        for index in 0..self.heap.len(union) {
            match self.contains(self.heap.part(union, index), element) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(fault) if self.calls.is_fatal || self.fuel == 0 => return Err(fault),
                Err(fault) => doubt = doubt.or(Some(self.suspend(fault, base))),
            }
        }
        doubt.map_or(Ok(false), |error| Err(self.resume(error)))
    }

    fn has_domain(&mut self, function: Value, domain: Value) -> Outcome<bool> {
        let own = self.heap.domain(function);
        if domain.is(Tag::Set) || self.is_small(domain)? {
            return Ok(own == self.listed(domain)?);
        }
        self.are_equal(own, domain)
    }

    fn values_fit(&mut self, function: Value, range: impl Fn(&Self, usize) -> Value) -> Outcome<bool> {
        for index in 0..self.heap.len(function) {
            if !self.contains(range(self, index), self.heap.part(function, index))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    pub(crate) fn apply(&mut self, function: Value, key: Value) -> Outcome {
        match self.lookup(function, key)? {
            Some(value) => Ok(value),
            None => Err(self.outside_domain(function, key)),
        }
    }

    #[cold]
    fn outside_domain(&self, function: Value, key: Value) -> crate::value::Fault {
        self.heap.fail(format!(
            "{} is not in the domain of {}.",
            self.heap.show(key),
            self.heap.describe(function)
        ))
    }

    /// `function[key]`, or nothing if the key is outside its domain.
    #[inline]
    pub(crate) fn lookup(&mut self, function: Value, key: Value) -> Outcome<Option<Value>> {
        if function.is(Tag::Function) {
            return Ok(self.heap.position(function, key)?.map(|position| self.heap.part(function, position)));
        }
        self.symbolic_lookup(function, key)
    }

    fn symbolic_lookup(&mut self, function: Value, key: Value) -> Outcome<Option<Value>> {
        let mut inner = function;
        while inner.is(Tag::Symbolic) && self.heap.shape(inner) == Shape::Except {
            if self.heap.equal(self.heap.part(inner, 1), key)? {
                return Ok(Some(self.heap.part(inner, 2)));
            }
            inner = self.heap.part(inner, 0);
        }
        let domain = self.domain(inner)?;
        if !self.contains(domain, key)? {
            return Ok(None);
        }
        let value = self.apply_closure(inner, key)?;
        self.normal(value).map(Some)
    }

    pub(crate) fn domain(&self, function: Value) -> Outcome {
        match function.tag() {
            Tag::Function => Ok(self.heap.domain(function)),
            Tag::Symbolic if self.heap.shape(function) == Shape::Lambda => Ok(self.heap.part(function, 0)),
            Tag::Symbolic if self.heap.shape(function) == Shape::Except => {
                self.domain(self.heap.part(function, 0))
            }
            _ => Err(self.heap.expected("a function", function)),
        }
    }
}
