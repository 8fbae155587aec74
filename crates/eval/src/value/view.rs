//! Reading listed functions in a tight loop.

use std::hint::select_unpredictable;

use super::table::{HEADER, HeaderField, IS_SEQUENCE};
use super::{Heap, Tag, Value};

/// The words of a heap. A loop keeps this in registers, and would load a heap's fields in each round.
#[derive(Clone, Copy)]
pub(crate) struct HeapView<'h>(&'h [Value]);

impl Heap {
    #[inline(always)]
    pub(crate) fn view(&self) -> HeapView<'_> {
        HeapView(self.table.words())
    }
}

impl<'h> HeapView<'h> {
    #[inline(always)]
    fn header(self, index: usize) -> &'h [Value; HEADER] {
        self.0[index..index + HEADER].try_into().expect("the range has that length")
    }

    /// The value at `position`, and whether `function` is a listed function on `domain`. If it is not,
    /// the value is arbitrary. It has no branches.
    #[inline(always)]
    pub(crate) fn part_on(self, function: Value, domain: Value, position: usize) -> (Value, bool) {
        let is_function = function.is(Tag::Function);
        let index = select_unpredictable(is_function, function.index(), 0);
        let is_found = is_function & (self.0[index + HeaderField::Head as usize] == domain);
        (self.0[select_unpredictable(is_found, index + HEADER + position, 0)], is_found)
    }

    /// `function[key]`, if the function is listed and the key is easy to find.
    #[inline(always)]
    pub(crate) fn apply(self, function: Value, key: Value) -> Option<Value> {
        Some(self.0[function.index() + HEADER + self.position(function, key)?])
    }

    /// Where `key` is in the domain, if the function is listed and the key is easy to find.
    #[inline(always)]
    pub(crate) fn position(self, function: Value, key: Value) -> Option<usize> {
        let header = self.header(function.is(Tag::Function).then(|| function.index())?);
        let length = header[HeaderField::Length as usize].0 as usize;
        if header[HeaderField::Traits as usize].0 & IS_SEQUENCE != 0 {
            return Some(key.as_small()?.wrapping_sub(1) as usize).filter(|&position| position < length);
        }
        let keys = &self.0[header[HeaderField::Head as usize].index() + HEADER..][..length];
        super::function::guess(keys, key).or_else(|| keys.iter().take(SCANNED_KEYS).position(|&it| it == key))
    }
}

const SCANNED_KEYS: usize = 64;
