//! What the operators do with the values of their operands.
//!
//! These are the fast paths, for listed values. They pass symbolic values on to [`super::sets`].

use super::Machine;
use super::sets::Elements;
use crate::ir::Binary;
use crate::value::{DOMAIN, EvalFault, EvalResult, SymbolicShape, Tag, Value};

impl Machine {
    /// The operands may be symbolic. Where `op` is a constant, only its arm remains.
    #[inline(always)]
    pub(super) fn binary(&mut self, op: Binary, a: Value, b: Value) -> EvalResult {
        let numbers = |this: &Self| Ok((this.heap.number(a)?, this.heap.number(b)?));
        let truth = match op {
            Binary::Equal | Binary::NotEqual => self.are_equal(a, b)? == (op == Binary::Equal),
            Binary::Same => {
                let (a, b) = (self.normal(a)?, self.normal(b)?);
                let is_unlisted = a != b && (self.heap.holds_symbolic(a) || self.heap.holds_symbolic(b));
                if is_unlisted { self.are_equal(a, b)? } else { a == b }
            }
            Binary::Equivalent => self.heap.truth(a)? == self.heap.truth(b)?,
            Binary::In => self.normal(a).and_then(|element| self.contains(b, element))?,
            Binary::SubsetEq => self.is_subset(a, b)?,
            Binary::Less => numbers(self).map(|(a, b)| a < b)?,
            Binary::AtMost => numbers(self).map(|(a, b)| a <= b)?,
            Binary::Greater => numbers(self).map(|(a, b)| a > b)?,
            Binary::AtLeast => numbers(self).map(|(a, b)| a >= b)?,
            Binary::Union => return self.union(a, b),
            Binary::Intersection => return self.intersection(a, b),
            Binary::Difference => return self.difference(a, b),
            Binary::Functions => {
                return self
                    .heap
                    .symbolic(SymbolicShape::Functions, &[self.heap.as_set(a)?, self.heap.as_set(b)?]);
            }
            Binary::Index => return self.normal(b).and_then(|key| self.apply(a, key)),
            Binary::Interval => return self.heap.interval_between(a, b),
            Binary::Add => return numbers(self).and_then(|(a, b)| self.heap.checked(a.checked_add(b))),
            Binary::Subtract => return numbers(self).and_then(|(a, b)| self.heap.checked(a.checked_sub(b))),
        };
        Ok(Value::boolean(truth))
    }

    /// Fails unless a function with this domain can be applied to `argument`.
    #[inline]
    pub(super) fn admit(&mut self, argument: Value, domain: Value) -> EvalResult {
        if self.contains(domain, argument)? {
            return Ok(argument);
        }
        let (argument, domain) = (self.heap.show(argument), self.heap.show(domain));
        Err(self.heap.fail(format!("{argument} is not in the function's domain, {domain}.")))
    }

    /// The normal form: listed, unless it is infinite or too large.
    #[inline]
    pub(super) fn normal(&mut self, value: Value) -> EvalResult {
        if value.is(Tag::Symbolic) { Ok(self.sets().listing(value)?.unwrap_or(value)) } else { Ok(value) }
    }

    /// Fails unless `value` is a set that can be listed.
    pub(super) fn listed(&mut self, set: Value) -> EvalResult {
        match self.normal(self.heap.as_set(set)?)? {
            listed if listed.is(Tag::Set) => Ok(listed),
            _ if self.sets().bound(set)?.is_some() => Err(self.heap.too_large()),
            _ => Err(self.heap.fail(format!("The elements of {} cannot be listed.", self.heap.show(set)))),
        }
    }

    /// Fails unless `set` can be counted. It saturates.
    #[inline]
    pub(super) fn cardinality(&mut self, set: Value) -> EvalResult<u64> {
        let size = match set.tag() {
            _ if self.heap.holds_symbolic(set) && self.may_count_twice(set) => None,
            Tag::Set => Some(self.heap.len(set) as u64),
            _ => self.sets().count(set)?,
        };
        size.ok_or_else(|| self.heap.expected("a set that can be counted", set))
    }

    /// Whether its size follows from that of a list of unlisted elements, of which two may be the same.
    fn may_count_twice(&self, set: Value) -> bool {
        match set.tag() {
            Tag::Set => self.heap.len(set) > 1 && self.heap.holds_symbolic(set),
            Tag::Symbolic if self.heap.shape(set).has_size_formula() => {
                self.heap.parts(set).iter().any(|&part| self.may_count_twice(part))
            }
            _ => false,
        }
    }

    fn union(&mut self, a: Value, b: Value) -> EvalResult {
        if a.is(Tag::Set) && b.is(Tag::Set) {
            return self.heap.union(a, b);
        }
        let (a, b) = (self.heap.as_set(a)?, self.heap.as_set(b)?);
        self.sets().derived(SymbolicShape::Union, a, b)
    }

    pub(super) fn intersection(&mut self, a: Value, b: Value) -> EvalResult {
        match (self.heap.as_set(a)?.tag(), self.heap.as_set(b)?.tag()) {
            (Tag::Set, Tag::Set) => self.heap.intersection(a, b),
            (Tag::Set, _) => self.select(a, |this, element| this.contains(b, element)),
            (_, Tag::Set) => self.select(b, |this, element| this.contains(a, element)),
            _ => self.sets().derived(SymbolicShape::Intersection, a, b),
        }
    }

