//! Comparing sets that are too large to list, by their structure.
//!
//! The functions that give an `Option` give nothing where the structure does not decide.

use super::SymbolicSets;
use crate::value::{EvalResult, SymbolicShape, Tag, Value, ValueKind};

type TruthIfKnown = EvalResult<Option<bool>>;

impl SymbolicSets<'_> {
    pub(in crate::machine) fn symbolic_equal(&mut self, a: Value, b: Value) -> EvalResult<bool> {
        if self.machine.heap.is_untyped(a) || self.machine.heap.is_untyped(b) {
            return Ok(false);
        }
        let are_sets =
            self.machine.heap.kind(a) == ValueKind::Set && self.machine.heap.kind(b) == ValueKind::Set;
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
        let (a, b) = (self.machine.normal(a)?, self.machine.normal(b)?);
        match (are_sets, a.is(Tag::Symbolic), b.is(Tag::Symbolic)) {
            (true, true, _) => Ok(self.machine.is_subset(b, a)? && self.machine.is_subset(a, b)?),
            (true, _, true) => Ok(self.machine.is_subset(a, b)? && self.machine.is_subset(b, a)?),
            _ => self.machine.heap.equal(a, b),
        }
    }

    /// The size, where no element needs to be made for it. It saturates.
    fn computed_size(&mut self, set: Value) -> EvalResult<Option<u64>> {
        // Two unlisted elements may be the same.
        let is_exact = self
            .machine
            .heap
            .shape_of(set)
            .map_or(!self.machine.heap.holds_symbolic(set), SymbolicShape::has_size_formula);
        if is_exact { self.size(set) } else { Ok(None) }
    }

    /// An error gives no answer, since comparing the elements might never meet that error.
    pub(in crate::machine) fn known_subset(&mut self, a: Value, b: Value) -> Option<bool> {
        self.attempt(u64::MAX, |this| {
            this.subset_by_structure(this.machine.heap.as_set(a)?, this.machine.heap.as_set(b)?)
        })
        .flatten()
    }

    fn subset_by_structure(&mut self, a: Value, b: Value) -> TruthIfKnown {
        if a == b || self.machine.heap.shape_of(b) == Some(SymbolicShape::Anything) {
            return Ok(Some(true));
        }
        if b.is(Tag::Set) && self.machine.heap.len(b) == 0 {
            return self.is_empty(a);
        }
        if let Some((inner, outer)) = self.ends(a)?.zip(self.ends(b)?) {
            return Ok(Some(outer.0 <= inner.0 && inner.1 <= outer.1));
        }
        if self.machine.heap.shape_of(a) != Some(SymbolicShape::Interval) && self.is_small(a)? {
            return self.machine.is_subset(a, b).map(Some);
        }
        let answer = self.subset_by_operands(a, b)?;
        // The sizes of like sets follow from their operands, which have been compared.
        if answer.is_some() || self.machine.heap.shape_of(a) == self.machine.heap.shape_of(b) {
            return Ok(answer);
        }
        let has_more = self.computed_size(a)?.zip(self.bound(b)?).is_some_and(|(size, most)| size > most)
            || (self.finiteness(a)? == Some(false) && self.finiteness(b)? == Some(true));
        Ok(has_more.then_some(false))
    }

    /// The least and greatest element of a set of numbers without gaps. The reals reach furthest.
    fn ends(&self, set: Value) -> EvalResult<Option<(i128, i128)>> {
        const INFINITY: i128 = i128::MAX - 1;
        let end = |index: usize| self.machine.heap.number(self.machine.heap.part(set, index)).map(i128::from);
        Ok(match self.machine.heap.shape_of(set) {
            Some(SymbolicShape::Interval) => Some((end(0)?, end(1)?)),
            Some(SymbolicShape::Naturals) => Some((0, INFINITY)),
            Some(SymbolicShape::Integers) => Some((-INFINITY, INFINITY)),
            Some(SymbolicShape::Reals) => Some((-INFINITY - 1, INFINITY + 1)),
            _ => None,
        })
    }

    fn subset_by_operands(&mut self, a: Value, b: Value) -> TruthIfKnown {
        use SymbolicShape::*;
        let (left, right) = (self.machine.heap.parts(a).to_vec(), self.machine.heap.parts(b).to_vec());
        let (inner, outer) = (self.machine.heap.shape(a), self.machine.heap.shape_of(b));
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
                let removed = self.machine.listed(right[1])?;
                let lost = self.machine.intersection(removed, a)?;
                Ok(if self.machine.heap.len(lost) > 0 { Some(false) } else { self.known_subset(a, right[0]) })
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
    fn subset_of_like(&mut self, a: Value, b: Value) -> TruthIfKnown {
        use SymbolicShape::*;
        let Some(outer) = self.machine.heap.shape_of(b).filter(|_| self.machine.heap.len(b) > 0) else {
            return Ok(None);
        };
        let (inner, base, other) =
            (self.machine.heap.shape(a), self.machine.heap.part(a, 0), self.machine.heap.part(b, 0));
        let ranges_fit = |this: &mut Self, keys: usize, wanted: &dyn Fn(&Self, usize) -> Value| {
            let keys: Vec<usize> = (0..keys).collect();
            this.all_hold(&keys, |this, key| {
                Ok(this.known_subset(this.machine.heap.range_at(a, key), wanted(this, key)))
            })
        };
        match (inner, outer) {
            (SubsetsOfSize, SubsetsOfSize)
                if self.machine.heap.part(a, 1) != self.machine.heap.part(b, 1) =>
            {
                Ok(Some(false))
            }
            (SubsetsOfSize, SubsetsOfSize | PowerSet) => Ok(self.known_subset(base, other)),
            (Functions | Product, Functions | Product) if !self.machine.are_equal(base, other)? => {
                Ok(Some(false))
            }
            (Functions, Functions) => match self.is_empty(base)? {
                Some(false) => ranges_fit(self, 1, &|this, key| this.machine.heap.range_at(b, key)),
                is_empty => Ok(is_empty),
            },
            (Functions | Product, Functions | Product) => {
                let keys = self.machine.heap.len(if inner == Product { base } else { other });
                ranges_fit(self, keys, &|this, key| this.machine.heap.range_at(b, key))
            }
            (Functions | Product, Sequences) => match self.listing(base)? {
                Some(domain) if domain != self.machine.heap.range(self.machine.heap.len(domain))? => {
                    Ok(Some(false))
                }
                Some(domain) => ranges_fit(self, self.machine.heap.len(domain), &|_, _| other),
                None => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// One false answer decides, whatever the others are.
    fn all_hold<T: Copy>(
        &mut self,
        items: &[T],
        test: impl Fn(&mut Self, T) -> TruthIfKnown,
    ) -> TruthIfKnown {
        let mut all = Some(true);
        for &item in items {
            match test(self, item)? {
                Some(false) => return Ok(Some(false)),
                answer => all = all.and(answer),
            }
        }
        Ok(all)
    }

    pub(super) fn is_empty(&mut self, set: Value) -> TruthIfKnown {
        use SymbolicShape::*;
        let Some(shape) = self.machine.heap.shape_of(self.machine.heap.as_set(set)?) else {
            return Ok(Some(self.machine.heap.len(set) == 0));
        };
        let parts = self.machine.heap.parts(set).to_vec();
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
                Some(most) if shape == SubsetsOfSize || most <= self.machine.heap.max_set_size as u64 => {
                    self.size(set)?.map(|size| size == 0)
                }
                Some(_) => Some(self.machine.elements(set)?.next(self.machine)?.is_none()),
            },
        })
    }

    pub(in crate::machine) fn is_finite(&mut self, set: Value) -> EvalResult<bool> {
        self.finiteness(set)?.ok_or_else(|| {
            self.machine.heap.fail(format!("Cannot tell whether {} is finite.", self.machine.heap.show(set)))
        })
    }

    fn finiteness(&mut self, set: Value) -> TruthIfKnown {
        use SymbolicShape::*;
        if self.bound(set)?.is_some() {
            return Ok(Some(true));
        }
        let parts = self.machine.heap.parts(set).to_vec();
        Ok(match self.machine.heap.shape(set) {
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
