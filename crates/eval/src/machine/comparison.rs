//! Comparing sets that are too large to list, by their structure.
//!
//! The functions that give an `Option` give nothing where the structure does not decide.

use super::Machine;
use crate::value::{Fault, Kind, Outcome, Shape, Tag, Value};

type Answer = Outcome<Option<bool>>;

impl Machine {
    /// `a = b`, for values that may be symbolic.
    #[inline]
    pub(super) fn are_equal(&mut self, a: Value, b: Value) -> Outcome<bool> {
        if a.is(Tag::Symbolic) || b.is(Tag::Symbolic) {
            return self.symbolic_equal(a, b);
        }
        self.heap.equal(a, b).or_else(|fault| self.equal_by_parts(a, b, fault))
    }

    /// Functions that the heap cannot compare may merely have unlisted sets among their values.
    #[cold]
    fn equal_by_parts(&mut self, a: Value, b: Value, fault: Fault) -> Outcome<bool> {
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

    fn symbolic_equal(&mut self, a: Value, b: Value) -> Outcome<bool> {
        if self.heap.is_untyped(a) || self.heap.is_untyped(b) {
            return Ok(false);
        }
        let are_sets = self.heap.kind(a) == Kind::Set && self.heap.kind(b) == Kind::Set;
        if are_sets && !(self.is_small(a)? && self.is_small(b)?) {
            let sizes = self.computed_size(a)?.zip(self.computed_size(b)?);
            if sizes.is_some_and(|(a, b)| a != b) {
                return Ok(false);
            }
            match (self.known_subset(a, b), self.known_subset(b, a)) {
                (Some(false), _) | (_, Some(false)) => return Ok(false),
                (Some(true), Some(true)) => return Ok(true),
                _ => {}
            }
        }
        let (a, b) = (self.normal(a)?, self.normal(b)?);
        match (are_sets, a.is(Tag::Symbolic), b.is(Tag::Symbolic)) {
            (true, true, _) => Ok(self.is_subset(b, a)? && self.is_subset(a, b)?),
            (true, _, true) => Ok(self.is_subset(a, b)? && self.is_subset(b, a)?),
            _ => self.heap.equal(a, b),
        }
    }

    /// The size, where no element needs to be made for it. It saturates.
    fn computed_size(&mut self, set: Value) -> Outcome<Option<u64>> {
        // Two unlisted elements may be the same.
        let is_exact = self.shape_of(set).map_or(!self.heap.holds_symbolic(set), Shape::has_size_formula);
        if is_exact { self.size(set) } else { Ok(None) }
    }

    pub(crate) fn is_subset(&mut self, a: Value, b: Value) -> Outcome<bool> {
        if let Some(shape) = self.shape_of(a) {
            if shape == Shape::PowerSet && self.shape_of(b) == Some(shape) {
                return self.is_subset(self.heap.part(a, 0), self.heap.part(b, 0));
            }
            if (shape == Shape::Interval || !self.is_small(a)?)
                && let Some(answer) = self.known_subset(a, b)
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

    /// An error on the way decides nothing: the elements that matter may never meet it.
    fn known_subset(&mut self, a: Value, b: Value) -> Option<bool> {
        self.attempt(u64::MAX, |this| this.subset_by_structure(this.as_set(a)?, this.as_set(b)?)).flatten()
    }

    fn subset_by_structure(&mut self, a: Value, b: Value) -> Answer {
        if a == b || self.shape_of(b) == Some(Shape::Anything) {
            return Ok(Some(true));
        }
        if b.is(Tag::Set) && self.heap.len(b) == 0 {
            return self.is_empty(a);
        }
        if let Some((inner, outer)) = self.ends(a)?.zip(self.ends(b)?) {
            return Ok(Some(outer.0 <= inner.0 && inner.1 <= outer.1));
        }
        if self.shape_of(a) != Some(Shape::Interval) && self.is_small(a)? {
            return self.is_subset(a, b).map(Some);
        }
        let answer = self.subset_by_operands(a, b)?;
        // The sizes of like sets follow from their operands, which have been compared.
        if answer.is_some() || self.shape_of(a) == self.shape_of(b) {
            return Ok(answer);
        }
        let has_more = self.computed_size(a)?.zip(self.bound(b)?).is_some_and(|(size, most)| size > most)
            || (self.finiteness(a)? == Some(false) && self.finiteness(b)? == Some(true));
        Ok(has_more.then_some(false))
    }

    /// The least and greatest element of a set of numbers without gaps. The reals reach furthest.
    fn ends(&self, set: Value) -> Outcome<Option<(i128, i128)>> {
        const INFINITY: i128 = i128::MAX - 1;
        let end = |index: usize| self.heap.number(self.heap.part(set, index)).map(i128::from);
        Ok(match self.shape_of(set) {
            Some(Shape::Interval) => Some((end(0)?, end(1)?)),
            Some(Shape::Naturals) => Some((0, INFINITY)),
            Some(Shape::Integers) => Some((-INFINITY, INFINITY)),
            Some(Shape::Reals) => Some((-INFINITY - 1, INFINITY + 1)),
            _ => None,
        })
    }

    fn subset_by_operands(&mut self, a: Value, b: Value) -> Answer {
        use Shape::*;
        let (left, right) = (self.heap.parts(a).to_vec(), self.heap.parts(b).to_vec());
        let (inner, outer) = (self.heap.shape(a), self.shape_of(b));
        let sufficient = match inner {
            Filter | Difference => &left[..1],
            Intersection => &left[..],
            _ => &[],
        };
        if sufficient.iter().any(|&part| self.known_subset(part, b) == Some(true)) {
            return Ok(Some(true));
        }
        match (inner, outer) {
            (Union | UnionOfAll, _) => self.all_hold(&left, |this, part| Ok(this.known_subset(part, b))),
            (_, Some(Intersection)) => self.all_hold(&right, |this, part| Ok(this.known_subset(a, part))),
            (_, Some(Union | UnionOfAll)) => {
                Ok(right.iter().any(|&part| self.known_subset(a, part) == Some(true)).then_some(true))
            }
            (_, Some(Difference)) if self.is_small(right[1])? => {
                let removed = self.listed(right[1])?;
                let lost = self.intersection(removed, a)?;
                Ok(if self.heap.len(lost) > 0 { Some(false) } else { self.known_subset(a, right[0]) })
            }
            (PowerSet, Some(PowerSet)) | (Sequences, Some(Sequences)) => {
                Ok(self.known_subset(left[0], right[0]))
            }
            (SubsetsOfSize | Functions | Product, _) => match self.is_empty(a)? {
                Some(false) => self.subset_of_like(a, b),
                is_empty => Ok(is_empty),
            },
            _ => Ok(None),
        }
    }

    /// For a set `a` of subsets or functions that is not empty, so that each of its parts matters.
    fn subset_of_like(&mut self, a: Value, b: Value) -> Answer {
        use Shape::*;
        let Some(outer) = self.shape_of(b).filter(|_| self.heap.len(b) > 0) else { return Ok(None) };
        let (inner, base, other) = (self.heap.shape(a), self.heap.part(a, 0), self.heap.part(b, 0));
        let ranges_fit = |this: &mut Self, keys: usize, wanted: &dyn Fn(&Self, usize) -> Value| {
            let keys: Vec<usize> = (0..keys).collect();
            this.all_hold(&keys, |this, key| Ok(this.known_subset(this.range_at(a, key), wanted(this, key))))
        };
        match (inner, outer) {
            (SubsetsOfSize, SubsetsOfSize) if self.heap.part(a, 1) != self.heap.part(b, 1) => Ok(Some(false)),
            (SubsetsOfSize, SubsetsOfSize | PowerSet) => Ok(self.known_subset(base, other)),
            (Functions | Product, Functions | Product) if !self.are_equal(base, other)? => Ok(Some(false)),
            (Functions, Functions) => match self.is_empty(base)? {
                Some(false) => ranges_fit(self, 1, &|this, key| this.range_at(b, key)),
                is_empty => Ok(is_empty),
            },
            (Functions | Product, Functions | Product) => {
                let keys = self.heap.len(if inner == Product { base } else { other });
                ranges_fit(self, keys, &|this, key| this.range_at(b, key))
            }
            (Functions | Product, Sequences) => match self.listing(base)? {
                Some(domain) if domain != self.heap.range(self.heap.len(domain))? => Ok(Some(false)),
                Some(domain) => ranges_fit(self, self.heap.len(domain), &|_, _| other),
                None => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// One false answer decides, whatever the others are.
    fn all_hold<T: Copy>(&mut self, items: &[T], test: impl Fn(&mut Self, T) -> Answer) -> Answer {
        let mut all = Some(true);
        for &item in items {
            match test(self, item)? {
                Some(false) => return Ok(Some(false)),
                answer => all = all.and(answer),
            }
        }
        Ok(all)
    }

    pub(super) fn is_empty(&mut self, set: Value) -> Answer {
        use Shape::*;
        let Some(shape) = self.shape_of(self.as_set(set)?) else { return Ok(Some(self.heap.len(set) == 0)) };
        let parts = self.heap.parts(set).to_vec();
        let has_elements = |this: &mut Self, part: Value| Ok(this.is_empty(part)?.map(|is_empty| !is_empty));
        Ok(match shape {
            Naturals | Integers | Reals | Strings | Anything | Interval | PowerSet | Sequences => Some(false),
            Union | UnionOfAll => self.all_hold(&parts, Self::is_empty)?,
            Product => self.all_hold(&parts[1..], has_elements)?.map(|all| !all),
            Functions => match (self.is_empty(parts[0])?, self.is_empty(parts[1])?) {
                (Some(true), _) | (_, Some(false)) => Some(false),
                (Some(false), Some(true)) => Some(true),
                _ => None,
            },
            _ => match self.bound(set)? {
                None => (self.finiteness(set)? == Some(false)).then_some(false),
                Some(most) if shape == SubsetsOfSize || most <= self.heap.max_set_size as u64 => {
                    self.size(set)?.map(|size| size == 0)
                }
                Some(_) => Some(self.elements(set)?.next(self)?.is_none()),
            },
        })
    }

    pub(crate) fn is_finite(&mut self, set: Value) -> Outcome<bool> {
        self.finiteness(set)?
            .ok_or_else(|| self.heap.fail(format!("Cannot tell whether {} is finite.", self.heap.show(set))))
    }

    fn finiteness(&mut self, set: Value) -> Answer {
        use Shape::*;
        if self.bound(set)?.is_some() {
            return Ok(Some(true));
        }
        let parts = self.heap.parts(set).to_vec();
        Ok(match self.heap.shape(set) {
            Naturals | Integers | Reals | Strings => Some(false),
            Sequences => self.is_empty(parts[0])?,
            PowerSet | SubsetsOfSize => self.finiteness(parts[0])?,
            Union | UnionOfAll => self.all_hold(&parts, Self::finiteness)?,
            Product => match (self.all_hold(&parts, Self::finiteness)?, self.is_empty(set)?) {
                (Some(true), _) | (_, Some(true)) => Some(true),
                (all, is_empty) => is_empty.and(all),
            },
            Functions => match (self.finiteness(parts[0])?, self.finiteness(parts[1])?, self.size(parts[1])?)
            {
                (Some(true), Some(true), _) | (_, _, Some(..=1)) => Some(true),
                (Some(false), _, Some(_)) => Some(false),
                (_, Some(false), _) => self.is_empty(parts[0])?,
                _ => None,
            },
            Filter | Difference | Intersection if self.finiteness(parts[0])? == Some(true) => Some(true),
            Intersection => self.finiteness(parts[1])?.filter(|&is_finite| is_finite),
            Difference if self.finiteness(parts[1])? == Some(true) => self.finiteness(parts[0])?,
            _ => None,
        })
    }
}
