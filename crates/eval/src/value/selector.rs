//! Applying many functions to one constant key.

use std::cell::Cell;

use super::{Heap, Tag, Value};

/// As a key of a path, this asks for the domain.
pub(crate) const DOMAIN: Value = Value::UNSET;

const REMEMBERED_BITS: u32 = 3;

/// A key, with some domains in which it was found and its positions there. A domain is known by
/// its handle and the heap's generation.
pub(crate) struct KeySelector {
    pub(crate) key: Value,
    found: [Cell<(u64, u32)>; 1 << REMEMBERED_BITS],
}

impl KeySelector {
    pub(crate) fn new(key: Value) -> KeySelector {
        KeySelector { key, found: std::array::from_fn(|_| Cell::new((0, 0))) }
    }

    /// `function[key]`, if the function is listed and the key is found without comparing unlike values.
    #[inline(always)]
    pub(crate) fn select(&self, heap: &Heap, function: Value) -> Option<Value> {
        let domain = function.is(Tag::Function).then(|| heap.domain(function))?;
        if self.key == DOMAIN {
            return Some(domain);
        }
        let found = &self.found[place_of(domain)];
        let identity = u64::from(heap.generation) << 32 | u64::from(domain.bits());
        if found.get().0 != identity {
            found.set((identity, self.search(heap, domain)?));
        }
        Some(heap.part(function, found.get().1 as usize))
    }

    /// The domain of a listed function, with the position of the key, if [`KeySelector::select`] finds it.
    #[inline]
    pub(crate) fn locate(&self, heap: &Heap, function: Value) -> Option<(Value, usize)> {
        self.select(heap, function).filter(|_| self.key != DOMAIN)?;
        let domain = heap.domain(function);
        Some((domain, self.found[place_of(domain)].get().1 as usize))
    }

    #[inline(never)]
    fn search(&self, heap: &Heap, domain: Value) -> Option<u32> {
        heap.position_of_word(domain, self.key).map(|position| position as u32)
    }
}

#[inline(always)]
fn place_of(domain: Value) -> usize {
    (domain.bits().wrapping_mul(0x9e37_79b9) >> (32 - REMEMBERED_BITS)) as usize
}
