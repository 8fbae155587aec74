//! Dropping the newest values that nothing refers to.

use rustc_hash::FxHashSet;

use super::table::HeaderField;
use super::{Heap, Tag, Value};

/// In [`HeaderField::Mark`]. No segment gets as far as this number.
const REACHED: u32 = u32::MAX;

impl Heap {
    /// Where the next new value will be.
    #[inline]
    pub(crate) fn top(&self) -> usize {
        self.table.top()
    }

    /// How much [`Heap::compact`] could free at most.
    #[inline]
    pub(crate) fn bytes_above(&self, floor: usize) -> usize {
        (self.top() - floor.max(self.pinned)) * size_of::<Value>()
    }

    /// Keeps all the values so far where they are, for a holder of handles that is not a root.
    pub(crate) fn pin(&mut self) {
        self.pinned = self.top();
    }

    pub(crate) fn is_pinned_above(&self, floor: usize) -> bool {
        self.pinned >= floor
    }

    /// Drops the values from `floor` on that neither `roots` nor the stack reach. The others keep
    /// their order, and their new handles are written back.
    pub(crate) fn compact<const N: usize>(&mut self, floor: usize, roots: [&mut [Value]; N]) {
        let floor = floor.max(self.pinned);
        let is_new = |value: Value| value.is_object() && value.index() >= floor;
        let (new, old): (FxHashSet<Value>, FxHashSet<Value>) = self
            .table
            .objects()
            .filter(|object| object.is(Tag::Symbolic))
            .partition(|&object| is_new(object));
        let with_listing = |set: Value| Some((set, self.listing(set).filter(|&listing| is_new(listing))?));
        let listings: Vec<(Value, Value)> = old.into_iter().filter_map(with_listing).collect();
        let new_object = |value: Value| {
            Some(value.referent())
                .filter(|&object| is_new(object) && (object == value || new.contains(&object)))
        };

        let held = roots.iter().flat_map(|root| root.iter()).chain(&self.stack).copied();
        let mut pending: Vec<Value> =
            held.chain(listings.iter().map(|it| it.1)).filter_map(new_object).collect();
        let mut survivors = Vec::new();
        while let Some(object) = pending.pop() {
            if self.table.get(object, HeaderField::Mark) != REACHED {
                self.table.set(object, HeaderField::Mark, REACHED);
                survivors.push(object);
                pending.extend(self.table.references(object).filter_map(new_object));
            }
        }
        survivors.sort_unstable_by_key(|object| object.index());

        let moved = self.table.retain_above(floor, &survivors);
        for value in roots.into_iter().flatten().chain(&mut self.stack) {
            *value = moved(*value);
        }
        for (set, listing) in listings {
            self.remember_listing(set, moved(listing));
        }
        self.ranges.iter_mut().filter(|range| is_new(**range)).for_each(|range| *range = Value::UNSET);
        self.generation += 1;
    }
}
