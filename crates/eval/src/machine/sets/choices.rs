//! The values that `x' \in S` gives to `x`.
//!
//! TLC merges the operands of `\cup` only if it holds both as lists or intervals. Otherwise an
//! assignment goes through one operand and then the other, so an element of both is generated
//! twice. Filters and sets of functions pass such repeats on. Quantifiers see each element once.

use super::SymbolicSets;
use super::elements::Elements;
use super::listing::MAX_SMALL_SET;
use super::stream::{ElementOrder, Factor};
use crate::value::{EvalResult, SymbolicShape, Value};

/// The values of a variable in the initial states, numbered for [`Machine::element_at`].
#[derive(Clone, Copy)]
pub(crate) struct NumberedChoice {
    pub(crate) values: Value,
    pub(crate) size: u64,
    /// The size without repeats.
    pub(crate) distinct: u64,
}

impl SymbolicSets<'_> {
    pub(in crate::machine) fn symbolic_choices(&mut self, set: Value) -> EvalResult<Elements> {
        if !self.may_repeat(set) {
            return self.machine.elements(set);
        }
        if self.bound(set)?.is_some_and(|size| size <= MAX_SMALL_SET)
            && let Some(list) = self.written_listing(set)?
        {
            return self.machine.parts_of(list);
        }
        self.stream_or_listing(set, ElementOrder::Written).map(Elements::streamed)
    }

    /// Whether TLC would have built a list or an interval for this set.
    fn is_eager(&self, set: Value) -> bool {
        let part = |index: usize| self.is_eager(self.machine.heap.part(set, index));
        match self.machine.heap.shape_of(set) {
            None | Some(SymbolicShape::Interval) => true,
            Some(SymbolicShape::Filter | SymbolicShape::Difference) => part(0),
            Some(SymbolicShape::Intersection) => part(0) || part(1),
            Some(SymbolicShape::Union) => part(0) && part(1),
            Some(_) => false,
        }
    }

    /// Whether the set has a union whose operands an assignment takes one after the other.
    pub(super) fn may_repeat(&self, set: Value) -> bool {
        match self.machine.heap.shape_of(set) {
            Some(SymbolicShape::Union | SymbolicShape::UnionOfAll) => !self.is_eager(set),
            Some(shape) if shape.is_selection() => {
                !self.is_eager(set) && self.may_repeat(self.machine.heap.part(set, 0))
            }
            Some(SymbolicShape::Functions | SymbolicShape::Product) => {
                self.machine.heap.parts(set)[1..].iter().any(|&range| self.may_repeat(range))
            }
            _ => false,
        }
    }

    /// TLC puts the operand that it holds as a list first.
    pub(super) fn operands_as_written(&self, union: Value) -> Vec<Value> {
        let mut operands = self.machine.heap.parts(union).to_vec();
        if self.machine.heap.shape(union) == SymbolicShape::Union && self.is_eager(operands[1]) {
            operands.reverse();
        }
        operands
    }

    /// The tuple of the choices from a set that may repeat some, unless they are too many.
    pub(super) fn written_listing(&mut self, set: Value) -> EvalResult<Option<Value>> {
        let key = self.machine.heap.symbolic(SymbolicShape::Choices, &[set])?;
        if let Some(known) = self.machine.heap.listing(key) {
            return Ok(Some(known));
        }
        let Some(stream) = self.stream(set, ElementOrder::Written)? else { return Ok(None) };
        let Some(base) = self.push_stream(stream, self.machine.heap.max_set_size)? else { return Ok(None) };
        let list = self.machine.heap.pop_tuple(base)?;
        self.machine.heap.remember_listing(key, list);
        Ok(Some(list))
    }

    /// The choices from a constant set, if they can be found by their numbers. A checkpoint stores by
    /// these numbers how far the initial states have got. No choice may get a lower number than in
    /// earlier versions. So the choices stay sorted, with repeats side by side.
    pub(in crate::machine) fn numbered_choice(&mut self, set: Value) -> Option<NumberedChoice> {
        let number = |this: &mut SymbolicSets<'_>| {
            if this.machine.heap.shape_of(set).is_some_and(SymbolicShape::is_selection)
                && this.large_source(set).is_some()
            {
                return Ok(None);
            }
            let Some(Factor { values, size }) = this.factor(set, ElementOrder::Sorted)? else {
                return Ok(None);
            };
            let repeats = if this.may_repeat(set) { this.written_listing(set)? } else { None };
            let Some(list) = repeats.filter(|&list| this.machine.heap.len(list) as u64 > size) else {
                return Ok(Some(NumberedChoice { values, size, distinct: size }));
            };
            let values = this.machine.heap.sorted_tuple(list)?;
            Ok(Some(NumberedChoice { values, size: this.machine.heap.len(values) as u64, distinct: size }))
        };
        self.attempt(u64::MAX, number).flatten()
    }

    /// For a constant set that is too large to list ahead of time: the numbered set that it is, or
    /// that it selects from.
    pub(in crate::machine) fn large_source(&mut self, set: Value) -> Option<(Value, u64)> {
        let find = |this: &mut SymbolicSets<'_>| {
            let mut source = Some(set);
            while let Some(selection) =
                source.filter(|&it| this.machine.heap.shape_of(it).is_some_and(SymbolicShape::is_selection))
            {
                source = this.source(selection)?;
            }
            let Some(source) = source else { return Ok(None) };
            if this.is_small(source)?
                || this.may_repeat(source)
                || !this.is_numbered(source)?
                || (source != set && this.early_listing(set)?.is_some())
            {
                return Ok(None);
            }
            Ok(this.size(source)?.map(|size| (source, size)))
        };
        self.attempt(u64::MAX, find).flatten()
    }
}
