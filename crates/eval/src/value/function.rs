//! Listed functions, which include tuples and records: a domain and a value for each element.

use super::table::{HeaderField, IS_SEQUENCE};
use super::{EvalResult, Heap, Tag, Value};

impl Heap {
    #[inline]
    pub(crate) fn domain(&self, function: Value) -> Value {
        Value(self.table.get(function, HeaderField::Head))
    }

    /// The function on the listed set `domain` whose values are on the stack above `base`.
    #[inline]
    pub(crate) fn pop_function(&mut self, domain: Value, base: usize) -> EvalResult {
        self.intern_stack(Tag::Function, domain, base)
    }

    #[inline]
    pub(crate) fn pop_tuple(&mut self, base: usize) -> EvalResult {
        let domain = self.range(self.stack.len() - base)?;
        self.pop_function(domain, base)
    }

    pub(crate) fn tuple(&mut self, elements: impl IntoIterator<Item = Value>) -> EvalResult {
        let base = self.stack.len();
        self.stack.extend(elements);
        self.pop_tuple(base)
    }

    /// The components of a tuple in the order of values.
    pub(crate) fn sorted_tuple(&mut self, tuple: Value) -> EvalResult {
        let mut components = self.parts(tuple).to_vec();
        components.sort_by(|&a, &b| self.order(a, b));
        self.without_clash(())?;
        self.tuple(components)
    }

    /// The function with these pairs. Of pairs with the same key, the first counts.
    pub(crate) fn function(&mut self, mut pairs: Vec<(Value, Value)>) -> EvalResult {
        pairs.sort_by(|a, b| self.order(a.0, b.0));
        pairs.dedup_by_key(|pair| pair.0);
        self.without_clash(())?;
        let base = self.stack.len();
        self.stack.extend(pairs.iter().map(|pair| pair.0));
        let domain = self.pop_sorted_set(base)?;
        self.stack.extend(pairs.iter().map(|pair| pair.1));
        self.pop_function(domain, base)
    }

    pub(crate) fn pairs(&self, function: Value) -> EvalResult<impl Iterator<Item = (Value, Value)>> {
        if !function.is(Tag::Function) {
            return Err(self.expected("a function that can be listed", function));
        }
        Ok(self.parts(self.domain(function)).iter().copied().zip(self.parts(function).iter().copied()))
    }

    #[inline]
    pub(crate) fn is_sequence(&self, value: Value) -> bool {
        value.is(Tag::Function) && self.table.get(value, HeaderField::Traits) & IS_SEQUENCE != 0
    }

    /// Whether it is the listed set `1..n`.
    #[inline]
    pub(crate) fn is_range(&self, value: Value) -> bool {
        value.is(Tag::Set) && self.table.get(value, HeaderField::Traits) & IS_SEQUENCE != 0
    }

    /// Whether it is a listed function on strings.
    pub(crate) fn is_record(&self, value: Value) -> bool {
        value.is(Tag::Function) && self.parts(self.domain(value)).iter().all(|key| key.is(Tag::String))
    }

    #[inline]
    pub(crate) fn sequence(&self, value: Value) -> EvalResult<&[Value]> {
        if self.is_sequence(value) { Ok(self.parts(value)) } else { Err(self.expected("a sequence", value)) }
    }

    /// Pushes the parts of `object` that lie in `range` on the stack.
    #[inline]
    pub(crate) fn push_parts(&mut self, object: Value, range: std::ops::Range<usize>) {
        self.stack.extend_from_slice(&self.table.parts(object)[range]);
    }

    /// Pushes all the parts of `object` on the stack, and returns where they start.
    #[inline]
    pub(crate) fn push_all_parts(&mut self, object: Value) -> usize {
        let base = self.stack.len();
        self.stack.extend_from_slice(self.table.parts(object));
        base
    }

    /// The position of `key` in the domain of a listed function.
    #[inline]
    pub(crate) fn position(&self, function: Value, key: Value) -> EvalResult<Option<usize>> {
        if let Some(number) = key.as_small().filter(|_| self.is_sequence(function)) {
            return Ok((1..=self.len(function) as i64).contains(&number).then(|| number as usize - 1));
        }
        let domain = self.domain(function);
        guess(self.parts(domain), key)
            .map_or_else(|| self.search_key(domain, key), |position| Ok(Some(position)))
    }

    fn search_key(&self, domain: Value, key: Value) -> EvalResult<Option<usize>> {
        Ok(self.search(domain, key)?.ok())
    }

    /// Where `key` is in a listed set, without regard to elements that it cannot be compared with.
    pub(crate) fn position_of_word(&self, set: Value, key: Value) -> Option<usize> {
        let keys = self.parts(set);
        guess(keys, key).or_else(|| keys.iter().take(64).position(|&other| other == key))
    }

    /// The function with another value at one position.
    #[inline]
    pub(crate) fn replace(&mut self, function: Value, position: usize, value: Value) -> EvalResult {
        if self.part(function, position) == value {
            return Ok(function);
        }
        let base = self.push_all_parts(function);
        self.stack[base + position] = value;
        self.pop_function(self.domain(function), base)
    }
}

/// The position of `key`, if the keys before it are consecutive integers or names declared together.
#[inline(always)]
pub(super) fn guess(keys: &[Value], key: Value) -> Option<usize> {
    let distance = key.0.wrapping_sub(keys.first()?.0);
    let position = (distance >> if key.0 & 1 == 1 { 1 } else { 4 }) as usize;
    (keys.get(position) == Some(&key)).then_some(position)
}
