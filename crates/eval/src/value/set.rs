//! Listed sets: their elements are distinct and in order.

use std::cmp::Ordering;

use super::{EvalResult, Heap, Tag, Value};

/// Up to this size, comparing words beats a binary search.
const SCAN_LIMIT: usize = 32;

/// A block compares all its lanes with each element, which pays for this many.
const FEW: usize = 6;

/// A loop without exits compares several words at a time.
#[inline]
fn has_word(words: &[Value], wanted: Value) -> bool {
    words.iter().fold(false, |found, &word| found | (word == wanted))
}

impl Heap {
    pub(crate) fn elements(&self, set: Value) -> EvalResult<&[Value]> {
        match set.tag() {
            Tag::Set => Ok(self.parts(set)),
            _ => Err(self.expected("a set that can be listed", set)),
        }
    }

    pub(crate) fn set(&mut self, elements: impl IntoIterator<Item = Value>) -> EvalResult {
        let base = self.stack.len();
        self.stack.extend(elements);
        self.pop_set(base)
    }

    /// The set of the values on the stack above `base`.
    pub(crate) fn pop_set(&mut self, base: usize) -> EvalResult {
        self.sort_stack(base)?;
        self.pop_sorted_set(base)
    }

    /// Leaves the values above `base` distinct and in order.
    #[inline]
    pub(crate) fn sort_stack(&mut self, base: usize) -> EvalResult<()> {
        if !self.stack[base..].is_sorted_by(|&a, &b| self.order(a, b).is_lt()) {
            let mut stack = std::mem::take(&mut self.stack);
            stack[base..].sort_unstable_by(|&a, &b| self.order(a, b));
            let mut kept = base + 1;
            for next in base + 1..stack.len() {
                if stack[next] != stack[kept - 1] {
                    stack[kept] = stack[next];
                    kept += 1;
                }
            }
            stack.truncate(kept);
            self.stack = stack;
        }
        // `{Nat, Int}` can be searched and iterated, though not counted or compared.
        self.clash.set(
            self.clash.get().filter(|&(a, b)| {
                self.kind(a) != self.kind(b) || !(a.is(Tag::Symbolic) || b.is(Tag::Symbolic))
            }),
        );
        self.without_clash(())
    }

    /// The elements of a listed set at these ascending positions.
    #[inline]
    pub(crate) fn subset(&mut self, set: Value, positions: &[usize]) -> EvalResult {
        let (base, elements) = (self.stack.len(), self.table.parts(set));
        self.stack.extend(positions.iter().map(|&position| elements[position]));
        self.pop_sorted_set(base)
    }

    /// As [`Heap::pop_set`], for values that are distinct and in order already.
    #[inline]
    pub(crate) fn pop_sorted_set(&mut self, base: usize) -> EvalResult {
        self.intern_stack(Tag::Set, Value(0), base)
    }

    pub(crate) fn interval(&mut self, low: i64, high: i64) -> EvalResult {
        let base = self.stack.len();
        for number in low..=high {
            let element = self.integer(number)?;
            self.stack.push(element);
        }
        self.pop_sorted_set(base)
    }

    /// Where `element` is in `set`, or else where it would go.
    #[inline]
    pub(crate) fn search(&self, set: Value, element: Value) -> EvalResult<Result<usize, usize>> {
        let elements = self.parts(set);
        if elements.len() <= SCAN_LIMIT
            && let Some(index) = elements.iter().position(|&other| other == element)
        {
            return Ok(Ok(index));
        }
        self.without_clash(elements.binary_search_by(|&other| self.order(other, element)))
    }

    #[inline]
    pub(crate) fn contains(&self, set: Value, element: Value) -> EvalResult<bool> {
        // Atoms of one kind stand together and are all comparable, so words decide.
        let is_found = match self.parts(set) {
            elements @ [.., last] if elements.len() <= SCAN_LIMIT && last.is_like(element) => {
                return Ok(has_word(elements, element));
            }
            elements @ [.., last] if elements.len() <= 4 * SCAN_LIMIT => {
                // One comparison stands for all: the elements are comparable with each other.
                if has_word(elements, element) {
                    return Ok(true);
                }
                self.order(*last, element);
                self.clash.take().is_some() && self.search(set, element)?.is_ok()
            }
            _ => self.search(set, element)?.is_ok(),
        };
        // An unlisted set may equal one that stands elsewhere in the order.
        let is_doubtful = || self.holds_symbolic(set) || self.holds_symbolic(element);
        Ok(is_found || (is_doubtful() && self.is_among(element, self.parts(set))?))
    }

    /// Whether it is a short list of strings alone, of small integers, or of untyped model values.
    pub(crate) fn is_few_atoms(&self, set: Value) -> bool {
        let is_like = |a: Value, b: Value| a.is_like(b) || (self.is_untyped(a) && self.is_untyped(b));
        let elements = if set.is(Tag::Set) { self.parts(set) } else { &[] };
        (1..=FEW).contains(&elements.len()) && elements.iter().all(|&element| is_like(elements[0], element))
    }

    pub(crate) fn union(&mut self, a: Value, b: Value) -> EvalResult {
        let (large, small) = if self.len(a) >= self.len(b) { (a, b) } else { (b, a) };
        let union = match *self.parts(small) {
            [] => large,
            [element] => match self.search(large, element)? {
                Ok(_) => large,
                Err(index) => self.with_element(large, index, element)?,
            },
            _ => self.merge(a, b, |_| true)?,
        };
        Ok(union)
    }

    pub(crate) fn intersection(&mut self, a: Value, b: Value) -> EvalResult {
        self.merge(a, b, Ordering::is_eq)
    }

    pub(crate) fn difference(&mut self, a: Value, b: Value) -> EvalResult {
        let [element] = *self.parts(b) else { return self.merge(a, b, Ordering::is_lt) };
        let Ok(index) = self.search(a, element)? else { return Ok(a) };
        let base = self.stack.len();
        self.stack.extend_from_slice(self.table.parts(a));
        self.stack.remove(base + index);
        self.pop_sorted_set(base)
    }

    /// Keeps the elements that are in `a` only (`Less`), in both (`Equal`) or in `b` only.
    fn merge(&mut self, a: Value, b: Value, keep: impl Fn(Ordering) -> bool) -> EvalResult {
        let mut stack = std::mem::take(&mut self.stack);
        let base = stack.len();
        let (mut left, mut right) = (self.parts(a), self.parts(b));
        while let (Some(&x), Some(&y)) = (left.first(), right.first()) {
            let side = self.order(x, y);
            if keep(side) {
                stack.push(if side.is_le() { x } else { y });
            }
            left = &left[usize::from(side.is_le())..];
            right = &right[usize::from(side.is_ge())..];
        }
        for (rest, side) in [(left, Ordering::Less), (right, Ordering::Greater)] {
            if keep(side) {
                stack.extend_from_slice(rest);
            }
        }
        self.stack = stack;
        self.without_clash(())?;
        self.pop_sorted_set(base)
    }
}
