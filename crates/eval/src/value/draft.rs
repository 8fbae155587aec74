//! Making several values at once, so that their waits for memory overlap.

use smallvec::SmallVec;

use super::table::hash_of;
use super::{EvalResult, Heap, Tag, Value};

/// A table smaller than this is in the processor's cache anyway.
const MIN_BYTES_TO_WARM: usize = 256 << 10;

/// Sets and functions whose parts wait on the heap's stack, one value after another.
pub(crate) struct PendingValues {
    base: usize,
    drafts: SmallVec<[PendingValue; 64]>,
}

struct PendingValue {
    tag: Tag,
    head: Value,
    hash: u32,
    /// Where its parts end, counted from the base.
    end: u32,
}

impl PendingValues {
    #[inline]
    pub(crate) fn new(heap: &Heap) -> PendingValues {
        PendingValues { base: heap.stack.len(), drafts: SmallVec::new() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.drafts.len()
    }

    /// Adds the function on `domain` whose values have been pushed since the last draft.
    #[inline]
    pub(crate) fn add_function(&mut self, heap: &Heap, domain: Value) {
        self.add(heap, Tag::Function, domain);
    }

    /// Adds the set whose elements have been pushed since the last draft, distinct and in order.
    #[inline]
    pub(crate) fn add_set(&mut self, heap: &Heap) {
        self.add(heap, Tag::Set, Value(0));
    }

    #[inline]
    fn add(&mut self, heap: &Heap, tag: Tag, head: Value) {
        let stack = &heap.stack[self.base..];
        let start = self.drafts.last().map_or(0, |last| last.end as usize);
        self.drafts.push(PendingValue {
            tag,
            head,
            hash: hash_of(tag, head, &stack[start..]),
            end: stack.len() as u32,
        });
    }

    /// Gives `each` the values in order, and leaves no drafts and no parts.
    #[inline]
    pub(crate) fn finish(&mut self, heap: &mut Heap, mut each: impl FnMut(Value)) -> EvalResult<()> {
        if self.drafts.len() > 1 && heap.table.bytes() >= MIN_BYTES_TO_WARM {
            heap.table.warm(self.drafts.iter().map(|draft| draft.hash));
        }
        let mut start = self.base;
        for draft in &self.drafts {
            let end = self.base + draft.end as usize;
            let value = heap.table.intern_hashed(draft.hash, draft.tag, draft.head, &heap.stack[start..end]);
            each(value.map_err(|overflow| heap.overflowed(overflow))?);
            start = end;
        }
        self.drafts.clear();
        heap.stack.truncate(self.base);
        Ok(())
    }
}
