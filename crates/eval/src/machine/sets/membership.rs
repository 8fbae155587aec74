//! Membership in symbolic sets, and the application of symbolic functions.

use std::rc::Rc;

use super::SymbolicSets;
use crate::value::{EvalResult, SymbolicShape, Tag, Value, ValueKind};

/// A set that a recursion derives from another again and again is listed once it consists of more
/// operations than this, since every use of it goes through all of them.
pub(in crate::machine) const MAX_OPERATIONS: usize = 12;

impl SymbolicSets<'_> {
    pub(in crate::machine) fn derived(&mut self, shape: SymbolicShape, a: Value, b: Value) -> EvalResult {
        let set = self.machine.heap.symbolic(shape, &[a, b])?;
        self.simplified(set, MAX_OPERATIONS)
    }

    /// The listing of a small set that consists of more than `most` operations, or else `value`.
    pub(in crate::machine) fn simplified(&mut self, value: Value, most: usize) -> EvalResult {
        if self.machine.heap.operation_count(value, most + 1) <= most {
            return Ok(value);
        }
        let base = self.machine.heap.stack.len();
        match self.small_listing(value) {
            Err(fault) if self.machine.calls.is_fatal || self.machine.fuel == 0 => Err(fault),
            listing => {
                Ok(listing.map_err(|fault| self.machine.discard(fault, base)).ok().flatten().unwrap_or(value))
            }
        }
    }

    pub(in crate::machine) fn symbolic_contains(&mut self, set: Value, element: Value) -> EvalResult<bool> {
        self.machine.heap.as_set(set)?;
        let (cache, key) = (&self.machine.caches.membership, [set, element]);
        if !element.is_object() || !self.machine.program.settings.caches || cache.is_bypassed() {
            return self.fits(set, element);
        }
        let known = cache.get(&key);
        let fill = || {
            Rc::clone(&self.machine.caches.membership)
                .fill(key, || self.fits(set, element).map(Value::boolean))
        };
        Ok(known.map_or_else(fill, Ok)? == Value::TRUE)
    }

    fn fits(&mut self, set: Value, element: Value) -> EvalResult<bool> {
        let part = |this: &Self, index: usize| this.machine.heap.part(set, index);
        let shape = self.machine.heap.shape(set);
        let kind = match shape {
            SymbolicShape::Naturals
            | SymbolicShape::Integers
            | SymbolicShape::Reals
            | SymbolicShape::Interval => Some(ValueKind::Integer),
            SymbolicShape::Strings => Some(ValueKind::String),
            SymbolicShape::PowerSet | SymbolicShape::SubsetsOfSize => Some(ValueKind::Set),
            SymbolicShape::Sequences | SymbolicShape::Functions | SymbolicShape::Product => {
                Some(ValueKind::Function)
            }
            _ => None,
        };
        if kind.is_some_and(|kind| {
            kind != self.machine.heap.kind(element)
                || (kind == ValueKind::Function && element.is(Tag::Symbolic))
        }) {
            let (element_text, set_text) =
                (|| self.machine.heap.describe(element), || self.machine.heap.show(set));
            return match self.machine.heap.is_untyped(element) {
                true => Ok(false),
                false => Err(self.machine.heap.fail(format!(
                    "Cannot tell whether {} is in {}.",
                    element_text(),
                    set_text()
                ))),
            };
        }
        Ok(match shape {
            SymbolicShape::Integers
            | SymbolicShape::Reals
            | SymbolicShape::Strings
            | SymbolicShape::Anything => true,
            SymbolicShape::Naturals => self.machine.heap.number(element)? >= 0,
            SymbolicShape::Interval => (self.machine.heap.number(part(self, 0))?
                ..=self.machine.heap.number(part(self, 1))?)
                .contains(&self.machine.heap.number(element)?),
            SymbolicShape::PowerSet => self.machine.is_subset(element, part(self, 0))?,
            SymbolicShape::SubsetsOfSize => {
                self.machine.cardinality(element)? == self.machine.heap.number(part(self, 1))? as u64
                    && self.machine.is_subset(element, part(self, 0))?
            }
            SymbolicShape::Sequences => {
                self.machine.heap.is_sequence(element) && self.values_fit(element, |this, _| part(this, 0))?
            }
            SymbolicShape::Functions => {
                self.has_domain(element, part(self, 0))?
                    && self.values_fit(element, |this, _| part(this, 1))?
            }
            SymbolicShape::Product => {
                self.machine.heap.domain(element) == part(self, 0)
                    && self.values_fit(element, |this, index| part(this, index + 1))?
            }
            SymbolicShape::Union | SymbolicShape::UnionOfAll => self.any_contains(set, element)?,
            SymbolicShape::Intersection => {
                self.machine.contains(part(self, 0), element)?
                    && self.machine.contains(part(self, 1), element)?
            }
            SymbolicShape::Difference => {
                self.machine.contains(part(self, 0), element)?
                    && !self.machine.contains(part(self, 1), element)?
            }
            SymbolicShape::Filter => {
                self.machine.contains(part(self, 0), element)? && self.passes(set, element)?
            }
            SymbolicShape::Lambda | SymbolicShape::Except | SymbolicShape::Choices => {
                return Err(self.machine.heap.expected("a set", set));
            }
        })
    }

    pub(super) fn passes(&mut self, filter: Value, element: Value) -> EvalResult<bool> {
        let truth = self.machine.apply_closure(filter, element)?;
        self.machine.heap.truth(truth)
    }

    /// An operand that holds the element decides, even if an earlier one could not tell.
    fn any_contains(&mut self, union: Value, element: Value) -> EvalResult<bool> {
        if let Some(listing) =
            self.machine.heap.listing(union).filter(|it| it.is(Tag::Set) && self.machine.heap.len(union) > 2)
        {
            return self.machine.heap.contains(listing, element);
        }
        let (base, mut doubt) = (self.machine.heap.stack.len(), None);
        for index in 0..self.machine.heap.len(union) {
            match self.machine.contains(self.machine.heap.part(union, index), element) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(fault) if self.machine.calls.is_fatal || self.machine.fuel == 0 => return Err(fault),
                Err(fault) => doubt = doubt.or(Some(self.machine.suspend(fault, base))),
            }
        }
        doubt.map_or(Ok(false), |error| Err(self.machine.resume(error)))
    }

    fn has_domain(&mut self, function: Value, domain: Value) -> EvalResult<bool> {
        let own = self.machine.heap.domain(function);
        if domain.is(Tag::Set) || self.is_small(domain)? {
            return Ok(own == self.machine.listed(domain)?);
        }
        self.machine.are_equal(own, domain)
    }

    fn values_fit(&mut self, function: Value, range: impl Fn(&Self, usize) -> Value) -> EvalResult<bool> {
        for index in 0..self.machine.heap.len(function) {
            if !self.machine.contains(range(self, index), self.machine.heap.part(function, index))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(in crate::machine) fn symbolic_lookup(
        &mut self,
        function: Value,
        key: Value,
    ) -> EvalResult<Option<Value>> {
        let mut inner = function;
        while inner.is(Tag::Symbolic) && self.machine.heap.shape(inner) == SymbolicShape::Except {
            if self.machine.heap.equal(self.machine.heap.part(inner, 1), key)? {
                return Ok(Some(self.machine.heap.part(inner, 2)));
            }
            inner = self.machine.heap.part(inner, 0);
        }
        let domain = self.machine.heap.function_domain(inner)?;
        if !self.machine.contains(domain, key)? {
            return Ok(None);
        }
        let value = self.machine.apply_closure(inner, key)?;
        self.machine.normal(value).map(Some)
    }
}
