//! What the operators without a native call do with the values of their operands.

use super::Machine;
use crate::ir::Binary;
use crate::value::{Outcome, Shape, Value};

impl Machine {
    /// The operands may be symbolic. Where `op` is a constant, only its arm remains.
    #[inline(always)]
    pub(super) fn binary(&mut self, op: Binary, a: Value, b: Value) -> Outcome {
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
                return self.heap.symbolic(Shape::Functions, &[self.as_set(a)?, self.as_set(b)?]);
            }
            Binary::Index => return self.normal(b).and_then(|key| self.apply(a, key)),
            Binary::Interval => return self.interval(a, b),
            Binary::Add => return numbers(self).and_then(|(a, b)| self.heap.checked(a.checked_add(b))),
            Binary::Subtract => return numbers(self).and_then(|(a, b)| self.heap.checked(a.checked_sub(b))),
        };
        Ok(Value::boolean(truth))
    }

    /// `element \in low..high`
    #[inline]
    pub(super) fn is_between(&self, element: Value, low: Value, high: Value) -> Outcome<bool> {
        let range = self.heap.number(low)?..=self.heap.number(high)?;
        Ok(!range.is_empty() && !self.heap.is_untyped(element) && range.contains(&self.heap.number(element)?))
    }

    /// `element \in {...}`. TLC compares in the written order, so the candidates need not be
    /// comparable with each other.
    #[inline]
    pub(super) fn is_among(&self, element: Value, candidates: &[Value]) -> Outcome<bool> {
        Ok(candidates.contains(&element)
            || candidates.iter().try_fold(false, |_, &other| self.heap.equal(element, other))?)
    }

    #[inline]
    pub(super) fn component(&self, tuple: Value, index: usize, count: usize) -> Outcome {
        match self.heap.sequence(tuple)? {
            components if components.len() == count => Ok(components[index]),
            _ => Err(self.heap.expected(&format!("a tuple of {count} components"), tuple)),
        }
    }

    /// Fails unless a function with this domain can be applied to `argument`.
    #[inline]
    pub(super) fn admit(&mut self, argument: Value, domain: Value) -> Outcome {
        if self.contains(domain, argument)? {
            return Ok(argument);
        }
        let (argument, domain) = (self.heap.show(argument), self.heap.show(domain));
        Err(self.heap.fail(format!("{argument} is not in the function's domain, {domain}.")))
    }
}