    pub(super) fn difference(&mut self, a: Value, b: Value) -> EvalResult {
        match (self.heap.as_set(a)?.tag(), self.heap.as_set(b)?.tag()) {
            (Tag::Set, Tag::Set) => self.heap.difference(a, b),
            (Tag::Set, _) => self.select(a, |this, element| Ok(!this.contains(b, element)?)),
            _ => self.sets().derived(SymbolicShape::Difference, a, b),
        }
    }

    /// The union of sets that may be symbolic.
    pub(super) fn union_of_all(&mut self, sets: &[Value]) -> EvalResult {
        if !sets.iter().try_fold(true, |listed, &set| Ok(self.heap.as_set(set)?.is(Tag::Set) && listed))? {
            return self.heap.symbolic(SymbolicShape::UnionOfAll, sets);
        }
        let base = self.heap.stack.len();
        for &set in sets {
            self.spend_fuel(self.heap.len(set) as u64)?;
            self.heap.push_parts(set, 0..self.heap.len(set));
        }
        self.heap.pop_set(base)
    }

    #[inline]
    pub(super) fn contains(&mut self, set: Value, element: Value) -> EvalResult<bool> {
        if set.is(Tag::Set) {
            self.heap.contains(set, element)
        } else {
            self.sets().symbolic_contains(set, element)
        }
    }

    #[inline]
    pub(super) fn apply(&mut self, function: Value, key: Value) -> EvalResult {
        match self.lookup(function, key)? {
            Some(value) => Ok(value),
            None => Err(self.heap.outside_domain(function, key)),
        }
    }

    /// `function[key]`, or nothing if the key is outside its domain.
    #[inline]
    pub(super) fn lookup(&mut self, function: Value, key: Value) -> EvalResult<Option<Value>> {
        if function.is(Tag::Function) {
            return Ok(self.heap.position(function, key)?.map(|position| self.heap.part(function, position)));
        }
        self.sets().symbolic_lookup(function, key)
    }

    #[inline]
    pub(super) fn choices(&mut self, set: Value) -> EvalResult<Elements> {
        if set.is(Tag::Set) { self.parts_of(set) } else { self.sets().symbolic_choices(set) }
    }

    /// `a = b`, for values that may be symbolic.
    #[inline]
    pub(super) fn are_equal(&mut self, a: Value, b: Value) -> EvalResult<bool> {
        if a.is(Tag::Symbolic) || b.is(Tag::Symbolic) {
            return self.sets().symbolic_equal(a, b);
        }
        self.heap.equal(a, b).or_else(|fault| self.equal_by_parts(a, b, fault))
    }

    /// Functions that the heap cannot compare may merely have unlisted sets among their values.
    #[cold]
    fn equal_by_parts(&mut self, a: Value, b: Value, fault: EvalFault) -> EvalResult<bool> {
        let heap = &self.heap;
        let is_like = a.is(Tag::Function) && b.is(Tag::Function) && heap.domain(a) == heap.domain(b);
        if !is_like || !(heap.holds_symbolic(a) || heap.holds_symbolic(b)) {
            return Err(fault);
        }
        heap.take_fault(fault);
        (0..heap.len(a)).try_fold(true, |all, index| {
            Ok(all && self.are_equal(self.heap.part(a, index), self.heap.part(b, index))?)
        })
    }

    pub(super) fn is_subset(&mut self, a: Value, b: Value) -> EvalResult<bool> {
        if let Some(shape) = self.heap.shape_of(a) {
            if shape == SymbolicShape::PowerSet && self.heap.shape_of(b) == Some(shape) {
                return self.is_subset(self.heap.part(a, 0), self.heap.part(b, 0));
            }
            if (shape == SymbolicShape::Interval || !self.sets().is_small(a)?)
                && let Some(answer) = self.sets().known_subset(a, b)
            {
                return Ok(answer);
            }
        }
        let mut elements = self.elements(a)?;
        while let Some(element) = elements.next(self)? {
            if !self.contains(b, element)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    pub(super) fn elements(&mut self, set: Value) -> EvalResult<Elements> {
        if set.is(Tag::Set) { self.parts_of(set) } else { self.sets().symbolic_elements(set) }
    }

    /// Goes through a listed set or a tuple.
    #[inline]
    pub(super) fn parts_of(&mut self, list: Value) -> EvalResult<Elements> {
        let length = self.heap.len(list);
        self.spend_fuel(length as u64)?;
        Ok(Elements::numbered(list, 0, length as i64 - 1))
    }

    /// The listed set of those elements that `keep` accepts.
    #[inline]
    pub(super) fn select(
        &mut self,
        set: Value,
        mut keep: impl FnMut(&mut Self, Value) -> EvalResult<bool>,
    ) -> EvalResult {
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
        mut image: impl FnMut(&mut Self, Value) -> EvalResult,
    ) -> EvalResult {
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
    pub(super) fn push_part(&mut self, base: usize, part: Value) -> EvalResult<()> {
        if self.heap.stack.len() - base >= self.heap.max_set_size {
            return Err(self.heap.too_large());
        }
        self.heap.stack.push(part);
        Ok(())
    }

    /// The element with this number, of a set or a tuple.
    #[inline]
    pub(super) fn element_at(&mut self, set: Value, number: u64) -> EvalResult {
        if set.is(Tag::Symbolic) {
            self.sets().symbolic_element_at(set, number)
        } else {
            self.heap.part_at(set, number)
        }
    }

    /// The part of a value at `path`.
    pub(super) fn follow(&mut self, value: Value, path: &[Value]) -> EvalResult {
        path.iter().try_fold(value, |function, &key| match key {
            DOMAIN => self.heap.function_domain(function),
            key => self.apply(function, key),
        })
    }
}
