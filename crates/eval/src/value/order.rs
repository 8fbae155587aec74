//! Equality and the total order of values.

use std::cmp::Ordering;

use super::{EvalFault, EvalResult, Heap, Tag, Value};

impl Heap {
    /// Fails for values that TLA+ does not say to be different, such as `1` and `"a"`.
    #[inline]
    pub(crate) fn equal(&self, a: Value, b: Value) -> EvalResult<bool> {
        if a == b || a.is_like(b) {
            return Ok(a == b);
        }
        self.unequal(a, b)
    }

    /// False, for values with different words that are known to differ.
    fn unequal(&self, a: Value, b: Value) -> EvalResult<bool> {
        if self.holds_symbolic(a) && self.holds_symbolic(b) && a.is(Tag::Set) && b.is(Tag::Set) {
            return Err(self.incomparable(a, b));
        }
        self.compare(a, b).map(|_| false)
    }

    pub(crate) fn compare(&self, a: Value, b: Value) -> EvalResult<Ordering> {
        let order = self.order(a, b);
        self.without_clash(order)
    }

    /// Passes `result` on unless some call of [`Heap::order`] has met incomparable values.
    #[inline]
    pub(super) fn without_clash<T>(&self, result: T) -> EvalResult<T> {
        match self.clash.get() {
            None => Ok(result),
            Some((a, b)) => Err(self.incomparable(a, b)),
        }
    }

    #[cold]
    fn incomparable(&self, a: Value, b: Value) -> EvalFault {
        self.clash.set(None);
        self.fail(format!("Cannot compare {} with {}.", self.describe(a), self.describe(b)))
    }

    /// A total order, even on incomparable values, so that sorting is safe. It notes those.
    #[inline]
    pub(super) fn order(&self, a: Value, b: Value) -> Ordering {
        if a.0 & b.0 & 1 == 1 {
            (a.0 as i32).cmp(&(b.0 as i32))
        } else if a == b {
            Ordering::Equal
        } else {
            self.order_distinct(a, b)
        }
    }

    fn order_distinct(&self, a: Value, b: Value) -> Ordering {
        match (a.tag(), b.tag()) {
            (Tag::Function, Tag::Function) => match (self.domain(a), self.domain(b)) {
                (left, right) if left == right => self.order_parts(a, b),
                (left, right) => self.order_parts(left, right),
            },
            (Tag::Set, Tag::Set) => self.order_parts(a, b),
            (Tag::String, Tag::String) => self.atoms.compare(a.index(), b.index()),
            (Tag::Boolean, Tag::Boolean) => a.0.cmp(&b.0),
            (Tag::ModelValue, Tag::ModelValue) => {
                if self.model_type(a).zip(self.model_type(b)).is_some_and(|(a, b)| a != b) {
                    self.note_clash(a, b);
                }
                self.atoms.compare(a.index(), b.index())
            }
            _ => self.order_unlike(a, b),
        }
    }

    fn order_parts(&self, a: Value, b: Value) -> Ordering {
        let (left, right) = (self.parts(a), self.parts(b));
        left.len().cmp(&right.len()).then_with(|| {
            let first_difference = left.iter().zip(right).find(|(a, b)| a != b);
            first_difference.map_or(Ordering::Equal, |(&a, &b)| self.order(a, b))
        })
    }

    fn order_unlike(&self, a: Value, b: Value) -> Ordering {
        if !self.is_untyped(a) && !self.is_untyped(b) {
            if let Some((a, b)) = self.as_integer(a).zip(self.as_integer(b)) {
                return a.cmp(&b);
            }
            self.note_clash(a, b);
        }
        let rank = |value: Value| (self.kind(value), value.is(Tag::Symbolic), value.0);
        rank(a).cmp(&rank(b))
    }

    #[cold]
    fn note_clash(&self, a: Value, b: Value) {
        self.clash.set(self.clash.get().or(Some((a, b))));
    }

    /// A model value such as `N_first` has the type `N`, and compares only with its like.
    pub(crate) fn model_type(&self, value: Value) -> Option<u8> {
        self.atoms.model_type(value.index())
    }

    /// Whether it is a model value that compares with anything.
    #[inline]
    pub(crate) fn is_untyped(&self, value: Value) -> bool {
        value.is(Tag::ModelValue) && self.model_type(value).is_none()
    }
}
